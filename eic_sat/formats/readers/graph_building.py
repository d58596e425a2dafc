"""From vertices and arcs to an instance, for every notation of a graph."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from eic_sat.base import limits
from eic_sat.base.labels import natural_order, quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.choices import MatrixReading
from eic_sat.formats.readers.text import Document, is_number, plain, remark_once
from eic_sat.problem.instance import Instance

Arc = tuple[str, str]
AS_DRAWN = "followed the arrowheads: an edge with none or two goes both ways"


class Pairs(NamedTuple):
    """`directed` is None when the text does not say which kind of graph is meant."""

    vertices: list[str]
    arcs: list[Arc]
    directed: bool | None


def as_read(graph: Instance, document: Document) -> Instance:
    """With `--matrix lacks`, an arc v→w says that v lacks w, and v has every other block."""
    if document.matrix in (MatrixReading.has, MatrixReading.lacks):
        document.apply_matrix()
    if document.matrix is not MatrixReading.lacks:
        return graph
    count = len(graph.nodes)
    limits.require_size(count, count, count * count - sum(map(len, graph.has.values())))
    lacks = {vertex: {vertex, *others} for vertex, others in graph.has.items()}
    has = {vertex: [w for w in graph.nodes if w not in lacks[vertex]] for vertex in graph.nodes}
    kept: dict[str, Any] = {"name": graph.name, "metadata": graph.metadata, "costs": graph.costs}
    return Instance(has, graph.needs, blocks=graph.blocks, **kept)


def from_neighbours(has: Mapping[str, Sequence[str]]) -> Instance:
    """Vertex v needs block v, and has the blocks of its out-neighbours."""
    return Instance(has, {vertex: vertex for vertex in has}, blocks=list(has))


def from_arcs(vertices: Sequence[str], arcs: Iterable[Arc], *, directed: bool) -> Instance:
    """Loops say nothing and are dropped."""
    limits.require_size(len(vertices), len(vertices))
    has: dict[str, list[str]] = {vertex: [] for vertex in vertices}
    for tail, head in arcs:
        if tail != head:
            has[tail].append(head)
            if not directed:
                has[head].append(tail)
    return from_neighbours(has)


def from_labelled(labels: Mapping[Any, Any], arcs: Iterable[tuple[Any, Any]]) -> Instance:
    """Vertices go by their labels where those tell all of them apart, and else by their keys."""
    names = {vertex: _spelled(name) for vertex, name in labels.items()}
    if len(set(names.values()) - {""}) < len(names):
        names = {vertex: _spelled(vertex) for vertex in labels}
        if len(set(names.values())) < len(names):
            raise InstanceError("two vertices have the same name once spelled as text")
    named = ((names[tail], names[head]) for tail, head in arcs)
    return from_arcs(list(names.values()), named, directed=True)


def _spelled(name: object) -> str:
    return plain(str(name).strip()) if isinstance(name, str | int | float) else ""


def as_drawn(at_head: object, at_tail: object, notes: list[str]) -> tuple[bool, bool]:
    """Whether an edge runs forward and backward. yEd calls every graph directed."""
    forward, backward = at_head != "none", at_tail != "none"
    if backward or not forward:
        remark_once(AS_DRAWN, notes)
    return forward or not backward, backward or not forward


def refuse_groups(grouped: bool) -> None:
    if grouped:
        raise InstanceError("a node holds other nodes, so it may be no vertex; ungroup them")


def require_listed(vertices: list[str], arcs: Iterable[Arc]) -> None:
    if strangers := {vertex for arc in arcs for vertex in arc}.difference(vertices):
        raise InstanceError(f"{quoted(min(strangers))} is not among the {len(vertices)} vertices")
    if len(set(vertices)) != len(vertices):
        raise InstanceError("a vertex is named twice")


def require_substance(instance: Instance, option: str) -> None:
    """A guess that leaves nothing to code is far more often wrong than meant."""
    for side, verb in ((instance.needs, "needs"), (instance.has, "holds")):
        if not any(side.values()):
            raise InstanceError(
                f"as it would be read, nobody {verb} anything; if that is meant, use {option}"
            )


def counted(count: int, first: int) -> list[str]:
    """The names of `count` numbered vertices. The count may be merely declared."""
    limits.require_size(count, count)
    return list(map(str, range(first, first + count)))


def mentioned(arcs: Iterable[Arc], notes: list[str], advice: str) -> list[str]:
    """The vertices of a graph that lists none; a gap in their numbers may be an isolated one."""
    names = {vertex for arc in arcs for vertex in arc}
    limits.require_size(len(names), len(names))
    if names and all(is_number(name) and len(name) < 10 for name in names):
        numbers = set(map(int, names))
        gap = next((n for n in range(1, max(numbers)) if n not in numbers), None)
        if gap is not None:
            notes.append(f"vertex {gap} is in no pair, so it was left out; {advice}")
    return natural_order(names)


def two_way(arcs: Iterable[Arc]) -> tuple[int, int]:
    """How many arcs are also listed reversed, and how many are not."""
    distinct = {(tail, head) for tail, head in arcs if tail != head}
    both = sum((head, tail) in distinct for tail, head in distinct)
    return both, len(distinct) - both
