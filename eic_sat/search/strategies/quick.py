"""A first bound, and the one code that needs no choices."""

from eic_sat.problem.code import Code
from eic_sat.search.bounds.bound import COUNTING, rounded_up
from eic_sat.search.bounds.counting import counting_rate
from eic_sat.search.heuristics.chain_search import affordable_width, find_orders
from eic_sat.search.heuristics.greedy import all_ones_basis, sparsest
from eic_sat.search.machinery.state import SearchState, Turns, Worker
from eic_sat.search.steps import Steps

_CHAIN_EFFORT = 0.001
_MOST_THINNED = 3000  # messages


def bound(state: SearchState, worker: Worker) -> Steps[None]:
    """A chain and, where the nodes send, the counting bound."""
    problem = state.problem
    state.post(Turns(find_orders(problem, affordable_width(problem, _CHAIN_EFFORT))[1][0]))
    if not state.central:
        state.post(rounded_up(counting_rate(problem), COUNTING))
    yield 2e-6 * problem.size


def all_ones(state: SearchState, worker: Worker) -> Steps[None]:
    """The fitting matrix with every free entry 1, and each diagonal that the field has."""
    problem = state.problem
    for diagonal in range(1, problem.field):
        code: Code = []
        effort = 0.0
        for row in all_ones_basis(problem, diagonal):
            code += [row] if row else []
            if len(code) >= state.upper:
                break
            effort += 2e-6 + 2e-7 * len(row.blocks if row else ())
            effort += len(code) * (1e-11 if problem.field == 2 else 2e-9) * (problem.size + 500)
            if effort > 0.003:
                yield effort
                effort = 0.0
        else:
            state.post(sparsest(code, problem.field) if len(code) <= _MOST_THINNED else code)
        yield effort
