"""GraphML and GEXF, from their XML trees.

networkx's readers refuse a mix of edges and arcs, stop at attributes that do not concern us, and
pass over a second or a nested graph.
"""

import re
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from eic_sat.base import limits
from eic_sat.base.labels import quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.choices import InputFormat
from eic_sat.formats.readers import graph_building as building
from eic_sat.formats.readers.libraries import parsing
from eic_sat.formats.readers.signatures import from_signature
from eic_sat.formats.readers.text import Document
from eic_sat.formats.readers.vocabulary import truth
from eic_sat.problem.instance import Instance

_TWO_WAY = {"directed": False, "undirected": True, "mutual": True}


def read_graphml(document: Document) -> Instance:
    root, graph = _tree(document, InputFormat.graphml, "GraphML")
    if "edgedefault" not in graph.attrib:
        document.notes.append('read the edges as undirected; add edgedefault="directed" for arcs')
    two_way = _is_two_way(graph.get("edgedefault", "undirected"))
    labels = _graphml_labels(root, graph)
    arcs = []
    for edge in graph.findall("edge"):
        ends = edge.attrib["source"], edge.attrib["target"]
        forward = True
        backward = not truth(edge.get("directed", not two_way), "directed of an edge")
        if (arrows := edge.find(".//Arrows")) is not None:
            heads = arrows.get("target", "none"), arrows.get("source", "none")
            forward, backward = building.as_drawn(*heads, document.notes)
        arcs += [ends] * forward + [ends[::-1]] * backward
    vertices = [node.attrib["id"] for node in graph.iter("node")]
    return building.from_labelled({vertex: labels.get(vertex) for vertex in vertices}, arcs)


def read_gexf(document: Document) -> Instance:
    _, graph = _tree(document, InputFormat.gexf, "GEXF")
    if graph.get("mode") == "dynamic":
        document.notes.append("the graph changes over time; took all its edges together")
    default, arcs = graph.get("defaultedgetype", "undirected"), []
    for edge in graph.iter("edge"):
        ends = edge.attrib["source"], edge.attrib["target"]
        arcs += [ends, ends[::-1]] if _is_two_way(edge.get("type", default)) else [ends]
    labels = {node.attrib["id"]: node.get("label") for node in graph.iter("node")}
    return building.from_labelled(labels, arcs)


def _tree(document: Document, notation: InputFormat, kind: str) -> tuple[Element, Element]:
    """The root and its one graph, with the namespaces taken off their tags."""
    text = re.sub(r"\A(\s*+)<\?xml[^>]*+>", r"\1", from_signature(document, notation))
    if "<!ENTITY" in text:
        raise InstanceError("the XML declares an entity, which is never expanded; remove it")
    count = len(re.findall(r"<node\s", text))
    limits.require_size(count, count, text.count("<edge "))
    with parsing(kind):
        root = ElementTree.fromstring(text)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    graphs = root.findall("graph")
    if root.tag != notation or len(graphs) != 1:
        raise InstanceError(f"expected one <graph> inside <{notation}>, found {len(graphs)}")
    graph = graphs[0]
    if graph.find(".//hyperedge") is not None:
        raise InstanceError("a hyperedge does not say who has what; replace it with edges")
    building.refuse_groups(
        any(graph.find(f".//node/{tag}") is not None for tag in ("graph", "nodes"))
    )
    names = [node.get("id") for node in graph.iter("node")]
    known = set(names) - {None}
    if len(known) != len(names):
        raise InstanceError("each <node> needs an id of its own")
    for edge in graph.iter("edge"):
        for end in ("source", "target"):
            if edge.get(end) not in known:
                raise InstanceError(f"an edge's {end} {quoted(edge.get(end, ''))} is not a node")
    return root, graph


def _is_two_way(word: str) -> bool:
    if word.lower() not in _TWO_WAY:
        raise InstanceError(f"an edge is directed or undirected, not {quoted(word)}")
    return _TWO_WAY[word.lower()]


def _graphml_labels(root: Element, graph: Element) -> dict[str, str | None]:
    """igraph and yEd number the nodes n0, n1, ... and keep their names among the data."""
    nodes = graph.findall("node")
    if not all(re.fullmatch(r"n\d+", node.attrib["id"]) for node in nodes):
        return {}
    keys = {key.get("id") for key in root.iter("key") if key.get("attr.name") in ("name", "label")}
    return {
        node.attrib["id"]: node.findtext(".//NodeLabel")
        or next((data.text for data in node.findall("data") if data.get("key") in keys), None)
        for node in nodes
    }
