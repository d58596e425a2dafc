"""The columns of a set cover, kept as arrays so that all can be priced at once."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from eic_sat.errors import require
from eic_sat.search.encodings.program import Column

_PRECISION = 2**24


class Prices(NamedTuple):
    """A whole number for each item, such that no column is worth more than `scale` times its cost.

    Every cover therefore costs at least `total`, the worth of all demands, over `scale`.
    """

    each: list[int]
    scale: int
    total: int

    @property
    def bound(self) -> int:
        return -(-self.total // self.scale)


class ColumnPool:
    """Columns can be added, and struck out when they prove too cheap. Each single item is one."""

    def __init__(self, demands: Sequence[int], columns: Iterable[Column] = ()) -> None:
        self.demands = demands
        self.columns: list[Column] = []
        self._known: set[Column] = set()
        self._items = self._sizes = self._starts = self.costs = np.zeros(0, np.int64)
        self.valid = np.zeros(0, np.bool_)
        self.add(chain(((1, (item,)) for item in range(len(demands))), columns))

    def add(self, columns: Iterable[Column]) -> None:
        fresh = [column for column in dict.fromkeys(columns) if column not in self._known]
        if fresh:
            self._known.update(fresh)
            self.columns += fresh
            costs, sets = zip(*fresh, strict=True)
            self._items = np.append(self._items, np.fromiter(chain.from_iterable(sets), np.int64))
            self._sizes = np.append(self._sizes, np.fromiter(map(len, sets), np.int64))
            self._starts = np.cumsum(self._sizes) - self._sizes
            self.costs = np.append(self.costs, costs)
            self.valid = np.append(self.valid, np.ones(len(fresh), np.bool_))

    def strike(self, items: Sequence[int], cost: int) -> list[Column]:
        """Strike out, and return, the columns that hold all these items for less than `cost`."""
        marks = np.zeros(len(self.demands), np.int64)
        marks[list(items)] = 1
        struck = self.valid & (self.costs < cost) & (self._worths(marks) == len(items))
        self.valid &= ~struck
        return [self.columns[index] for index in np.flatnonzero(struck)]

    def underpriced(self, weights: Sequence[float], most: int) -> list[Column]:
        """Up to `most` of the columns that are worth more than they cost, the best first."""
        gains = self._worths(np.array(weights)) / self.costs * self.valid
        better = np.flatnonzero(gains > 1 + 1e-7)
        return [self.columns[i] for i in better[np.argsort(-gains[better], kind="stable")[:most]]]

    def prices(self, weights: Sequence[float]) -> Prices:
        """Prices in proportion to `weights`. They are sound however rough the weights are."""
        require(all(0 <= weight < _PRECISION for weight in weights), "prices fit their integers")
        each = [int(weight * _PRECISION) for weight in weights]
        rates = -(-self._worths(np.array(each, np.int64)) // self.costs)
        total = sum(map(int.__mul__, each, self.demands))
        return Prices(each, max(1, int(rates[self.valid].max())), total)

    def affordable(self, prices: Prices, budget: int) -> NDArray[np.intp]:
        """The columns that waste little enough to be in a cover within `budget`."""
        waste = self.costs * prices.scale - self._worths(np.array(prices.each, np.int64))
        return np.flatnonzero(self.valid & (waste <= budget * prices.scale - prices.total))

    def matrix(self, chosen: NDArray[np.intp]) -> NDArray[np.float64]:
        """A 0/1 row for each of these columns. Doubles hold sums of prices exactly."""
        rows = np.full(len(self.columns), -1)
        rows[chosen] = np.arange(len(chosen))
        owners = np.repeat(rows, self._sizes)
        matrix = np.zeros((len(chosen), len(self.demands)))
        matrix[owners[owners >= 0], self._items[owners >= 0]] = 1
        return matrix

    @property
    def pass_effort(self) -> float:
        return 3e-5 + 4e-9 * len(self._items) + 2e-8 * len(self.columns)

    def _worths(self, weights: NDArray[Any]) -> NDArray[Any]:
        return np.add.reduceat(weights[self._items], self._starts)
