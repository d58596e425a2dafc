"""`compare`, and the reading of its arguments, which the command shares."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import count
from typing import Any

from eic_sat.base.labels import described, printable
from eic_sat.base.locations import is_location
from eic_sat.errors import InstanceError
from eic_sat.formats.objects import InstanceLike, as_instance, is_loadable
from eic_sat.problem.instance import Instance
from eic_sat.problem.solution import CENTRALIZED
from eic_sat.runs.life_cycle import Interrupted
from eic_sat.runs.options import Options
from eic_sat.runs.progress import shown
from eic_sat.study.design import EXACT, Design, Files, OwnMethod, Source, chosen_steps, is_ours
from eic_sat.study.display import Tally
from eic_sat.study.result import Study
from eic_sat.study.rows import Outcome
from eic_sat.study.run import run_study

Method = str | Callable[[Instance, str], object]


def compare(
    instances: Iterable[InstanceLike] | InstanceLike,
    methods: Iterable[Method] | Method | None = None,
    *,
    models: Iterable[str] | str | None = None,
    field: int = 2,
    time_limit: float = 10,
    seed: int = 0,
    jobs: int | None = None,
    csv: str | os.PathLike[str] | None = None,
    scheduler: str | None = None,
    progress: bool = False,
    optimum: bool = True,
) -> Study:
    """Run methods on instances, and put each result beside the optimum.

    A method of your own is a function of an instance and a model. It returns a `Solution`, a list
    of messages, a mapping from senders to matrices, in the centralized model a single matrix, or
    None where it does not apply. A matrix has a column for each of `instance.blocks`. A solution on
    split blocks is compared by its rate. The function
    runs in a process of its own, so a wrong code, an exception, an endless loop or a crash costs
    only that row.

    Args:
        instances: Instances, networkx graphs, data frames or files, or just one of those.
        methods: Names of our methods, and functions of your own. By default all of ours run, except
            "rate".
        models: The models to run in. By default they are all three.
        field: The size of the field.
        time_limit: The seconds for each row.
        seed: The seed of every solve, and of `random` and `numpy.random` before each call of yours.
        jobs: The number of local cores. By default all are used.
        csv: A table to add each row to. Rows that it has already are not computed again.
        scheduler: The address of a Dask cluster to run on.
        progress: Show a progress bar in a notebook, or a line on standard error.
        optimum: With False, only the methods are run, and each row has only a quick bound. If
            none is named, they are all of ours but "exact" and "rate".

    Returns:
        The study.

    Raises:
        InstanceError: An argument is bad, or the table or the cluster cannot be used.
        Interrupted: Ctrl-C was pressed. Its `study` has the finished rows.

    Examples:
        >>> def each_block(instance, model):
        ...     return [{"blocks": [block]} for block in instance.blocks]
        >>> study = eic_sat.compare([networkx.cycle_graph(5)], [each_block], models=["centralized"])
        >>> [(row["method"], row["length"], row["optimum"]) for row in study.rows]
        [('each_block', 5, 3)]
    """
    checked = Options(CENTRALIZED, EXACT, seed=seed, jobs=jobs, field=field, scheduler=scheduler)
    if not isinstance(csv, str | os.PathLike | None):
        raise InstanceError(f"csv must be a path, not {described(csv)}")
    if isinstance(instances, Instance) or is_loadable(instances):
        instances = [instances]
    given = _listed(methods, "methods")
    design = designed(
        _listed(models, "models"),
        given,
        time_limit,
        checked.seed,
        checked.field,
        True,
        bool(optimum),
    )
    outcomes: list[Outcome] = []
    tally = Tally(design, lambda: _number_of(instances), outcomes.append)
    names = dict(zip(map(id, filter(_is_own, given)), design.own, strict=True))
    try:
        with shown(tally.standing) if progress else contextlib.nullcontext():
            table = None if csv is None else os.fspath(csv)
            run_study(
                _sources(instances),
                design,
                tally,
                csv=table,
                jobs=checked.jobs,
                scheduler=scheduler,
            )
    except KeyboardInterrupt:
        study = Study(design, outcomes, tally.sections(), tally.remarks, jobs, names)
        raise Interrupted(None, study=study) from None
    return Study(design, outcomes, tally.sections(), tally.remarks, jobs, names)


def designed(
    models: Sequence[str],
    methods: Sequence[Method],
    time_limit: float,
    seed: int,
    field: int,
    keeps_instances: bool,
    optimum: bool = True,
) -> Design:
    """A user's method whose name is taken gets a number after it."""
    own: dict[str, OwnMethod] = {}
    for method in map(_packed, filter(_is_own, methods)):
        stem = printable(method.name)[:80] or "own"
        names = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
        own[next(name for name in names if name not in own and not is_ours(name))] = method
    steps = chosen_steps(models, [m for m in methods if not _is_own(m)], own)  # type: ignore[misc]
    steps = tuple(step for step in steps if optimum or methods or step.method != EXACT)
    return Design(steps, time_limit, seed, field, own, keeps_instances, optimum)


def _is_own(method: object) -> bool:
    return callable(method) or (isinstance(method, str) and ":" in method)


def _packed(method: Method) -> OwnMethod:
    if isinstance(method, str):
        from eic_sat.study.own.sandbox import found_at

        return found_at(method)
    from eic_sat.study.own.packing import packed

    return packed(method)


def _listed(given: Any, name: str) -> list[Any]:
    if given is None or isinstance(given, str) or callable(given):
        return [given] * (given is not None)
    if not isinstance(given, Iterable):
        raise InstanceError(f"{name} must be a list, not {described(given)}")
    return list(given)


def _number_of(instances: object) -> int | None:
    """A file may hold any number."""
    if isinstance(instances, Collection) and not any(map(is_location, instances)):
        return len(instances)
    return None


def _sources(instances: Any) -> Iterator[Source]:
    if not isinstance(instances, Iterable):
        raise InstanceError(f"instances must be a list, not {described(instances)}")
    for position, item in enumerate(instances):
        if is_location(item):
            yield from Files([item])
            continue
        try:
            instance = as_instance(item)
        except InstanceError as error:
            yield Source(f"instances[{position}]", error)
        else:
            yield Source(str(instance.name or f"instances[{position}]"), instance)
