"""Integer programs as plain data, for CP-SAT to solve or for export."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field


@dataclass
class Program:
    """Minimize the total cost of whole numbers from 0 to their `upper`, subject to the `rows`."""

    upper: list[int] = field(default_factory=list)
    cost: list[int] = field(default_factory=list)
    rows: list[tuple[Mapping[int, int], int]] = field(default_factory=list)

    def variable(self, upper: int, cost: int = 0) -> int:
        self.upper.append(upper)
        self.cost.append(cost)
        return len(self.upper) - 1

    def at_least(self, terms: Mapping[int, int], bound: int) -> None:
        """Require the sum of coefficient times variable to reach `bound`."""
        self.rows.append((terms, bound))

    def cost_between(self, least: int, most: int) -> None:
        terms = {index: cost for index, cost in enumerate(self.cost) if cost}
        if least > 0:
            self.at_least(terms, least)
        self.at_least({index: -cost for index, cost in terms.items()}, -most)


Column = tuple[int, tuple[int, ...]]  # a cost, and the items that it covers


def cover_program(demands: Sequence[int], columns: Sequence[Column]) -> Program:
    """Variable j counts the uses of column j; each item is covered as often as it demands."""
    program = Program()
    covering: list[dict[int, int]] = [{} for _ in demands]
    for cost, items in columns:
        uses = program.variable(max(demands[item] for item in items), cost)
        for item in items:
            covering[item][uses] = 1
    for terms, demand in zip(covering, demands, strict=True):
        if demand:
            program.at_least(terms, demand)
    return program
