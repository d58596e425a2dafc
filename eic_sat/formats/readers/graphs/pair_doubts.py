"""Signs that rows which pass for pairs of vertices are something else."""

import re
from itertools import islice

from eic_sat.base.labels import quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.readers import graph_building as building
from eic_sat.formats.readers.lists import BRACKET, outside, words
from eic_sat.formats.readers.rows import Row
from eic_sat.formats.readers.text import HEAD, is_number, numbered

# Marks of another notation's syntax, which a list of pairs would take for vertices.
_SYNTAX = re.compile(r"(?!_\Z)[!-,./:-@\[-`{-~-]++|.*[:=<]|[<*=].*|--.*|.*[\[\]{}].*|.*\w=.*")


def refuse_syntax(rows: list[Row], vertices: set[str]) -> None:
    for cell in sorted(vertices):
        if not cell.isalnum() and _SYNTAX.fullmatch(outside(cell)):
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
    counts_pairs = first[1:] in ([], [f"{len(rest)}"])
    if int(first[0]) < max(len(others), *map(int, others)) or not counts_pairs:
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


def are_ends(text: str) -> bool:
    """Whether each line is one pair of vertices such as `(0, 1) (1, 1)`, and not two pairs.

    It is when data or an arrow says so, or a name is attached, or a bracket comes again.
    """
    lines = [line[:10_000] for _, line in islice(numbered(text[: 2**20]), HEAD)]
    rows = [words(re.sub("->|→", " ", line)) for line in lines if BRACKET.search(line)]
    ends = [end for row in rows for end in row[:2] if not re.match(r"\{(?:\}|.*:)", end)]
    rest = [word for row in rows for word in row[2:]]
    whole = not any(re.search(r"[()\[\]{}=\"]", outside(line)) for line in lines)
    data = all(re.fullmatch(r"\{(?:.*:.*)?\}|[-+.\deE]++", word) for word in rest)
    both = (len(r) > 1 and all(e in ends and BRACKET.search(e) for e in r[:2]) for r in rows)
    if not (whole and data and any(both)):
        return False
    told = rest or "->" in lines[0] or not all(map(BRACKET.match, ends))
    return bool(told) or (len(set(ends)) < len(ends) and all("," in end for end in ends))
