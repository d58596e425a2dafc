"""Shrink a clique cover by tabu search. core/tabu.hpp describes a move."""

from eic_sat import core
from eic_sat.algebra.gf2 import bits, lowest, mask_of
from eic_sat.search import tuning
from eic_sat.search.heuristics.cliques import CliqueGraph, served_by
from eic_sat.search.heuristics.greedy import uncoded
from eic_sat.search.machinery.state import NO_SHORTER_COVER, SearchState, Worker
from eic_sat.search.steps import Steps
from eic_sat.search.strategies.offering import offer


def shrink_cover(state: SearchState, worker: Worker) -> Steps[None]:
    """Start from the least cover, and start over when another search gets ahead."""
    problem, rng, tenure = (
        state.problem,
        worker.random(),
        core.native.Tenure(tuning.Cliques.per_uncovered, tuning.Cliques.spread),
    )
    setting_up = 1e-5 * problem.request_count + 1e-9 * problem.request_count**2
    slices = 1 + int(setting_up / core.SLICE)  # in one call, so that little time goes on reports
    yield setting_up
    graph = CliqueGraph(problem, state.central, grouped=False)
    senders = [] if state.central else [graph.senders([vertex]) for vertex in range(graph.size)]
    vertex = {(lowest(graph.needers[v]), graph.blocks[v][0]): v for v in range(graph.size)}
    posted = problem.request_count
    while posted > 1 and NO_SHORTER_COVER not in state.facts:
        served = served_by(problem, state.cover or uncoded(problem, state.central))
        cover = [mask_of(map(vertex.__getitem__, requests)) for _, requests in served if requests]
        kernel = core.native.Tabu(graph.adjacency, senders, cover, tenure, worker.seeds(rng))
        posted = len(served)
        while 1 < posted <= len(state.cover or served) and NO_SHORTER_COVER not in state.facts:
            if found := kernel.run(slices * core.WORK):
                posted = len(found)
                yield from offer(state, graph.code((bits(clique), 1) for clique in found))
            yield slices * core.SLICE
        yield setting_up
