"""Least set cover with demands: the LP for prices, then a search inside the gap that they leave."""

import numpy as np
from numpy.typing import NDArray

from eic_sat.algebra.gf2 import bits, mask_of
from eic_sat.proofs.kinds.group_cases import MOST_PRICED
from eic_sat.search import tuning
from eic_sat.search.covering.pool import ColumnPool, Prices
from eic_sat.search.encodings.program import Column, cover_program
from eic_sat.search.engines.linear import CoveringLP, minimize
from eic_sat.search.steps import Steps

Choice = list[tuple[Column, int]]  # columns, and how often each is used; empty when there is none


def relax(lp: CoveringLP, pool: ColumnPool) -> Steps[list[float]]:
    """Bring in the most underpriced columns until none is left, and return the dual values."""
    while True:
        effort = lp.solve()
        weights = lp.prices()
        grew = lp.add(pool.underpriced(weights, 2 * len(weights)))
        yield effort + pool.pass_effort + 2e-5 * len(weights)
        if not grew:
            return weights


def by_cp_sat(pool: ColumnPool, prices: Prices, budget: int, seed: int) -> Steps[Choice]:
    """A cover that costs at most `budget`."""
    columns = [pool.columns[index] for index in pool.affordable(prices, budget)]
    if len({item for _, items in columns for item in items}) < len(pool.demands):
        return []
    program = cover_program(pool.demands, columns)
    program.cost_between(0, budget)
    effort = 0.5
    while True:
        values, bound = minimize(program, effort, seed)
        yield 2 * effort
        if values is not None:
            return [(column, uses) for column, uses in zip(columns, values, strict=True) if uses]
        if bound is None:
            return []
        effort, seed = 2.5 * effort, seed + 1


class DepthFirstCover:
    """Branch on the item with the fewest columns, and drop those that the prices rule out.

    It remembers its failures, which stand however the prices change or the costs rise.
    """

    def __init__(self, pool: ColumnPool) -> None:
        self.pool = pool
        self._failed: dict[int, int] = {}  # uncovered items, and a budget too small for them
        self.branches: dict[int, int] = {}  # for each of those, the item that it branched on
        self._effort = 0.0

    def cover(self, prices: Prices, budget: int) -> Steps[Choice | None]:
        """A cover that costs at most `budget`; None when the problem does not suit this search."""
        pool, items = self.pool, len(self.pool.demands)
        if max(pool.demands) > 1 or items > MOST_PRICED:
            return None
        chosen = pool.affordable(prices, budget)
        if len(chosen) * items > tuning.Covering.most_cells:
            return None
        # Beside its items, each row carries its cost in the units of the prices, and its index.
        table = np.column_stack([pool.matrix(chosen), pool.costs[chosen] * prices.scale, chosen])
        weights = np.array([*(-price for price in prices.each), 1.0, 0.0])
        self._effort = 3 * pool.pass_effort
        slack = budget * prices.scale - prices.total
        found = yield from self._descend(table, weights, (1 << items) - 1, budget, slack)
        return [(column, 1) for column in found or ()]

    def _descend(
        self,
        table: NDArray[np.float64],
        weights: NDArray[np.float64],
        waiting: int,
        budget: int,
        slack: float,
    ) -> Steps[list[Column] | None]:
        """`weights` turn a row into its waste: its cost, less the prices of its waiting items."""
        self._effort += 3e-5 + 3e-9 * table.size
        if self._effort > 0.002:
            yield self._effort
            self._effort = 0.0
        wastes = table @ weights
        usable = wastes <= slack
        table, wastes = table[usable], wastes[usable]
        counts = (np.ones(len(table)) @ table).tolist()
        rarest = min(bits(waiting), key=counts.__getitem__)
        branches = np.flatnonzero(table[:, rarest])
        for row in branches[np.argsort(wastes[branches], kind="stable")].tolist():
            cost, items = column = self.pool.columns[int(table[row, -1])]
            left = waiting & ~mask_of(items)
            self._effort += 2e-6
            if not left and cost <= budget:
                return [column]
            if left and self._failed.get(left, 0) < budget - cost:
                fewer = weights.copy()
                fewer[list(items)] = 0
                rest = yield from self._descend(
                    table, fewer, left, budget - cost, slack - wastes[row]
                )
                if rest is not None:
                    return [column, *rest]
        if len(self._failed) < tuning.Covering.memory:
            self._failed[waiting], self.branches[waiting] = budget, rarest
        return None
