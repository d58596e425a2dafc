"""What all the work of a run shares: its time, seed, cores, warnings and statistics."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from math import inf
from typing import TYPE_CHECKING, Any, Self

from eic_sat.base.labels import printable
from eic_sat.base.process import log
from eic_sat.errors import InternalError
from eic_sat.search.machinery.budget import Budget
from eic_sat.search.machinery.reporter import Reporter
from eic_sat.search.machinery.scheduler import Strategy
from eic_sat.search.machinery.statistics import Statistics

if TYPE_CHECKING:
    from eic_sat.search.engines.process import Ended


@dataclass(frozen=True, eq=False, repr=False)
class Context:
    """`chores` are done from time to time while workers run. Contexts that are derived from one
    share its warnings and statistics."""

    explore: Strategy
    budget: Budget = field(default_factory=Budget)
    seed: int = 0
    jobs: int | None = None
    seconds: float = inf  # the time limit, unless the run is exact
    exact: bool = False  # it warns when a proof cannot come
    lasting: bool = False  # these two are as in a Worker
    scheduler: str | None = None
    chores: tuple[Callable[[], None], ...] = ()
    warnings: list[str] = field(default_factory=list)
    statistics: Statistics = field(default_factory=Statistics)

    def share(self, fraction: float = 1, seconds: float = inf) -> Self:
        return replace(self, budget=self.budget.share(fraction, seconds))

    def watched_by(self, reporter: Reporter[Any]) -> Self:
        budget = replace(self.budget, reserve=reporter.reserve)
        return replace(self, budget=budget, chores=(reporter.announce,))

    def with_chore(self, chore: Callable[[], None]) -> Self:
        return replace(self, chores=(chore, *self.chores))

    def do_chores(self) -> None:
        for chore in self.chores:
            chore()

    def warn(self, text: str) -> None:
        """Log a warning at once, and keep it for the result."""
        if text not in self.warnings:
            self.warnings.append(text)
            log("WARNING", lambda: text)

    def was_lost(self, end: "Ended") -> bool:
        if end.unsound:  # then what it posted before may be wrong too
            raise InternalError(end.reason)
        if end.reason is not None:
            self.warn(f"a worker was lost: {printable(end.reason)}")
        return end.reason is not None
