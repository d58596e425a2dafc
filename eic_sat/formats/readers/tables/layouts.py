"""Placement tables: a row for each node, a row for each fact, or a grid of has and needs."""

import re
from bisect import bisect
from dataclasses import replace
from operator import itemgetter
from typing import Any

from eic_sat.base import limits
from eic_sat.base.labels import quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.readers.false_labels import as_meant
from eic_sat.formats.readers.lists import CUT_AT_SPACES, Lists, lists_for
from eic_sat.formats.readers.rows import Row, delimiter_of, split_rows
from eic_sat.formats.readers.tables import header as headers
from eic_sat.formats.readers.tables.amount_columns import Amounts, is_cost, size_unit
from eic_sat.formats.readers.tables.grid import from_grid, grid_header
from eic_sat.formats.readers.tables.header import EXPECTED, Header, move_columns, table_delimiter
from eic_sat.formats.readers.tables.moves import from_moves, inverted
from eic_sat.formats.readers.text import HEAD, Document
from eic_sat.formats.readers.twins import meant
from eic_sat.formats.readers.vocabulary import role, state, truth
from eic_sat.problem.instance import Instance

_RULE = re.compile(r":?-{3,}:?")  # under the header of a Markdown table
_COMMENT = re.compile(r"^#(?:[ \t].*)?$", re.MULTILINE)


def read(document: Document) -> Instance:
    delimiter = table_delimiter(document.text) or delimiter_of(document.text)
    text = _COMMENT.sub("", document.text)
    if delimiter == " ":
        text = re.sub(r", +", ",", text)
    rows = split_rows(text, delimiter, trim=False, nesting=not document.reading.literal)
    if delimiter == "|":
        rows = [row for row in rows if not any(map(_RULE.fullmatch, row[1]))]
    return from_rows(rows, delimiter, document)


def from_rows(rows: list[Row], delimiter: str, document: Document) -> Instance:
    amounts, notes = Amounts(delimiter), document.notes
    if (start := _moves_start(rows)) is not None:
        top = headers.moves_header(rows[start], notes)
        rows = _aligned(rows[start + 1 :], top, delimiter, notes)
        instance = from_moves(rows, top, _listeners(rows, top), amounts, document)
    elif (start := grid_header(rows)) is not None:
        instance = from_grid(rows[start:], amounts, notes)
    else:
        instance = _from_lists(rows, delimiter, amounts, document)
    instance.doubts = amounts.doubts
    return instance


def _from_lists(rows: list[Row], delimiter: str, amounts: Amounts, document: Document) -> Instance:
    notes, scores = document.notes, [len(set(map(role, c)) - {None}) for _, c in rows[:HEAD]]
    if not any(scores):
        raise InstanceError(f"found no header; {EXPECTED}")
    start = scores.index(max(scores))
    top = headers.header(rows[start], notes, document.reading.holdings_only)
    rows = _aligned(rows[start + 1 :], top, delimiter, notes)
    by_fact = {"node", "block"} <= top.columns.keys()
    has, needs = _by_fact(rows, top, document) if by_fact else _by_row(rows, top, document)
    if not top.exact:
        has, needs = as_meant(has, needs, document)
    if "block" in top.columns and not by_fact:
        has, needs = inverted(has), inverted(needs)
    listeners = _listeners(rows, top)
    try:
        return Instance(has, needs, listeners=listeners, **_amounts(rows, top, amounts, document))
    except InstanceError as error:
        if CUT_AT_SPACES in notes:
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


def _amounts(rows: list[Row], top: Header, amounts: Amounts, document: Document) -> dict[str, Any]:
    def nodes(row: Row) -> list[str]:
        if "node" in top.columns:
            return [top.name(row, "node")]
        return [f"n{bisect(rows, row[0], key=itemgetter(0))}"]

    if not any(is_cost(cell) or size_unit(cell) is not None for cell in top.cells):
        return {}
    if "block" not in top.columns:
        return {"costs": amounts.costs(top.cells, rows, nodes)}
    if "node" not in top.columns:
        return {"sizes": amounts.sizes(top.cells, rows, lambda row: [top.name(row, "block")])}
    column, lists = top.columns["block"], _block_lists(rows, top, replace(document, notes=[]))
    return {
        "sizes": amounts.sizes(top.cells, rows, lambda row: lists.labels(row[1][column], [])),
        "costs": amounts.costs(top.cells, rows, nodes),
    }


def _block_lists(rows: list[Row], top: Header, document: Document) -> Lists:
    """Under a heading in the singular, `(1, 2)` is one block if a node has a row for each."""
    column = top.columns["block"]
    blocks = (cells[column] for _, cells in rows)
    if top.cells[column].lower().endswith("s"):
        return lists_for(document)(blocks)
    lists, notes = lists_for(document)(blocks, ",", ""), document.notes
    said = itemgetter(*(c for role, c in top.columns.items() if role != "block"))
    if lists.separators and len({said(cells) for _, cells in rows}) < len(rows):
        lists.whole |= {"(", "{", "frozenset("}
    elif lists.separators and (cell := rows[0][1][column]).startswith("("):
        notes.append(f"took {quoted(cell)} for a list; if it is one block, put [ ] around each")
    return lists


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


def _by_fact(rows: list[Row], top: Header, document: Document) -> Sides:
    """Each row gives a node, a block, and a state or two yes-or-no columns."""
    column, lists = top.columns["block"], _block_lists(rows, top, document)
    flagged = [side for side in ("has", "needs") if side in top.columns]
    flagged, notes = flagged * (len(flagged) == 2 or "state" not in top.columns), document.notes
    exact = top.exact or document.reading.literal
    sides: dict[str, dict[str, list[str]]] = {"has": {}, "needs": {}}
    names: dict[str, str] = {}
    spelled: dict[str, str] = {}
    for row in rows:
        number, cells = row
        typed, blocks = cells[top.columns["node"]], lists.labels(cells[column], notes)
        if not (node := names.get(typed)):
            name = top.name(row, "node")
            node = names[typed] = name if exact else spelled.setdefault(meant(name), name)
            for by_node in sides.values():
                by_node.setdefault(node, [])
        if flagged:
            for side in flagged:
                if truth(cells[top.columns[side]] or "no", f"line {number}, {side}"):
                    sides[side][node] += blocks
            continue
        word = cells[top.columns["state"]] if "state" in top.columns else "has"
        if meaning := state(word):
            sides[meaning][node] += blocks
        elif meaning is None or (blocks and not word):
            raise InstanceError(f"line {number}: the state is {quoted(word)}, not has or needs")
    return sides["has"], sides["needs"]


def _by_row(rows: list[Row], top: Header, document: Document) -> Sides:
    """Each row lists the blocks of one node, or the nodes of one block."""
    what = "block" if "block" in top.columns else "node"
    limits.require_size(*((0, len(rows)) if what == "block" else (len(rows), 0)))
    held, needed, notes = top.columns["has"], top.columns.get("needs"), document.notes
    listed = [column for column in (held, needed) if column is not None]
    lists = lists_for(document)(cells[column] for _, cells in rows for column in listed)
    has: dict[str, list[str]] = {}
    needs: dict[str, list[str]] = {}
    for position, row in enumerate(rows, 1):
        name = top.name(row, what) if what in top.columns else f"n{position}"
        if name in has:
            raise InstanceError(f"line {row[0]}: {what} {quoted(name)} is named twice")
        has[name] = lists.labels(row[1][held], notes)
        needs[name] = [] if needed is None else lists.labels(row[1][needed], notes)
    return has, needs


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
