"""Prove C or D by SAT, on this machine's cores or on a cluster."""

from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.steps import Steps
from eic_sat.search.strategies.climbing import Prover


def prove(state: SearchState, worker: Worker) -> Steps[None]:
    if worker.scheduler is None:
        yield from Prover(state, worker, state.central).steps()
    elif worker.number == 0:
        from eic_sat.search.strategies.cluster_prover import prove_on_cluster

        yield from prove_on_cluster(state, worker, worker.scheduler)


def bound_by_c(state: SearchState, worker: Worker) -> Steps[None]:
    """Raise the bound of D or T to C, whose formula is smaller. This worker takes every cube."""
    return Prover(state, worker._replace(number=0, total=1), True).steps()
