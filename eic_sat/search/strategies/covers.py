"""Clique covers that are built in one pass, at any size."""

from eic_sat import core
from eic_sat.algebra.gf2 import lowest
from eic_sat.problem.code import SERVER, Row
from eic_sat.search import tuning
from eic_sat.search.heuristics.cliques import CliqueGraph
from eic_sat.search.heuristics.delivery import delivery
from eic_sat.search.heuristics.greedy import dsatur, first_fit, largest_first
from eic_sat.search.machinery.state import COVER, CliqueCover, SearchState, Worker
from eic_sat.search.steps import Steps
from eic_sat.search.strategies.offering import offer


def by_dsatur(state: SearchState, worker: Worker) -> Steps[None]:
    if (requests := state.problem.request_count) > 100:
        yield 1e-8 * requests**2
    graph = CliqueGraph(state.problem, state.central, grouped=False)
    yield from offer(state, graph.code((yield from dsatur(graph))))
    yield 2e-5 * requests


def by_kinds(state: SearchState, worker: Worker) -> Steps[None]:
    """For many like blocks: use the largest cliques of kinds first, and then an LP over all."""
    graph = CliqueGraph(state.problem, state.central, together=True)
    left, packing = list(graph.demands), []
    if graph.size <= tuning.Cliques.few_kinds:
        cliques, _ = yield from graph.maximal_cliques(tuning.Cliques.few_cliques)
        packing = largest_first(cliques, left)
    if (
        graph.size <= tuning.Cliques.few_kinds or not core.AVAILABLE
    ):  # or else growing cliques does better
        state.post(CliqueCover(graph.code(packing + first_fit(graph, left))))
    yield 1e-6 * state.problem.size
    if not worker.inline or state.goal == COVER:
        from eic_sat.search.strategies.least_cover import least_cover

        yield from least_cover(state, worker)


def by_teams(state: SearchState, worker: Worker) -> Steps[None]:
    """The standard delivery of coded caching."""
    problem = state.problem
    yield 5e-6 * problem.request_count
    cover = delivery(problem, state.central)
    if len(cover) < problem.request_count:
        yield from offer(state, cover)


def by_growth(state: SearchState, worker: Worker) -> Steps[None]:
    """Grow cliques by common neighbours, with ever more care. core/growth.hpp has the method."""
    problem, rng = state.problem, worker.random()
    senders, shared = 0 if state.central else problem.senders, problem.request_count > problem.size
    tries = [
        (*own, merging) for own in tuning.Cliques.growths for merging in (False, True)[: 1 + shared]
    ]
    for breadth, richest_first, merging in tries[worker.number % len(tries) :: worker.total]:
        settings, seed = (
            core.native.GrowthSettings(breadth, richest_first, merging),
            rng.getrandbits(64),
        )
        kernel = core.native.Growth(problem.holders, problem.needers, senders, settings, seed)
        hopeless = tuning.Cliques.hopeless * (
            tuning.Cliques.pruning if shared and not merging else 1
        )
        while (going := kernel.run(core.WORK)) and kernel.projected() < hopeless * state.upper:
            yield core.SLICE
        if not going:
            cover = [
                Row(lowest(problem.senders_of(blocks)) if senders else SERVER, tuple(blocks))
                for blocks in kernel.cliques()
            ]
            yield from offer(state, cover)
        yield core.SLICE + 2e-6 * problem.request_count
