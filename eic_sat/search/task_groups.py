"""T as a set cover by groups, each of which one sender serves.

A group is first priced at its longest chain, which is never too much. Only the groups that a
cheapest cover wants are checked by SAT, and one that fails raises the price of all that contain it.
"""

from collections.abc import Iterable

from eic_sat.bounds.groups import GroupTable
from eic_sat.bounds.quick import Bound
from eic_sat.encodings.assignment import Cut
from eic_sat.encodings.cover import Column
from eic_sat.engines.linear import CoveringLP
from eic_sat.problem import Problem
from eic_sat.search.board import Board, Lane
from eic_sat.search.set_cover import Prices, cover_within, relax
from eic_sat.search.task_check import TaskChecker
from eic_sat.solution import TASK
from eic_sat.steps import Steps

FEW_REQUESTS = 14  # up to here the search needs no LP


class GroupCover:
    """The groups of a problem, at the prices proved so far."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.demands = [1] * problem.request_count
        self.singles = [(1, (request,)) for request in range(problem.request_count)]
        self.checker = TaskChecker(problem)
        self.tables: list[GroupTable] = []
        self.cuts: list[Cut] = []

    def tabulate(self) -> Steps[None]:
        for sender in self.problem.useful_senders:
            self.tables.append(GroupTable(self.problem, sender))
            yield 1e-4 + 1e-7 * 2 ** len(self.tables[-1].members)

    def columns(self) -> list[Column]:
        return self.singles + list({c: None for table in self.tables for c in table.groups()})

    def confirm(self, columns: Iterable[Column]) -> Steps[list[Column]]:
        """Check each column's price, and return those that were too low."""
        wrong = []
        for messages, group in columns:
            if cut := (yield from self.checker.check(group, messages)):
                wrong.append((messages, group))
                self.cuts.append(cut)
                for table in self.tables:
                    table.learn(*cut)
        return wrong

    def prices(self) -> Steps[Prices]:
        """The dual of the LP, once every group that it uses has been confirmed."""
        lp = CoveringLP(self.demands)
        lp.add(self.singles)
        while True:
            columns = self.columns()
            for outdated in set(lp.columns).difference(columns):
                lp.remove(outdated)
            weights = yield from relax(lp, columns)
            if not (yield from self.confirm(lp.uses())):
                return Prices.fitted(weights, columns)


def solve_by_groups(board: Board, lane: Lane) -> Steps[None]:
    """Climb from the bound until a cover is confirmed. Off the task model, only post its code."""
    groups = GroupCover(board.reduced)
    yield from groups.tabulate()
    if len(groups.demands) <= FEW_REQUESTS:
        prices = Prices.fitted(groups.demands, groups.columns())
    else:
        prices = yield from groups.prices()
    budget = prices.bound(groups.demands)
    while True:
        if board.goal == TASK:
            board.post(Bound(budget, "a search over neighbourhood partitions"))
        budget = max(budget, board.lower)
        if budget >= board.upper:
            return
        columns = groups.columns()
        choice = yield from cover_within(groups.demands, columns, prices, budget, lane.seed)
        if choice is None:
            budget += 1
        elif not (yield from groups.confirm(column for column, _ in choice)):
            board.post([row for (_, group), _ in choice for row in groups.checker.code(group)])
            return
