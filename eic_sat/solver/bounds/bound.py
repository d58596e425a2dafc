"""A lower bound, with the name of its proof."""

from typing import NamedTuple

CHAIN, COUNTING, REFUTATION = "a chain", "the counting bound", "a SAT refutation"


class Bound(NamedTuple):
    """A proved lower bound, and what proves it."""

    value: int
    proof: str


def strongest(*bounds: Bound) -> Bound:
    """Of equal ones, the first."""
    return max(bounds, key=lambda bound: bound.value)
