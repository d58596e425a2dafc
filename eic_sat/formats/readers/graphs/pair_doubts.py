"""Signs that rows which pass for pairs of vertices are something else."""

import re

from eic_sat.base.labels import quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.readers.graphs import building
from eic_sat.formats.readers.rows import Row
from eic_sat.formats.readers.text import is_number

# Marks of another notation's syntax, which a list of pairs would take for vertices.
_SYNTAX = re.compile(
    r"[!-,./:-@\[-`{-~-]++|.*[:=<]|[<*=].*|--.*|[^\[\]]*+\].*|[^\[]*+\[[^\]]*+|[^{]*+[{}].*|.*\w=.*"
)


def refuse_syntax(rows: list[Row], vertices: set[str]) -> None:
    for cell in sorted(vertices):
        if not cell.isalnum() and _SYNTAX.fullmatch(cell):
            number = next(number for number, row in rows if cell in row)
            raise InstanceError(
                f"line {number}: {quoted(cell)} does not look like a vertex, so the notation was "
                "not recognised; if these are pairs all the same, use --input-format arcs or edges"
            )


def refuse_counts(rows: list[Row], notes: list[str]) -> None:
    """A first line `N` or `N M` may count the vertices and pairs, or be a vertex or a pair."""
    (number, first), rest = rows[0], rows[1:]
    others = {cell for _, row in rest for cell in row[:2]}
    if len(rest) < 2 or not all(is_number(cell) and len(cell) < 20 for cell in {*first, *others}):
        return
    if int(first[0]) < max(len(others), *map(int, others)) or first[1:] not in (
        [],
        [f"{len(rest)}"],
    ):
        return
    doubt = f"line {number}: {quoted(' '.join(first))} may give the size of the graph"
    if first[-1] not in others or first == [first[0]] * 2:
        raise InstanceError(f"{doubt}; delete it if so, or else use --input-format arcs or edges")
    notes.append(f"{doubt}, but was read as part of it")


def are_neighbours(rows: list[Row]) -> bool:
    """Whether the pairs are also the neighbours of each vertex in turn, as those of a cycle are."""
    for first in (0, 1):
        arcs = [(str(v), w) for v, (_, row) in enumerate(rows, first) for w in row]
        if arcs and building.two_way(arcs) == (len(arcs), 0):
            return True
    return False
