"""GML, as networkx, igraph, Gephi and yEd write it."""

import re
from typing import Any

import networkx as nx

from eic_sat.base import limits
from eic_sat.formats.choices import InputFormat
from eic_sat.formats.readers import graph_building as building
from eic_sat.formats.readers.libraries import parsing
from eic_sat.formats.readers.signatures import from_signature
from eic_sat.formats.readers.text import Document
from eic_sat.formats.readers.vocabulary import truth
from eic_sat.problem.instance import Instance

_STRING_OR_COMMENT = r'"[^"]*+"?|#.*+'
_REWRITTEN = re.compile(rf"{_STRING_OR_COMMENT}|\bdirected(?=\s++[\d\"])|\bCreator Gephi\b")
_REWRITES = {"directed": "oriented", "Creator Gephi": ""}


def read(document: Document) -> Instance:
    text = from_signature(document, InputFormat.gml)
    bare = re.sub(_STRING_OR_COMMENT, "", text)
    count = len(re.findall(r"\bnode\s*+\[", bare))
    limits.require_size(count, count, len(re.findall(r"\bedge\s*+\[", bare)))
    # As a directed multigraph, networkx keeps repeated edges and the order of each one's ends.
    text = _REWRITTEN.sub(lambda found: _REWRITES.get(found[0], found[0].replace("\n", " ")), text)
    text = re.sub(r"\bgraph\s*+\[", r"\g<0> directed 1 multigraph 1 ", text, count=1)
    with parsing("GML"):
        graph: Any = nx.parse_gml(text.split("\n"), label="id")
    building.refuse_groups(any(data.get("isGroup") for _, data in graph.nodes(data=True)))
    directed = truth(graph.graph.get("oriented", 0), "directed")
    drawn = re.search(r'Creator\s++"yFiles', document.text[:1000]) is not None
    arcs = []
    for tail, head, data in graph.edges(data=True):
        forward, backward = True, not truth(data.get("oriented", directed), "directed")
        if drawn and isinstance(graphics := data.get("graphics"), dict):
            at_head, at_tail = (graphics.get(f"{end}Arrow", "none") for end in ("target", "source"))
            if "arrow" not in graphics:
                forward, backward = building.as_drawn(at_head, at_tail, document.notes)
        arcs += [(tail, head)] * forward + [(head, tail)] * backward
    labels = {v: data.get("label", data.get("name")) for v, data in graph.nodes(data=True)}
    return building.from_labelled(labels, arcs)
