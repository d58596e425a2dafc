"""The progress line of a study."""

import time

_BAR_WIDTH = 24


class Progress:
    """`total` stays None for a stream, whose length nobody knows."""

    def __init__(self) -> None:
        self.done = 0
        self.total: int | None = None
        self._start = time.monotonic()

    def line(self) -> str:
        return progress_line(self.done, self.total, time.monotonic() - self._start)


def progress_line(done: int, total: int | None, seconds: float) -> str:
    if not total:
        return f"{done:,} instances in {_clock(seconds)}, {done / max(seconds, 0.1):,.1f} a second"
    bar = "#" * (_BAR_WIDTH * min(done, total) // total)
    left = f", about {_clock(seconds * (total - done) / done)} left" if 0 < done < total else ""
    return f"[{bar:-<{_BAR_WIDTH}}] {done:,} of {total:,} in {_clock(seconds)}{left}"


def _clock(seconds: float) -> str:
    minutes, rest = divmod(int(seconds), 60)
    return (
        f"{minutes}:{rest:02}" if minutes < 60 else f"{minutes // 60}:{minutes % 60:02}:{rest:02}"
    )
