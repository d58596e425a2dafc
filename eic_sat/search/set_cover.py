"""Least set cover with demands: the LP bound in exact arithmetic, then a search inside its gap."""

import heapq
from collections.abc import Sequence
from typing import NamedTuple

from eic_sat.encodings.cover import Column, cover_program
from eic_sat.engines.linear import CoveringLP, minimize
from eic_sat.gf2 import bits, mask_of
from eic_sat.steps import Steps, limited

Choice = list[tuple[Column, int]]  # columns, and how often each is used
_PRECISION = 2**24
_DESCENT_EFFORT, _DESCENT_ITEMS = 1.0, 150


class Prices(NamedTuple):
    """A whole number for each item, such that no column is worth more than `scale` times its cost.

    Every cover therefore costs at least the worth of all demands over `scale`.
    """

    each: list[int]
    scale: int

    @staticmethod
    def fitted(weights: Sequence[float], columns: Sequence[Column]) -> "Prices":
        """Prices in proportion to `weights`. They are sound whatever the weights are."""
        each = [int(weight * _PRECISION) for weight in weights]
        price = each.__getitem__
        return Prices(
            each, max(1, *(-(-sum(map(price, items)) // cost) for cost, items in columns))
        )

    def worth(self, demands: Sequence[int]) -> int:
        return sum(map(int.__mul__, self.each, demands))

    def bound(self, demands: Sequence[int]) -> int:
        return -(-self.worth(demands) // self.scale)

    def affordable(
        self, demands: Sequence[int], columns: Sequence[Column], budget: int
    ) -> list[Column]:
        """The columns that waste little enough to be in a cover within `budget`."""
        slack, price = budget * self.scale - self.worth(demands), self.each.__getitem__
        return [c for c in columns if c[0] * self.scale - sum(map(price, c[1])) <= slack]


def relax(lp: CoveringLP, columns: Sequence[Column]) -> Steps[list[float]]:
    """Bring in the most underpriced columns until none is left, and return the dual values."""
    while True:
        yield lp.solve()
        weights = lp.prices()
        weight = weights.__getitem__
        gains = [sum(map(weight, items)) / cost for cost, items in columns]
        better = [i for i, gain in enumerate(gains) if gain > 1 + 1e-7]
        yield 6e-7 * len(columns)
        entering = heapq.nlargest(2 * len(weights), better, key=gains.__getitem__)
        if not lp.add(columns[index] for index in entering):
            return weights


def cover_within(
    demands: Sequence[int], columns: Sequence[Column], prices: Prices, budget: int, seed: int
) -> Steps[Choice | None]:
    """A cover that costs at most `budget`, or None when there is none."""
    columns = prices.affordable(demands, columns, budget)
    yield 6e-7 * len(columns)
    if len({item for _, items in columns for item in items}) < len(demands):
        return None
    if max(demands) == 1 and len(demands) <= _DESCENT_ITEMS:
        masks = [(cost, mask_of(items), index) for index, (cost, items) in enumerate(columns)]
        descent = _Descent(prices).cover((1 << len(demands)) - 1, budget, masks)
        chosen = yield from limited(descent, _DESCENT_EFFORT)
        if chosen is not None:
            return [(columns[index], 1) for index in chosen[1]] if chosen[0] else None
    program = cover_program(demands, columns)
    program.cost_between(0, budget)
    effort = 0.5
    while True:
        values, bound = minimize(program, effort, seed)
        yield 2 * effort
        if values is not None:
            return [(column, uses) for column, uses in zip(columns, values, strict=True) if uses]
        if bound is None:
            return None
        effort, seed = 2.5 * effort, seed + 1


class _Descent:
    """Branch on the item with the fewest columns, dropping those that the prices rule out."""

    def __init__(self, prices: Prices) -> None:
        self.scale = prices.scale
        self.each = prices.each
        self.worths: dict[int, int] = {}
        self.failed: dict[int, int] = {}
        self.work = 0

    def worth(self, items: int) -> int:
        if (worth := self.worths.get(items)) is None:
            worth = self.worths[items] = sum(map(self.each.__getitem__, bits(items)))
        return worth

    def cover(
        self, waiting: int, budget: int, columns: list[tuple[int, int, int]]
    ) -> Steps[tuple[bool, list[int]]]:
        if not waiting:
            return True, []
        if self.failed.get(waiting, 0) >= budget:
            return False, []
        self.work += 10 + len(columns)
        if self.work > 5000:
            yield self.work * 6e-7
            self.work = 0
        slack = budget * self.scale - self.worth(waiting)
        usable: dict[int, tuple[int, int, int]] = {}
        for cost, items, index in columns:
            items &= waiting
            if not items or cost > budget or cost * self.scale - self.worth(items) > slack:
                continue
            if items not in usable or usable[items][0] > cost:
                usable[items] = cost, items, index
        columns = list(usable.values())
        rarest = _rarest(waiting, usable)
        branches = [column for column in columns if column[1] & rarest]
        branches.sort(key=lambda c: (c[0] * self.scale - self.worth(c[1]), -c[1].bit_count()))
        for column in branches:
            found, chosen = yield from self.cover(waiting ^ column[1], budget - column[0], columns)
            if found:
                return True, [column[2], *chosen]
        self.failed[waiting] = budget
        return False, []


def _rarest(items: int, sets: dict[int, tuple[int, int, int]]) -> int:
    """The item, as a mask, that is in the fewest sets. The counts are kept as bit planes."""
    planes = [0] * len(sets).bit_length()
    for carry in sets:
        digit = 0
        while carry:
            planes[digit], carry = planes[digit] ^ carry, planes[digit] & carry
            digit += 1
    for plane in reversed(planes):
        items = items & ~plane or items
    return items & -items
