"""The `size` and `cost` columns of a table."""

import re
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction

from eic_sat.base import amounts
from eic_sat.base.amounts import Unusable
from eic_sat.base.labels import quoted
from eic_sat.formats.readers.rows import Row
from eic_sat.formats.readers.text import MISSING, NOTHING, folded

_SIZE = re.compile(r"(?:block|file|partition|shard|chunk)?sizes?(?:in)?(\w*)|(bytes)")
_COST = frozenset({"cost", "costs", "costperbyte"})
_DECIMALS = "whose point was taken to mark decimals; if it marks thousands, remove it"
Names = Callable[[Row], Iterable[str]]


def size_unit(header: str) -> str | None:
    """The unit that a header such as `Size (MiB)` gives, "" for none, or None for another word."""
    found = _SIZE.fullmatch(folded(header[:40]))
    unit = found and (found[1] or "")
    return unit if unit in amounts.UNITS else None


def is_cost(header: str) -> bool:
    return folded(header[:40]) in _COST


def with_unit(cell: str, unit: str) -> str:
    return f"{cell} {unit}" if unit and cell[-1:].isdigit() else cell


class Amounts:
    """Reads the amounts of one table, and keeps the `doubts` for when they are used."""

    def __init__(self, delimiter: str) -> None:
        self._delimiter = delimiter
        self.doubts: dict[tuple[str, str], str] = {}

    def sizes(self, top: list[str], rows: list[Row], blocks: Names) -> dict[str, int | Unusable]:
        """The size in each row goes to each of the row's `blocks`."""
        units = {c: unit for c, cell in enumerate(top) if (unit := size_unit(cell)) is not None}
        return self.sizes_of(pair for pair in _stated(units, rows, blocks) if _is_filled(pair[1]))

    def sizes_of(self, pairs: Iterable[tuple[str, str]]) -> dict[str, int | Unusable]:
        return amounts.collected(self._noted("size", list(pairs)), amounts.size)

    def costs(
        self, top: list[str], rows: list[Row], nodes: Names
    ) -> dict[str, Fraction | Unusable]:
        stated = list(_stated({c: "" for c, cell in enumerate(top) if is_cost(cell)}, rows, nodes))
        filled = [pair for pair in stated if _is_filled(pair[1])]
        costs = amounts.collected(self._noted("cost", filled), amounts.cost)
        for node, cell in stated:
            if node not in costs:
                self.doubts["cost", node] = f"is {quoted(cell)}, so it was taken to be 1"
        return costs

    def _noted(self, kind: str, pairs: list[tuple[str, str]]) -> list[tuple[str, str]]:
        """Where commas do not part the cells, 1.200 may be 1200, unless 0.5 stands beside it."""
        pointed = [pair for pair in pairs if "." in pair[1]] if self._delimiter != "," else []
        if all(re.match(r"[1-9]\d{0,2}(?:\.\d{3})++(?!\d)", cell) for _, cell in pointed):
            for name, cell in pointed:
                if cell.count(".") == 1 and (kind == "cost" or type(amounts.size(cell)) is int):
                    self.doubts[kind, name] = f"is {quoted(cell.split()[0])}, {_DECIMALS}"
        return pairs


def _is_filled(cell: str) -> bool:
    return cell not in NOTHING and cell.lower() not in MISSING


def _stated(units: dict[int, str], rows: list[Row], names: Names) -> Iterator[tuple[str, str]]:
    for column, unit in units.items():
        seen = set()  # a long table repeats each value many times
        for row in rows:
            if column < len(row[1]) and (cell := row[1][column]):
                for name in names(row):
                    if (name, cell) not in seen:
                        seen.add((name, cell))
                        yield name, with_unit(cell, unit)
