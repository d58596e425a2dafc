"""Prove C or D by SAT: which worker asks with which formula, here or on a cluster.

Two formulas are slow on different questions, so a second core takes the second formula, and a third
only looks for codes. Further cores join one formula or the other, and share its cubes. Once the
bound is far above every chain, they all take the pinned formula, whose cases they can share.
"""

from contextlib import closing
from itertools import takewhile

from eic_sat import core
from eic_sat.search import tuning
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.steps import Steps
from eic_sat.search.strategies.climbing import Prover

_FINDS_CODES = 2  # the number of that worker


def prove(state: SearchState, worker: Worker) -> Steps[None]:
    if worker.scheduler is None:
        if member := _member(state, worker, eliminating=False):
            leaps = worker.total > 1 and not worker.lasting and _can_eliminate(state)
            yield from Prover(state, member, state.central, leaps).steps()
        elif worker.number != _FINDS_CODES:  # it eliminates, for as long as that suits
            while _suits_elimination(state):
                yield core.SLICE
            yield from Prover(state, worker, state.central).steps()
    elif worker.number == 0:
        from eic_sat.search.strategies.cluster_prover import prove_on_cluster

        yield from prove_on_cluster(state, worker, worker.scheduler)


def eliminate(state: SearchState, worker: Worker) -> Steps[None]:
    if _can_eliminate(state) and (member := _member(state, worker, eliminating=True)):
        from eic_sat.search.strategies.eliminating import Eliminator

        with closing(Eliminator(state, member).steps()) as steps:
            yield from takewhile(lambda _: _suits_elimination(state), steps)


def bound_by_c(state: SearchState, worker: Worker) -> Steps[None]:
    """Raise the bound of D or T to C, whose formula is smaller. This worker takes every cube."""
    return Prover(state, worker._replace(number=0, total=1), True).steps()


def _can_eliminate(state: SearchState) -> bool:
    problem = state.reduced
    fits = problem.size > tuning.Pins.tiny and problem.request_count <= tuning.Pins.most_requests
    return fits and state.central and core.AVAILABLE


def _suits_elimination(state: SearchState) -> bool:
    return state.lower - state.longest_chain <= tuning.Elimination.most_unpinned


def _member(state: SearchState, worker: Worker, eliminating: bool) -> Worker | None:
    """The worker, numbered among those that ask with this formula, if it is one of them."""
    team = [number for number in range(worker.total) if number != _FINDS_CODES]
    if len(team) > 1 and _can_eliminate(state):
        team = team[eliminating::2]
    if worker.number not in team:
        return None
    return worker._replace(number=team.index(worker.number), total=len(team))
