"""Covers by cliques: the goal of the paper's Algorithm 2, and a source of codes for all models."""

from eic_sat.proofs.witness import Unlogged
from eic_sat.search import tuning
from eic_sat.search.covering.pool import ColumnPool
from eic_sat.search.covering.rounding import greedy_packing, rounded
from eic_sat.search.covering.search import DepthFirstCover, by_cp_sat, relax
from eic_sat.search.engines.linear import CoveringLP
from eic_sat.search.heuristics.cliques import CliqueGraph
from eic_sat.search.machinery.state import (
    COVER,
    NO_SHORTER_COVER,
    Fact,
    SearchState,
    Worker,
)
from eic_sat.search.steps import Steps, limited
from eic_sat.search.strategies.offering import offer

_PROOF = "a search over all neighbourhood cliques"


def least_cover(state: SearchState, worker: Worker) -> Steps[None]:
    """List the maximal cliques, and cover by them: greedily, by the LP, and then exactly."""
    graph = CliqueGraph(state.problem, state.central)
    if graph.size > tuning.Covering.most_vertices:
        return
    # On unlike blocks the LP beats a local search only where the cliques are few.
    thorough = (
        state.goal == COVER or graph.size < state.problem.request_count * tuning.Covering.alike
    )
    most = tuning.Covering.most_cliques if thorough else tuning.Covering.few_cliques * graph.size
    cliques, complete = yield from graph.maximal_cliques(most)
    if len(cliques) >= most and not thorough:
        return
    demands = graph.demands
    start = greedy_packing(graph, cliques, demands)
    yield from offer(state, graph.code(start))
    yield 1e-5 * len(cliques)
    pool = ColumnPool(demands, ((1, clique) for clique in cliques))
    prices = pool.prices([1] * graph.size)
    if not worker.inline:
        lp = CoveringLP(demands)
        lp.add((1, clique) for clique, _ in start)
        prices = pool.prices((yield from relax(lp, pool)))
        uses = {clique: value for (_, clique), value in lp.uses().items()}
        if state.goal == COVER and complete:
            state.post(Unlogged(prices.bound, _PROOF))
        for effort in (0, tuning.Covering.rounding_effort):
            if prices.bound < state.upper:
                packing = yield from rounded(graph, demands, uses, cliques, effort)
                yield from offer(state, graph.code(packing))
    budget, search = prices.bound, DepthFirstCover(pool)
    while True:
        if state.goal == COVER and complete:
            state.post(Unlogged(budget, _PROOF))
        budget = max(budget, state.lower)
        if budget >= state.upper:
            if complete:
                state.post(Fact(NO_SHORTER_COVER))
            return
        choice = yield from limited(
            search.cover(prices, budget), tuning.Covering.depth_first_effort
        )
        if choice is None:
            if (
                worker.inline
                or len(pool.affordable(prices, budget)) > tuning.Covering.most_for_cp_sat
            ):
                return
            choice = yield from by_cp_sat(pool, prices, budget, worker.seed)
        if choice:
            yield from offer(state, graph.code((clique, times) for (_, clique), times in choice))
        else:
            budget += 1
