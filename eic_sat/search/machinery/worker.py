"""The life of a worker process, and the messages that it exchanges with the runner."""

import gc
import os
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from eic_sat.problem.code import new_row
from eic_sat.search import tuning
from eic_sat.search.machinery.scheduler import Strategy, over_parts
from eic_sat.search.machinery.state import CliqueCover, SearchState, Update, Worker
from eic_sat.search.machinery.statistics import Statistics

if TYPE_CHECKING:
    from eic_sat.search.engines.process import Link


class Post(NamedTuple):
    """An update of the state at this position, and the strategy that found it."""

    position: int
    update: Any
    strategy: str

    @staticmethod
    def of(position: int, update: Update, strategy: str) -> "Post":
        return Post(position, _with_rows(update, tuple), strategy)

    def deliver(self, states: Sequence[SearchState]) -> bool:
        """Hand it to its state, and say whether it was new."""
        return states[self.position].take(_with_rows(self.update, new_row), self.strategy)


def _with_rows(update: Any, convert: Callable[[Any], Any]) -> Any:
    """Codes travel as plain tuples, which pickle several times faster than rows."""
    if isinstance(update, CliqueCover):
        return CliqueCover(_with_rows(update.code, convert))
    return list(map(convert, update)) if isinstance(update, list) else update


class Report(NamedTuple):
    """From a worker: the seconds of each of its strategies so far, and any news."""

    seconds: dict[str, float]
    post: Post | None = None


@contextmanager
def overheard(states: Sequence[SearchState], send: Callable[[Post], None]) -> Iterator[None]:
    """Send on whatever strategies post to these states."""

    def tell(position: int, update: Update, strategy: str) -> None:
        send(Post.of(position, update, strategy))

    for position, state in enumerate(states):
        state.listener = partial(tell, position)
    try:
        yield
    finally:
        for state in states:
            state.listener = None


def work(link: "Link", explore: Strategy, states: list[SearchState], worker: Worker) -> None:
    """Explore the states, and take in the other workers' updates between steps."""
    gc.set_threshold(100_000, 50, 100)  # formulas are millions of small lists with no cycles
    _fit_into(worker.room)
    uncoded, statistics = sum(state.problem.size for state in states), Statistics()
    gives_way = hasattr(os, "nice") and uncoded > tuning.Runner.slow_to_verify
    for state in states:
        state.statistics = statistics

    def report(post: Post | None = None) -> None:
        nonlocal gives_way
        link.send(Report(statistics.seconds_so_far(), post))
        if gives_way and post and states[post.position].upper < states[post.position].problem.size:
            os.nice(10)  # the parent needs a core to verify a code this large in time
            gives_way = False

    def keep_reporting() -> None:
        while True:
            time.sleep(tuning.Runner.report_seconds)
            report()

    threading.Thread(target=keep_reporting, daemon=True).start()
    with overheard(states, report):
        for _ in over_parts(explore, states, worker):
            while link.poll():
                link.receive().deliver(states)
    report()


def _fit_into(room: float) -> None:
    """Lower the sizes of this process's tables to its share of the memory."""
    for group in tuning.Dense, tuning.Cliques:
        group.most_bytes = int(min(group.most_bytes, tuning.Memory.tables * room))
    covering = tuning.Covering
    covering.most_cliques = int(min(covering.most_cliques, 1 + room / tuning.Memory.a_clique))


def posts(strategy: Strategy, states: Sequence[SearchState], worker: Worker) -> Iterator[Post]:
    """What one search posts to these states, for a caller that needs no other."""
    found: list[Post] = []
    with overheard(states, found.append):
        for _ in over_parts(strategy, states, worker):
            yield from found
            found.clear()
    yield from found
