"""From fractional uses of cliques to whole ones."""

from collections.abc import Sequence

from eic_sat.search import tuning
from eic_sat.search.encodings.program import cover_program
from eic_sat.search.engines.linear import minimize
from eic_sat.search.heuristics.cliques import Clique, CliqueGraph
from eic_sat.search.heuristics.greedy import Packing, first_fit, largest_first
from eic_sat.search.steps import Steps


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
    if effort and 0 < len(useful) <= tuning.Covering.most_for_cp_sat:
        program = cover_program(left, [(1, clique) for clique in useful])
        program.cost_between(0, sum(times for _, times in rest) - 1)
        if values := minimize(program, effort).values:
            rest = list(zip(useful, values, strict=True))
        yield effort
    return packing + rest
