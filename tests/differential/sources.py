"""Every source of bounds or codes, alone, with its thresholds lowered so that it really runs."""

import contextlib
from collections.abc import Callable
from random import Random
from typing import NamedTuple
from unittest import mock

from eic_sat.bounds.groups import widest_neighbourhood
from eic_sat.bounds.quick import quick_bound
from eic_sat.engines.linear import minimize
from eic_sat.problem import SERVER, Row
from eic_sat.search import (
    covers,
    prover,
    set_cover,
    task_assignment,
    task_check,
    task_groups,
    walks,
)
from eic_sat.search.board import Board, Lane
from eic_sat.search.cutsets import bound_by_cutsets
from eic_sat.search.finder import find_shorter
from eic_sat.search.portfolio import explore
from eic_sat.search.regroup import regroup
from eic_sat.search.scheduler import Strategy, interleave
from eic_sat.steps import limited
from samples import MODELS

C, D, T = MODELS


class Source(NamedTuple):
    name: str
    models: tuple
    steps: Callable
    effort: float = 0.1
    lowered: tuple = ()  # (object, attribute, value)

    def run(self, problem, model, floor):
        """Its board, from the uncoded plan and the bound `floor`."""
        board = Board(problem, model)
        if floor:
            board.take(floor)
        with contextlib.ExitStack() as stack:
            for change in self.lowered:
                stack.enter_context(mock.patch.object(*change))
            steps = interleave(board, [Strategy(self.steps(board))])
            for _ in limited(steps, self.effort):
                pass
        return board


def quick(board):
    board.post(quick_bound(board.problem, board.central))
    yield 0


def by_cubes(board):
    provers = [prover.Prover(board, Lane(index=i, count=2), board.central) for i in (0, 1)]
    return interleave(board, [Strategy(each.steps()) for each in provers])


def by_groups(board):
    if widest_neighbourhood(board.reduced) <= 16:
        yield from task_groups.solve_by_groups(board, Lane())


def by_assignment(board):
    return task_assignment.solve_by_assignment(board, Lane())


def regrouped(board):
    return regroup(board, Random(0), lambda inner: explore(inner, Lane(brief=True)))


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


NO_DESCENT = (task_groups, "_WITHOUT_LP", 0), (set_cover, "_DESCENT_ITEMS", 0)
NO_FIRST_CUTS = ((task_assignment, "chain_cuts", lambda problem: []),)
POOR_COVERS = ((task_check, "greedy_cover", a_message_a_request),)
EARLY = (task_assignment, "minimize", stopped_early), *POOR_COVERS
SOURCES = [
    Source("quick bounds", MODELS, quick),
    Source("cut sets", (D, T), bound_by_cutsets),
    Source("prover", (C, D), lambda b: prover.Prover(b, Lane(), b.central).steps()),
    Source("cubes", (C, D), by_cubes, lowered=((prover, "_WHOLE_EFFORT", 0),)),
    Source("finder", (C, D), lambda b: find_shorter(b, Lane(), Random(0))),
    Source("groups", (T,), by_groups, lowered=POOR_COVERS),
    Source("groups by CP-SAT", (T,), by_groups, lowered=NO_DESCENT),
    Source("assignment", (T,), by_assignment, 0.5),
    Source("assignment without first cuts", (T,), by_assignment, 0.5, NO_FIRST_CUTS + POOR_COVERS),
    Source("assignment stopped early", (T,), by_assignment, 0.5, EARLY),
    Source("cover", (C, T), lambda b: covers.least_cover(b, Lane())),
    Source("tabu", (C, T), lambda b: walks.tabu_cover(b, Lane()), 0.01),
    Source("walk", (C, D), lambda b: walks.wander(b, Random(0)), 0.03),
    Source("regroup", MODELS, regrouped, 0.03),
]
