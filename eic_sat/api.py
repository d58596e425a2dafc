"""The functions that users call. Each kind of run loads on first use."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from typing import Any

from eic_sat.base.labels import described
from eic_sat.errors import InstanceError
from eic_sat.formats.objects import InstanceLike, is_loadable
from eic_sat.problem.instance import Instance
from eic_sat.problem.matrices import adjacency
from eic_sat.problem.rate import RATE, Rate
from eic_sat.problem.solution import CENTRALIZED, DECENTRALIZED, MESSAGES, TASK, Solution
from eic_sat.runs.life_cycle import Run, carry_out
from eic_sat.runs.options import Options
from eic_sat.search.methods import DEFAULT_MAX_SPLIT, FRACTIONAL_COVER, METHODS

Listener = Callable[[Solution], None]


def solve(
    instance: InstanceLike,
    model: str = DECENTRALIZED,
    *,
    exact: bool = False,
    method: str | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    jobs: int | None = None,
    split: int = 1,
    certificate: str | os.PathLike[str] | None = None,
    resume: Solution | Mapping[str, Any] | None = None,
    on_improve: Listener | None = None,
    minimize: str = MESSAGES,
    checkpoint: str | os.PathLike[str] | None = None,
    scheduler: str | None = None,
    field: int = 2,
    progress: bool = False,
) -> Solution:
    """Find the shortest code that the time allows, verify it, and prove a lower bound.

    Args:
        instance: An instance, or anything that `load` takes, such as a networkx graph.
        model: "centralized", "decentralized" or "task".
        exact: Go on until the code is proved optimal.
        method: One of the methods, such as "ldg". The default is "search".
        time_limit: A hard limit in seconds. By default it is 10, and with `exact` there is none.
        seed: The seed of every random choice.
        jobs: The number of cores. By default all are used.
        split: Cut each block into this many parts.
        certificate: A path to write a checkable proof of the bound to.
        resume: A solution to start from.
        on_improve: It is called with the best solution whenever a long run advances.
        minimize: "messages", or else "bytes" or "peak", which cut the blocks so as to send the
            fewest bytes times cost, in all or from the busiest sender.
        checkpoint: A path that keeps a long proof from one run to the next.
        scheduler: The address of a Dask cluster to spread the proof over.
        field: The size of the field. The bound holds for linear codes over that field.
        progress: Show a progress bar in a notebook, or a line on standard error.

    Returns:
        The best solution. It is `optimal` when its bound proves that.

    Raises:
        InfeasibleError: No node can send some needed block, and the model has no server.
        NotApplicableError: The method does not support the model or another option.
        InstanceError: Any other argument is bad.
        Interrupted: Ctrl-C was pressed.
        InternalError: A check on the solver's own reasoning failed.

    Examples:
        >>> solution = eic_sat.solve(networkx.cycle_graph(5), "centralized", exact=True)
        >>> solution.length, solution.optimal
        (3, True)
    """
    if method is None:
        method = "exact" if exact else "search"
    elif method not in METHODS:
        raise InstanceError(f"unknown method {described(method)}; choose from {', '.join(METHODS)}")
    elif exact and method != "exact":
        raise InstanceError(f"exact asks for the method exact, so it cannot go with {method}")
    options = Options(
        model,
        method,
        time_limit,
        seed,
        jobs,
        objective=minimize,
        field=field,
        split=split,
        resume=resume,
        certificate=certificate,
        checkpoint=checkpoint,
        scheduler=scheduler,
    )
    return solved(instance, options, on_improve, progress)


def cover(
    instance: InstanceLike,
    model: str = TASK,
    *,
    fractional: bool = False,
    max_split: int = DEFAULT_MAX_SPLIT,
    time_limit: float | None = None,
    seed: int = 0,
    jobs: int | None = None,
    on_improve: Listener | None = None,
    progress: bool = False,
) -> Solution:
    """Cover the requests by cliques, and then code each sender's task: the paper's Algorithm 2.

    Args:
        instance: An instance, or anything that `load` takes.
        model: With "centralized", the result is the least clique cover itself, which is the best
            one-shot delivery.
        fractional: Solve the cover's linear program instead, and carry it out on split blocks.
        max_split: With `fractional`, the most parts into which a block is cut.
        time_limit: A hard limit in seconds, which is 10 by default.
        seed: The seed of every random choice.
        jobs: The number of cores. By default all are used.
        on_improve: It is called with the best solution whenever a long run advances.
        progress: Show a progress bar in a notebook, or a line on standard error.

    Returns:
        A solution, whose `cover` holds the cliques.

    Raises:
        InfeasibleError: No node can send some needed block.
        InstanceError: Any other argument is bad.
        Interrupted: Ctrl-C was pressed.

    Examples:
        >>> eic_sat.cover(networkx.complete_graph(3)).cover.size
        2
        >>> print(eic_sat.cover(networkx.complete_graph(3), fractional=True).rate)
        3/2
    """
    method, most = (FRACTIONAL_COVER, max_split) if fractional else ("cover", DEFAULT_MAX_SPLIT)
    model = TASK if model == DECENTRALIZED else model  # a task-based code is a decentralized one
    options = Options(model, method, time_limit, seed, jobs, max_split=most)
    return solved(instance, options, on_improve, progress)


def minrank(
    graph: InstanceLike | Any,
    *,
    time_limit: float | None = None,
    jobs: int | None = None,
    field: int = 2,
    progress: bool = False,
) -> int:
    """The least rank of a matrix with no 0 on its diagonal, and 0 wherever the graph has no arc.

    Args:
        graph: A networkx graph, an adjacency matrix of 0 and 1, or anything that `load` takes.
            The matrix may be a list of rows, a numpy array or a sparse matrix.
        time_limit: A hard limit in seconds. By default there is none.
        jobs: The number of cores. By default all are used.
        field: The size of the field.
        progress: Show a progress bar in a notebook, or a line on standard error.

    Returns:
        The minrank, which has been proved.

    Raises:
        TimeoutError: It was not proved in time. The text gives its range.
        InstanceError: An argument is bad.
        Interrupted: Ctrl-C was pressed.

    Examples:
        >>> eic_sat.minrank(networkx.petersen_graph())
        5
        >>> eic_sat.minrank([[0, 1, 0], [0, 0, 1], [1, 0, 0]])
        2
    """
    if not (isinstance(graph, Instance) or is_loadable(graph)):
        has = adjacency(graph)
        graph = Instance(has, {vertex: [vertex] for vertex in has}, blocks=list(has))
    options = Options(CENTRALIZED, "exact", time_limit, jobs=jobs, field=field)
    solution = solved(graph, options, None, progress)
    if not solution.optimal:
        raise TimeoutError(f"the minrank is from {solution.lower_bound} to {solution.length}")
    return solution.length


def rate(
    instance: InstanceLike,
    model: str = DECENTRALIZED,
    *,
    time_limit: float | None = None,
    seed: int = 0,
    jobs: int | None = None,
    certificate: str | os.PathLike[str] | None = None,
    on_improve: Callable[[Rate], None] | None = None,
    progress: bool = False,
) -> Rate:
    """Bracket the best rate over all codes: any field, any split, linear or not.

    Args:
        instance: An instance, or anything that `load` takes.
        model: "centralized" or "decentralized".
        time_limit: A hard limit in seconds, which is 10 by default.
        seed: The seed of every random choice.
        jobs: The number of cores. By default all are used.
        certificate: A path to write a checkable proof of the lower end to.
        on_improve: It is called with the bracket whenever a long run advances.
        progress: Show a progress bar in a notebook, or a line on standard error.

    Returns:
        The bracket, with a verified code that reaches its upper end.

    Raises:
        InfeasibleError: No node can send some needed block, and the model has no server.
        InstanceError: Any other argument is bad.
        Interrupted: Ctrl-C was pressed.

    Examples:
        >>> eic_sat.rate(networkx.complete_graph(3))
        <Rate, decentralized: 3/2, optimal>
    """
    from eic_sat.runs.rate import RateRun

    options = Options(model, RATE, time_limit, seed, jobs, certificate=certificate)
    return carry_out(RateRun, instance, options, on_improve, progress)


def solved(
    instance: InstanceLike,
    options: Options,
    listener: Listener | None = None,
    progress: bool = False,
) -> Solution:
    kind: type[Run[Solution]]
    if options.objective == MESSAGES:
        from eic_sat.runs.messages import MessageRun as kind
    else:
        from eic_sat.runs.weighted import WeightedRun as kind
    return carry_out(kind, instance, options, listener, progress)
