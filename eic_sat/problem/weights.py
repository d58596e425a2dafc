"""The sizes and costs of a problem, as whole numbers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from math import ceil, gcd, lcm
from operator import or_

from eic_sat.algebra.gf2 import bits
from eic_sat.problem.code import SERVER
from eic_sat.problem.instance import Instance
from eic_sat.problem.masks import Problem


@dataclass(frozen=True, eq=False, repr=False)
class Weights:
    """A byte from sender s costs `prices[s] * unit`. The objective is counted in that unit."""

    sizes: Sequence[int]  # by block
    prices: Mapping[int, int]  # by sender that holds a needed block, or of the server alone
    unit: Fraction
    peak: bool

    @staticmethod
    def of(
        instance: Instance,
        problem: Problem,
        sizes: Sequence[int],
        central: bool,
        peak: bool,
    ) -> Weights:
        """Only the costs that can matter are read."""
        costs = {SERVER: Fraction(1)}
        if not central:
            senders = bits(problem.senders & reduce(or_, problem.holders, 0))
            costs = {sender: instance.cost_of(instance.nodes[sender]) for sender in senders}
        unit = Fraction(
            gcd(*(cost.numerator for cost in costs.values())) or 1,
            lcm(*(cost.denominator for cost in costs.values())),
        )
        return Weights(sizes, {s: int(cost / unit) for s, cost in costs.items()}, unit, peak)

    @property
    def central(self) -> bool:
        return SERVER in self.prices

    @property
    def senders_matter(self) -> bool:
        """Whether the objective depends on who sends a message."""
        return len(self.prices) > 1 and (self.peak or max(self.prices.values()) > 1)

    def score(self, loads: Mapping[int, int]) -> tuple[int, int]:
        """The objective when each sender sends so many bytes, and then the total cost."""
        terms = [self.prices[sender] * load for sender, load in loads.items()]
        return max(terms, default=0) if self.peak else sum(terms), sum(terms)

    def attainable(self, bound: Fraction) -> int:
        """A bound, rounded up as far as follows from each sender sending whole bytes."""
        steps = set(self.prices.values()) if self.peak else {1}
        return min((step * ceil(bound / step) for step in steps), default=0)
