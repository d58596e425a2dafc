"""Lists of pairs: one on each line, as networkx writes them, or in brackets."""

import re

from eic_sat.base import limits
from eic_sat.base.labels import quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.readers.graphs import building
from eic_sat.formats.readers.rows import Row, bracketed_rows, delimiter_of, split_rows
from eic_sat.formats.readers.text import Document, folded, is_number, is_title, plain, uncommented
from eic_sat.instance import Instance

_DATA = re.compile(r"[ \t,;]\"?\{.*")
_ARROW = re.compile(r"->|→")
_WEIGHT = re.compile(r"1|(?=.*[1-9])[0-9]*\.[0-9]+")
_HEADERS = (("source", "target"), ("from", "to"), ("src", "dst"), ("tail", "head"))


def read_arcs(document: Document) -> Instance:
    vertices, arcs = _graph(document)
    if not document.format_given and building.two_way(arcs)[1]:
        document.notes.append(
            "read each pair 'v w' as an arc, v has w; "
            "for an undirected graph use --input-format edges"
        )
    return building.from_arcs(vertices, arcs, directed=True)


def read_edges(document: Document) -> Instance:
    return building.from_arcs(*_graph(document), directed=False)


def _graph(document: Document) -> tuple[list[str], list[building.Arc]]:
    rows = _without_heading(_rows(document), document.notes)
    weighted = all(len(row) == 3 and _WEIGHT.fullmatch(row[2]) for _, row in rows)
    for number, row in rows:
        if (len(row) > 2 and not weighted) or not all(row):
            raise InstanceError(
                f"line {number}: expected a pair of vertices, found {quoted(' '.join(row))}"
            )
    arcs = [(row[0], row[1]) for _, row in rows if len(row) > 1]
    lone = [row[0] for _, row in rows if len(row) == 1]
    if not document.format_given:
        if not arcs:
            raise InstanceError("found no pair of vertices")
        _refuse_counts(rows, document.notes)
    paired = {vertex for arc in arcs for vertex in arc}
    if lone and len(rows[-1][1]) == 1 and lone[-1] in paired:
        raise InstanceError(f"line {rows[-1][0]}: half a pair; is the file cut short?")
    if isolated := [vertex for vertex in lone if vertex not in paired]:
        document.notes.append(f"took {quoted(isolated[0])}, alone on its line, for a vertex")
    words = sorted(vertex for vertex in paired if not is_number(vertex))
    if 0 < 2 * len(words) < len(paired):
        document.notes.append(f"took {quoted(words[0])} for a vertex, though most are numbers")
    advice = "put it alone on a line to keep it"
    return building.mentioned(arcs + [(v, v) for v in lone], document.notes, advice), arcs


def _rows(document: Document) -> list[Row]:
    text = _ARROW.sub(" ", uncommented(document.text))
    limits.require_at_most(text.count("\n"), limits.MAX_ENTRIES, "lines")
    if re.match(r"\s*+(\w++\s*+=\s*+)?[\w.]*+[\[(]", text):
        rows = bracketed_rows(document, re.sub(r",\s*+\{[^{}]*+\}", "", text))
    else:
        text = _DATA.sub("", text)
        rows = split_rows(text, delimiter_of(text))
    if rows and rows[0][1][0] == "":  # the corner above the index column that pandas writes
        named = {*map(folded, rows[0][1])}.intersection(tail for tail, _ in _HEADERS)
        rows = [(number, row[1:]) for number, row in rows[0 if named else 1 :] if row[1:]]
    return [(number, [plain(cell) for cell in row]) for number, row in rows]


def _without_heading(rows: list[Row], notes: list[str]) -> list[Row]:
    for index, (_, row) in enumerate(rows[:10]):
        words = list(map(folded, row))
        for ends in _HEADERS:
            if set(ends) <= set(words) and not any(row[0] in r for _, r in rows[index + 1 :]):
                columns = [words.index(end) for end in ends]
                return [(n, [r[c] for c in columns if c < len(r)]) for n, r in rows[index + 1 :]]
    start = next((i for i, (_, row) in enumerate(rows) if any(map(is_number, row[:1]))), 0)
    numeric = len(rows) > start + 1 and all(all(map(is_number, r[:2])) for _, r in rows[start:])
    headings = [row for _, row in rows[:start]]
    if start and numeric and all(_is_heading(row) for row in headings):
        notes.append(f"took {quoted(' '.join(headings[0]))} for a heading")
        return rows[start:]
    return rows


def _is_heading(row: list[str]) -> bool:
    return not any(map(is_number, row)) or (len(row) > 2 and is_title(" ".join(row)))


def _refuse_counts(rows: list[Row], notes: list[str]) -> None:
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
