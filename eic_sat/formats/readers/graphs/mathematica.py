"""Mathematica's `Graph[{1, 2, 3}, {1 <-> 2, DirectedEdge[2, 3]}, options]`."""

import re
from dataclasses import replace

from eic_sat.base import limits
from eic_sat.base.labels import quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.choices import InputFormat
from eic_sat.formats.readers import graph_building as building
from eic_sat.formats.readers.lists import GROUP, outside, split, unquoted
from eic_sat.formats.readers.signatures import from_signature
from eic_sat.formats.readers.text import Document

# Each sign becomes one character: an edge, an arc, or a rule, which an option may make an edge.
_SIGNS = {
    r"\(\*(?s:.*?)(?:\*\)|\Z)|\\\n": "",
    r"<->|\\\[(?:UndirectedEdge|TwoWayRule)\]|[\uf3d4\uf120]": "↔",
    r"\\\[DirectedEdge\]|\uf3d5": "⇒",
    r"->|:>|\\\[Rule\]|\uf522": "→",
}
_HEADS = {"UndirectedEdge": "↔", "TwoWayRule": "↔", "DirectedEdge": "⇒", "Rule": "→", "": ""}
_ADVICE = "write Graph[vertices, edges] with the lists that VertexList and EdgeList give"


def read_pairs(document: Document) -> building.Pairs:
    text = document.text
    for pattern, sign in _SIGNS.items():
        text = re.sub(pattern, sign, text)
    text = " ".join(from_signature(replace(document, text=text), InputFormat.arcs).split())
    limits.require_at_most(text.count(","), 2 * limits.MAX_ENTRIES, "words")
    if not (call := re.fullmatch(rf"(?:[^{{]*=)? ?Graph({GROUP})[ ;]*+", text)):
        raise InstanceError(f"expected one whole Graph[...] and no other code; {_ADVICE}")
    given = _items(call[1])
    lists = given[:1] + [item for item in given[1:2] if "→" not in outside(item)]
    options = ",".join(given[len(lists) :])
    stated = re.search(r"DirectedEdges ?→ ?(True|False)", options)
    if len(lists) == 2 and re.match(r"\{ ?[A-Z][a-z]\w++ ?→", lists[1]) and "→" in lists[0]:
        del lists[1]  # options in braces
    one_way = {"⇒", *({"True": ["→", ""], "False": []}[stated[1]] if stated else ["→"])}
    arcs = []
    for item in _items(lists[-1]):
        sign, (tail, head) = _edge(item, paired=len(lists) == 2)
        arcs += [(tail, head)] if sign in one_way else [(tail, head), (head, tail)]
    if len(lists) == 1:
        vertices = list(dict.fromkeys(vertex for arc in arcs for vertex in arc))
    elif count := re.fullmatch(r"Range\[(\d{1,9})\]", lists[0]):
        vertices = building.counted(int(count[1]), 1)
    else:
        vertices = list(map(_vertex, _items(lists[0])))
    building.require_listed(vertices, arcs)
    return building.Pairs(vertices, arcs, True)


def _items(group: str) -> list[str]:
    if not re.fullmatch(GROUP, group):
        raise InstanceError(f"{quoted(group)} is not a list; {_ADVICE}")
    return [item for item in split(group[1:-1], ",", quotes=True) if item]


def _edge(item: str, paired: bool) -> tuple[str, list[str]]:
    """`{1, 2}` is an edge only after a list of vertices."""
    sign, ends = "".join(re.findall("[↔⇒→]", outside(item))[:1]), split(item, "↔⇒→")
    if not sign and (call := re.fullmatch(rf"(\w*+)({GROUP})", item)):
        known = call[1] in _HEADS and (call[1] or paired)
        sign, ends = (_HEADS[call[1]], _items(call[2])) if known else ("", [])
    if len(ends) != 2 or not all(ends):
        raise InstanceError(f"{quoted(item)} is not an edge; {_ADVICE}")
    return sign, list(map(_vertex, ends))


def _vertex(item: str) -> str:
    return unquoted(item) if item[0] == '"' else re.sub(", ?", ", ", item)
