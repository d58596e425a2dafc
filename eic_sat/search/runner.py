"""Run the portfolio against the clock: briefly in this process, then in workers.

Only steps known to be short run in the caller's process. Everything else runs in a worker, which
is killed when time is up, so the limit is hard.
"""

import gc
import os
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial, reduce
from math import inf
from operator import or_
from typing import TYPE_CHECKING, Any, TypeVar

from eic_sat.errors import InternalError
from eic_sat.labels import printable
from eic_sat.methods import DEFAULT_SECONDS
from eic_sat.problem import Row
from eic_sat.search.board import Board, Lane, News
from eic_sat.search.portfolio import EXACT_RANGE, brief_effort, explore
from eic_sat.steps import limited

if TYPE_CHECKING:
    from eic_sat.engines.process import Ended, Link

T = TypeVar("T")
_BRIEF_NODES, _HOLDERS = 2000, 200  # past these, even a problem with few requests has long steps
_RESTARTS = 2


@dataclass
class Runner:
    """`pulse` is called while workers run, and returns the seconds to hold back for finishing."""

    deadline: float = inf
    seed: int = 0
    jobs: int | None = None
    exact: bool = False
    pulse: Callable[[], float] = lambda: 0.0
    warnings: list[str] = field(default_factory=list)

    def share(self, fraction: float) -> "Runner":
        """A runner with only this part of the remaining time."""
        now = time.monotonic()
        return replace(self, deadline=now + (self.deadline - now) * fraction)

    def briefly(self, boards: Sequence[Board]) -> None:
        lane = Lane(self.seed, exact=self.exact, brief=True)
        for board in boards:
            problem = board.problem
            small = problem.request_count <= EXACT_RANGE and problem.node_count <= _BRIEF_NODES
            if small and (board.central or reduce(or_, problem.holders, 0).bit_count() <= _HOLDERS):
                for _ in limited(explore(board, lane), brief_effort(board)):
                    if time.monotonic() > self.deadline:
                        return

    def settle(self, boards: Sequence[Board], enough: int = 0) -> None:
        """Work until every board is closed, their codes add up to `enough`, or time is up."""
        self.briefly(boards)
        spare = enough - sum(board.upper for board in boards if board.closed)
        boards = [board for board in boards if not board.closed]

        def unfinished() -> bool:
            return not all(b.closed for b in boards) and sum(b.upper for b in boards) > spare

        if unfinished() and time.monotonic() < self.deadline:
            self._supervise(boards, unfinished)
        if self.exact and unfinished():
            self.warnings.extend({b.stuck: None for b in boards if b.stuck and not b.closed})

    def _supervise(self, boards: Sequence[Board], unfinished: Callable[[], bool]) -> None:
        from eic_sat.engines.process import Child, Children, Ended, usable_cores

        count, deadline = self.jobs or usable_cores(), self.deadline
        lanes: dict[Child, Lane] = {}
        with Children() as children:

            def start(lane: Lane) -> None:
                lanes[children.start(_work, [board.copy() for board in boards], lane)] = lane

            for index in range(count):
                start(Lane(self.seed, index, count, self.exact))
            while lanes and unfinished():
                arrived = children.next(0)
                left = deadline - (0 if arrived else self.pulse()) - time.monotonic()
                if left > 0 and not arrived:
                    arrived = children.next(min(left, 0.25))
                if arrived and isinstance(arrived[1], Ended):
                    lane = lanes.pop(arrived[0])
                    if self._was_lost(arrived[1]):
                        if lane.seed < self.seed + _RESTARTS:
                            start(replace(lane, seed=lane.seed + 1))
                        else:
                            boards[0].stuck = "a worker failed again and again, and was given up"
                elif arrived and _deliver(boards, arrived[1]):
                    for child in lanes.keys() - {arrived[0]}:
                        child.send(arrived[1])
                if deadline == inf and any(board.stuck for board in boards):
                    deadline = time.monotonic() + DEFAULT_SECONDS
                if left <= 0:
                    break

    def call(self, short: bool, function: Callable[..., T], *arguments: Any) -> T | None:
        """The function's result, from a worker unless it is `short`; None when time runs out."""
        if short:
            return function(*arguments)
        results: list[T] = []
        self.stream(results.append, _send_result, function, *arguments)
        return results[0] if results else None

    def stream(self, take: Callable[[Any], None], target: Callable[..., None], *given: Any) -> None:
        """Hand `take` whatever `target(link, *given)` sends from a worker until time is up."""
        from eic_sat.engines.process import Children, Ended

        with Children() as children:
            children.start(target, *given)
            while (left := self.deadline - self.pulse() - time.monotonic()) > 0:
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


def _deliver(boards: Sequence[Board], message: tuple[int, Any]) -> bool:
    """Codes travel as plain tuples, which pickle several times faster than rows."""
    position, news = message
    return boards[position].take(list(map(Row._make, news)) if isinstance(news, list) else news)


def _send_result(link: "Link", function: Callable[..., object], *arguments: Any) -> None:
    link.send(function(*arguments))


def _work(link: "Link", boards: list[Board], lane: Lane) -> None:
    """A worker's life: step whichever board has had least, and take in the news between steps."""
    gc.set_threshold(100_000, 50, 100)  # formulas are millions of small lists with no cycles
    if hasattr(os, "nice") and sum(board.problem.size for board in boards) > 20_000:
        os.nice(10)  # the parent needs a core to verify a code this large in time

    def tell(position: int, news: News) -> None:
        link.send((position, list(map(tuple, news)) if isinstance(news, list) else news))

    work = {}
    for position, board in enumerate(boards):
        board.listener = partial(tell, position)
        work[position] = explore(board, lane)
    spent = dict.fromkeys(work, 0.0)
    while spent:
        position = min(spent, key=spent.__getitem__)
        effort = next(work[position], None)
        if effort is None:
            del spent[position]
        else:
            spent[position] += effort
        while link.poll():
            _deliver(boards, link.receive())
