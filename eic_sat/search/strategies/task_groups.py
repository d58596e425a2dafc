"""T as a set cover by groups, each of which one sender serves.

A group is first priced at its longest chain, which is never too much. Only the groups that a
cheapest cover wants are checked by SAT, and one that fails raises the price of all that contain it.
"""

from collections.abc import Iterable

from eic_sat.problem.masks import Problem
from eic_sat.proofs.formulas.assignment import Cut
from eic_sat.proofs.kinds.group_cases import GroupCases
from eic_sat.proofs.kinds.group_prices import GroupCut, GroupPrices, GroupTable
from eic_sat.proofs.witness import Unlogged
from eic_sat.search import tuning
from eic_sat.search.covering.pool import ColumnPool, Prices
from eic_sat.search.covering.search import Choice, DepthFirstCover, by_cp_sat, relax
from eic_sat.search.encodings.program import Column
from eic_sat.search.engines.linear import CoveringLP
from eic_sat.search.machinery.state import Fact, SearchState, Worker
from eic_sat.search.steps import Steps, limited
from eic_sat.search.strategies.task_check import TaskChecker


class GroupCover:
    """The groups of a problem, at the prices proved so far."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.pool = ColumnPool([1] * problem.request_count)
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
        self.pool.add(listed)

    def confirm(self, columns: Iterable[Column]) -> Steps[bool]:
        """Whether every column's price is true. Those that are not are put right."""
        known, struck = len(self.cuts), set[Column]()
        for column in columns:
            if column not in struck and (cut := (yield from self.checker.check(*column[::-1]))):
                self.cuts.append(cut)
                struck.update(self.pool.strike(*cut))
                for table in self._tables:
                    table.learn(*cut)
        if self._lp is not None:
            for column in sorted(struck.intersection(self._lp.columns)):
                self._lp.remove(column)
        self.pool.add(group for table in self._tables for group in table.new_groups())
        return len(self.cuts) == known

    def relaxed(self) -> Steps[tuple[Prices, list[Column]]]:
        """The dual of the LP, and the columns that its optimum uses."""
        if self._lp is None:
            self._lp = CoveringLP(self.pool.demands)
        weights = yield from relax(self._lp, self.pool)
        return self.pool.prices(weights), list(self._lp.uses())

    def witness(self, prices: Prices) -> GroupPrices:
        """Prices are scaled to the columns of their time, and later cuts only lower the worth."""
        requests = self.problem.requests
        cuts = [GroupCut([requests[i] for i in group], Unlogged(n)) for group, n in self.cuts]
        each = dict(zip(requests, prices.each, strict=True))
        return GroupPrices(requests, each, cuts, prices.scale)

    def cases(self, prices: Prices, length: int) -> Steps[GroupCases | None]:
        """A refutation of the length. It takes a fresh search, so that one set of prices serves."""
        search, given = DepthFirstCover(self.pool), self.witness(prices)
        found = yield from limited(search.cover(prices, length), tuning.Tasks.before_cp_sat)
        if found != [] or len(search.branches) >= tuning.Covering.memory:
            return None
        return GroupCases(
            given.requests, given.prices, given.cuts, given.worth, length, search.branches
        )

    def final_prices(self) -> Steps[Prices]:
        """The dual of the LP, once every group that it uses has been confirmed."""
        while True:
            prices, used = yield from self.relaxed()
            if (yield from self.confirm(used)):
                return prices


def solve(state: SearchState, worker: Worker) -> Steps[None]:
    """Climb from the bound until a cover is confirmed, sharpening the LP between tries."""
    groups = GroupCover(state.reduced)
    yield from groups.tabulate(sorted(fact for fact in state.facts if isinstance(fact, Cut)))
    pool, search = groups.pool, DepthFirstCover(groups.pool)
    prices, effort = pool.prices(pool.demands), tuning.Tasks.without_lp
    doubtful: list[Column] | None = []  # what the LP uses; None once that is all confirmed
    budget = 0
    while True:
        if prices.bound > (state.lower if groups.cuts else state.complete.value):
            state.post(groups.witness(prices))
        if (budget := max(budget, state.lower, prices.bound)) > state.lower:
            state.post(Unlogged(budget, "a search over neighbourhood partitions"))
        if budget >= state.upper:
            return
        choice: Choice | None = yield from limited(search.cover(prices, budget), effort)
        if choice is None and doubtful is not None:
            if doubtful and (yield from groups.confirm(doubtful)):
                doubtful, effort = None, tuning.Tasks.before_cp_sat
            else:
                prices, doubtful = yield from groups.relaxed()
                effort = tuning.Tasks.between_lps
        elif choice is None and worker.inline:
            return
        else:
            if choice is None:
                choice = yield from by_cp_sat(pool, prices, budget, worker.seed)
            if not choice:
                if state.logs and (cases := (yield from groups.cases(prices, budget))):
                    state.post(cases)
                budget += 1
            elif (yield from groups.confirm(column for column, _ in choice)):
                state.post([row for (_, group), _ in choice for row in groups.checker.code(group)])
                return
            elif doubtful is not None and effort == tuning.Tasks.between_lps:
                prices, doubtful = yield from groups.relaxed()
        if worker.inline:  # a worker that takes over need not find these again
            for cut in groups.cuts:
                state.post(Fact(cut))
