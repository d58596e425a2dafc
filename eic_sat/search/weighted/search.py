"""Share the time between the bounds and each way of planning. The best plan is kept."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from math import inf
from typing import Any, NamedTuple

from eic_sat.problem.masks import Problem
from eic_sat.problem.solution import TASK
from eic_sat.problem.weights import Weights
from eic_sat.search import tuning
from eic_sat.search.machinery.division import Division, decomposed
from eic_sat.search.machinery.runner import Runner
from eic_sat.search.machinery.statistics import BOUND, CODE
from eic_sat.search.methods import DEFAULT_SECONDS
from eic_sat.search.weighted.best_plan import BestPlan
from eic_sat.search.weighted.bounding import first_proof, proofs
from eic_sat.search.weighted.lanes import lane_plans
from eic_sat.search.weighted.plan import BytePlan, with_best_senders
from eic_sat.search.weighted.slices import Sliced, slicings
from eic_sat.search.weighted.stripes import striped


class Shares(NamedTuple):
    """The part of the remaining time that each stage may take, in their order."""

    lanes: float
    bounds: float
    fewest: float
    slice: float  # for each slicing


def minimize(best: BestPlan, runner: Runner, proved: Callable[[], None]) -> None:
    """`proved` is called once the bound is final."""
    search = _Search(best, runner)
    search.run(proved)
    if search.hurried and len(best.plan.blocks) == best.problem.size:
        runner.warn(
            "the blocks are left whole, to finish in time; a longer time limit may save more"
        )
    if best.declined:
        runner.warn(f"a better plan was found and left out: {best.declined}")


class _Search:
    def __init__(self, best: BestPlan, runner: Runner) -> None:
        self.best, self.runner = best, replace(runner, exact=False)
        self.problem, self.weights, self.model = best.problem, best.weights, best.template.model
        shared = self.problem.has_shared_needs
        uneven = tuning.Bytes.shared if shared else tuning.Bytes.uneven
        self.shares = Shares(*(tuning.Bytes.even if _pads_little(self.weights) else uneven))
        self.hurried = False  # there was no time for lanes with cut blocks
        self.least_cost = 0  # a bound on the total, which comes second to the peak
        if self.weights.peak:
            self.least_cost = first_proof(self.problem, replace(self.weights, peak=False)).value

    def run(self, proved: Callable[[], None]) -> None:
        best, given = self.best, (self.problem, self.weights)
        if best.template.method == "uncoded":
            return proved()
        self._fill_lanes()
        self._gather("weighted cuts", self.shares.bounds, best.prove, proofs, *given)
        proved()
        if self.runner.budget.end == inf:  # what follows raises no bound, and might never end
            self.runner = self.runner.share(seconds=DEFAULT_SECONDS)
        if not self._is_open():
            return None
        whole = decomposed(self.problem, self.model, None, self.runner.budget.end)

        def padded() -> BytePlan:
            return BytePlan.padded(whole.code(), self.weights)

        reached = self._settle(self.shares.fewest, whole, padded)
        for slicing in slicings(self.weights):
            if self._is_open():
                sliced = Sliced(self.problem, self.weights, self.model, slicing)
                left = self.runner.budget.end - time.monotonic()
                if tuning.Bytes.slicing_cost * best.time_to_check(sliced.plan()) < left:
                    self._settle(self.shares.slice, sliced.parts, sliced.plan)
        if self._is_open() and reached <= tuning.Bytes.within_reach * best.score[1]:
            self._settle(1, whole, padded)
        return None

    def _fill_lanes(self) -> None:
        best, runner, arrived = self.best, self.runner, []
        if self._is_closed():
            return

        def take(plan: BytePlan) -> None:
            arrived.append(True)
            best.offer(plan)

        cut = (
            time.monotonic() + tuning.Bytes.cutting_cost * best.checking_time(None)
            < runner.budget.end
        )
        share = self.shares.lanes if cut else 1
        self._gather("lanes", share, take, _lanes, self.problem, self.weights, runner.seed, cut)
        self.hurried = not (cut and arrived)

    def _is_open(self) -> bool:
        """Whether a better plan may exist, and there is time to look for it."""
        return not self._is_closed() and self.runner.budget.left() > 0

    def _is_closed(self) -> bool:
        value, cost, _ = self.best.score
        return value == self.best.bound().value and cost in (value, self.least_cost)

    def _gather(
        self,
        strategy: str,
        share: float,
        take: Callable[[Any], None],
        source: Callable[..., Iterator[Any]],
        *given: object,
    ) -> None:
        """Hand `take` what `source(*given)` yields, from a worker unless the problem is tiny."""
        if not self._is_open():
            return
        best, statistics = self.best, self.runner.statistics

        def credited(found: object) -> None:
            score, bound = best.score, best.bound().value
            take(found)
            if (score, bound) != (best.score, best.bound().value):
                statistics.credit(strategy, BOUND if score == best.score else CODE)

        small = (
            self.problem.size <= tuning.Bytes.inline_blocks
            and self.problem.node_count <= tuning.Bytes.inline_nodes
        )
        with statistics.timing(strategy):
            self.runner.share(share).stream(small, credited, source, *given)

    def _settle(self, share: float, parts: Division, current: Callable[[], BytePlan]) -> int:
        """Search for the fewest messages, and return the total cost that they come to."""
        seen, due, cost = -1, 0.0, 0

        def collect(last: bool = False) -> None:
            nonlocal seen, due, cost
            length = parts.length()
            if last or (length != seen and time.monotonic() >= due):
                start = time.monotonic()
                plan = with_best_senders(self.problem, self.weights, current(), self.model == TASK)
                if len(plan.code) <= tuning.Bytes.messages_a_request * self.problem.request_count:
                    self.best.offer(plan)
                if last and self.weights.peak and self.weights.senders_matter and plan.code:
                    self.best.offer(striped(self.problem, self.weights, plan, self.model == TASK))
                seen, cost = length, plan.score(self.weights)[1]
                due = start + 5 * (time.monotonic() - start)

        try:
            self.runner.share(share).with_chore(collect).settle(parts)
        finally:
            collect(last=True)
        return cost


def _pads_little(weights: Weights) -> bool:
    sizes = sorted(weights.sizes)
    longer = sum((2 * rank + 1) * size for rank, size in enumerate(sizes))
    return longer <= tuning.Bytes.little_padding * len(sizes) * sum(sizes)


def _lanes(problem: Problem, weights: Weights, seed: int, cut: bool) -> Iterator[BytePlan]:
    for plan in lane_plans(problem, weights, seed, cut):
        yield with_best_senders(problem, weights, plan, tasks=False)
