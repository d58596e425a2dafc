"""Longer chains, from ever wider beams, and chains that no code of their length fits."""

from eic_sat.solver.bounds import tight_chain
from eic_sat.solver.bounds.bound import CHAIN, Bound
from eic_sat.solver.heuristics.chain_search import outgrown_chain, search_orders, widest_beam
from eic_sat.solver.search.state import SearchState, Worker
from eic_sat.solver.steps import Steps

_WIDTHS = 1, 8, 64, 512, 4096


def longer_chains(state: SearchState, worker: Worker) -> Steps[None]:
    for width in sorted({min(width, widest_beam(state.problem)) for width in _WIDTHS}):
        length, _ = yield from search_orders(state.problem, width, threads=worker.threads)
        state.post(Bound(length, CHAIN))


def past_a_chain(state: SearchState, worker: Worker) -> Steps[None]:
    problem = state.reduced
    if problem.request_count == problem.size and (found := outgrown_chain(problem, state.lower)):
        state.post(Bound(len(found[0]) + 1, tight_chain.PROOF))
    yield 0.005
