"""The time of a run, and the one way to cut it into slices."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from math import inf


@dataclass(frozen=True, eq=False, repr=False)
class Budget:
    """The run must be over by `deadline`, and the work at hand by `slice_end`.

    `reserve` gives the seconds that it would now take to verify and write the result.
    """

    deadline: float = inf
    slice_end: float = inf
    reserve: Callable[[], float] = lambda: 0.0

    @property
    def end(self) -> float:
        return min(self.deadline, self.slice_end)

    def is_over(self) -> bool:
        return time.monotonic() > self.end

    def left(self) -> float:
        """The seconds for work. The reserve comes out of the later slices first."""
        return min(self.slice_end, self.deadline - self.reserve()) - time.monotonic()

    def share(self, fraction: float = 1, seconds: float = inf) -> "Budget":
        """A slice of this part of what is left, and of at most so many seconds."""
        length = min(seconds, fraction * self.left()) if fraction else 0.0
        end = self.slice_end if fraction == 1 and seconds == inf else time.monotonic() + length
        return replace(self, slice_end=end)

    def ending_by(self, deadline: float) -> "Budget":
        return replace(self, deadline=min(self.deadline, deadline))
