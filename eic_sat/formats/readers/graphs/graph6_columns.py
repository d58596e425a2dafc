"""graph6 and its kin as one column of a table, beside values such as the number of edges."""

import re

from eic_sat.errors import InstanceError
from eic_sat.formats.readers.graphs import nauty
from eic_sat.formats.readers.text import Document

_HEADING = re.compile(r"(?i:(?:di)?graph(?:6.*)?|sparse6)|g6")


def cells(line: str) -> list[str]:
    """No separator is in graph6's alphabet, and brackets are, so these do not nest."""
    return re.findall(r"[^\s,;\"']++", nauty.HEADER.sub("", line))


def may_open(first: str, second: str) -> bool:
    """Whether two lines call for a look at more. A pipe of bare graphs must not wait for those."""
    rows = [cells(line[:100_000])[:20] for line in (first, second) if '":' not in line]
    return any(
        len(row) > 1 and any(_is_graph(c) or _HEADING.fullmatch(c) for c in row) for row in rows
    )


def column(lines: list[str], *, named: bool) -> tuple[int, int] | None:
    """The position of the graphs, and how many lines come first, such as a title and a header.

    Names such as `Cy` and `Dog` are valid graph6, so unless the notation is `named`, the column
    must be unlikely as one of names.
    """
    rows = [cells(line) for line in lines]
    headed = next((n for n, row in enumerate(rows[:3]) if any(map(_is_graph, row[:20]))), 0)
    top = rows[headed - 1] if headed else []
    told = len(top) <= len(rows[headed]) and any(map(_HEADING.fullmatch, top))
    if any(cell.isdigit() for row in rows[:headed] for cell in row[1:]) and not told:
        return None  # a damaged first graph is no header
    rows = rows[headed:]
    found = [c for c, cell in enumerate(rows[0][:20]) if _is_graph(cell)]
    if len(rows[0]) < 2 or not found or (len(found) > 1 and not (told or named)):
        return None
    graphs = {"".join(row[found[0] : found[0] + 1]) for row in rows}
    codes = (g for g in graphs if len(g) > 1 and not re.fullmatch("[:&].[a-z]++", g))
    weight = sum(len(code) - 2 * code.isalpha() for code in codes)
    likely = (told and graphs != {"?"}) or weight + (len(rows[0]) > 2 and not headed) > 1
    return (found[0], headed) if named or (likely and all(map(_is_graph, graphs))) else None


def _is_graph(cell: str) -> bool:
    if not (len(cell) > 3 and cell[0] in ":&") and not nauty.is_graph6(cell):
        return False
    try:
        nauty.read(Document(cell))
    except InstanceError:
        return False
    return True
