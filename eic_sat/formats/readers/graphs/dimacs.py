"""DIMACS graphs: `p edge N M`, then a line `e v w` for each edge or `a v w` for each arc."""

from eic_sat.base import limits
from eic_sat.base.labels import quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.readers import graph_building as building
from eic_sat.formats.readers.text import Document, is_title, numbered, whole_number
from eic_sat.problem.instance import Instance


def read(document: Document) -> Instance:
    vertices, arcs, _ = read_pairs(document, as_arcs=False)
    return building.from_arcs(vertices, arcs, directed=True)


def read_pairs(document: Document, *, as_arcs: bool) -> building.Pairs:
    """With `as_arcs`, a line `e v w` too runs only from v to w."""
    names: list[str] | None = None
    declared = listed = 0
    pairs: dict[str, set[building.Arc]] = {"e": set(), "a": set()}
    for number, line in numbered(document.text):
        place = f"line {number}"
        kind, *fields = line.lower().split() or ["c"]
        if kind in ("c", "n") or (names is None and kind != "p" and is_title(line)):
            continue
        if kind == "p" and names is None:
            names, declared = _problem(fields, place)
        elif kind in ("e", "a") and names is not None and len(fields) in (2, 3):
            tail, head = (_vertex(field, names, place) for field in fields[:2])
            pairs[kind].add((tail, head))
            listed += 1
            limits.require_size(len(names), len(names), 2 * len(pairs["e"]) + len(pairs["a"]))
        else:
            expected = "'p edge N M'" if names is None else "'e V W' or 'a V W'"
            raise InstanceError(f"{place}: expected {expected}, found {quoted(line.strip())}")
    if names is None:
        raise InstanceError("a DIMACS graph needs a line 'p edge N M'")
    arcs = pairs["a"] | pairs["e"] | {(head, tail) for tail, head in pairs["e"]}
    both, single = building.two_way(arcs)
    # Published files count an edge once or twice, whether they list it once or twice.
    if declared not in (listed, len(arcs), both // 2 + single):
        doubt = "; is the file cut short?" if listed < declared else ""
        raise InstanceError(f"the p line declares {declared} edges but {listed} follow{doubt}")
    if declared > listed:
        document.notes.append(
            f"the p line declares {declared} edges but {listed} follow; took it to count each "
            "edge twice, but the file may be cut short"
        )
    if not as_arcs and all(building.two_way(pairs["e"])):
        document.notes.append(
            "took every edge to be undirected, though some are listed both ways and others are "
            "not; if this is a digraph, use --input-format arcs"
        )
    return building.Pairs(names, list(pairs["a"] | pairs["e"] if as_arcs else arcs), True)


def _problem(fields: list[str], place: str) -> tuple[list[str], int]:
    if fields[:1] in (["cnf"], ["wcnf"]):
        raise InstanceError(f"{place}: this is a DIMACS formula, not a graph")
    if len(fields) != 3:
        raise InstanceError(f"{place}: expected 'p edge N M'")
    vertices, edges = (whole_number(field, place) for field in fields[1:])
    limits.require_at_most(vertices, limits.MAX_NODES, f"nodes declared on {place}")
    limits.require_at_most(edges, limits.MAX_ENTRIES, f"edges declared on {place}")
    return building.counted(vertices, 1), edges


def _vertex(field: str, names: list[str], place: str) -> str:
    vertex = whole_number(field, place)
    if not 1 <= vertex <= len(names):
        raise InstanceError(f"{place}: vertex {vertex} is not between 1 and {len(names)}")
    return names[vertex - 1]
