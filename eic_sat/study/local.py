"""Workers on this machine."""

import contextlib
import threading
from collections.abc import Iterator

from eic_sat.engines.process import Child, Children, Ended, Link
from eic_sat.study.batches import SHIFT_SECONDS, Batch, Lost, Report, Shift


class LocalPool:
    """Up to `capacity` processes, started as they are needed and replaced when they die."""

    def __init__(self, children: Children, capacity: int) -> None:
        self.capacity = capacity
        self._children = children
        self._idle: list[Child] = []
        self._batch_of: dict[Child, int] = {}

    def submit(self, batch: Batch) -> None:
        child = self._idle.pop() if self._idle else self._children.start(_serve)
        self._batch_of[child] = batch.number
        child.send(batch)

    def next(self, timeout: float) -> Report | Lost | None:
        if (arrival := self._children.next(timeout)) is None:
            return None
        child, message = arrival
        if isinstance(message, Ended):
            child.kill()
            if child in self._batch_of:
                return Lost(self._batch_of.pop(child), message.reason or "it stopped")
            self._idle.remove(child)
            return None
        report: Report = message
        if report.busy_with is None:
            del self._batch_of[child]
            self._idle.append(child)
        return report


@contextlib.contextmanager
def local_pool(capacity: int) -> Iterator[LocalPool]:
    with Children() as children:
        yield LocalPool(children, capacity)


def _serve(link: Link) -> None:
    while True:
        shift = Shift(link.receive())
        # A slow row must not hold up the rows before it, nor the instances after it.
        timer = threading.Timer(SHIFT_SECONDS, _report_early, (link, shift))
        timer.start()
        shift.work()
        timer.cancel()
        timer.join()
        link.send(shift.report(final=True))


def _report_early(link: Link, shift: Shift) -> None:
    link.send(shift.report(final=False))
