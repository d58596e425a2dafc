"""What becomes of a clique cover that a strategy has found."""

from eic_sat.problem.code import Code
from eic_sat.problem.solution import TASK
from eic_sat.search.heuristics.delivery import independent
from eic_sat.search.machinery.state import COVER, CliqueCover, SearchState
from eic_sat.search.steps import Steps


def offer(state: SearchState, cover: Code) -> Steps[None]:
    """Post a cover, and then the shorter code that is left without its dependent messages."""
    state.post(CliqueCover(cover))
    problem = state.problem
    if state.goal != COVER and problem.request_count > problem.size and not state.closed:
        state.post((yield from independent(cover, problem.field, state.goal == TASK)))
