"""Every strategy of the portfolio alone, whatever sizes it is meant for, and some again with their
thresholds lowered so that each of their paths really runs. One source runs all the reductions."""

import contextlib
from functools import partial
from random import Random
from typing import NamedTuple
from unittest import mock

from eic_sat import core
from eic_sat.algebra.fields import SIZES
from eic_sat.problem.code import SERVER, Row
from eic_sat.problem.structure import widest_neighbourhood
from eic_sat.search import tuning
from eic_sat.search.engines.linear import minimize
from eic_sat.search.machinery import division
from eic_sat.search.machinery.scheduler import Entry, interleaved
from eic_sat.search.machinery.state import Worker
from eic_sat.search.steps import finish, limited
from eic_sat.search.strategies import portfolio, task_assignment, task_check, task_groups
from samples import MODELS, by_cubes

C, D, T = MODELS
EFFORTS = {"task_assignment:solve": 0.5, "tabu:shrink_cover": 0.003, "chains:by_annealing": 0.005}
EFFORTS |= dict.fromkeys(["walk:walk", "windows:covers", "windows:codes", "windows:cycles"], 0.01)
WIDEST_TABLE = 16  # wider ones are the same code, only slower


class Source(NamedTuple):
    name: str
    models: tuple
    strategy: object
    lowered: tuple = ()  # functions that each give a context
    fields: tuple = SIZES
    reducing: bool = False  # it runs on what the reductions leave

    def run(self, problem, model, floor):
        """Its parts, from the uncoded plan and, unless it is `reducing`, the bound `floor`."""
        with contextlib.ExitStack() as stack:
            for change in self.lowered:
                stack.enter_context(change())
            found = (division.decomposed if self.reducing else division.undivided)(problem, model)
            for state in found.states:
                if floor and not self.reducing:
                    state.take(floor)
                if (
                    "task_groups" in self.name
                    and widest_neighbourhood(state.reduced) > WIDEST_TABLE
                ):
                    continue
                steps = interleaved([Entry(self.name, self.strategy, MODELS)], state, Worker())
                finish(limited(steps, EFFORTS.get(self.name.split()[0], 0.1)))
        return found


def in_the_portfolio():
    entries = (e for e in portfolio.PORTFOLIO if core.AVAILABLE or portfolio.compiled not in e.when)
    rows = {getattr(e.strategy, "__name__", e.strategy): e for e in entries if not e.coded}
    return [Source(name, e.goals, e.strategy, (), e.fields) for name, e in rows.items()]


def stopped_early(program, effort, seed):
    """What CP-SAT may answer when its time is up: a true bound, and values that waste messages."""
    values, bound = minimize(program, effort, seed)
    counts = [variable for variable, cost in enumerate(program.cost) if cost]
    for variable in Random(seed).choices(counts, k=20) if values else ():
        more = [value + (index == variable) for index, value in enumerate(values)]
        rows = (
            sum(more[i] * c for i, c in terms.items()) >= least for terms, least in program.rows
        )
        if more[variable] <= program.upper[variable] and all(rows):
            values = more
    return values, bound


def a_message_a_request(task, central):
    return [Row(SERVER, (block,)) for _, block in task.requests]


POOR_COVERS = partial(mock.patch.object, task_check, "greedy_cover", a_message_a_request)
NO_BACKTRACKING = partial(tuning.changed, tuning.Tasks, most_backtracked=0)
ANY_SIZE = partial(tuning.changed, tuning.Pins, tiny=0)
BRIEF = partial(tuning.changed, tuning.Elimination, efforts=(0.0005,))
REDUCTIONS = Source(
    "reductions",
    MODELS,
    portfolio.explore,
    (partial(tuning.changed, tuning.Reductions, least_requests=0),),
    reducing=True,
)
SOURCES = [
    *in_the_portfolio(),
    REDUCTIONS,
    Source("prover:prove by cubes", (C, D), by_cubes),
    Source("prover:eliminate however small", (C,), "prover:eliminate", (ANY_SIZE, BRIEF)),
    Source("prover:eliminate by cubes", (C,), by_cubes, (ANY_SIZE, BRIEF)),
    Source(
        "task_groups:solve by CP-SAT",
        (T,),
        task_groups.solve,
        (
            POOR_COVERS,
            partial(tuning.changed, tuning.Tasks, without_lp=0),
            partial(tuning.changed, tuning.Covering, most_cells=-1),
        ),
    ),
    Source("task_groups:solve by SAT", (T,), task_groups.solve, (POOR_COVERS, NO_BACKTRACKING)),
    Source(
        "task_assignment:solve without first cuts",
        (T,),
        task_assignment.solve,
        (
            POOR_COVERS,
            partial(mock.patch.object, task_assignment, "chain_cuts", lambda problem: []),
        ),
    ),
    Source(
        "task_assignment:solve stopped early",
        (T,),
        task_assignment.solve,
        (
            POOR_COVERS,
            NO_BACKTRACKING,
            partial(mock.patch.object, task_assignment, "minimize", stopped_early),
        ),
    ),
]
