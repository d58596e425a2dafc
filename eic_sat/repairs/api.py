"""`repair`."""

from __future__ import annotations

import time
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from eic_sat.api import Interrupted
from eic_sat.check.solutions import value_of, verified
from eic_sat.errors import NotApplicableError
from eic_sat.formats.objects import InstanceLike, SolutionLike, as_instance, as_solution
from eic_sat.formats.solution_text import gone_lines
from eic_sat.problem.code import Code
from eic_sat.problem.messages import OnDemand
from eic_sat.problem.solution import Solution
from eic_sat.repairs.search import Search
from eic_sat.repairs.situation import Situation, reported
from eic_sat.runs.options import Options
from eic_sat.search.machinery.budget import Budget

_VERIFYING = 1.6  # times the time that it took to see where the transfer stands
_LEAST_SHARE = 0.25  # of the time limit goes to the search, however slow that was


def repair(
    instance: InstanceLike,
    solution: SolutionLike,
    *,
    failed: Iterable[Any] = (),
    lost: Mapping[Any, Iterable[int]] | Iterable[int] = (),
    time_limit: float | None = None,
    seed: int = 0,
    jobs: int | None = None,
) -> Solution:
    """Add the fewest messages that finish a transfer after senders failed or messages were lost.

    Args:
        instance: The instance that the plan was made for, or anything that `load` takes.
        solution: A plan over GF(2), on whole, split or sized blocks. It may be a repaired one.
        failed: Nodes that send no more and need nothing. None of such a node's messages arrived,
            unless `lost` lists some of them for all nodes: then its others did.
        lost: The positions of the messages that nobody got. Or it is a mapping from each node to
            those that it did not get, in which the key None stands for all nodes.
        time_limit: The seconds to take, which are 10 by default.
        seed: The seed of every random choice.
        jobs: The number of cores. By default all are used.

    Returns:
        A verified solution with the plan's messages, and then its `new_messages`. Its `gone` lists
            the needed blocks that can no longer be had, and the last of its `repairs` bounds the
            number of new messages.

    Raises:
        InstanceError: A node or a position is unknown, or the plan does not fit the instance.
        Interrupted: Ctrl-C was pressed during the search.

    Examples:
        >>> triangle = networkx.complete_graph(3)
        >>> plan = eic_sat.solve(triangle, "centralized", method="uncoded")
        >>> eic_sat.repair(triangle, plan, lost={0: [0], 1: [1]}).new_messages
        (Message(sender=None, blocks=('0', '1')),)
    """
    start, whole, plan = time.monotonic(), as_instance(instance), as_solution(solution)
    options = Options(plan.model, "search", time_limit, seed, jobs)
    if plan.field != 2:
        raise NotApplicableError(f"only a plan over GF(2) can be repaired, not GF({plan.field})")
    situation, now = Situation(whole, plan, reported(whole, plan, failed, lost)), time.monotonic()
    end = start + options.seconds - _VERIFYING * (now - start)
    search = Search(situation, options, Budget(max(end, now + _LEAST_SHARE * options.seconds)))
    try:
        search.run()
    except KeyboardInterrupt:
        raise Interrupted(_result(situation, search, start)) from None
    return _result(situation, search, start)


def _result(situation: Situation, search: Search, start: float) -> Solution:
    """The only way out for a repair: it is verified here."""
    solution = _assembled(situation, search, search.best)
    if not isinstance(solution.decoding, OnDemand):
        used = {position for entry in solution.decoding or () for position in entry.messages}
        useful = [m for p, m in enumerate(search.best, situation.plan.length) if p in used]
        solution = solution if useful == search.best else _assembled(situation, search, useful)
    return replace(solution, seconds=time.monotonic() - start, warnings=tuple(gone_lines(solution)))


def _assembled(situation: Situation, search: Search, code: Code) -> Solution:
    plan, relays = situation.plan, dict[str, dict[str, None]]()
    for sender, blocks, _ in code:
        for block in (b for b in blocks if b not in situation.stores[sender]):
            relays.setdefault(situation.cut.nodes[sender], {})[situation.file_of[block]] = None
    record = replace(
        situation.repairs[-1],
        relays={node: tuple(files) for node, files in relays.items()},
        gone=tuple(situation.gone),
        lower_bound=search.bound,
    )
    solution = Solution(
        plan.model,
        (*plan.messages, *situation.labels.messages(code)),
        method="repair",
        lower_bound=plan.length + search.bound,
        proof=search.proof,
        split=plan.split,
        instance=situation.cut,
        objective=plan.objective,
        sizes=plan.sizes,
        parts=plan.parts,
        repairs=(*plan.repairs, record),
    )
    if plan.weighted:  # nothing is claimed of the new bytes
        before, value = (value_of(situation.whole, own) for own in (plan, solution))
        solution = replace(solution, lower_bound=before, value=value)
    return verified(situation.whole, solution, situation.code + code, situation.task)
