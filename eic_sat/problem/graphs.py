"""Between networkx graphs and instances."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeGuard

from eic_sat.base import limits
from eic_sat.base.labels import described, label
from eic_sat.errors import InstanceError

if TYPE_CHECKING:
    import networkx as nx


def is_graph(value: object) -> TypeGuard[nx.Graph[Any]]:
    return hasattr(value, "adj") and not hasattr(value, "iloc")  # a frame may have such a column


def side_information(graph: nx.Graph[Any]) -> dict[str, list[str]]:
    """The out-neighbours of each vertex, as labels. Loops say nothing and are dropped."""
    if not is_graph(graph):
        raise InstanceError(f"expected a networkx graph, found {described(graph)}")
    names = {v: label(v if isinstance(v, str) else str(v), "vertex") for v in graph}
    if len(set(names.values())) != len(names):
        raise InstanceError("two vertices have the same name once spelled as text")
    return {names[v]: [names[w] for w in graph.adj[v] if w != v] for v in graph}


def problem_graph(
    has: Mapping[str, Sequence[str]], requests: Sequence[tuple[str, str]]
) -> nx.DiGraph[tuple[str, str]]:
    """An arc runs from (u, a) to another request (w, b) when u has b, or when a = b."""
    import networkx as nx

    asking = defaultdict(list)
    for request in requests:
        asking[request[1]].append(request)
    reach = {node: sum(len(asking[block]) for block in held) for node, held in has.items()}
    arcs = sum(reach[node] + len(asking[block]) - 1 for node, block in requests)
    limits.require_at_most(arcs, limits.MAX_ENTRIES, "arcs in the problem graph")
    graph: nx.DiGraph[tuple[str, str]] = nx.DiGraph()
    graph.add_nodes_from(requests)
    for request in requests:
        node, block = request
        graph.add_edges_from(((request, w) for b in has[node] for w in asking[b]), kind="has")
        twins = (other for other in asking[block] if other != request)
        graph.add_edges_from(((request, other) for other in twins), kind="same-block")
    return graph
