"""A layout given as before and after: a node has what it holds now, and needs what it gains."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from eic_sat.base.labels import natural_order, quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.readers.false_labels import as_meant
from eic_sat.formats.readers.lists import lists_for
from eic_sat.formats.readers.rows import Row
from eic_sat.formats.readers.tables.amount_columns import Amounts
from eic_sat.formats.readers.tables.header import Header
from eic_sat.formats.readers.text import Document, folded
from eic_sat.formats.readers.vocabulary import truth
from eic_sat.problem.instance import Instance

Layout = Mapping[str, Iterable[str]]

_DECIMAL = re.compile(r"[0-9]+\.[0-9]+")  # what 11,12 becomes where a comma marks decimals
_TOTALS = frozenset({"total", "sum", "grandtotal"})


def from_layouts(before: Layout, after: Layout, **options: Any) -> Instance:
    """Each layout gives the nodes of each block."""
    has: dict[str, list[str]] = {}
    needs: dict[str, list[str]] = {}
    for block, nodes in before.items():
        holders = set(nodes)
        for node in holders:
            has.setdefault(node, []).append(block)
        for node in set(after.get(block, ())) - holders:
            needs.setdefault(node, []).append(block)
    order = natural_order(has.keys() | needs.keys())
    return Instance({node: has.get(node, []) for node in order}, needs, **options)


def inverted(lists: Layout) -> dict[str, list[str]]:
    """The keys under which each label is listed."""
    keys: dict[str, list[str]] = {}
    for key, labels in lists.items():
        for label in labels:
            keys.setdefault(label, []).append(key)
    return keys


def from_moves(
    rows: list[Row], top: Header, listeners: list[str], amounts: Amounts, document: Document
) -> Instance:
    """A row for each block or for each node, or for each of both with yes and no."""
    columns = top.columns["before"], top.columns["after"]
    lists = lists_for(document)(cells[column] for _, cells in rows for column in columns)
    notes = document.notes
    keys = [key for key in ("block", "node") if key in top.columns]

    def name(row: Row, key: str) -> str:
        topic = key == "block" and "topic" in top.columns
        return f"{top.name(row, 'topic')}-{top.name(row, key)}" if topic else top.name(row, key)

    _, last = rows[-1]
    if len(rows) > 1 and folded(last[0]) in _TOTALS and not any(last[c] for c in columns):
        notes.append(f"passed over the row {quoted(last[0])}")
        rows = rows[:-1]
    before: dict[str, list[str]] = {}
    after: dict[str, list[str]] = {}
    seen = set()
    for row in rows:
        names = tuple(name(row, key) for key in keys)
        if names in seen:
            raise InstanceError(f"line {row[0]}: {keys[0]} {quoted(names[0])} is named twice")
        seen.add(names)
        for layout, column in zip((before, after), columns, strict=True):
            cell = row[1][column]
            if len(keys) == 2:
                there = truth(cell or "no", f"line {row[0]}, {quoted(top.cells[column])}")
                layout.setdefault(names[0], []).extend(names[1:] * there)
            else:
                layout[names[0]] = lists.labels(cell, notes)
    if len(keys) == 1 and not top.exact:
        before, after = as_meant(before, after, document)
    if keys == ["node"]:
        after = inverted(after)
        before = {block: [] for block in after} | inverted(before)
    used = {node for layout in (before, after) for nodes in layout.values() for node in nodes}
    if decimal := next((node for node in sorted(used) if _DECIMAL.fullmatch(node)), None):
        notes.append(
            f"took {quoted(decimal)} for one node; if a spreadsheet made a number of a list, "
            "type the list again with spaces"
        )
    sized, priced = (rows if key in keys else [] for key in ("block", "node"))
    return from_layouts(
        before,
        after,
        listeners=[node for node in listeners if node in used],
        sizes=amounts.sizes(top.cells, sized, lambda row: [name(row, "block")]),
        costs=amounts.costs(top.cells, priced, lambda row: [name(row, "node")]),
    )
