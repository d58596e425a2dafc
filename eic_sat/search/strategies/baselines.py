"""Baselines as strategies, so that none is ever ahead of the search for long."""

from eic_sat.search.heuristics.baselines import random_linear
from eic_sat.search.heuristics.multicast import greatest_lack
from eic_sat.search.heuristics.shortest_cycles import packed_cycles
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.steps import Steps


def random_xors(state: SearchState, worker: Worker) -> Steps[None]:
    problem = state.problem
    yield 1e-5 * problem.request_count
    if greatest_lack(problem, problem.everything) < state.upper:
        state.post(random_linear(problem, state.central, worker.seed))


def shortest_cycles(state: SearchState, worker: Worker) -> Steps[None]:
    state.post((yield from packed_cycles(state.problem)))
