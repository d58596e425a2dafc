"""Complete a bound that rests on a refutation, by solving its formula again with a log.

Every other witness is written just as the search posted it.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from eic_sat.errors import require
from eic_sat.problem.solution import CENTRALIZED, TASK
from eic_sat.problem.structure import widest_neighbourhood, without_dominated
from eic_sat.proofs.drat import packed
from eic_sat.proofs.formulas.assignment import AssignmentFormula, Cut
from eic_sat.proofs.kinds.assignment_refutation import AssignmentRefutation
from eic_sat.proofs.kinds.centralized_refutation import (
    CentralizedRefutation,
    Refutation,
    sorted_scope,
)
from eic_sat.proofs.kinds.chain import ListedChain
from eic_sat.proofs.kinds.decentralized_refutation import DecentralizedRefutation
from eic_sat.proofs.kinds.group_prices import MOST_REQUESTS, GroupCut, GroupPrices
from eic_sat.proofs.kinds.implied_requests import Implied, implied_scope
from eic_sat.proofs.kinds.reversal import Reversed, reversed_scope
from eic_sat.proofs.scope import Scope
from eic_sat.proofs.witness import Bound, Unlogged, Witness, bound_of, shown
from eic_sat.search import tuning
from eic_sat.search.encodings.pin_search import candidate_pins, views_of
from eic_sat.search.encodings.pins import Pins, tightest
from eic_sat.search.encodings.task import chain_cuts
from eic_sat.search.engines.cube_solver import options_for
from eic_sat.search.engines.sat import SatSolver
from eic_sat.search.heuristics.chain_search import lacked_chains
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.steps import finish
from eic_sat.search.strategies.portfolio import bounds_alone
from eic_sat.search.strategies.task_assignment import violated_cuts
from eic_sat.search.strategies.task_check import TaskChecker
from eic_sat.search.strategies.task_groups import GroupCover

R = TypeVar("R", bound=Refutation)


def completed(scope: Scope, state: SearchState) -> Iterator[Bound]:
    """Ever greater complete bounds, up to the state's. A run that is cut short has the last one."""
    best = state.complete.value
    if best >= state.lower:
        return
    for witness in _witnesses(scope, state):
        if (bound := bound_of(witness, scope)).value > best:
            best = bound.value
            yield bound
        if best >= state.lower:
            return


def _witnesses(scope: Scope, state: SearchState) -> Iterator[Witness]:
    # A refutation may have closed the state before a lighter argument had its turn.
    lighter = SearchState(state.problem, state.goal)
    lighter.take(state.complete)
    for _ in bounds_alone(lighter, Worker()):
        if lighter.lower >= state.lower:
            break
    yield lighter.bound.witness
    if isinstance(prices := state.bound.witness, GroupPrices):
        own = scope.with_requests(prices.requests)
        yield replace(prices, cuts=[_logged_cut(own, cut) for cut in prices.cuts])
    reduced = replace(scope, problem=without_dominated(scope.problem))  # same block numbers
    if state.goal == TASK:
        yield from _task(reduced, lighter.lower, state.lower)
    else:
        questions = state.proofs.questions(state.lower - 1)
        hints = [[block for _, block in question.chain] for question in questions]
        yield from _climb(reduced, lighter.lower, state.lower, hints)


def _climb(
    scope: Scope, start: int, target: int, hints: Sequence[Sequence[int]] = ()
) -> Iterator[Witness]:
    """Refute each length in turn. Each of the `hints` has the blocks of pins that served before."""
    central = scope.model == CENTRALIZED
    views = views_of(scope.problem, central)
    candidates = [pins for blocks in hints for view in views if (pins := view.along(blocks))]
    candidates += finish(candidate_pins(views, tuning.Pins.logging_effort))
    longest = max(candidates, key=lambda pins: len(pins.chain))
    yield _wrapped(scope, longest, ListedChain(longest.posed(central)[1]))
    for length in range(max(start, len(longest.chain)), target):
        pins, inner = tightest(candidates, length), scope
        if pins.transposed:
            inner = reversed_scope(scope, scope.problem.requests)
        elif pins.implied:
            inner = implied_scope(scope, pins.implied)
        own = sorted_scope(inner, requests := inner.problem.requests)
        chain = own.requests({"requests": inner.named(pins.posed(central)[1])})
        question = (
            CentralizedRefutation(requests, length, "", chain)
            if central
            else DecentralizedRefutation(requests, length, "", chain, lacked_chains(own.problem))
        )
        if (refutation := _with_proof(question, own, options_for(central))) is None:
            return
        yield _wrapped(scope, pins, refutation)


def _wrapped(scope: Scope, pins: Pins, witness: Witness) -> Witness:
    """A witness for the problem of these pins, as one for the scope."""
    if pins.transposed:
        return Reversed(scope.problem.requests, witness)
    return Implied(pins.implied, witness) if pins.implied else witness


def _with_proof(question: R, own: Scope, options: Mapping[str, int] | None = None) -> R | None:
    """None when its formula has a model."""
    solver = SatSolver(question.formula(own), options, proof=True)
    return (
        None if finish(solver.steps()) else replace(question, proof=packed(solver.binary_proof()))
    )


def _logged_cut(scope: Scope, cut: GroupCut) -> GroupCut:
    own = scope.with_requests(cut.requests, CENTRALIZED)
    messages = int(shown(cut.witness, own))
    *_, witness = _climb(own, messages - 1, messages)
    require(shown(witness, own) >= messages, "every cut can be proved again")
    return cut._replace(witness=witness)


def _task(scope: Scope, start: int, target: int) -> Iterator[Witness]:
    """Prices often show what a search over partitions did. The rest needs assignments refuted."""
    if widest_neighbourhood(scope.problem) <= MOST_REQUESTS:
        groups = GroupCover(scope.problem)
        finish(groups.tabulate())
        if (prices := finish(groups.final_prices())).bound > start:
            start, witness = prices.bound, groups.witness(prices)
            yield replace(witness, cuts=[_logged_cut(scope, cut) for cut in witness.cuts])
    else:
        central = replace(scope, model=CENTRALIZED)
        for lighter in _climb(central, start, min(target, start + 2)):
            start = max(start, int(shown(lighter, central)))
            yield lighter
    own = sorted_scope(scope, requests := scope.problem.requests)
    checker, cuts = TaskChecker(own.problem), chain_cuts(own.problem)
    logged: dict[Cut, GroupCut] = {}
    for length in range(start, target):
        encoding = AssignmentFormula(own.problem, length, cuts)
        solver = SatSolver(encoding.formula)
        while finish(solver.steps()):
            if not (fresh := finish(violated_cuts(checker, encoding.tasks(solver.model())))):
                return
            for cut in dict.fromkeys(fresh):
                cuts.append(cut)
                encoding.add(cut)
        for cut in (cut for cut in cuts if cut not in logged):
            group = [own.problem.requests[index] for index in cut.group]
            logged[cut] = _logged_cut(own, GroupCut(group, Unlogged(cut.messages)))
        question = AssignmentRefutation(requests, length, "", [logged[cut] for cut in cuts])
        if refutation := _with_proof(question, own):
            yield refutation
