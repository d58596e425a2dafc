"""Keep something costly from one call of a Dask worker to the next."""

import threading
from collections.abc import Callable
from typing import Generic, TypeVar

T = TypeVar("T")


class Spare(Generic[T]):
    """One for each thread. A run can end without a word, so it is dropped when no call follows."""

    def __init__(self, drop: Callable[[T], None] = lambda _: None) -> None:
        self._drop = drop
        self._kept: dict[int, tuple[T, threading.Timer]] = {}

    def __len__(self) -> int:
        return len(self._kept)

    def take(self) -> T | None:
        if (kept := self._kept.pop(threading.get_ident(), None)) is None:
            return None
        kept[1].cancel()
        return kept[0]

    def put(self, value: T, idle_seconds: float = 2) -> None:
        expiry = threading.Timer(idle_seconds, self._expire, (thread := threading.get_ident(),))
        self._kept[thread], expiry.daemon = (value, expiry), True
        expiry.start()

    def _expire(self, thread: int) -> None:
        if (kept := self._kept.pop(thread, None)) is not None:
            self._drop(kept[0])
