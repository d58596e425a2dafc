"""The `size` and `cost` columns of a table."""

import re
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction

from eic_sat.base import amounts
from eic_sat.base.amounts import Unusable
from eic_sat.formats.readers.rows import Row
from eic_sat.formats.readers.tables.cells import is_empty
from eic_sat.formats.readers.text import folded

_SIZE = re.compile(r"(?:block|file|partition|shard|chunk)?sizes?(?:in)?(\w*)|(bytes)")
_COST = frozenset({"cost", "costs", "costperbyte"})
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


def sizes_in(top: list[str], rows: list[Row], blocks: Names) -> dict[str, int | Unusable]:
    """The size in each row goes to each of the row's `blocks`."""
    units = {c: unit for c, cell in enumerate(top) if (unit := size_unit(cell)) is not None}
    return amounts.collected(_stated(units, rows, blocks), amounts.size)


def costs_in(top: list[str], rows: list[Row], nodes: Names) -> dict[str, Fraction | Unusable]:
    columns = {column: "" for column, cell in enumerate(top) if is_cost(cell)}
    return amounts.collected(_stated(columns, rows, nodes), amounts.cost)


def _stated(units: dict[int, str], rows: list[Row], names: Names) -> Iterator[tuple[str, str]]:
    for column, unit in units.items():
        seen = set()  # a long table repeats each value many times
        for row in rows:
            if column < len(row[1]) and not is_empty(cell := row[1][column]):
                for name in names(row):
                    if (name, cell) not in seen:
                        seen.add((name, cell))
                        yield name, with_unit(cell, unit)
