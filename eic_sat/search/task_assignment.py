"""T by CP-SAT over senders, for neighbourhoods too wide to tabulate."""

from eic_sat.bounds.quick import Bound
from eic_sat.encodings.assignment import AssignmentProgram, Cut, Tasks, require_assignable
from eic_sat.encodings.task import chain_cuts
from eic_sat.engines.linear import minimize
from eic_sat.search.board import Board, Lane
from eic_sat.search.task_check import TaskChecker
from eic_sat.steps import Steps


def violated_cuts(checker: TaskChecker, tasks: Tasks) -> Steps[list[Cut]]:
    """A cut for each task that needs more messages than it was given."""
    cuts = []
    for group, messages in tasks.values():
        if group and (cut := (yield from checker.check(group, messages))):
            cuts.append(cut)
    return cuts


def solve_by_assignment(board: Board, lane: Lane) -> Steps[None]:
    """Assign requests to senders at the least cost that the cuts allow, check, and repeat."""
    problem = board.reduced
    require_assignable(problem)
    checker, cuts, effort = TaskChecker(problem), chain_cuts(problem), 0.25
    while not board.closed:
        upper = board.upper
        model = AssignmentProgram(problem, cuts)
        model.program.cost_between(board.lower, upper - 1)
        values, bound = minimize(model.program, effort, lane.seed + len(cuts))
        board.post(Bound(upper if bound is None else bound, "CP-SAT over senders"))
        yield (2 if values is None else 0.2) * effort + 1e-5 * len(model.program.rows)
        if values is None:
            effort *= 2
            continue
        tasks = model.tasks(values)
        fresh = yield from violated_cuts(checker, tasks)
        cuts += fresh
        if not fresh:
            board.post([row for group, _ in tasks.values() if group for row in checker.code(group)])
