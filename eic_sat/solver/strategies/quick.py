"""First codes and bounds, each found in one pass."""

from eic_sat.solver.heuristics.baselines import greedy_cover
from eic_sat.solver.heuristics.chain_search import quick_bound
from eic_sat.solver.heuristics.cliques import CliqueGraph
from eic_sat.solver.heuristics.greedy import (
    adjacency_code,
    first_fit,
    largest_first,
    shifted_adjacency_code,
)
from eic_sat.solver.search.state import SearchState, Worker
from eic_sat.solver.steps import Steps

_FEW_KINDS, _FEW_CLIQUES = 1000, 20_000


def bound(state: SearchState, worker: Worker) -> Steps[None]:
    state.post(quick_bound(state.problem, state.central, 0.001))
    yield 2e-6 * state.problem.size


def dsatur_cover(state: SearchState, worker: Worker) -> Steps[None]:
    state.post_cover(greedy_cover(state.problem, state.central))
    yield 2e-5 * state.problem.request_count


def cover_by_kinds(state: SearchState, worker: Worker) -> Steps[None]:
    """A first code for a problem with many blocks."""
    graph = CliqueGraph(state.problem, state.central, together=True)
    left, packing = list(graph.demands), []
    if graph.size <= _FEW_KINDS:
        cliques, _ = yield from graph.maximal_cliques(_FEW_CLIQUES)
        packing = largest_first(cliques, left)
    state.post_cover(graph.code(packing + first_fit(graph, left)))


def all_ones(state: SearchState, worker: Worker) -> Steps[None]:
    state.post(adjacency_code(state.problem))
    yield 2e-6 * state.problem.request_count


def shifted_ones(state: SearchState, worker: Worker) -> Steps[None]:
    for diagonal in range(1, state.problem.field):
        if code := shifted_adjacency_code(state.problem, diagonal, state.upper - 1):
            state.post(code)
        yield 1e-6 * state.problem.request_count * state.upper
