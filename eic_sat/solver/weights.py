"""The sizes and costs of a problem, as whole numbers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from math import ceil, gcd, lcm
from operator import or_

from eic_sat.solver.gf2 import bits
from eic_sat.solver.problem import SERVER, Problem


@dataclass(frozen=True)
class Weights:
    """A byte from sender s costs `prices[s] * unit`. The objective is counted in that unit."""

    sizes: Sequence[int]  # by block
    prices: Mapping[int, int]  # by sender that holds a needed block, or of the server alone
    unit: Fraction
    peak: bool

    @staticmethod
    def of(sizes: Sequence[int], costs: Mapping[int, Fraction], peak: bool) -> Weights:
        unit = Fraction(
            gcd(*(cost.numerator for cost in costs.values())) or 1,
            lcm(*(cost.denominator for cost in costs.values())),
        )
        return Weights(sizes, {s: int(cost / unit) for s, cost in costs.items()}, unit, peak)

    @property
    def central(self) -> bool:
        return SERVER in self.prices

    def score(self, loads: Mapping[int, int]) -> tuple[int, int]:
        """The objective when each sender sends so many bytes, and then the total cost."""
        terms = [self.prices[sender] * load for sender, load in loads.items()]
        return max(terms, default=0) if self.peak else sum(terms), sum(terms)

    def attainable(self, bound: Fraction) -> int:
        """A bound, rounded up as far as follows from each sender sending whole bytes."""
        steps = set(self.prices.values()) if self.peak else {1}
        return min((step * ceil(bound / step) for step in steps), default=0)


def active_senders(problem: Problem, central: bool) -> list[int]:
    """The senders that have something to send."""
    return [SERVER] if central else bits(problem.senders & reduce(or_, problem.holders, 0))
