"""Longer chains, and chains that no code of their length fits."""

from eic_sat import core
from eic_sat.problem.chains import Chain, chain_of
from eic_sat.problem.masks import Problem
from eic_sat.proofs.kinds.chain import ListedChain, Turns
from eic_sat.proofs.kinds.tight_chain import TightChain, usable_arcs
from eic_sat.search import tuning
from eic_sat.search.heuristics.chain_search import (
    affordable_width,
    annealing,
    find_chain,
    find_orders,
    search_orders,
    widest_beam,
)
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.steps import Steps


def by_beams(state: SearchState, worker: Worker) -> Steps[None]:
    """Ever wider beams. They suit few nodes, however many blocks those need."""
    for width in sorted({min(width, widest_beam(state.problem)) for width in tuning.Chains.widths}):
        _, orders = yield from search_orders(state.problem, width, threads=worker.threads)
        state.post(Turns(orders[0]))


def by_annealing(state: SearchState, worker: Worker) -> Steps[None]:
    """A greedy chain, and then simulated annealing."""
    problem = state.problem
    kernel = annealing(problem, worker.random().getrandbits(64))
    pause = 2e-9 * problem.node_count * (1000 + problem.size / 10)  # posting costs a tenth of this
    while True:
        order, spent = None, 0.0
        while spent < pause:
            order, spent = kernel.run(core.WORK) or order, spent + core.SLICE
            yield core.SLICE
        if order is not None:
            state.post(Turns(order))


def past_a_chain(state: SearchState, worker: Worker) -> Steps[None]:
    problem = state.reduced
    if problem.request_count == problem.size and (found := outgrown_chain(problem, state.lower)):
        state.post(TightChain(problem.requests, found[0], ListedChain(found[1])))
    yield 0.005


def outgrown_chain(problem: Problem, least: int) -> tuple[Chain, Chain] | None:
    """A chain of `least` requests or more, and a longer one on the arcs that it leaves usable."""
    width = affordable_width(problem, tuning.Chains.outgrowing_effort)
    length, orders = find_orders(problem, width)
    for order in orders[: tuning.Chains.outgrowing_tries] if length >= least else ():
        chain = chain_of(problem, order)
        if len(longer := find_chain(usable_arcs(problem, chain), width)) > len(chain):
            return chain, longer
    return None
