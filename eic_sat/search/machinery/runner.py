"""Run work against the clock: small pieces in this process, and everything else in workers.

Only steps known to be short run in the caller's process. A worker is killed when time is up, so
the limit is hard.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import reduce
from math import inf
from operator import or_
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, TypeVar

from eic_sat.base.labels import printable
from eic_sat.base.process import log, usable_cores
from eic_sat.errors import InternalError, LibraryClashError
from eic_sat.problem.solution import TASK
from eic_sat.search.machinery.budget import Budget
from eic_sat.search.machinery.division import Division
from eic_sat.search.machinery.scheduler import Strategy, over_parts
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.machinery.statistics import Statistics
from eic_sat.search.steps import Steps, limited

if TYPE_CHECKING:
    from eic_sat.search.engines.process import Ended, Link

T = TypeVar("T")


class RunnerParameters(NamedTuple):
    # Past any of these, a problem has long steps and is left to the workers.
    inline_requests: int = 64
    inline_nodes: int = 2000
    inline_holders: int = 200
    inline_effort: float = 0.02  # for each part, before any worker is started
    inline_parts: int = 10  # that count towards that
    own_effort: float = 2.5  # and beside the workers, so that none of it waits for their start
    inline_task_effort: float = 1.5  # the search for T uses one core wherever it runs
    chore_seconds: float = 0.02  # between two rounds of chores, while this process has work too
    waiting_seconds: float = 0.25  # and at most, while it waits for workers
    restarts: int = 2  # of a worker that died
    unprovable_seconds: float = 10  # left to an exact run whose proof cannot come


class Watcher(Protocol):
    """What follows the best result of a run."""

    def announce(self) -> None:
        """Verify any advance and tell the listener of it, if that is due."""

    def reserve(self) -> float:
        """The seconds that it would take to verify and write the result."""

    def standing(self) -> str:
        """The best result in words. It need not have been verified yet."""


@dataclass(frozen=True)
class Runner:
    """`chores` are done from time to time while workers run. Runners that are derived from one
    share its warnings and statistics."""

    explore: Strategy
    budget: Budget = field(default_factory=Budget)
    seed: int = 0
    jobs: int | None = None
    exact: bool = False  # it warns when a proof cannot come
    lasting: bool = False  # these two are as in a Worker
    scheduler: str | None = None
    chores: tuple[Callable[[], None], ...] = ()
    warnings: list[str] = field(default_factory=list)
    statistics: Statistics = field(default_factory=Statistics)
    parameters: RunnerParameters = field(default_factory=RunnerParameters)

    def share(self, fraction: float = 1, seconds: float = inf) -> "Runner":
        return replace(self, budget=self.budget.share(fraction, seconds))

    def watched_by(self, watcher: Watcher) -> "Runner":
        budget = replace(self.budget, reserve=watcher.reserve)
        return replace(self, budget=budget, chores=(watcher.announce,))

    def with_chore(self, chore: Callable[[], None]) -> "Runner":
        return replace(self, chores=(chore, *self.chores))

    def do_chores(self) -> None:
        for chore in self.chores:
            chore()

    def warn(self, text: str) -> None:
        """Log a warning at once, and keep it for the result."""
        if text not in self.warnings:
            self.warnings.append(text)
            log("WARNING", lambda: text)

    def run_inline(self, states: Sequence[SearchState]) -> Steps[None]:
        """Give the small states a moment in this process, and return the work that could go on."""
        cores, most = self.jobs or usable_cores(), self.parameters
        small = list(filter(self._is_small, states))
        for state in small:
            state.statistics = self.statistics
        steps = over_parts(self.explore, small, Worker(self.seed, 0, cores, True, threads=cores))
        tasks = any(state.goal == TASK for state in small)
        effort = most.inline_effort * min(len(small), most.inline_parts)
        for _ in limited(steps, most.inline_task_effort if tasks and len(states) == 1 else effort):
            if self.budget.is_over():
                break
        return limited(steps, 0 if tasks or len(small) < len(states) else most.own_effort)

    def _is_small(self, state: SearchState) -> bool:
        problem, most = state.problem, self.parameters
        if problem.request_count > most.inline_requests or problem.node_count > most.inline_nodes:
            return False
        return state.central or reduce(or_, problem.holders, 0).bit_count() <= most.inline_holders

    def settle(self, parts: Division, enough: int = 0) -> None:
        """Work until every state is closed, the length is down to `enough`, or time is up."""
        own = None if self.lasting else self.run_inline(parts.states)
        states = [state for state in parts.states if not state.closed]
        spare = enough - parts.length() + sum(state.upper for state in states)

        def unfinished() -> bool:
            return not all(s.closed for s in states) and sum(s.upper for s in states) > spare

        if unfinished() and not self.budget.is_over():
            from eic_sat.search.machinery.supervisor import Supervisor

            Supervisor(self, states, own).work_while(unfinished)
        for state in states if self.exact and unfinished() else ():
            if state.unprovable and not state.closed:
                self.warn(state.unprovable)

    def call(self, small: bool, function: Callable[..., T], *arguments: Any) -> T | None:
        """The function's result, from a worker unless it is `small`; None when time runs out."""
        results: list[T] = []
        self.stream(small, results.append, _once, function, *arguments)
        return results[0] if results else None

    def stream(
        self,
        small: bool,
        take: Callable[[Any], None],
        source: Callable[..., Iterable[Any]],
        *given: Any,
        wanted: Callable[[], bool] = lambda: True,
    ) -> None:
        """Hand `take` what `source(*given)` yields, until time is up or no more is `wanted`.

        The source runs in a worker unless its pieces are `small`, and can run in this process.
        """
        if small:
            with suppress(LibraryClashError):
                for piece in source(*given):
                    take(piece)
                    if not wanted() or self.budget.is_over():
                        break
                return
        from eic_sat.search.engines.process import Children, Ended

        with Children() as children:
            children.start(_send_all, source, *given)
            while wanted():
                self.do_chores()
                if (left := self.budget.left()) <= 0:
                    return
                if arrived := children.next(min(left, self.parameters.waiting_seconds)):
                    if isinstance(arrived[1], Ended):
                        self.was_lost(arrived[1])
                        return
                    take(arrived[1])

    def was_lost(self, end: "Ended") -> bool:
        if end.unsound:  # then what it posted before may be wrong too
            raise InternalError(end.reason)
        if end.reason is not None:
            self.warn(f"a worker was lost: {printable(end.reason)}")
        return end.reason is not None


def _once(function: Callable[..., T], *arguments: Any) -> Iterator[T]:
    yield function(*arguments)


def _send_all(link: "Link", source: Callable[..., Iterable[object]], *given: Any) -> None:
    for piece in source(*given):
        link.send(piece)
