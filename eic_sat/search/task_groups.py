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
from eic_sat.search.board import Board, Fact, Lane
from eic_sat.search.catalogue import Catalogue, Prices
from eic_sat.search.set_cover import Choice, Descent, by_cp_sat, relax
from eic_sat.search.task_check import TaskChecker
from eic_sat.solution import TASK
from eic_sat.steps import Steps, limited

_WITHOUT_LP, _BETWEEN_LPS, _BEFORE_CP_SAT = 0.004, 0.008, 3.0  # efforts of the descent


class GroupCover:
    """The groups of a problem, at the prices proved so far."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.catalogue = Catalogue([1] * problem.request_count)
        self.checker = TaskChecker(problem)
        self.cuts: list[Cut] = []
        self._tables: list[GroupTable] = []
        self._lp: CoveringLP | None = None

    def tabulate(self, cuts: Iterable[Cut] = ()) -> Steps[None]:
        self.cuts += cuts
        listed = []
        for sender in self.problem.useful_senders:
            self._tables.append(table := GroupTable(self.problem, sender))
            for cut in self.cuts:
                table.learn(*cut)
            listed += (groups := table.new_groups())
            yield 1e-4 + 1e-8 * 2 ** len(table.members) + 3e-6 * len(groups)
        self.catalogue.add(listed)

    def confirm(self, columns: Iterable[Column]) -> Steps[bool]:
        """Whether every column's price is true. Those that are not are put right."""
        known, struck = len(self.cuts), set[Column]()
        for column in columns:
            if column not in struck and (cut := (yield from self.checker.check(*column[::-1]))):
                self.cuts.append(cut)
                struck.update(self.catalogue.strike(*cut))
                for table in self._tables:
                    table.learn(*cut)
        if self._lp is not None:
            for column in sorted(struck.intersection(self._lp.columns)):
                self._lp.remove(column)
        self.catalogue.add(group for table in self._tables for group in table.new_groups())
        return len(self.cuts) == known

    def relaxed(self) -> Steps[tuple[Prices, list[Column]]]:
        """The dual of the LP, and the columns that its optimum uses."""
        if self._lp is None:
            self._lp = CoveringLP(self.catalogue.demands)
        weights = yield from relax(self._lp, self.catalogue)
        return self.catalogue.prices(weights), list(self._lp.uses())

    def final_prices(self) -> Steps[Prices]:
        """The dual of the LP, once every group that it uses has been confirmed."""
        while True:
            prices, used = yield from self.relaxed()
            if (yield from self.confirm(used)):
                return prices


def solve_by_groups(board: Board, lane: Lane) -> Steps[None]:
    """Climb from the bound until a cover is confirmed, sharpening the LP between tries."""
    groups = GroupCover(board.reduced)
    yield from groups.tabulate(sorted(fact for fact in board.facts if isinstance(fact, Cut)))
    catalogue, descent = groups.catalogue, Descent(groups.catalogue)
    prices, effort = catalogue.prices(catalogue.demands), _WITHOUT_LP
    doubtful: list[Column] | None = []  # what the LP uses; None once that is all confirmed
    budget = 0
    while True:
        budget = max(budget, board.lower, prices.bound)
        if board.goal == TASK:
            board.post(Bound(budget, "a search over neighbourhood partitions"))
        if budget >= board.upper:
            return
        choice: Choice | None = yield from limited(descent.cover(prices, budget), effort)
        if choice is None and doubtful is not None:
            if doubtful and (yield from groups.confirm(doubtful)):
                doubtful, effort = None, _BEFORE_CP_SAT
            else:
                prices, doubtful = yield from groups.relaxed()
                effort = _BETWEEN_LPS
        elif choice is None and lane.brief:
            return
        else:
            if choice is None:
                choice = yield from by_cp_sat(catalogue, prices, budget, lane.seed)
            if not choice:
                budget += 1
            elif (yield from groups.confirm(column for column, _ in choice)):
                board.post([row for (_, group), _ in choice for row in groups.checker.code(group)])
                return
            elif doubtful is not None and effort == _BETWEEN_LPS:
                prices, doubtful = yield from groups.relaxed()
        if lane.brief:  # a worker that takes over need not find these again
            for cut in groups.cuts:
                board.post(Fact(cut))
