"""Shrink a DSATUR cover by tabu search. core/tabu.hpp describes a move."""

from typing import NamedTuple

from eic_sat.solver import core
from eic_sat.solver.gf2 import bits, mask_of
from eic_sat.solver.heuristics.cliques import CliqueGraph
from eic_sat.solver.heuristics.greedy import dsatur
from eic_sat.solver.search.state import NO_SHORTER_COVER, SearchState, Worker
from eic_sat.solver.steps import Steps


class TabuParameters(NamedTuple):
    per_uncovered: float = 0.6
    spread: int = 10


_DEFAULTS = TabuParameters()


def shrink_cover(
    state: SearchState, worker: Worker, parameters: TabuParameters = _DEFAULTS
) -> Steps[None]:
    """It takes the same path whichever goal has senders, so no model loses to the cover method."""
    graph = CliqueGraph(state.problem, state.central, grouped=False)
    senders = [] if state.central else [graph.senders([vertex]) for vertex in range(graph.size)]
    cover = [mask_of(clique) for clique, _ in dsatur(graph)]
    tenure, seeds = core.native.Tenure(*parameters), worker.seeds(worker.random())
    kernel = core.native.Tabu(graph.adjacency, senders, cover, tenure, seeds)
    while len(cover) > 1 and NO_SHORTER_COVER not in state.facts:
        if (found := kernel.run(core.WORK)) is not None:
            cover = found
            state.post_cover(graph.code((bits(clique), 1) for clique in cover))
        yield core.SLICE
