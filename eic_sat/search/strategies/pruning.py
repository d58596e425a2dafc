"""Suppose that some code is as short as the longest chain, and drop what it could not use.

Each chain of that length rules out other side information, so it takes hundreds of them. A code for
what is left is a code for the whole, so a wrong supposition costs only time.
"""

from dataclasses import replace
from random import Random

from eic_sat import core
from eic_sat.algebra.gf2 import transpose
from eic_sat.problem.chains import Order, chain_length
from eic_sat.problem.code import Code
from eic_sat.problem.masks import Problem
from eic_sat.proofs.kinds.chain import Turns
from eic_sat.search import tuning
from eic_sat.search.heuristics.chain_search import annealing
from eic_sat.search.machinery.detour import Detour
from eic_sat.search.machinery.scheduler import Strategy
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.steps import Steps


def solve_pruned(state: SearchState, worker: Worker, explore: Strategy) -> Steps[None]:
    """Prune until chains stop dropping arcs, solve what is left, and go on for twice as long."""
    problem, rng, tuned = state.reduced, worker.random(), tuning.Pruning
    if problem.request_count > problem.size:
        return
    orders, length = _Orders(problem, rng), 0
    while True:
        if length != state.longest_chain:
            length, patience, effort = state.longest_chain, tuned.patience, tuned.effort
            kernel = core.native.Pruning(problem.has, problem.needs, problem.size)
            arcs, solved, idle, detour = problem.arc_count, problem.arc_count, 0, None
        if state.lower > length or (detour and detour.parts.least() >= state.upper):
            yield tuned.effort  # only a longer chain would make this worth while again
            continue
        order = yield from orders.another(state.turns)
        found, dropped = kernel.prune(order, length)
        if found > length:
            state.post(Turns(order))
            continue
        arcs, idle = arcs - dropped, 0 if dropped else idle + 1
        yield 2e-5 + 4e-9 * arcs + 2e-11 * problem.size * (1000 + problem.size)
        if idle < patience:
            continue
        if arcs < solved:
            solved, left = arcs, _with_arcs(problem, kernel.arcs(), state.central)
            yield 1e-8 * arcs + 2e-5 * problem.size
            detour = Detour(left, state.goal, worker, explore)
        if (
            detour is None
            or detour.parts.least() > length
            or arcs > tuned.promising * problem.arc_count
        ):
            yield tuned.idling * effort  # so the others go first
        if detour is not None:
            yield from detour.run(effort + tuned.a_block * problem.size, length)
            if detour.parts.length() < state.upper:
                state.post(_own_senders(problem, detour.parts.code(), state.central))
        patience, effort = 2 * patience, 2 * effort


def _with_arcs(problem: Problem, arcs: list[int], central: bool) -> Problem:
    """Node b needs block b. Where nodes send, the old ones follow, and keep all that they hold."""
    pruned = Problem.digraph(transpose(arcs, problem.size), range(problem.size), problem.field)
    if central:
        return pruned
    shift = problem.size
    holders = (own | old << shift for own, old in zip(pruned.holders, problem.holders, strict=True))
    return replace(
        pruned,
        node_count=shift + problem.node_count,
        senders=problem.senders << shift,
        holders=tuple(holders),
    )


def _own_senders(problem: Problem, code: Code, central: bool) -> Code:
    return code if central else [row._replace(sender=row.sender - problem.size) for row in code]


class _Orders:
    """Ever other orders of nodes, most of which give a longest chain."""

    def __init__(self, problem: Problem, rng: Random) -> None:
        self._problem, self._rng = problem, rng
        self._order = [node for node, needs in enumerate(problem.needs) if needs]
        self._length = 0
        few = 2 * len(self._order) <= problem.size
        self._kernel = None if few else annealing(problem, rng.getrandbits(64))

    def another(self, best: Order) -> Steps[Order]:
        problem, rng = self._problem, self._rng
        if self._kernel is not None:
            longer = self._kernel.run(work := tuning.Pruning.work * problem.size)
            yield 1e-9 * work
            return longer or self._kernel.current()
        # Where nodes need many blocks each, one node at a time moves within the order.
        if self._length < (length := chain_length(problem, best, problem.everything)):
            self._order, self._length = list(dict.fromkeys([*best, *self._order])), length
        for _ in self._order:
            tried = list(self._order)
            tried.insert(rng.randrange(len(tried)), tried.pop(rng.randrange(len(tried))))
            if (length := chain_length(problem, tried, problem.everything)) >= self._length:
                self._order, self._length = tried, length
            yield 2e-10 * len(tried) * (2000 + problem.size)
        return self._order
