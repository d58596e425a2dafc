"""Ask SAT whether coded blocks have a code of some length: at the bound, or below the best code."""

from collections.abc import Callable

from eic_sat.errors import TooLargeError
from eic_sat.problem.chains import Order
from eic_sat.problem.solution import CENTRALIZED, TASK
from eic_sat.proofs.formulas.coded import CodedCentralized, CodedShares
from eic_sat.proofs.kinds.coded_refutation import CodedRefutation
from eic_sat.proofs.kinds.span_chain import Known, SpanChain
from eic_sat.proofs.logs import Log
from eic_sat.proofs.refutation import Numbering
from eic_sat.proofs.witness import Unlogged
from eic_sat.search import tuning
from eic_sat.search.engines.sat import SatSolver, building_effort
from eic_sat.search.heuristics.span_chains import beam, receivers, turn_effort
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.steps import Steps


def climb(state: SearchState, worker: Worker) -> Steps[None]:
    return _asking(state, worker, state.goal, lambda: state.lower)


def descend(state: SearchState, worker: Worker) -> Steps[None]:
    """One refutation here settles it, however weak the bound was."""
    yield 0.0
    if state.upper > state.lower + 1:
        yield from _asking(state, worker, state.goal, lambda: state.upper - 1)


def bound_by_c(state: SearchState, worker: Worker) -> Steps[None]:
    return _asking(state, worker, CENTRALIZED, lambda: state.lower)


def prove_again(state: SearchState, bound: int) -> Steps[None]:
    """Refute the length below a bound that is known to hold."""
    yield from _ask(state, Worker(), state.goal, bound - 1)


def _asking(
    state: SearchState, worker: Worker, model: str, chosen: Callable[[], int]
) -> Steps[None]:
    if model == CENTRALIZED and not state.turns:
        quick = (
            turn_effort(state.problem) * len(receivers(state.problem)) ** 2 < tuning.Coded.quick_cut
        )
        state.post(SpanChain((yield from beam(Known.given(state.problem), 1 + 7 * quick))[1]))
    while not state.closed:
        if (yield from _ask(state, worker, model, chosen())) and model != state.goal:
            return


def _ask(state: SearchState, worker: Worker, model: str, length: int) -> Steps[bool | None]:
    """It gives up once the length is settled, or a longer chain gives more pins."""
    problem, pins, most = state.problem, state.longest_chain, worker.most_clauses
    order: Order = state.turns if model == CENTRALIZED else ()
    encoding = (
        CodedCentralized(problem.spans, length, order, most)
        if model == CENTRALIZED
        else CodedShares(problem.spans, length, model == TASK, most)
    )
    yield building_effort(len(encoding.formula.clauses))

    def wanted() -> bool:
        pinned = model != CENTRALIZED or pins == state.longest_chain
        return pinned and state.lower <= length < state.upper

    solver = SatSolver(
        encoding.formula, {"seed": (worker.seed + worker.number) % 2**30}, state.logs
    )
    solver.drop_clauses()
    if (answer := (yield from solver.steps((), wanted))) and model == state.goal:
        state.post(encoding.code(solver.model()))
    elif answer is False:
        numbering = Numbering((), range(problem.node_count), range(problem.size))
        try:
            logs = [Log((), (), solver.proof())] if state.logs else []
        except TooLargeError:
            logs = []
        state.post(
            CodedRefutation(numbering, length, logs, model, order) if logs else Unlogged(length + 1)
        )
    return answer
