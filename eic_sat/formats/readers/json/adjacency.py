"""Graphs in JSON that come as neighbours: in lists or objects by vertex, or as a matrix."""

from typing import Any

from eic_sat.errors import InstanceError
from eic_sat.formats.readers import graph_building as building
from eic_sat.formats.readers.graphs import adjacency
from eic_sat.formats.readers.matrices.entries import grid
from eic_sat.formats.readers.matrices.meaning import from_grids
from eic_sat.formats.readers.text import Document, folded
from eic_sat.problem.instance import Instance

_KEYS = frozenset({"adjacency", "adj", "adjacencylist", "adjlist", "adjacencymatrix", "matrix"})


def from_neighbours(data: dict[str, Any], document: Document) -> Instance | None:
    """None when the object holds no such graph."""

    def graph(lists: dict[Any, Any], directed: bool | None) -> Instance:
        listed = adjacency.from_lists(adjacency.of_mapping(lists), directed, document.notes)
        return building.as_read(listed, document)

    if _are_lists(data):
        return graph(data, None)
    found = _holders(data, {})
    if len(found) > 1:
        raise InstanceError("found several adjacency lists or matrices; keep one")
    if not found:
        return None
    ((value, around),) = found
    directed = around["directed"] if isinstance(around.get("directed"), bool) else None
    if isinstance(value, dict) and _are_lists(value):
        return graph(value, directed)
    if not isinstance(value, list) or not all(isinstance(row, list) for row in value):
        return None
    nodes = around.get("nodes")
    if isinstance(nodes, list) and len(nodes) == len(value):
        items = [*nodes, *(item for row in value for item in row)]
        if all(isinstance(item, dict) and type(item.get("id")) in (int, str) for item in items):
            rows = zip(nodes, value, strict=True)  # networkx's adjacency data
            lists = {node["id"]: [other["id"] for other in row] for node, row in rows}
            return graph(lists, directed)
    if value and all(len(row) == len(value) and all(x in (0, 1) for x in row) for row in value):
        cells = [(number, [str(int(x)) for x in row]) for number, row in enumerate(value, 1)]
        return from_grids([("", grid(cells, document.matrix))], document)
    return None


def _holders(data: dict[str, Any], around: dict[str, Any]) -> list[tuple[Any, dict[str, Any]]]:
    """Each value under one of the keys, at any depth, with the keys around it."""
    found, around = [], around | data
    for key, value in data.items():
        if folded(key) in _KEYS and isinstance(value, list | dict):
            found.append((value, around))
        elif isinstance(value, dict):
            found += _holders(value, around)
    return found


def _are_lists(data: dict[str, Any]) -> bool:
    """Whether every value lists some of the keys, or maps them to an edge's data."""

    def is_row(row: Any) -> bool:
        if isinstance(row, dict):
            return all(key in data and isinstance(value, dict) for key, value in row.items())
        return isinstance(row, list) and all(type(v) in (int, str) and str(v) in data for v in row)

    return any(data.values()) and all(map(is_row, data.values()))
