"""Where the time of a run went, and which strategy gained what."""

import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from eic_sat.base.process import log
from eic_sat.problem.solution import StrategyRow

CODE, BOUND = "code", "bound"


class Statistics:
    """`standing` describes the best result for the log. Without it, nothing is logged."""

    def __init__(self) -> None:
        self.seconds: dict[str, float] = {}
        self.standing: Callable[[], str] | None = None
        self._gains = Counter[tuple[str, str]]()
        self._running: tuple[str, float] | None = None
        self._start = time.monotonic()

    @contextmanager
    def timing(self, strategy: str) -> Iterator[None]:
        self._running = strategy, (start := time.monotonic())
        try:
            yield
        finally:
            self._running = None
            self.spend(strategy, time.monotonic() - start)

    def spend(self, strategy: str, seconds: float) -> None:
        self.seconds[strategy] = self.seconds.get(strategy, 0.0) + seconds

    def seconds_so_far(self) -> dict[str, float]:
        """The seconds, with those of a step that has not ended. Any thread may ask."""
        seconds = dict(self.seconds)
        if running := self._running:
            seconds[running[0]] = seconds.get(running[0], 0.0) + time.monotonic() - running[1]
        return seconds

    def credit(self, strategy: str, what: str) -> None:
        """Count, and log, that a strategy has improved the `CODE` or the `BOUND`."""
        self._gains[strategy, what] += 1
        self.spend(strategy, 0.0)
        if (standing := self.standing) is not None:
            passed = time.monotonic() - self._start
            log("INFO", lambda: f"{passed:.2f} s: {strategy} improved the {what}; {standing()}")

    def rows(self) -> list[StrategyRow]:
        """A row for each strategy that ran, the most time-consuming first."""
        return [
            {
                "strategy": name,
                "seconds": round(seconds, 4),
                "codes": self._gains[name, CODE],
                "bounds": self._gains[name, BOUND],
            }
            for name, seconds in sorted(self.seconds.items(), key=lambda item: -item[1])
        ]
