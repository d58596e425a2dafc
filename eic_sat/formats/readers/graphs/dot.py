"""Graphviz's DOT, read by pydot. The arcs are those that Graphviz would draw."""

import re
from collections.abc import Iterator, Mapping
from itertools import chain, product
from typing import Any

from eic_sat.base.labels import natural_order, quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.choices import InputFormat
from eic_sat.formats.readers import graph_building as building
from eic_sat.formats.readers.graphs.dot_text import simplified
from eic_sat.formats.readers.libraries import optional, parsing
from eic_sat.formats.readers.signatures import from_signature
from eic_sat.formats.readers.text import Document, remark_once
from eic_sat.problem.instance import Instance

_WAYS = {"forward": (1,), "back": (-1,), "both": (1, -1), "none": (1, -1)}


def read(document: Document) -> Instance:
    grammar = optional("pydot.dot_parser", "DOT").graphparser
    text, names = simplified(from_signature(document, InputFormat.dot))
    with parsing("DOT"):
        try:
            graphs = list(grammar.parse_string(text, parse_all=True))
        except optional("pyparsing", "DOT").ParseBaseException as error:
            raise InstanceError(f"line {error.lineno}: not valid DOT") from None
    if len(graphs) > 1:
        raise InstanceError(f"found {len(graphs)} graphs; keep one in the file")
    directed = graphs[0].get_type() == "digraph"
    if re.search("--" if directed else "->", text):
        raise InstanceError("not valid DOT: a digraph joins its nodes with ->, and a graph with --")
    usual = "forward" if directed else "none"
    edges: list[tuple[list[str], list[str], Mapping[str, str]]] = []
    vertices = _walk(graphs[0].obj_dict, {}, edges)
    if keywords := set(vertices) - names.keys():
        raise InstanceError(f"not valid DOT: {min(keywords)} is a keyword; put it in quotes")
    arcs: list[Iterator[tuple[str, ...]]] = []
    for tails, heads, attributes in edges:
        way = attributes.get("dir", usual)
        if way not in _WAYS:
            raise InstanceError(f"dir is {quoted(way)}; choose from {', '.join(_WAYS)}")
        if attributes.get("style") == "invis":
            remark_once("left out the invisible edges", document.notes)
            continue
        if _WAYS[way] != _WAYS[usual]:
            remark_once(building.AS_DRAWN, document.notes)
        arcs += [product(*(tails, heads)[::step]) for step in _WAYS[way]]
    return building.from_arcs(
        natural_order(names[vertex] for vertex in vertices),
        ((names[tail], names[head]) for tail, head in chain.from_iterable(arcs)),
        directed=True,
    )


def _walk(
    graph: Mapping[str, Any],
    defaults: Mapping[str, str],
    edges: list[tuple[list[str], list[str], Mapping[str, str]]],
) -> list[str]:
    """The vertices of a graph and its subgraphs, whose edges networkx would pass over."""
    parts = (graph[kind].values() for kind in ("nodes", "edges", "subgraphs"))
    statements = [statement for part in parts for group in part for statement in group]
    vertices: set[str] = set()
    for statement in sorted(statements, key=lambda statement: statement["sequence"]):
        if statement["type"] == "edge":
            tails, heads = (
                [end] if isinstance(end, str) else _walk(end, defaults, edges)
                for end in statement["points"]
            )
            edges.append((tails, heads, {**defaults, **statement["attributes"]}))
            vertices.update(tails, heads)
        elif statement["type"] != "node":
            vertices.update(_walk(statement, defaults, edges))
        elif statement["name"] == "edge":
            defaults = {**defaults, **statement["attributes"]}
        elif statement["name"] not in ("node", "graph"):
            vertices.add(statement["name"])
    return list(vertices)
