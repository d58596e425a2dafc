"""A lower bound, with the name of its proof."""

from fractions import Fraction
from math import ceil
from typing import NamedTuple

CHAIN, COUNTING, REFUTATION = "a chain", "the counting bound", "a SAT refutation"


class Bound(NamedTuple):
    """A proved lower bound, and what proves it. An `unrounded` one is a bound on the rate."""

    value: int
    proof: str
    unrounded: bool = False

    @property
    def all_codes(self) -> bool:
        """Whether it holds in any field, at any split, for linear codes and others."""
        return self.unrounded or self.proof == CHAIN


def rounded_up(rate: Fraction, proof: str) -> Bound:
    """From a bound that holds for all codes."""
    return Bound(ceil(rate), proof, rate.denominator == 1)


def strongest(*bounds: Bound) -> Bound:
    """Of equal ones, the first that holds for all codes."""
    return max(bounds, key=lambda bound: (bound.value, bound.all_codes))
