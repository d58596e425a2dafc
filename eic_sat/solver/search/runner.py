"""Run a strategy against the clock: first inline, then in workers.

Only steps known to be short run in the caller's process. Everything else runs in a worker, which
is killed when time is up, so the limit is hard.
"""

import gc
import os
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial, reduce
from math import inf
from operator import or_
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from eic_sat.base.labels import printable
from eic_sat.base.machine import usable_cores
from eic_sat.errors import InternalError
from eic_sat.solution import TASK
from eic_sat.solver.problem import Row
from eic_sat.solver.search.parts import Parts
from eic_sat.solver.search.scheduler import Strategy
from eic_sat.solver.search.state import SearchState, Update, Worker
from eic_sat.solver.steps import Steps, limited

if TYPE_CHECKING:
    from eic_sat.solver.engines.process import Ended, Link

T = TypeVar("T")
_GIVEN_UP = "a worker failed again and again, and was given up"


class RunnerParameters(NamedTuple):
    # Past any of these, a problem has long steps and is left to the workers.
    inline_requests: int = 64
    inline_nodes: int = 2000
    inline_holders: int = 200
    inline_effort: float = 0.03  # before any worker is started
    own_effort: float = 1.0  # and beside the workers, so that none of it waits for their start
    inline_task_effort: float = 1.5  # the search for T uses one core wherever it runs
    restarts: int = 2  # of a worker that died
    unprovable_seconds: float = 10  # left to an exact run whose proof cannot come


@dataclass
class Runner:
    """`pulse` is called while workers run, and returns the seconds to hold back for finishing."""

    explore: Strategy
    deadline: float = inf
    seed: int = 0
    jobs: int | None = None
    exact: bool = False
    pulse: Callable[[], float] = lambda: 0.0
    warnings: list[str] = field(default_factory=list)
    parameters: RunnerParameters = field(default_factory=RunnerParameters)
    lasting: bool = False  # these two are as in a Worker
    scheduler: str | None = None

    def share(self, fraction: float) -> "Runner":
        """A runner with only this part of the remaining time."""
        now = time.monotonic()
        end = now + (self.deadline - now) * fraction
        later = self.deadline - end if end < inf else 0.0  # finishing may use that time too
        return replace(self, deadline=end, pulse=lambda: max(0.0, self.pulse() - later))

    def run_inline(self, states: Sequence[SearchState]) -> list[Steps[None]]:
        """Give each small state a moment in this process, and return the work that could go on."""
        cores, most = self.jobs or usable_cores(), self.parameters
        worker = Worker(self.seed, 0, cores, self.exact, inline=True, threads=cores)
        unfinished = []
        for state in filter(self._is_small, states):
            steps = self.explore(state, worker)
            effort = most.inline_task_effort if state.goal == TASK else most.inline_effort
            for _ in limited(steps, effort):
                if time.monotonic() > self.deadline:
                    return []
            unfinished += [steps] * (state.goal != TASK)
        return unfinished

    def _is_small(self, state: SearchState) -> bool:
        problem, most = state.problem, self.parameters
        if problem.request_count > most.inline_requests or problem.node_count > most.inline_nodes:
            return False
        return state.central or reduce(or_, problem.holders, 0).bit_count() <= most.inline_holders

    def settle(self, parts: Parts, enough: int = 0) -> None:
        """Work until every state is closed, the length is down to `enough`, or time is up."""
        going = [] if self.lasting else self.run_inline(parts.states)
        states = [state for state in parts.states if not state.closed]
        if not states:
            return
        spare = enough - parts.length() + sum(state.upper for state in states)

        def unfinished() -> bool:
            return not all(s.closed for s in states) and sum(s.upper for s in states) > spare

        if unfinished() and time.monotonic() < self.deadline:
            own = limited(
                (effort for steps in going for effort in steps), self.parameters.own_effort
            )
            self._supervise(states, unfinished, own)
        if self.exact and unfinished():
            self.warnings += [s.unprovable for s in states if s.unprovable and not s.closed]

    def _supervise(
        self, states: Sequence[SearchState], unfinished: Callable[[], bool], own: Steps[None] | None
    ) -> None:
        """Until its `own` steps end, this process stands in for the first worker."""
        from eic_sat.solver.engines.process import Child, Children, Ended

        count, deadline = self.jobs or usable_cores(), self.deadline
        workers: dict[Child, Worker] = {}

        def start(number: int, seed: int) -> None:
            worker = Worker(seed, number, count, self.exact)
            worker = worker._replace(lasting=self.lasting, scheduler=self.scheduler)
            copies = [state.copy() for state in states]
            workers[children.start(_work, self.explore, copies, worker)] = worker

        def relay(message: object, source: "Child | None" = None) -> None:
            for child in workers.keys() - {source}:
                child.send(message)

        with Children() as children, _overheard(states, relay):
            for number in range(1, count):
                start(number, self.seed)
            while (workers or own) and unfinished():
                arrived = children.next(0)
                held_back = 0 if arrived else self.pulse()
                arrived = arrived or children.next(0)  # a pulse may have taken seconds
                left = deadline - (0 if arrived else held_back) - time.monotonic()
                if left > 0 and not arrived:
                    if own is None:
                        arrived = children.next(min(left, 0.25))
                    elif next(own, None) is None and unfinished():
                        own = None
                        start(0, self.seed)
                if arrived and isinstance(arrived[1], Ended):
                    worker = workers.pop(arrived[0])
                    if self._was_lost(arrived[1]):
                        if worker.seed < self.seed + self.parameters.restarts:
                            start(worker.number, worker.seed + 1)
                        else:
                            states[0].unprovable = _GIVEN_UP
                elif arrived and _deliver(states, arrived[1]):
                    relay(arrived[1], arrived[0])
                if deadline == inf and any(state.unprovable for state in states):
                    deadline = time.monotonic() + self.parameters.unprovable_seconds
                if left <= 0:
                    break

    def call(self, short: bool, function: Callable[..., T], *arguments: Any) -> T | None:
        """The function's result, from a worker unless it is `short`; None when time runs out."""
        if short:
            return function(*arguments)
        results: list[T] = []
        self.stream(results.append, _send_result, function, *arguments)
        return results[0] if results else None

    def stream(
        self,
        take: Callable[[Any], None],
        target: Callable[..., None],
        *given: Any,
        wanted: Callable[[], bool] = lambda: True,
    ) -> None:
        """Hand `take` whatever `target(link, *given)` sends from a worker until time is up."""
        from eic_sat.solver.engines.process import Children, Ended

        with Children() as children:
            children.start(target, *given)
            while wanted() and (left := self.deadline - self.pulse() - time.monotonic()) > 0:
                arrived = children.next(min(left, 0.25))
                if arrived and isinstance(arrived[1], Ended):
                    self._was_lost(arrived[1])
                    return
                if arrived:
                    take(arrived[1])

    def _was_lost(self, end: "Ended") -> bool:
        if end.unsound:  # then what it posted before may be wrong too
            raise InternalError(end.reason)
        if end.reason is not None:
            self.warnings.append(f"a worker was lost: {printable(end.reason)}")
        return end.reason is not None


@contextmanager
def _overheard(states: Sequence[SearchState], send: Callable[[object], None]) -> Iterator[None]:
    """Send on whatever strategies post to these states."""

    def tell(position: int, update: Update) -> None:
        send((position, list(map(tuple, update)) if isinstance(update, list) else update))

    for position, state in enumerate(states):
        state.listener = partial(tell, position)
    try:
        yield
    finally:
        for state in states:
            state.listener = None


def _deliver(states: Sequence[SearchState], message: tuple[int, Any]) -> bool:
    """Codes travel as plain tuples, which pickle several times faster than rows."""
    position, update = message
    return states[position].take(
        list(map(Row._make, update)) if isinstance(update, list) else update
    )


def _send_result(link: "Link", function: Callable[..., object], *arguments: Any) -> None:
    link.send(function(*arguments))


def _work(link: "Link", explore: Strategy, states: list[SearchState], worker: Worker) -> None:
    """A worker's life: step whichever state has had least, and take in updates between steps."""
    gc.set_threshold(100_000, 50, 100)  # formulas are millions of small lists with no cycles
    gives_way = hasattr(os, "nice") and sum(state.problem.size for state in states) > 20_000
    work = {position: explore(state, worker) for position, state in enumerate(states)}
    spent = dict.fromkeys(work, 0.0)
    with _overheard(states, link.send):
        while spent:
            position = min(spent, key=spent.__getitem__)
            effort = next(work[position], None)
            if effort is None:
                del spent[position]
            else:
                spent[position] += effort
            while link.poll():
                _deliver(states, link.receive())
            if gives_way and states[position].upper < states[position].problem.size:
                os.nice(10)  # the parent needs a core to verify a code this large in time
                gives_way = False
