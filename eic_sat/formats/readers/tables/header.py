"""Finding a placement table's delimiter and header, and what each column is for."""

import re
from dataclasses import dataclass
from itertools import islice, takewhile

from eic_sat.base.labels import quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.readers.rows import Row
from eic_sat.formats.readers.tables.amount_columns import is_cost, size_unit
from eic_sat.formats.readers.text import FOR_THE_REST, HEAD, Exact, folded, numbered, plain
from eic_sat.formats.readers.vocabulary import resembled, role

EXPECTED = (
    "a table needs the columns node, has and needs, or node, block and state, "
    "or block, before and after"
)
_MOVES = (("before", "after"), ("current", "target"), ("current", "proposed"), ("old", "new"))
_KEYS = {"partition": "block", "broker": "node", "topic": "topic"}
_VAGUE = ("name", "id")
_PLACES = re.compile(r"\A(?:replicas|nodes|brokers)|(?:replicas|nodes|brokers|hosts|assignment)\Z")


@dataclass(frozen=True)
class Header:
    """The position of each column that has a role."""

    cells: list[str]
    columns: dict[str, int]

    @property
    def exact(self) -> bool:
        return type(self.cells[0]) is Exact

    def name(self, row: Row, what: str) -> str:
        if name := row[1][self.columns[what]]:
            return str(plain(name))
        raise InstanceError(f"line {row[0]}: the {what} has no name")


def move_columns(cells: list[str]) -> dict[str, int]:
    """The columns `before` and `after`, unless the header is that of another layout."""
    words = [folded(cell[:40]) for cell in cells[:200]]
    times = [_PLACES.sub("", word) for word in words]  # as in "Current Replicas"
    for first, second in _MOVES:
        if times.count(first) == times.count(second) == 1 and "source" not in words:
            roles = set(map(role, words))
            if not ({"has", "needs"} <= roles or {"node", "block", "state"} <= roles):
                return {"before": times.index(first), "after": times.index(second)}
    return {}


def table_delimiter(text: str) -> str | None:
    """The delimiter that sets off the words of a table, or None when this is no table."""
    lines = [line[:100_000] for _, line in islice(numbered(text), HEAD)]
    for wanted in (2, 1):
        for line in lines:
            for delimiter in ",;\t|":
                roles = set(map(role, line.split(delimiter, 200)))
                telling = delimiter in line and roles & {"has", "needs", "state"}
                if telling and len(roles - {None}) >= wanted:
                    return delimiter
            words = list(map(role, line.split(None, 6)))
            if len(words) > 1 and all(words) and {"needs", "state"}.intersection(words):
                return " "
    for line in takewhile(lambda line: not re.search(r"(?i)\bsource\W+target\b", line), lines):
        for delimiter in ",;\t| ":
            cells = line.split(None if delimiter == " " else delimiter, 200)
            if len(cells) > 2 and move_columns(cells) and (delimiter != " " or _is_key(cells[0])):
                return delimiter
    return None


def _is_key(word: str) -> bool:
    return role(word) in ("node", "block") or folded(word) in ("topic", "partition", "broker")


def _columns(row: Row, meanings: list[str | None]) -> tuple[dict[str, int], list[int]]:
    """The column of each meaning, and those that are left, without sizes and costs that apply."""
    number, cells = row
    columns: dict[str, int] = {}
    others = []
    for column, (cell, meaning) in enumerate(zip(cells, meanings, strict=True)):
        if meaning in columns:
            raise InstanceError(
                f"line {number}: the columns {quoted(cells[columns[meaning]])} and {quoted(cell)} "
                "mean the same; rename or remove one"
            )
        if meaning:
            columns[meaning] = column
        elif cell:
            others.append(column)
    if "block" in columns:
        others = [column for column in others if size_unit(cells[column]) is None]
    if "node" in columns or "block" not in columns:
        others = [column for column in others if not is_cost(cells[column])]
    return columns, others


def _passing_over(others: list[int], top: Header, notes: list[str]) -> Header:
    if others:
        notes.append(
            f"passed over the column {', '.join(quoted(top.cells[c]) for c in others[:8])}"
        )
    return top


def moves_header(row: Row, notes: list[str]) -> Header:
    number, cells = row
    times = {column: time for time, column in move_columns(cells).items()}
    keys = [
        None if word in _VAGUE else _KEYS.get(word) or role(word) for word in map(folded, cells)
    ]
    kept = [key if key in ("node", "block", "topic", "sends") else None for key in keys]
    columns, others = _columns(row, [times.get(c, key) for c, key in enumerate(kept)])
    if not {"node", "block"} & columns.keys():
        raise InstanceError(
            f"line {number}: head the column of names block if the cells list nodes, "
            "or node if they list blocks"
        )
    return _passing_over(others, Header(cells, columns), notes)


def header(row: Row, notes: list[str], holdings_only: bool = False) -> Header:
    number, cells = row
    columns, others = _columns(row, list(map(role, cells)))
    long = {"node", "block", "state"} <= columns.keys()
    holdings = "has" in columns or {"node", "block"} <= columns.keys()
    if not long and not {"has", "needs"} <= columns.keys() and not (holdings and holdings_only):
        missing = {"node", "block", "state", "has", "needs"} - columns.keys()
        slips = ((cells[column], resembled(cells[column], missing)) for column in others[:50])
        hint = next((f"; is {quoted(c)} a slip for {meant}?" for c, meant in slips if meant), "")
        hint = hint or f"; {FOR_THE_REST}" * (holdings and "needs" not in columns)
        raise InstanceError(f"line {number}: {EXPECTED}{hint}")
    if (
        not {"node", "block"} & columns.keys()
        and len(others) == 1
        and not _matters(cells[others[0]])
    ):
        columns["node"] = others.pop()
        notes.append(f"took the column {quoted(cells[columns['node']])} for the nodes' names")
    for column in others:
        if meant := _matters(cells[column]):
            raise InstanceError(
                f"line {number}: unknown column {quoted(cells[column])}; "
                f"call it {meant}, or something unlike it if it is to be passed over"
            )
    return _passing_over(others, Header(cells, columns), notes)


def _matters(cell: str) -> str | None:
    """The role of which an unknown column may be a slip or a second part, as in `has 2`."""
    stem = role(re.sub(r"\d+$", "", folded(cell[:40])))
    if stem in ("has", "needs"):
        return stem
    return "sends" if resembled(cell, ["sends"]) and folded(cell) != "seconds" else None
