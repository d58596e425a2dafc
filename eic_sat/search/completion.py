"""Complete a bound that rests on an exhaustive search which kept no log, by proving it afresh.

That is a quick result of backtracking, a bound from a checkpoint, CP-SAT's search over
senders, or a cut on a group. Every other witness is written just as the search posted it.
"""

from collections.abc import Iterator
from dataclasses import replace

from eic_sat.errors import TooLargeError, require
from eic_sat.problem.solution import CENTRALIZED, TASK
from eic_sat.problem.structure import widest_neighbourhood, without_dominated
from eic_sat.proofs.formulas.assignment import AssignmentFormula, Cut
from eic_sat.proofs.kinds.assignment_refutation import AssignmentRefutation
from eic_sat.proofs.kinds.centralized_refutation import CentralizedRefutation
from eic_sat.proofs.kinds.chain import ListedChain
from eic_sat.proofs.kinds.group_prices import MOST_REQUESTS, GroupCut, GroupPrices
from eic_sat.proofs.logs import Log
from eic_sat.proofs.refutation import Numbering
from eic_sat.proofs.scope import Scope
from eic_sat.proofs.witness import Bound, Unlogged, Witness, bound_of, proved_elsewhere, shown
from eic_sat.search import tuning
from eic_sat.search.encodings.task import chain_cuts
from eic_sat.search.engines.sat import SatSolver
from eic_sat.search.heuristics.chain_search import find_chain
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.steps import evenly, finish
from eic_sat.search.strategies.pinning import find_pins
from eic_sat.search.strategies.portfolio import bounds_alone
from eic_sat.search.strategies.prover import eliminate, prove
from eic_sat.search.strategies.task_assignment import violated_cuts
from eic_sat.search.strategies.task_check import TaskChecker
from eic_sat.search.strategies.task_groups import GroupCover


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
    if state.problem.coded:
        yield from _coded(scope, state)
        return
    if isinstance(prices := state.bound.witness, GroupPrices):
        own = scope.with_requests(prices.requests)
        yield replace(prices, cuts=[_logged_cut(own, cut) for cut in prices.cuts])
    reduced = replace(scope, problem=without_dominated(scope.problem))  # same block numbers
    if state.goal == TASK:
        yield from _task(reduced, lighter.lower, state.lower)
    elif lost := state.proofs.unlogged.get(state.lower - 1):
        yield from _climb(reduced, lighter.lower, state.lower - 1)
        raise TooLargeError(lost)
    else:
        yield from _climb(reduced, lighter.lower, state.lower)


def _coded(scope: Scope, state: SearchState) -> Iterator[Witness]:
    """Go the way that the search went: through a plain problem, or by the formula for sums."""
    from eic_sat.proofs.kinds.in_a_basis import InBasis, relaxed
    from eic_sat.search.strategies.coded.asking import prove_again

    if isinstance(witness := state.bound.witness, InBasis):
        own = scope.narrowed(relaxed(scope.problem, witness.basis))
        plain = SearchState(own.problem, state.goal)
        plain.take(proved_elsewhere(state.lower, "the search"))
        yield from (InBasis(witness.basis, bound.witness) for bound in completed(own, plain))
    again = state.copy()
    again.logs, again.bound = True, again.complete
    finish(prove_again(again, state.lower))
    yield again.complete.witness


def _climb(scope: Scope, start: int, target: int) -> Iterator[Witness]:
    """Refute each length in turn, as the search does where it keeps logs."""
    state = SearchState(scope.problem, scope.model)
    state.logs, given = True, state.complete
    state.take(proved_elsewhere(start, "the search"))
    yield given.witness
    # Pins may give a chain that is as good, so at least their search is carried out.
    finish(find_pins(state, state.central, tuning.Prover.pins_efforts[0]))
    steps = evenly(prove(state, Worker()), eliminate(state, Worker()))
    while True:
        going = state.lower < target and next(steps, None) is not None
        if state.complete is not given:
            yield (given := state.complete).witness
        if lost := state.proofs.unlogged.get(state.lower - 1):
            raise TooLargeError(lost)
        if not going:
            return


def _logged_cut(scope: Scope, cut: GroupCut) -> GroupCut:
    own = scope.with_requests(cut.requests, CENTRALIZED)
    messages = int(shown(cut.witness, own))
    if len(cut.requests) <= tuning.Tasks.most_plain:
        witness = _plainly(own, messages)
    else:
        *_, witness = _climb(own, messages - 1, messages)
    require(shown(witness, own) >= messages, "every cut can be proved again")
    return cut._replace(witness=witness)


def _plainly(scope: Scope, messages: int) -> Witness:
    """With the first chain that comes, since better pins take longer to find than they save."""
    if len(chain := find_chain(scope.problem, 1)) >= messages:
        return ListedChain(chain)
    numbering = Numbering(scope.problem.requests, range(scope.problem.node_count))
    own = numbering.scope(scope)
    question = CentralizedRefutation(numbering, messages - 1, (), find_chain(own.problem, 1), ())
    solver = SatSolver(question.formula(own, ()), proof=True)
    require(finish(solver.steps()) is False, "a cut that was refuted stays so")
    return replace(question, logs=[Log((), (), solver.proof())])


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
    own = (numbering := Numbering(scope.problem.requests)).scope(scope)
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
        question = AssignmentRefutation(numbering, length, (), [logged[cut] for cut in cuts])
        solver = SatSolver(question.formula(own, ()), proof=True)
        if not finish(solver.steps()):
            yield replace(question, logs=[Log((), (), solver.proof())])
