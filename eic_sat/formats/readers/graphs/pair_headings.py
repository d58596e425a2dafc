"""The line above a list of pairs, and the columns that it names."""

import re

from eic_sat.base.labels import quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.readers.rows import Row
from eic_sat.formats.readers.tables.amount_columns import size_unit
from eic_sat.formats.readers.text import folded, is_number, is_title
from eic_sat.formats.readers.vocabulary import role

HEADERS = (
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("tail", "head"),
    ("node1", "node2"),
)
_MOVED = frozenset({"partition", "volume", "object", "replica", "segment", "tablet", "dataset"})
_NUMBERED_ENDS = re.compile(r"(v|x|id|vertex|(?:end)?nodes?|name)(?:0 (?:\1)1|1 (?:\1)2|a \1b)")
_NAMED_ENDS = re.compile(r"i j|u v|(?:from|source|src|start)(\w*) (?:to|target|dst|end)\1")


def is_other_heading(rows: list[list[str]]) -> bool:
    """Whether two columns are headed as those of a table, such as `node,block` or `block,size`."""
    top = rows[0]
    meanings = {role(cell) or (size_unit(cell) is not None and "size") for cell in top}
    headed = len(meanings) == 2 and all(meanings)
    return headed and not any(cell in row for row in rows[1:] for cell in top)


def as_typed(rows: list[Row]) -> tuple[list[Row], bool | None]:
    """Gephi's table has a column `Type`, which says of each pair whether it is directed."""
    for index, (_, top) in enumerate(rows[:10]):
        words = list(map(folded, top))
        if {"source", "target", "type"} <= set(words):
            source, target, kind = map(words.index, ("source", "target", "type"))
            below = [row for row in rows[index + 1 :] if len(row[1]) > max(source, target, kind)]
            kinds = [row[kind].lower() for _, row in below]
            if len(below) == len(rows) - index - 1 and set(kinds) <= {"directed", "undirected"}:
                swap = {source: target, target: source}
                back = [
                    (number, [row[swap.get(column, column)] for column in range(len(row))])
                    for number, row in below
                    if row[kind].lower() == "undirected"
                ]
                return rows + back, True
    return rows, None


def without_heading(rows: list[Row], notes: list[str], guessed: bool) -> list[Row]:
    for index, (_, row) in enumerate(rows[:10]):
        words = list(map(folded, row))
        for ends in HEADERS:
            if set(ends) <= set(words) and not _is_pair(rows, index):
                if guessed and (moved := [w for w in words if w in _MOVED or role(w) == "block"]):
                    raise InstanceError(
                        f"with a column {quoted(moved[0])}, this may say where blocks move; if so, "
                        "use the headers block, before and after, and else --input-format arcs"
                    )
                columns = [words.index(end) for end in ends]
                return [(n, [r[c] for c in columns if c < len(r)]) for n, r in rows[index + 1 :]]
    if _names_the_ends(rows):
        notes.append(f"took {quoted(' '.join(rows[0][1]))} for a heading")
        return rows[1:]
    start = next((i for i, (_, row) in enumerate(rows) if any(map(is_number, row[:1]))), 0)
    numeric = len(rows) > start + 1 and all(all(map(is_number, r[:2])) for _, r in rows[start:])
    headings = [row for _, row in rows[:start]]
    if start and numeric and all(_is_heading(row) for row in headings):
        notes.append(f"took {quoted(' '.join(headings[0]))} for a heading")
        return rows[start:]
    return rows


def _is_pair(rows: list[Row], index: int) -> bool:
    """A row such as `node1 node2` is no heading where these names are vertices in other rows."""
    row = rows[index][1]
    names = {row[0], *(cell for cell in row if cell[-1:].isdigit())}
    others = (cells for n, (_, cells) in enumerate(rows) if n > index or len(cells) == len(row))
    return sum(not names.isdisjoint(cells) for cells in others) > 1


def _names_the_ends(rows: list[Row]) -> bool:
    """Whether the first row is like `V1,V2` or `from_id,to_id`, and unlike the vertices below."""
    top, below = rows[0][1], {folded(cell) for _, row in rows[1:] for cell in row[:2]}
    words = " ".join(map(folded, top))
    if not below or not below.isdisjoint(words.split()):
        return False
    if numbered := _NUMBERED_ENDS.fullmatch(words):
        return not any(re.fullmatch(rf"{numbered[1]}(?:\d+|\w)", cell) for cell in below)
    letters = len(words) == 3 and any(len(cell) == 1 and cell.isalpha() for cell in below)
    return bool(_NAMED_ENDS.fullmatch(words)) and not letters


def _is_heading(row: list[str]) -> bool:
    return not any(map(is_number, row)) or (len(row) > 2 and is_title(" ".join(row)))
