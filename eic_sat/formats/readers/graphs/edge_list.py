"""Lists of pairs: one on each line, as networkx writes them, or in brackets."""

import re
from dataclasses import replace

from eic_sat.base import limits
from eic_sat.base.labels import quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.readers.graphs import building
from eic_sat.formats.readers.graphs.adjacency import SHOWG_TITLE
from eic_sat.formats.readers.graphs.parallel_lists import Pairs, is_parallel, read_pairs
from eic_sat.formats.readers.program_text import respelled
from eic_sat.formats.readers.rows import Row, bracketed_rows, delimiter_of, split_rows
from eic_sat.formats.readers.tables.amount_columns import size_unit
from eic_sat.formats.readers.text import (
    HEAD,
    Document,
    body,
    folded,
    is_number,
    is_title,
    plain,
    uncommented,
)
from eic_sat.formats.readers.vocabulary import role
from eic_sat.instance import Instance

_DATA = re.compile(r"[ \t,;]\"?\{.*")
_BRACKETED = re.compile(r"\s*+(\w++\s*+=\s*+)?[\w.]*+[\[(]")
_ARROW = re.compile(r"->|→")
_WEIGHT = re.compile(r"1|(?=.*[1-9])[0-9]*\.[0-9]+")
_HEADERS = (
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("tail", "head"),
    ("node1", "node2"),
)


# Marks of another notation's syntax, which a list of pairs would take for vertices.
_SYNTAX = re.compile(
    r"[!-,./:-@\[-`{-~-]++|.*[:=<]|[<*=].*|--.*|[^\[\]]*+\].*|[^\[]*+\[[^\]]*+|[^{]*+[{}].*|.*\w=.*"
)
SEVERAL_PAIRS = re.compile(r" *+\d++ \d++(?:  \d++ \d++)++\s*+")


def read_arcs(document: Document) -> Instance:
    vertices, arcs, directed = _pairs(document)
    if document.format_given:
        return building.from_arcs(vertices, arcs, directed=True)
    if directed is None and building.two_way(arcs)[1]:
        document.notes.append(
            "read each pair 'v w' as an arc, v has w; "
            "for an undirected graph use --input-format edges"
        )
    instance = building.from_arcs(vertices, arcs, directed=directed is not False)
    if directed is None:
        building.require_substance(instance, "--input-format arcs")
    return instance


def read_edges(document: Document) -> Instance:
    vertices, arcs, _ = _pairs(document)
    return building.from_arcs(vertices, arcs, directed=False)


def is_other_heading(rows: list[list[str]]) -> bool:
    """Whether two columns are headed as those of a table, such as `node,block` or `block,size`."""
    top = rows[0]
    meanings = {role(cell) or (size_unit(cell) is not None and "size") for cell in top}
    headed = len(meanings) == 2 and all(meanings)
    return headed and not any(cell in row for row in rows[1:] for cell in top)


def _pairs(document: Document) -> Pairs:
    document = replace(document, text=respelled(document.text))
    if is_parallel(uncommented(document.text[: 2**20])):
        return read_pairs(document)
    rows = _rows(document)
    if document.format_given and (several := _several_a_line(document.text, rows)):
        return several
    rows, directed = _as_typed(rows)
    call = re.match(r"\s*+(?:\w++\s*+=\s*+)?(?:\w++\.)?(Di)?Graph\(", uncommented(document.text))
    return Pairs(*_graph(document, rows), bool(call[1]) if call else directed)


def _several_a_line(text: str, rows: list[Row]) -> Pairs | None:
    """nauty's showg -e puts two spaces between pairs, under a line that counts them."""
    if "  " not in text or not any(map(SEVERAL_PAIRS.fullmatch, text.split("\n", HEAD)[:HEAD])):
        return None
    titled = bool(SHOWG_TITLE.search(text))
    rows = rows[titled:]
    for number, row in rows:
        if len(row) % 2 or not all(is_number(cell) and len(cell) < 20 for cell in row):
            raise InstanceError(f"line {number}: expected pairs of vertices, all of one graph")
    arcs = [pair for _, row in rows for pair in zip(row[::2], row[1::2], strict=True)]
    if len(rows[0][1]) > 2:
        return Pairs(building.mentioned(arcs, [], ""), arcs, None)
    (order, size), *arcs = arcs
    used = {vertex for arc in arcs for vertex in arc}
    vertices = building.counted(int(order), order in used)
    if int(size) != len(arcs) or not used.issubset(vertices):
        raise InstanceError(f"line {rows[0][0]}: these are not the counts of vertices and pairs")
    return Pairs(vertices, arcs, None)


def _as_typed(rows: list[Row]) -> tuple[list[Row], bool | None]:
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


def _graph(document: Document, rows: list[Row]) -> tuple[list[str], list[building.Arc]]:
    rows = _without_heading(rows, document.notes)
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
        _refuse_syntax(rows)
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
    if not _BRACKETED.match(text) and _BRACKETED.match(body(Document(text[: 2**16]))):
        text = body(replace(document, text=text))
    if _BRACKETED.match(text):
        rows = bracketed_rows(document, re.sub(r",\s*+(?:\{[^{}]*+\}|None)", "", text))
        if len({len(row) for _, row in rows}) > 1 or re.search(r"\[\s*+\]", text):
            raise InstanceError(
                "the lists are not all pairs; if each says what one vertex has, "
                "write them as {0: [1, 2], 1: [], 2: [0]}"
            )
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


def _refuse_syntax(rows: list[Row]) -> None:
    for cell in dict.fromkeys(cell for _, row in rows for cell in row[:2]):
        if not cell.isalnum() and _SYNTAX.fullmatch(cell):
            number = next(number for number, row in rows if cell in row)
            raise InstanceError(
                f"line {number}: {quoted(cell)} does not look like a vertex, so the notation was "
                "not recognised; if these are pairs all the same, use --input-format arcs or edges"
            )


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
