"""A lower bound, with the name of its proof."""

from fractions import Fraction
from math import ceil
from typing import NamedTuple

CHAIN, COUNTING, REFUTATION = "a chain", "the counting bound", "a SAT refutation"


class Bound(NamedTuple):
    """A proved lower bound. `proof` names what proves it, for people to read."""

    value: int
    proof: str
    unrounded: bool = False  # it is a bound on the rate
    is_chain: bool = False  # it is the length of a chain, which other parts' chains can extend

    @property
    def all_codes(self) -> bool:
        """Whether it holds in any field, at any split, for linear codes and others."""
        return self.unrounded or self.is_chain


def by_chain(length: int) -> Bound:
    return Bound(length, CHAIN, is_chain=True)


def rounded_up(rate: Fraction, proof: str) -> Bound:
    """From a bound that holds for all codes."""
    return Bound(ceil(rate), proof, rate.denominator == 1)


def strongest(*bounds: Bound) -> Bound:
    """Of equal ones, the first that holds for all codes."""
    return max(bounds, key=lambda bound: (bound.value, bound.all_codes))
