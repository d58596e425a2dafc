"""The quick baselines as strategies, so that none is ever ahead of the search for long."""

from eic_sat.solver.heuristics.baselines import (
    cycle_cover,
    least_difference,
    matching,
    random_linear,
)
from eic_sat.solver.heuristics.multicast import greatest_lack
from eic_sat.solver.search.state import SearchState, Worker
from eic_sat.solver.steps import Steps


def random_xors(state: SearchState, worker: Worker) -> Steps[None]:
    if greatest_lack(state.problem, state.problem.everything) < state.upper:
        state.post(random_linear(state.problem, state.central, worker.seed))
    yield 1e-5 * state.problem.request_count


def pairs(state: SearchState, worker: Worker) -> Steps[None]:
    if 2 * state.upper > state.problem.size:
        state.post_cover(matching(state.problem, state.central))
    yield 1e-4 * state.problem.size


def merged_rows(state: SearchState, worker: Worker) -> Steps[None]:
    state.post(least_difference(state.problem))
    yield 1e-6 * state.problem.request_count**2


def shortest_cycles(state: SearchState, worker: Worker) -> Steps[None]:
    state.post(cycle_cover(state.problem))
    yield 1e-4 * state.problem.size
