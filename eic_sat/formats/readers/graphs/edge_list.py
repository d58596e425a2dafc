"""Lists of pairs: one on each line, as networkx writes them, or in brackets."""

import re
from dataclasses import replace

from eic_sat.base import limits
from eic_sat.base.labels import quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.choices import InputFormat, MatrixReading
from eic_sat.formats.readers import graph_building as building
from eic_sat.formats.readers.false_labels import checked_graph
from eic_sat.formats.readers.graph_building import Pairs
from eic_sat.formats.readers.graphs import dimacs, mathematica, pair_doubts
from eic_sat.formats.readers.graphs.adjacency import SHOWG_TITLE
from eic_sat.formats.readers.graphs.pair_headings import HEADERS, as_typed, without_heading
from eic_sat.formats.readers.graphs.parallel_lists import is_parallel, read_pairs
from eic_sat.formats.readers.latex import without_layout
from eic_sat.formats.readers.lists import BRACKET
from eic_sat.formats.readers.program_text import respelled
from eic_sat.formats.readers.rows import Row, bracketed_rows, delimiter_of, split_rows
from eic_sat.formats.readers.signatures import declared_format
from eic_sat.formats.readers.text import HEAD, Document, body, folded, is_number, plain, uncommented
from eic_sat.problem.instance import Instance

# networkx's dictionary of an edge's data, as against a set such as {1, 2}
_DATA = r"\{(?![^{}:=]++\})"
_BRACKETED = re.compile(r"\s*+(\w++\s*+=\s*+)?(?:[\w.]*+[\[(]|\{)")
_NESTED = re.compile(_BRACKETED.pattern + r"\s*+[\[({]")
_AS_LISTS = "if each says what one vertex has, write them as {0: [1, 2], 1: [], 2: [0]}"
_ARROW = re.compile(r"(?<![<-])-++>|→")
_PAIR_AS_A_NAME = re.compile(r"\d++[-,–]++\d++|\w*Edge\[.*")
_WEIGHT = re.compile(r"1|(?=.*[1-9])[0-9]*\.[0-9]+")
_ANY_WEIGHT = re.compile(r"(?=[^eE]*[1-9])-?[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?")
_DECLARED = re.compile(
    r"(?i)\bint\s++(?:n|v|(?:n|num)?_?(?:vertices|nodes))\s*+=\s*+(\d{1,9})\s*+;"
)
SEVERAL_PAIRS = re.compile(r" *+\d++ \d++(?:  \d++ \d++)++\s*+")


def read_arcs(document: Document) -> Instance:
    vertices, arcs, directed = _pairs(document)
    directed = document.format_given or directed
    if directed is None and building.two_way(arcs)[1]:
        verb = "lacks" if document.matrix is MatrixReading.lacks else "has"
        document.notes.append(
            f"read each pair 'v w' as an arc, v {verb} w; "
            "for an undirected graph use --input-format edges"
        )
    instance = building.from_arcs(vertices, arcs, directed=directed is not False)
    if directed is None:
        building.require_substance(instance, "--input-format arcs")
    return checked_graph(instance, document)


def read_edges(document: Document) -> Instance:
    vertices, arcs, _ = _pairs(document)
    return checked_graph(building.from_arcs(vertices, arcs, directed=False), document)


def _pairs(document: Document) -> Pairs:
    other = "json" if re.match(r'[\s\[]*+\{\s*+"[^"]*+"\s*+:', document.text) else None
    if (other := other or declared_format(document.text)) is InputFormat.arcs:
        return mathematica.read_pairs(document)
    if other and document.format_given:
        raise InstanceError(f"this is {other}, not a list of pairs; leave out --input-format")
    if re.search(r"(?im)^[ \t]*+p[ \t]++[a-z]++[ \t]++\d++[ \t]++\d", document.text[: 2**16]):
        return dimacs.read_pairs(document, as_arcs=True)
    declared = _DECLARED.search(document.text, 0, 2**16)
    document = replace(document, text=respelled(document.text))
    if re.search(r"=|graph\(", document.text[: 2**20]) and is_parallel(uncommented(document.text)):
        return read_pairs(document)
    rows = _rows(document)
    if document.format_given and (several := _several_a_line(document.text, rows)):
        return several
    rows, directed = as_typed(rows)
    call = re.match(r"\s*+(?:\w++\s*+=\s*+)?(?:\w++\.)?(Di)?Graph\(", uncommented(document.text))
    vertices, arcs = _graph(document, rows)
    if declared and int(declared[1]) > len(vertices):
        counted = building.counted(int(declared[1]), declared[1] in vertices)
        if not set(counted).issuperset(vertices):
            raise InstanceError(
                f"the pairs do not fit the {declared[1]} vertices that are declared"
            )
        vertices = counted
    return Pairs(vertices, arcs, bool(call[1]) if call else directed)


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


def _graph(document: Document, rows: list[Row]) -> tuple[list[str], list[building.Arc]]:
    if not rows:
        raise InstanceError("found no vertex")
    rows = without_heading(rows, document.notes, guessed=not document.format_given)
    weight = _ANY_WEIGHT if document.format_given else _WEIGHT
    weighted = all(len(row) == 3 and weight.fullmatch(row[2]) for _, row in rows)
    for number, row in rows:
        if (len(row) > 2 and not weighted) or not all(row):
            raise InstanceError(
                f"line {number}: expected a pair of vertices, found {quoted(' '.join(row))}; "
                "if a line lists a vertex and all that it has, use --input-format successors; "
                "if every line ends in a weight other than 0, use --input-format arcs or edges"
            )
    arcs = [(row[0], row[1]) for _, row in rows if len(row) > 1]
    lone = [row[0] for _, row in rows if len(row) == 1]
    paired = {vertex for arc in arcs for vertex in arc}
    if len(paired) == 2 * len(arcs) > 0 and all(map(_PAIR_AS_A_NAME.fullmatch, paired)):
        raise InstanceError(f"{quoted(arcs[0][0])} looks like a pair; write each on a line, as v w")
    if not document.format_given:
        if not arcs:
            raise InstanceError("found no pair of vertices")
        pair_doubts.refuse_counts(rows, document.notes)
        pair_doubts.refuse_syntax(rows, {*paired, *lone})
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
    typed = uncommented(without_layout(document.text) if "\\{" in document.text else document.text)
    text = _ARROW.sub(" ", typed)
    limits.require_at_most(text.count("\n"), limits.MAX_ENTRIES, "lines")
    by_line = pair_doubts.are_ends(typed)
    if not (by_line or _BRACKETED.match(text)) and _NESTED.match(body(Document(text[: 2**16]))):
        text = body(replace(document, text=text))
    if _BRACKETED.match(text) and not by_line:
        text = re.sub(rf"(?<=[^\s=])[ ,]\s*+{_DATA}[^{{}}]*+\}}|,\s*+None", "", text)
        rows = bracketed_rows(document, text)
        wrapped = len(rows) == 1 and BRACKET.search(rows[0][1][0])
        if len({len(row) for _, row in rows}) > 1 or wrapped or re.search(r"\[\s*+\]|:\s", text):
            raise InstanceError(f"the lists are not all pairs; {_AS_LISTS}")
        if re.match(r"\s*+\(.*\) ++\(", text) and len({tuple(row) for _, row in rows}) < len(rows):
            raise InstanceError(
                "a bracket comes again; for lists of tuples use --input-format adjacency"
            )
        guessed = not document.format_given and re.search(r"\[\s*+\[", text)
        if guessed and pair_doubts.are_neighbours(rows):
            raise InstanceError(
                f"for pairs of vertices use --input-format arcs or edges; {_AS_LISTS}"
            )
    else:
        text = re.sub(rf'[ \t,;]"?{_DATA}.*', "", text)
        if "{" in text:  # after a pair, any braces hold data
            text = re.sub(r"(?m)^( *+\w++[ \t,;]++\w++)[ \t,;]\{.*", r"\1", text)
        rows = split_rows(text, delimiter_of(text))
    if rows and rows[0][1][0] == "":  # the corner above the index column that pandas writes
        named = {*map(folded, rows[0][1])}.intersection(tail for tail, _ in HEADERS)
        rows = [(number, row[1:]) for number, row in rows[0 if named else 1 :] if row[1:]]
    return [(number, [plain(cell) for cell in row]) for number, row in rows]
