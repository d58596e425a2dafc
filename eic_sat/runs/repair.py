"""`repair`, and its kind of run."""

from __future__ import annotations

import time
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from eic_sat.base.labels import quoted
from eic_sat.errors import NotApplicableError
from eic_sat.formats.objects import InstanceLike, SolutionLike, as_instance, as_solution
from eic_sat.formats.solution_text import gone_lines
from eic_sat.problem.argument import Argument
from eic_sat.problem.messages import Repair
from eic_sat.problem.solution import Solution
from eic_sat.runs.life_cycle import HELD_BACK, Run, carry_out
from eic_sat.runs.options import Options
from eic_sat.search import tuning
from eic_sat.search.machinery.budget import Budget
from eic_sat.search.machinery.reporter import Reporter
from eic_sat.search.machinery.runner import Runner
from eic_sat.search.repairs.search import Search
from eic_sat.search.repairs.situation import Situation, reported


def repair(
    instance: InstanceLike,
    solution: SolutionLike,
    *,
    failed: Iterable[Any] = (),
    left: Iterable[Any] = (),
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
        left: Nodes that send no more and need nothing, and whose messages arrived, but for those
            that `lost` lists.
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
    if whole.coded or plan.coded:
        raise NotApplicableError("a plan for coded blocks cannot be repaired; solve what is left")
    run = partial(RepairRun, plan, reported(whole, plan, failed, lost, left), start)
    return carry_out(run, whole, options, None, start=start)


class RepairRun(Run[Solution]):
    weighs = True

    def __init__(self, plan: Solution, report: Repair, start: float, *given: Any) -> None:
        self._plan, self._report, self._start = plan, report, start
        super().__init__(*given)

    def set_up(self, runner: Runner) -> None:
        situation = Situation(self.instance, self._plan, self._report)
        checking = tuning.Repair.verifying * (time.monotonic() - self._start)
        self._search = Search(situation, self.options.seed, checking, self.options.seconds)
        self.reporter = self._reporter = Reporter(self._search)

    def search(self, runner: Runner) -> None:
        end = runner.budget.deadline - self._reporter.reserve()
        least = time.monotonic() + tuning.Repair.least_share * self.options.seconds
        self._search.run(replace(runner, budget=Budget(max(end, least))))

    def result(self, runner: Runner, hurry: bool) -> Solution:
        solution = self._reporter.solution()
        if self._search.drop_unused(solution):
            solution = self._reporter.solution()
        if self._search.hurried and not solution.optimal:
            runner.warn(HELD_BACK)
        for line in gone_lines(solution):
            runner.warn(line)
        lost = set(self._report.lost)
        for node in self._report.failed if solution.gone else ():
            own = {p for p, message in enumerate(self._plan.messages) if message.sender == node}
            if own and own <= lost:
                runner.warn(
                    f"no message of {quoted(node)} counts as arrived; if one reached any node, "
                    "name the sender with --left, and the losses with --lost"
                )
        least = solution.repairs[-1].lower_bound
        line = f"No repair has fewer than {least:,} new messages, by {solution.proof}."
        return replace(solution, _argument=Argument(lambda _: [line]))
