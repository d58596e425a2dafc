"""Adjacency lists: each vertex, then the vertices that it has."""

import ast
import re
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from eic_sat.base import limits
from eic_sat.base.labels import label, label_list, quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.readers import graph_building as building
from eic_sat.formats.readers.false_labels import as_meant, checked_graph
from eic_sat.formats.readers.libraries import parsing
from eic_sat.formats.readers.lists import inside, outside, words
from eic_sat.formats.readers.text import NOTHING, Document, body, numbered, plain
from eic_sat.formats.readers.twins import SCALAR
from eic_sat.problem.instance import Instance

Lists = Mapping[str, list[str]]

# A colon inside a name, as in 10:30 or host:1, does not end the vertex.
HEADED = re.compile(
    r'[ \t"]*+((?:\([^:]{0,200}\)|[^\s:,;"])++)[ \t"]*+:(?:(?=\s|$)|(?<=\d:)(?=[^:]*+$))'
)
_DICTIONARY = re.compile(
    r"\s*+(?:\w++\s*+=\s*+)?+(?:(?:\w++\.)?(Graph|DiGraph)\(\s*+)?"
    r"(\{\s*+(?:\d++|[\w.]*+\([^:]*?\)|'[^'\n]*+'|(?(1)\"[^\"\n]*+\"|(?!)))\s*+:\s*+[\[({].*\})[\s);]*+\Z",
    re.DOTALL,
)
_NETWORKX_HEADER = re.compile(r"^#\sGMT\s\w{3}\s", re.MULTILINE)
SHOWG_TITLE = re.compile(r"^Graph \d++, order \d++\.[ \t]*+$", re.MULTILINE)
_NEIGHBOUR_WITH_DATA = re.compile(r"^\S++(?<![:=]) \{(?:'.*)?\}[ \t]*+$", re.MULTILINE)
_MOST_LITERAL_CHARACTERS = 2**24  # Python's parser takes a hundred bytes for each


def read(document: Document, *, as_arcs: bool = False) -> Instance:
    if re.match(r'\s*+\{\s*+"', document.text):
        from eic_sat.formats.readers.json_values import parse_json

        return from_lists(of_mapping(parse_json(document)), as_arcs or None, document.notes)
    lists, directed = _lists(document)
    if document.reading.rest:
        return Instance(*as_meant(lists, {}, document))
    instance = from_lists(lists, as_arcs or directed, document.notes)
    if not document.format_given and directed is None:
        building.require_substance(instance, "--input-format adjacency")
    return checked_graph(instance, document)


def read_successors(document: Document) -> Instance:
    return read(document, as_arcs=True)


def is_from_networkx(text: str) -> bool:
    """Its edge lists have no header, and no line of one vertex with data."""
    return bool(
        _NETWORKX_HEADER.search(text, 0, 2000) or _NEIGHBOUR_WITH_DATA.search(text, 0, 2000)
    )


def each_graph(text: str) -> Iterator[tuple[int, str]]:
    """The first line and text of each graph. After a gap, the first vertex starts another."""
    first, start, line = None, 0, 1
    for found in re.finditer(r"(?m)^.+", text):
        if head := HEADED.match(found[0]):
            above = text[max(found.start() - 50, start) : found.start()]
            if head[1] == first and re.search(r"(?:\n[^\S\n]*+|order \d++\.\s*?)\n\Z", above):
                yield line, text[start : found.start()]
                start, line = found.start(), line + text.count("\n", start, found.start())
            first = first or head[1]
    yield line, text[start:]


def from_lists(lists: Lists, directed: bool | None, notes: list[str]) -> Instance:
    """networkx lists an undirected edge once, under its earlier end, and does not say so."""
    arcs = [(vertex, other) for vertex, others in lists.items() for other in others]
    position = {vertex: index for index, vertex in enumerate(lists)}
    for vertex, other in arcs:
        if other not in position and directed is None:
            raise InstanceError(
                f"{quoted(other)}, in the list of {quoted(vertex)}, has no list of its own; "
                "add an empty one, unless the file is cut short"
            )
        position.setdefault(other, len(position))
    if directed is None and building.two_way(arcs)[1]:
        directed = any(position[vertex] > position[other] for vertex, other in arcs)
        notes.append(
            "read the lists as arcs, from each vertex to those that follow it"
            if directed
            else "no list names an earlier vertex, so took each edge to be undirected and "
            "listed once; for arcs use --input-format successors"
        )
    return building.from_arcs(list(position), arcs, directed=directed is not False)


def rows(text: str) -> list[tuple[int, list[str]]]:
    """The words of each line, the vertex first."""
    found = []
    for number, line in numbered(text):
        head = HEADED.match(line)
        listed = [head[1]] if head else []
        listed += _vertices(line[head.end() if head else 0 :].replace('"', " "), line)
        found.append((number, [plain(word) for word in listed if word not in NOTHING]))
    return [row for row in found if row[1]]


def _vertices(text: str, line: str) -> Iterator[str]:
    """Brackets hold a list of vertices, except round ones on a line that starts with one."""
    for word in words(text):
        items = inside(word)
        if items is None or word[0] == "(" == line.lstrip(' \t"')[0]:
            yield word if outside(word) != word else word.strip("[]{}")
        else:
            yield from _vertices(items, line)


def _lists(document: Document) -> tuple[Lists, bool | None]:
    if _NEIGHBOUR_WITH_DATA.search(document.text):
        return _multiline(document.text), None
    text = SHOWG_TITLE.sub("", document.text)
    text = body(Document(text, first_line=document.first_line, notes=document.notes), _is_list)
    if literal := _DICTIONARY.match(text):
        limits.require_at_most(len(text), _MOST_LITERAL_CHARACTERS, "characters in a dictionary")
        with parsing("Python"):
            tree: Any = ast.parse(re.sub(SCALAR, r"\1", literal[2]), mode="eval").body
            mapping = ast.literal_eval(tree)
            if len(mapping) != len(tree.keys):
                raise InstanceError("a vertex is named twice")
        return of_mapping(mapping), literal[1] == "DiGraph" if literal[1] else None
    limits.require_at_most(text.count(" ") + text.count(","), 2 * limits.MAX_ENTRIES, "words")
    lists: dict[str, list[str]] = {}
    for number, (vertex, *others) in rows(text):
        if "=" in others:
            raise InstanceError(f"line {number}: write the lists as {{0: [1, 2], 1: [], 2: [0]}}")
        if vertex in lists:
            raise InstanceError(f"line {number}: vertex {quoted(vertex)} has a list already")
        if len(set(others)) < len(others) and set(others) <= {"0", "1"}:
            raise InstanceError(f"line {number}: this is a row of a matrix; remove the colons")
        lists[vertex] = others
        limits.require_at_most(len(lists), limits.MAX_NODES, "nodes")
    if not lists:
        raise InstanceError("found no vertex")
    return lists, None


def of_mapping(mapping: Mapping[Any, Any]) -> Lists:
    limits.require_size(len(mapping), len(mapping))
    lists = {}
    for vertex, others in mapping.items():
        if isinstance(vertex, tuple) and isinstance(others, Collection):
            vertex, others = str(vertex), [str(other) for other in others]
        listed = list(others) if isinstance(others, dict) else others
        lists[label(vertex, "vertex")] = label_list(listed, f"vertex {quoted(str(vertex))}")
    return lists


def _is_list(line: str, text: str) -> bool:
    """Names are no title when one of them heads another line."""
    last = re.escape(line.split()[-1].strip(",;"))
    return bool(HEADED.match(line) or re.search(rf"(?m)^[ \t]*+{last}(?![^\s,;])", text))


def _multiline(text: str) -> Lists:
    """networkx's other list: a vertex and its degree, then a line for each neighbour."""
    import networkx as nx

    limits.require_at_most(text.count("\n"), limits.MAX_ENTRIES, "lines")
    lines = (line.partition("{")[0].strip() for _, line in numbered(text))
    with parsing("adjacency list"):
        graph: Any = nx.parse_multiline_adjlist(lines, create_using=nx.DiGraph)
    heads = [line.split()[0] for _, line in numbered(text) if "{" not in line]
    return of_mapping({vertex: list(graph.adj.get(vertex, ())) for vertex in heads})
