"""Placement tables: a row for each node, a row for each fact, or a grid of has and needs."""

import re
from bisect import bisect
from collections import defaultdict
from operator import itemgetter
from typing import Any

from eic_sat.base import limits
from eic_sat.base.labels import quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.readers.rows import Row, delimiter_of, split_rows
from eic_sat.formats.readers.tables.amount_columns import costs_in, is_cost, size_unit, sizes_in
from eic_sat.formats.readers.tables.cells import CUT_AT_SPACES, labels, separator, state
from eic_sat.formats.readers.tables.grid import from_grid, grid_header
from eic_sat.formats.readers.tables.header import (
    EXPECTED,
    Header,
    header,
    move_columns,
    table_delimiter,
)
from eic_sat.formats.readers.tables.moves import from_moves, moves_header
from eic_sat.formats.readers.text import HEAD, Document
from eic_sat.formats.readers.vocabulary import role, truth
from eic_sat.instance import Instance

_RULE = re.compile(r":?-{3,}:?")  # under the header of a Markdown table
_COMMENT = re.compile(r"^#(?:[ \t].*)?$", re.MULTILINE)


def read(document: Document) -> Instance:
    delimiter = table_delimiter(document.text) or delimiter_of(document.text)
    text = _COMMENT.sub("", document.text)
    if delimiter == " ":
        text = re.sub(r", +", ",", text)
    rows = split_rows(text, delimiter, trim=False)
    if delimiter == "|":
        rows = [row for row in rows if not any(map(_RULE.fullmatch, row[1]))]
    if (start := _moves_start(rows)) is not None:
        top = moves_header(rows[start], document.notes)
        rows = _aligned(rows[start + 1 :], top, delimiter, document.notes)
        return from_moves(rows, top, _listeners(rows, top), document.notes)
    if (start := grid_header(rows)) is not None:
        return from_grid(rows[start:], document.notes)
    scores = [len(set(map(role, cells)) - {None}) for _, cells in rows[:HEAD]]
    if not any(scores):
        raise InstanceError(f"found no header; {EXPECTED}")
    start = scores.index(max(scores))
    top = header(rows[start], document.notes)
    rows = _aligned(rows[start + 1 :], top, delimiter, document.notes)
    if {"node", "block"} <= top.columns.keys():
        has, needs = _by_fact(rows, top, document.notes)
    else:
        has, needs = _by_row(rows, top, document.notes)
    listeners = _listeners(rows, top)
    try:
        return Instance(has, needs, listeners=listeners, **_amounts(rows, top))
    except InstanceError as error:
        if CUT_AT_SPACES in document.notes:
            raise type(error)(f"{error} ({CUT_AT_SPACES})") from None
        raise


def _moves_start(rows: list[Row]) -> int | None:
    """The position of a header with before and after, unless those name columns of a grid."""
    for index, (_, cells) in enumerate(rows[:HEAD]):
        if {"has", "needs", "state"} & set(map(role, cells[:200])) and not move_columns(cells):
            return None
        if len(cells) > 2 and (columns := move_columns(cells).values()):
            below = {state(row[c]) for _, row in rows[index + 1 :] for c in columns if c < len(row)}
            return index if None in below or not any(below) else None
    return None


def _amounts(rows: list[Row], top: Header) -> dict[str, Any]:
    def nodes(row: Row) -> list[str]:
        if "node" in top.columns:
            return [top.name(row, "node")]
        return [f"n{bisect(rows, row[0], key=itemgetter(0))}"]

    if not any(is_cost(cell) or size_unit(cell) is not None for cell in top.cells):
        return {}
    if "block" not in top.columns:
        return {"costs": costs_in(top.cells, rows, nodes)}
    if "node" not in top.columns:
        return {"sizes": sizes_in(top.cells, rows, lambda row: [top.name(row, "block")])}
    column, between = top.columns["block"], _between_blocks(rows, top)
    return {
        "sizes": sizes_in(top.cells, rows, lambda row: labels(row[1][column], between, [])),
        "costs": costs_in(top.cells, rows, nodes),
    }


def _between_blocks(rows: list[Row], top: Header) -> re.Pattern[str]:
    column = top.columns["block"]
    plural = top.cells[column].lower().endswith("s")
    return separator((cells[column] for _, cells in rows), spaces=plural)


def _aligned(rows: list[Row], top: Header, delimiter: str, notes: list[str]) -> list[Row]:
    """The rows under the header, each with a cell for every column."""
    width = max(column for column, cell in enumerate(top.cells) if cell) + 1
    used = max(top.columns.values()) + 1
    rows = [row for row in rows if row[1] != top.cells]
    if not rows:
        raise InstanceError("the table has a header but no rows")
    short = None
    for number, cells in rows:
        if len(cells) > width and any(cells[width:]):
            raise InstanceError(
                f"line {number}: more cells than the header's {width}; "
                f"put quotes around a cell that holds {quoted(delimiter)}"
            )
        if len(cells) < used:
            if delimiter == " ":
                raise InstanceError(f"line {number}: too few cells; write - in an empty one")
            short = short or number
            cells.extend([""] * (used - len(cells)))
    if short:
        notes.append(f"line {short} has fewer cells than the header; took the rest to be empty")
    return rows


Sides = tuple[dict[str, list[str]], dict[str, list[str]]]


def _by_fact(rows: list[Row], top: Header, notes: list[str]) -> Sides:
    """Each row gives a node, a block, and a state or two yes-or-no columns."""
    column, between = top.columns["block"], _between_blocks(rows, top)
    flagged = {"has", "needs"} <= top.columns.keys()
    sides: dict[str, dict[str, list[str]]] = {"has": {}, "needs": {}}
    names: dict[str, str] = {}
    for row in rows:
        number, cells = row
        typed, blocks = cells[top.columns["node"]], labels(cells[column], between, notes)
        if not (node := names.get(typed)):
            node = names[typed] = top.name(row, "node")
            for by_node in sides.values():
                by_node.setdefault(node, [])
        if flagged:
            for side, by_node in sides.items():
                if truth(cells[top.columns[side]] or "no", f"line {number}, {side}"):
                    by_node[node] += blocks
            continue
        word = cells[top.columns["state"]]
        if meaning := state(word):
            sides[meaning][node] += blocks
        elif meaning is None or (blocks and not word):
            raise InstanceError(f"line {number}: the state is {quoted(word)}, not has or needs")
    return sides["has"], sides["needs"]


def _by_row(rows: list[Row], top: Header, notes: list[str]) -> Sides:
    """Each row lists the blocks of one node, or the nodes of one block."""
    what = "block" if "block" in top.columns else "node"
    limits.require_size(*((0, len(rows)) if what == "block" else (len(rows), 0)))
    held, needed = top.columns["has"], top.columns["needs"]
    between = separator(cells[column] for _, cells in rows for column in (held, needed))
    has: dict[str, list[str]] = {}
    needs: dict[str, list[str]] = {}
    for position, row in enumerate(rows, 1):
        name = top.name(row, what) if what in top.columns else f"n{position}"
        if name in has:
            raise InstanceError(f"line {row[0]}: {what} {quoted(name)} is named twice")
        has[name] = labels(row[1][held], between, notes)
        needs[name] = labels(row[1][needed], between, notes)
    return (has, needs) if what == "node" else (_inverted(has), _inverted(needs))


def _inverted(nodes_by_block: dict[str, list[str]]) -> dict[str, list[str]]:
    blocks_by_node = defaultdict(list)
    for block, nodes in nodes_by_block.items():
        for node in nodes:
            blocks_by_node[node].append(block)
    return blocks_by_node


def _listeners(rows: list[Row], top: Header) -> list[str]:
    if "sends" not in top.columns:
        return []
    if "node" not in top.columns:
        raise InstanceError("a sends column needs a node column beside it")
    sends: dict[str, bool] = {}
    for row in rows:
        if cell := row[1][top.columns["sends"]]:
            node, value = top.name(row, "node"), truth(cell, f"line {row[0]}, sends")
            if sends.setdefault(node, value) != value:
                raise InstanceError(f"line {row[0]}: node {quoted(node)} both sends and does not")
    return [node for node, value in sends.items() if not value]
