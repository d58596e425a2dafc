"""T by CP-SAT over senders, for neighbourhoods too wide to tabulate."""

from eic_sat.proofs.formulas.assignment import Cut, Tasks, require_assignable
from eic_sat.proofs.witness import Unlogged
from eic_sat.search import tuning
from eic_sat.search.encodings.task import AssignmentProgram, chain_cuts
from eic_sat.search.engines.linear import minimize
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.steps import Steps
from eic_sat.search.strategies.task_check import TaskChecker


def violated_cuts(checker: TaskChecker, tasks: Tasks) -> Steps[list[Cut]]:
    """A cut for each task that needs more messages than it was given."""
    cuts = []
    for group, messages in tasks.values():
        if group and (cut := (yield from checker.check(group, messages))):
            cuts.append(cut)
    return cuts


def solve(state: SearchState, worker: Worker) -> Steps[None]:
    """Assign requests to senders at the least cost that the cuts allow, check, and repeat."""
    problem = state.reduced
    require_assignable(problem)
    checker, cuts, effort = TaskChecker(problem), chain_cuts(problem), tuning.Tasks.first_effort
    while not state.closed:
        upper = state.upper
        model = AssignmentProgram(problem, cuts)
        model.program.cost_between(state.lower, upper - 1)
        values, bound = minimize(model.program, effort, worker.seed + len(cuts))
        state.post(Unlogged(upper if bound is None else bound, "CP-SAT over senders"))
        yield (2 if values is None else 0.2) * effort + 1e-5 * len(model.program.rows)
        if values is None:
            effort *= 2
            continue
        tasks = model.tasks(values)
        fresh = yield from violated_cuts(checker, tasks)
        cuts += fresh
        if not fresh:
            state.post([row for group, _ in tasks.values() if group for row in checker.code(group)])
