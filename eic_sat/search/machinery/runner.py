"""Run work against the clock: small pieces in this process, and everything else in workers.

Only steps known to be short run in the caller's process. A worker is killed when time is up, so
the limit is hard.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import reduce
from operator import or_
from typing import TYPE_CHECKING, Any, TypeVar

from eic_sat.base.process import usable_cores
from eic_sat.errors import LibraryClashError
from eic_sat.problem.solution import TASK
from eic_sat.search import tuning
from eic_sat.search.machinery.context import Context
from eic_sat.search.machinery.division import Division
from eic_sat.search.machinery.scheduler import over_parts
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.steps import Steps, limited

if TYPE_CHECKING:
    from eic_sat.search.engines.process import Link

T = TypeVar("T")


class Runner(Context):
    def run_inline(self, states: Sequence[SearchState]) -> Steps[None] | None:
        """Give the small states a moment in this process, and return the work that could go on."""
        cores, most = self.jobs or usable_cores(), tuning.Runner
        small = list(filter(self._is_small, states))
        for state in small:
            state.statistics = self.statistics
        steps = over_parts(self.explore, small, Worker(self.seed, 0, cores, True, threads=cores))
        tasks = any(state.goal == TASK for state in small)
        effort = most.inline_effort * min(len(small), most.inline_parts)
        for _ in limited(steps, most.inline_task_effort if tasks and len(states) == 1 else effort):
            if self.budget.is_over():
                break
        if tasks or len(small) < len(states):
            return None
        return _until_handover(steps, [state for state in small if not state.closed], cores > 1)

    def _is_small(self, state: SearchState) -> bool:
        problem, most = state.problem, tuning.Runner
        if problem.request_count > most.inline_requests or problem.node_count > most.inline_nodes:
            return False
        if problem.coded and problem.size > 2 * most.inline_requests:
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
                if arrived := children.next(min(left, tuning.Runner.waiting_seconds)):
                    if isinstance(arrived[1], Ended):
                        self.was_lost(arrived[1])
                        return
                    take(arrived[1])


def _until_handover(
    steps: Steps[None], states: Sequence[SearchState], lingers: bool
) -> Steps[None]:
    """The steps that run beside the workers. A worker that took over would start a cube anew."""
    spent, watched = 0.0, states[: tuning.Runner.inline_parts]
    for effort in steps:
        yield effort
        spent += effort
        due = spent > tuning.Runner.own_effort or any(state.outgrown for state in watched)
        if due and not (lingers and any(state.asking and not state.closed for state in watched)):
            return


def _once(function: Callable[..., T], *arguments: Any) -> Iterator[T]:
    yield function(*arguments)


def _send_all(link: "Link", source: Callable[..., Iterable[object]], *given: Any) -> None:
    for piece in source(*given):
        link.send(piece)
