"""A search for codes on another problem, whose codes can be turned into codes for a state's own."""

from collections.abc import Callable

from eic_sat.problem.code import Code
from eic_sat.problem.masks import Problem
from eic_sat.search import tuning
from eic_sat.search.machinery.division import decomposed
from eic_sat.search.machinery.scheduler import Strategy, over_parts
from eic_sat.search.machinery.state import Worker
from eic_sat.search.steps import Steps


class Detour:
    """It takes the reductions and the whole portfolio, on one core. Its bounds stay with it."""

    def __init__(
        self,
        problem: Problem,
        goal: str,
        worker: Worker,
        explore: Strategy,
        start: Code | None = None,
        logs: bool = False,
    ) -> None:
        self.parts, self.ended = decomposed(problem, goal, start), False
        for state in self.parts.states:
            state.logs = logs
        own = Worker(
            worker.seed + worker.number,
            inline=worker.inline,
            depth=worker.depth + 1,
            seconds=worker.seconds,
            room=worker.room,
        )
        self._steps = over_parts(explore, self.parts.states, own)
        self._unpaid = 1e-4 + tuning.Detours.a_request * problem.request_count

    def run(self, effort: float, enough: int = 0) -> Steps[None]:
        """Go on for about this effort, or until the length is down to `enough`."""
        if unpaid := self._unpaid:
            self._unpaid = 0.0
            yield unpaid
        while effort > 0 and not self.ended and self.parts.length() > enough:
            if (spent := next(self._steps, None)) is None:
                self.ended = True
            else:
                effort -= spent
                yield spent

    def follow(
        self, take: Callable[[Code], None], wanted: Callable[[int], bool], pause: float
    ) -> Steps[None]:
        """Run to the end, and hand on each shorter code whose length is `wanted`.

        Handing one on costs about `pause`, so the search gets several times that in between.
        """
        seen = None
        while not self.ended:
            yield from self.run(tuning.Detours.least_effort + 4 * pause, -1)
            if seen != (length := self.parts.length()) and wanted(seen := length):
                take(self.parts.code())
                yield pause
