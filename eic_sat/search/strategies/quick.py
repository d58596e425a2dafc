"""A first bound, and codes that take one pass, so that no baseline is ever ahead for long."""

from eic_sat.problem.code import Code
from eic_sat.proofs.kinds.chain import Turns
from eic_sat.proofs.kinds.counting import Counting
from eic_sat.search import tuning
from eic_sat.search.heuristics.chain_search import affordable_width, find_orders
from eic_sat.search.heuristics.greedy import all_ones_basis, sparsest
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.steps import Steps


def bound(state: SearchState, worker: Worker) -> Steps[None]:
    """A chain and, where the nodes send, the counting bound."""
    problem = state.problem
    state.post(
        Turns(find_orders(problem, affordable_width(problem, tuning.Chains.first_effort))[1][0])
    )
    if not state.central:
        state.post(Counting())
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
            state.post(
                sparsest(code, problem.field) if len(code) <= tuning.Methods.most_thinned else code
            )
        yield effort


def random_xors(state: SearchState, worker: Worker) -> Steps[None]:
    from eic_sat.search.heuristics.baselines import random_linear
    from eic_sat.search.heuristics.multicast import greatest_lack

    problem = state.problem
    yield 1e-5 * problem.request_count
    if greatest_lack(problem, problem.everything) < state.upper:
        state.post(random_linear(problem, state.central, worker.seed))


def shortest_cycles(state: SearchState, worker: Worker) -> Steps[None]:
    from eic_sat.search.heuristics.shortest_cycles import packed_cycles

    state.post((yield from packed_cycles(state.problem)))


def least_difference(state: SearchState, worker: Worker) -> Steps[None]:
    from eic_sat.search.heuristics import baselines

    yield 3e-7 * state.problem.request_count**2
    state.post(baselines.least_difference(state.problem))
