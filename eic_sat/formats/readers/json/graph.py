"""Graphs in JSON: a count or a list of vertices with pairs, and networkx's node-link data."""

import re
from typing import Any

from eic_sat.base import amounts, limits
from eic_sat.base.labels import described, label, quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.readers import graph_building as building
from eic_sat.formats.readers.text import Document, folded, is_number, whole_number
from eic_sat.formats.readers.vocabulary import resembled, role, truth
from eic_sat.problem.instance import Instance

_VERTEX_KEY = re.compile(
    r"n|order|vertices|nodes|(?:n|num|number(?:of)?)(?:vertices|nodes)"
    r"|(?:vertex|vertices|nodes?)(?:count|size|num)"
)
_KIND_KEYS = frozenset({"type", "kind", "graphtype", "edgedefault", "arrows"})
_KINDS = dict.fromkeys(("directed", "digraph", "dag", "to"), True) | dict.fromkeys(
    ("undirected", "tofrom", "fromto"), False
)
_ENDS = (("source", "target"), ("from", "to"), ("u", "v"))


def from_graph(parts: dict[str, Any], rest: dict[str, Any], document: Document) -> Instance:
    """Read a graph, taking the keys that describe it out of `rest`."""
    if "edges" in parts and "arcs" in parts:
        raise InstanceError('the keys "edges" and "arcs" belong to two spellings; keep one')
    key = "arcs" if "arcs" in parts else "edges"
    if not isinstance(parts[key], list):
        raise InstanceError(f"{key}: expected a list of pairs, found {described(parts[key])}")
    limits.require_at_most(len(parts[key]), limits.MAX_ENTRIES, key)
    arcs = [_arc(item, f"{key}[{index}]") for index, item in enumerate(parts[key])]
    stated = _take(rest, "directed")
    if not stated and key == "edges" and (both_ways := _two_way_edges(parts[key], rest)):
        stated = [True]
        arcs += [(w, v) for (v, w), back in zip(arcs, both_ways, strict=True) if back]
    directed = _is_directed(stated, key, arcs, document.notes)
    given = [
        rest.pop(key) for key in list(rest) if key == "V" or _VERTEX_KEY.fullmatch(folded(key))
    ]
    if "nodes" in parts:
        given.append(parts["nodes"])
    for other in list(rest)[:100]:
        if meant := resembled(other, ("directed", "vertices")):
            raise InstanceError(f'unknown key {quoted(other)}; did you mean "{meant}"?')
    vertices = _vertices(given, arcs, document.notes)
    known, places = set(vertices), {str(place): name for place, name in enumerate(vertices)}
    ends = {end for arc in arcs for end in arc}
    if known.isdisjoint(places) and not any(map(is_number, known)) and ends <= places.keys():
        arcs = [(places[tail], places[head]) for tail, head in arcs]  # d3 links by position
    for index, arc in enumerate(arcs):
        if not known.issuperset(arc):
            stranger = quoted(min(set(arc) - known))
            raise InstanceError(
                f"{key}[{index}]: {stranger} is not among the {len(known)} vertices"
            )
    instance = building.from_arcs(vertices, arcs, directed=directed)
    instance.costs = amounts.collected(_costs(given, vertices), amounts.cost)
    return building.as_read(instance, document)


def _costs(given: list[Any], vertices: list[str]) -> list[tuple[str, Any]]:
    listed = next((value for value in given if isinstance(value, list | dict)), [])
    items = listed.values() if isinstance(listed, dict) else listed
    return [
        (vertex, item["cost"])
        for vertex, item in zip(vertices, items, strict=False)
        if isinstance(item, dict) and "cost" in item
    ]


def _take(rest: dict[str, Any], word: str) -> list[Any]:
    return [rest.pop(key) for key in list(rest) if folded(key) == word]


def _name(value: Any, place: str) -> str:
    """networkx writes a vertex that is a tuple, as in a grid, as a list."""
    return label(str(tuple(value)) if isinstance(value, list) else value, place)


def _fields(item: dict[str, Any]) -> dict[str, Any]:
    """Cytoscape keeps the fields of a node or an edge under "data"."""
    inner = item["data"] if isinstance(item.get("data"), dict) else {}
    return {folded(key): value for key, value in (inner | item).items()}


def _arc(item: Any, place: str) -> building.Arc:
    if isinstance(item, dict):
        fields = _fields(item)
        for tail, head in _ENDS:
            if tail in fields and head in fields:
                return _name(fields[tail], place), _name(fields[head], place)
    elif isinstance(item, list) and len(item) >= 2 and all(type(x) is dict for x in item[2:]):
        return _name(item[0], place), _name(item[1], place)
    raise InstanceError(f'{place}: expected a pair [v, w], or "source" and "target"')


def _direction(fields: dict[str, Any]) -> bool | None:
    """Whether an edge, or the object around the edges, says that it is directed."""
    for key, value in fields.items():
        word = folded(key)
        if word in ("directed", "isdirected") and isinstance(value, bool):
            return value
        if word in _KIND_KEYS and isinstance(value, str) and folded(value) in _KINDS:
            return _KINDS[folded(value)]
    return None


def _two_way_edges(items: list[Any], rest: dict[str, Any]) -> list[bool]:
    """For each edge, whether it runs both ways; nothing unless the file says so of them all."""
    around = (value for value in (rest, *rest.values()) if isinstance(value, dict))
    said = set(map(_direction, around)) - {None}
    if len(said) > 1:
        raise InstanceError('the graph is said to be directed and undirected; add "directed"')
    usual = next(iter(said), None)
    own = [_direction(_fields(item)) if isinstance(item, dict) else None for item in items]
    if usual is None and None in own:
        if True in own:
            raise InstanceError(
                'only some edges are directed; give "directed" for each, or for all'
            )
        return []
    return [not (usual if directed is None else directed) for directed in own]


def _is_directed(stated: list[Any], key: str, arcs: list[building.Arc], notes: list[str]) -> bool:
    if len(stated) > 1:
        raise InstanceError('"directed" is named twice')
    if stated:
        return truth(stated[0], "directed")
    both, single = building.two_way(arcs)
    if key == "arcs" or not single:
        return True
    taken = "arcs, since some come in both directions" if both else "undirected"
    notes.append(f'read the edges as {taken}; add "directed": true or false to say which')
    return bool(both)


def _vertices(given: list[Any], arcs: list[building.Arc], notes: list[str]) -> list[str]:
    lists = [_listed(value) for value in given if isinstance(value, list | dict)]
    counts = {_count(value) for value in given if not isinstance(value, list | dict)}
    if len(lists) > 1 or len(counts | set(map(len, lists))) > 1:
        raise InstanceError("the vertices are given twice, in ways that may disagree")
    if lists:
        return lists[0]
    if not counts:
        return building.mentioned(arcs, notes, 'give the number of vertices as "n" to keep it')
    (count,) = counts
    used = {vertex for arc in arcs for vertex in arc}
    from_zero = building.counted(count, 0)
    if "0" in used and str(count) in used:
        raise InstanceError(
            f"the pairs use both 0 and {count}, but {count} vertices count from 0 or from 1"
        )
    if len(used) == count and not used.issubset(from_zero):
        return building.mentioned(arcs, [], "")
    return building.counted(count, 1) if str(count) in used else from_zero


def _count(value: Any) -> int:
    place = "the number of vertices"
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if type(value) is int and value >= 0:
        return value
    return whole_number(value if isinstance(value, str) else described(value), place)


def _listed(items: list[Any] | dict[str, Any]) -> list[str]:
    limits.require_size(len(items), len(items))
    for item in items.values() if isinstance(items, dict) else items:
        if isinstance(item, dict) and any(role(key) in ("has", "needs", "sends") for key in item):
            raise InstanceError('"edges" and nodes with has, needs or sends are two spellings')
    names: dict[str, None] = {}
    for index, item in enumerate(items):
        place = f"nodes[{index}]"
        if isinstance(item, dict):
            fields = _fields(item)
            item = fields.get("id", fields.get("name"))
        if (name := _name(item, place)) in names:
            raise InstanceError(f"{place}: vertex {quoted(name)} is named twice")
        names[name] = None
    return list(names)
