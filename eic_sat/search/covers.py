"""Covers by cliques: the goal of the paper's Algorithm 2, and a source of codes for all models."""

from collections.abc import Sequence

from eic_sat.bounds.quick import Bound
from eic_sat.encodings.cover import cover_program
from eic_sat.engines.linear import CoveringLP, minimize
from eic_sat.heuristics.cliques import Clique, CliqueGraph
from eic_sat.heuristics.greedy import Packing, first_fit, largest_first
from eic_sat.search.board import COVER, NO_SHORTER_COVER, Board, Fact, Lane
from eic_sat.search.catalogue import Catalogue
from eic_sat.search.set_cover import Descent, by_cp_sat, relax
from eic_sat.steps import Steps, limited

MOST_CLIQUES = 400_000
MOST_VERTICES = 20_000  # past this, the table of neighbours is too large
_MOST_FOR_CP_SAT, _DESCENT_EFFORT = 50_000, 0.5
_PROOF = "a search over all neighbourhood cliques"


def greedy_packing(graph: CliqueGraph, cliques: Sequence[Clique], demands: list[int]) -> Packing:
    left = list(demands)
    return largest_first(cliques, left) + first_fit(graph, left)


def rounded(
    graph: CliqueGraph,
    demands: Sequence[int],
    uses: dict[Clique, float],
    cliques: Sequence[Clique],
    effort: float,
) -> Steps[Packing]:
    """Whole uses near fractional ones: round down, then cover the rest as well as `effort` can."""
    packing = [(clique, int(value + 1e-6)) for clique, value in uses.items()]
    left = list(demands)
    for clique, times in packing:
        for vertex in clique:
            left[vertex] = max(0, left[vertex] - times)
    useful = list({tuple([v for v in clique if left[v]]): None for clique in [*uses, *cliques]})
    useful = [clique for clique in useful if clique]
    rest = greedy_packing(graph, useful, left)
    yield 5e-6 * len(cliques)
    if effort and 0 < len(useful) <= _MOST_FOR_CP_SAT:
        program = cover_program(left, [(1, clique) for clique in useful])
        program.cost_between(0, sum(times for _, times in rest) - 1)
        if values := minimize(program, effort).values:
            rest = list(zip(useful, values, strict=True))
        yield effort
    return packing + rest


def least_cover(board: Board, lane: Lane) -> Steps[None]:
    """List the maximal cliques, and cover by them: greedily, by the LP, and then exactly."""
    graph = CliqueGraph(board.problem, board.central)
    if graph.size > MOST_VERTICES:
        return
    cliques, complete = yield from graph.maximal_cliques(MOST_CLIQUES)
    demands = graph.demands
    start = greedy_packing(graph, cliques, demands)
    board.post(graph.code(start))
    yield 1e-5 * len(cliques)
    catalogue = Catalogue(demands, ((1, clique) for clique in cliques))
    prices = catalogue.prices([1] * graph.size)
    if not lane.brief:
        lp = CoveringLP(demands)
        lp.add((1, clique) for clique, _ in start)
        prices = catalogue.prices((yield from relax(lp, catalogue)))
        uses = {clique: value for (_, clique), value in lp.uses().items()}
        if board.goal == COVER and complete:
            board.post(Bound(prices.bound, _PROOF))
        for effort in (0, 0.3):
            if prices.bound < board.upper:
                board.post(graph.code((yield from rounded(graph, demands, uses, cliques, effort))))
    budget, descent = prices.bound, Descent(catalogue)
    while True:
        if board.goal == COVER and complete:
            board.post(Bound(budget, _PROOF))
        budget = max(budget, board.lower)
        if budget >= board.upper:
            if complete:
                board.post(Fact(NO_SHORTER_COVER))
            return
        choice = yield from limited(descent.cover(prices, budget), _DESCENT_EFFORT)
        if choice is None:
            if lane.brief or len(catalogue.affordable(prices, budget)) > _MOST_FOR_CP_SAT:
                return
            choice = yield from by_cp_sat(catalogue, prices, budget, lane.seed)
        if choice:
            board.post(graph.code((clique, times) for (_, clique), times in choice))
        else:
            budget += 1
