"""nauty's graph6, sparse6 and digraph6: six bits to a character, one graph to a line.

networkx has no digraph6, accepts damaged lines of the other two, and takes longer to load than a
small solve takes in all. So the three share the few lines here, and the tests set them against it.
"""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import combinations, compress

from eic_sat.base import limits
from eic_sat.base.labels import quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.readers import graph_building as building
from eic_sat.formats.readers.text import Document
from eic_sat.problem.instance import Instance, instance_of
from eic_sat.problem.numbered import Numbered, Rows

HEADER = re.compile(r">>(?:graph|sparse|digraph)6<<")
_FOREIGN = re.compile(r"[^?-~]")
_BITS = {63 + value: f"{value:06b}" for value in range(64)}
_FLAGS = {63 + value: "".join(chr(int(bit)) for bit in f"{value:06b}") for value in range(64)}
_DIALECTS = {
    "+": "a line that starts with + is the old digraph6 of GAP's Digraphs package, whose arcs "
    "may be reversed; write it again with & lines",
    ".": "a line that starts with . is GAP's disparse6; write it as digraph6",
    ";": "a line that starts with ; is incremental sparse6; expand it with nauty's copyg -s",
}


def read(document: Document) -> Instance:
    line = HEADER.sub("", document.text).strip()
    if line[:1] in _DIALECTS:
        raise InstanceError(_DIALECTS[line[0]])
    kind = {":": "sparse6", "&": "digraph6"}.get(line[:1], "graph6")
    start = kind != "graph6"
    if foreign := _FOREIGN.search(line, start):
        column = foreign.start() + 1
        raise InstanceError(f"column {column}: {quoted(foreign[0])} is not a {kind} character")
    count, data = _size(line[start:])
    names = building.counted(count, 0)
    if kind == "sparse6":
        edges = ((names[v], names[w]) for v, w in _sparse_edges(count, data))
        return building.from_arcs(names, edges, directed=False)
    vertices = list(range(count))
    if kind == "digraph6":
        flags = _flags(data, count, count * count, kind)
        rows = [flags[v * count : (v + 1) * count] for v in vertices]
        if any(flags[:: count + 1][:count]):
            rows = [row[:v] + b"\0" + row[v + 1 :] for v, row in enumerate(rows)]
        return _digraph(names, [tuple(compress(vertices, row)) for row in rows])
    flags = _flags(data, count, count * (count - 1) // 2, kind)
    near: list[list[int]] = []
    for v in vertices:
        near.append(list(compress(vertices, flags[v * (v - 1) // 2 : v * (v + 1) // 2])))
        for earlier in near[v]:
            near[earlier].append(v)
    return _digraph(names, near)


def _digraph(names: Sequence[str], neighbours: Rows) -> Instance:
    needed = [(vertex,) for vertex in range(len(names))]
    return instance_of(Numbered(tuple(names), tuple(names), neighbours, needed))


def read_tournament(document: Document) -> Instance:
    """gentourng's line: for each pair v < w in order, 1 for an arc v→w and 0 for w→v."""
    line = document.text.strip()
    count = (1 + math.isqrt(1 + 8 * len(line))) // 2
    if line.strip("01") or count * (count - 1) // 2 != len(line):
        raise InstanceError("expected a 0 or a 1 for each pair of vertices")
    limits.require_size(count, count, len(line))
    names = building.counted(count, 0)
    pairs = zip(combinations(names, 2), line, strict=True)
    arcs = ((v, w) if bit == "1" else (w, v) for (v, w), bit in pairs)
    return building.from_arcs(names, arcs, directed=True)


def is_graph6(line: str, *, directed: bool = False) -> bool:
    """Whether a line has the alphabet of graph6, and just the length that its start declares."""
    if _FOREIGN.search(line):
        return False
    try:
        count, data = _size(line)
    except InstanceError:
        return False
    return len(data) == ((count * count if directed else count * (count - 1) // 2) + 5) // 6


def _size(line: str) -> tuple[int, str]:
    start, end = (2, 8) if line.startswith("~~") else (1, 4) if line.startswith("~") else (0, 1)
    if len(line) < end:
        raise InstanceError("the line ends before its number of vertices")
    return int(line[start:end].translate(_BITS), 2), line[end:]


def _flags(data: str, count: int, bits: int, kind: str) -> bytes:
    """One byte, 0 or 1, for each bit of a dense format."""
    if len(data) != (bits + 5) // 6:
        raise InstanceError(
            f"{kind} with {count} vertices needs {(bits + 5) // 6} characters after the size, "
            f"but the line has {len(data)}"
        )
    flags = data.translate(_FLAGS).encode()
    if any(flags[bits:]):
        raise InstanceError(f"the last character is not valid {kind}: its spare bits must be 0")
    entries = flags.count(1) * (2 if kind == "graph6" else 1)
    limits.require_size(count, count, entries + count)
    return flags


def _sparse_edges(count: int, data: str) -> Iterator[tuple[int, int]]:
    """Each item is a bit that advances the current vertex, then a jump or a neighbour."""
    width = max(count - 1, 0).bit_length()
    limits.require_at_most(6 * len(data) // (width + 1), limits.MAX_ENTRIES // 2, "edges")
    bits = data.translate(_BITS)
    current = 0
    for start in range(0, len(bits) - width, width + 1):
        current += bits[start] == "1"
        other = int(bits[start + 1 : start + 1 + width] or "0", 2)
        if max(current, other) >= count:
            if len(bits) - start > width + 6:
                raise InstanceError(f"the sparse6 line goes on past its {count} vertices")
            return
        if other > current:
            current = other
        else:
            yield other, current
