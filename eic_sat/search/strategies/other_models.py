"""Codes from the search in another model, so that C ≤ D ≤ T holds for what is found too."""

from eic_sat.problem.code import SERVER, sent_by
from eic_sat.problem.solution import CENTRALIZED, DECENTRALIZED, TASK
from eic_sat.search import tuning
from eic_sat.search.heuristics.baselines import two_approximation
from eic_sat.search.machinery.detour import Detour
from eic_sat.search.machinery.scheduler import Strategy
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.steps import Steps


def from_stricter(state: SearchState, worker: Worker, explore: Strategy) -> Steps[None]:
    """A code for T is one for D, and a code for D is one for C."""
    if state.problem.is_sendable:
        detour = Detour(state.problem, DECENTRALIZED if state.central else TASK, worker, explore)
        yield from detour.follow(
            lambda code: state.post(sent_by(SERVER, code) if state.central else code),
            lambda length: length < state.upper,
            2e-6 * state.problem.size,
        )


def from_the_server(state: SearchState, worker: Worker, explore: Strategy) -> Steps[None]:
    """The paper's Algorithm 1 turns a code for C into one for D that is at most twice as long."""
    problem = state.problem
    if problem.field == 2 and not any(needers & ~problem.senders for needers in problem.needers):
        yield from Detour(problem, CENTRALIZED, worker, explore).follow(
            lambda code: state.post(two_approximation(problem, code)),
            lambda length: length * tuning.Detours.least_growth < state.upper,
            3e-7 * problem.request_count * (30 + state.upper),
        )
