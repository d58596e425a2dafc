"""The bounded queue between the thread that reads instances and the one that deals them out."""

import threading
from collections import deque

from eic_sat.study.cases import Case

_MOST_BYTES = 4 * 2**20
_BYTES_A_CASE = 2000  # besides its instance
_WAKE_SECONDS = 0.2  # on Windows, Ctrl-C is noticed only between waits


class Intake:
    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._cases: deque[Case] = deque()
        self._bytes = 0
        self._closed = False

    def put(self, case: Case) -> bool:
        """Wait for room. False when the queue is closed."""
        with self._changed:
            while self._bytes > _MOST_BYTES and not self._closed:
                self._changed.wait(_WAKE_SECONDS)
            if not self._closed:
                self._cases.append(case)
                self._bytes += _weight(case)
            return not self._closed

    def take(self, most: int) -> list[Case]:
        """What is there, without waiting."""
        with self._changed:
            cases = [self._cases.popleft() for _ in range(min(most, len(self._cases)))]
            self._bytes -= sum(map(_weight, cases))
            self._changed.notify()
            return cases

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify()

    @property
    def exhausted(self) -> bool:
        with self._changed:
            return self._closed and not self._cases


def _weight(case: Case) -> int:
    return _BYTES_A_CASE + len(case.pickled)
