"""The heuristics, as strategies on a board."""

from random import Random

from eic_sat.heuristics.cliques import CliqueGraph
from eic_sat.heuristics.greedy import dsatur, first_fit, largest_first
from eic_sat.heuristics.tabu import shrink_cover
from eic_sat.heuristics.vectors import VectorSearch
from eic_sat.search.board import NO_SHORTER_COVER, Board, Lane
from eic_sat.steps import Steps

_FEW_KINDS, _FEW_CLIQUES = 1000, 20_000


def cover_by_kinds(board: Board) -> Steps[None]:
    """A first code for a problem with many blocks."""
    graph = CliqueGraph(board.problem, board.central, together=True)
    left, packing = list(graph.demands), []
    if graph.size <= _FEW_KINDS:
        cliques, _ = yield from graph.maximal_cliques(_FEW_CLIQUES)
        packing = largest_first(cliques, left)
    board.post(graph.code(packing + first_fit(graph, left)))


def tabu_cover(board: Board, lane: Lane) -> Steps[None]:
    """Shrink a DSATUR cover by tabu search, along the same path whichever goal has senders."""
    rng = Random(f"{lane.seed} {lane.index}")
    graph = CliqueGraph(board.problem, board.central, grouped=False)
    for effort, packing in shrink_cover(graph, [clique for clique, _ in dsatur(graph)], rng):
        if packing is not None:
            board.post(graph.code(packing))
        yield effort
        if NO_SHORTER_COVER in board.facts:
            return


def wander(board: Board, rng: Random) -> Steps[None]:
    """Search over linear codes from the best, starting over when another strategy gets ahead."""
    while board.upper > 1:
        length = board.upper
        for effort, code in VectorSearch(board.problem, board.central, board.code, rng).codes():
            if code is not None:
                board.post(code)
                length = min(length, len(code))
            yield effort
            if board.upper < length:
                break
        else:
            return
