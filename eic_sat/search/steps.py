"""Long computations as generators, so that they can be interleaved and dropped.

Each yields the effort of its last step: a count of operations, scaled to be roughly seconds.
Scheduling by effort, not by the clock, makes a run on one core repeatable.
"""

from collections.abc import Generator
from typing import TypeAlias, TypeVar

T = TypeVar("T")
Steps: TypeAlias = Generator[float, None, T]


def finish(steps: Steps[T]) -> T:
    """Run to the end."""
    while True:
        try:
            next(steps)
        except StopIteration as end:
            result: T = end.value
            return result


def limited(steps: Steps[T], effort: float) -> Steps[T | None]:
    """The same steps, given up with None once they have cost `effort`."""
    while effort > 0:
        try:
            spent = next(steps)
        except StopIteration as end:
            result: T = end.value
            return result
        effort -= spent
        yield spent
    return None


def evenly(*all_steps: Steps[None]) -> Steps[None]:
    """Give each the same effort, until all have ended."""
    spent = dict.fromkeys(all_steps, 0.0)
    while spent:
        steps = min(spent, key=spent.__getitem__)
        if (effort := next(steps, None)) is None:
            del spent[steps]
        else:
            spent[steps] += effort
            yield effort
