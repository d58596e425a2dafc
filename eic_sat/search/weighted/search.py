"""Share the time between the bounds and each way of planning. The best plan is kept."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from math import inf
from typing import Any, NamedTuple

from eic_sat.problem.masks import Problem
from eic_sat.problem.solution import TASK
from eic_sat.problem.weights import Weights
from eic_sat.search.machinery.division import Division, decomposed
from eic_sat.search.machinery.runner import Runner
from eic_sat.search.machinery.statistics import BOUND, CODE
from eic_sat.search.methods import DEFAULT_SECONDS
from eic_sat.search.weighted.best_plan import BestPlan
from eic_sat.search.weighted.bounding import first_proof, proofs
from eic_sat.search.weighted.lanes import lane_plans
from eic_sat.search.weighted.plan import BytePlan, with_best_senders
from eic_sat.search.weighted.slices import Sliced, slicings


class Shares(NamedTuple):
    """The part of the remaining time that each stage may take, in their order."""

    lanes: float
    bounds: float
    fewest: float
    slice: float  # for each slicing


_UNEVEN = Shares(lanes=0.7, bounds=0.4, fewest=0.2, slice=0.45)
_EVEN = Shares(lanes=0.3, bounds=0.2, fewest=0.8, slice=0.7)  # where padding costs little
_SHARED = Shares(lanes=0.2, bounds=0.12, fewest=0.3, slice=0.6)  # where dense codes are likely
_LITTLE_PADDING = 1.1  # sizes are even if the longer of two blocks averages at most this, in means
_WITHIN_REACH = Fraction(13, 10)  # a padded code this far above the best plan may yet overtake it
_INLINE_BLOCKS, _INLINE_NODES = 10, 12
_MESSAGES_A_REQUEST = 2
_CUTTING_COST = 5  # a plan on parts takes this many times as long as a check on whole blocks
_SLICING_COST = 1.5  # coded slices take this many times as long as a check of uncoded ones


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
        self.shares = _EVEN if _pads_little(self.weights) else _SHARED if shared else _UNEVEN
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
                if _SLICING_COST * best.time_to_check(sliced.plan()) < left:
                    self._settle(self.shares.slice, sliced.parts, sliced.plan)
        if self._is_open() and reached <= _WITHIN_REACH * best.score[1]:
            self._settle(1, whole, padded)
        return None

    def _fill_lanes(self) -> None:
        best, runner, arrived = self.best, self.runner, []
        if self._is_closed():
            return

        def take(plan: BytePlan) -> None:
            arrived.append(True)
            best.offer(plan)

        cut = time.monotonic() + _CUTTING_COST * best.checking_time(None) < runner.budget.end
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

        small = self.problem.size <= _INLINE_BLOCKS and self.problem.node_count <= _INLINE_NODES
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
                if len(plan.code) <= _MESSAGES_A_REQUEST * self.problem.request_count:
                    self.best.offer(plan)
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
    return longer <= _LITTLE_PADDING * len(sizes) * sum(sizes)


def _lanes(problem: Problem, weights: Weights, seed: int, cut: bool) -> Iterator[BytePlan]:
    for plan in lane_plans(problem, weights, seed, cut):
        yield with_best_senders(problem, weights, plan, tasks=False)
