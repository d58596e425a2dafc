"""Covers by cliques: the goal of the paper's Algorithm 2, and a source of codes for all models."""

from collections.abc import Sequence
from random import Random

from eic_sat.bounds.quick import Bound
from eic_sat.encodings.cover import Column, cover_program
from eic_sat.engines.linear import CoveringLP, minimize
from eic_sat.heuristics.cliques import Clique, CliqueGraph
from eic_sat.heuristics.greedy import Packing, dsatur, first_fit, largest_first
from eic_sat.heuristics.tabu import shrink_cover
from eic_sat.search.board import COVER, Board, Lane
from eic_sat.search.set_cover import Prices, cover_within, relax
from eic_sat.search.task_groups import FEW_REQUESTS
from eic_sat.steps import Steps

MOST_CLIQUES = 400_000
MOST_VERTICES = 20_000  # past this, the table of neighbours is too large
_MOST_FOR_CP_SAT = 50_000


def clique_columns(graph: CliqueGraph, cliques: Sequence[Clique]) -> list[Column]:
    return [(1, clique) for clique in dict.fromkeys([*cliques, *((v,) for v in range(graph.size))])]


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
    demands, columns = graph.demands, clique_columns(graph, cliques)
    start = greedy_packing(graph, cliques, demands)
    board.post(graph.code(start))
    yield 1e-5 * len(cliques)
    if board.problem.request_count <= FEW_REQUESTS:
        prices = Prices.fitted([1] * graph.size, columns)
    else:
        lp = CoveringLP(demands)
        lp.add([*columns[len(columns) - graph.size :], *((1, clique) for clique, _ in start)])
        prices = Prices.fitted((yield from relax(lp, columns)), columns)
        uses = {clique: value for (_, clique), value in lp.uses().items()}
        for effort in (0, 0.3):
            if prices.bound(demands) < board.upper:
                board.post(graph.code((yield from rounded(graph, demands, uses, cliques, effort))))
    budget = prices.bound(demands)
    while True:
        if board.goal == COVER and complete:
            board.post(Bound(budget, "a search over all neighbourhood cliques"))
        budget = max(budget, board.lower)
        if budget >= board.upper:
            return
        if len(prices.affordable(demands, columns, budget)) > _MOST_FOR_CP_SAT:
            return
        choice = yield from cover_within(demands, columns, prices, budget, lane.seed)
        if choice is not None:
            board.post(graph.code((clique, times) for (_, clique), times in choice))
            return
        budget += 1


def tabu_cover(board: Board, rng: Random) -> Steps[None]:
    """Shrink a DSATUR cover by tabu search."""
    graph = CliqueGraph(board.problem, board.central, grouped=False)
    for effort, packing in shrink_cover(graph, [clique for clique, _ in dsatur(graph)], rng):
        if packing is not None:
            board.post(graph.code(packing))
        yield effort
