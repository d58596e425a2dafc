"""Check one task with the centralized solver."""

from eic_sat.algebra.gf2 import lowest
from eic_sat.errors import require
from eic_sat.problem.chains import Chain
from eic_sat.problem.code import Code, sent_by
from eic_sat.problem.masks import Problem
from eic_sat.problem.structure import Group
from eic_sat.proofs.formulas.assignment import Cut
from eic_sat.proofs.formulas.centralized import Centralized
from eic_sat.proofs.formulas.cnf import TRUE
from eic_sat.search import tuning
from eic_sat.search.encodings.pins import Pins
from eic_sat.search.engines.backtracking import backtrack, fits
from eic_sat.search.engines.sat import SatSolver, building_effort
from eic_sat.search.heuristics.baselines import greedy_cover
from eic_sat.search.heuristics.chain_search import find_chain
from eic_sat.search.heuristics.greedy import sparsest, uncoded
from eic_sat.search.steps import Steps

_Answer = tuple[Code, list[int]]  # a code, or else the requests that with the chain allow none


class TaskChecker:
    """Remembers the code of each group that it has checked."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.codes: dict[Group, Code] = {}

    def check(self, group: Group, messages: int) -> Steps[Cut | None]:
        """None when `messages` serve the group; otherwise a small part of it that needs more."""
        if group in self.codes and len(self.codes[group]) <= messages:
            return None
        task = self._task(group)
        code = _quick_code(task)
        yield 2e-5 * len(group)
        if len(code) > messages:
            chain = find_chain(task, 32)
            in_chain = [task.requests.index(request) for request in chain]
            if len(chain) > messages:
                return self._cut([group[index] for index in in_chain], len(chain))
            small = len(group) <= tuning.Tasks.most_backtracked and fits(task, messages)
            code, needed = yield from (_by_backtracking if small else _by_sat)(
                task, messages, chain
            )
            if not code:
                return self._cut([group[index] for index in in_chain + needed], messages + 1)
        self.codes[group] = task.lift(code)
        return None

    def code(self, group: Group) -> Code:
        """The code of a group that passed, from a sender that holds all its blocks."""
        senders = self.problem.senders_of(self.problem.requests[index][1] for index in group)
        require(senders, "some node can send a task's messages")
        return sent_by(lowest(senders), self.codes[group])

    def _task(self, group: Group) -> Problem:
        require(list(group) == sorted(set(group)), "a group is ascending, like its task's requests")
        return self.problem.with_requests(self.problem.requests[index] for index in group)

    def _cut(self, requests: list[int], messages: int) -> Cut:
        group = tuple(sorted(requests))
        require(messages <= len(_quick_code(self._task(group))), "no code is shorter than a cut")
        return Cut(group, messages)


def _quick_code(task: Problem) -> Code:
    """Where a block is needed twice, a cover can be longer than the plain transfer."""
    return min(greedy_cover(task, central=True), uncoded(task, central=True), key=len)


def _by_backtracking(task: Problem, messages: int, chain: Chain) -> Steps[_Answer]:
    if code := (yield from backtrack(Pins(task, chain, False), messages, central=True)):
        return code, []
    needed = [request for request in task.requests if request not in chain]
    for request in needed[:]:
        part = task.with_requests([*chain, *(other for other in needed if other != request)])
        pins = Pins(part, [(node, part.origin.index(block)) for node, block in chain], False)
        if part.size > messages and not (yield from backtrack(pins, messages, central=True)):
            needed.remove(request)
    return [], [task.requests.index(request) for request in needed]


def _by_sat(task: Problem, messages: int, chain: Chain) -> Steps[_Answer]:
    encoding = Centralized(task, messages, chain, optional=True)
    solver = SatSolver(encoding.formula)
    optional = [literal for literal in encoding.served if literal != TRUE]
    yield 3e-4 + building_effort(len(encoding.formula.clauses))
    if (yield from solver.steps(optional)):
        return sparsest(encoding.code(solver.model()), task.field), []
    return [], [encoding.served.index(lit) for lit in (yield from _shrink(solver, optional))]


def _shrink(solver: SatSolver, refuted: list[int]) -> Steps[list[int]]:
    """Drop the assumptions, just refuted, that a short search shows to be unnecessary."""
    core = solver.core(refuted)
    for literal in refuted:
        if literal in core:
            fewer = sorted(core - {literal})
            if solver.solve(300, fewer) is False:
                core = solver.core(fewer)
            yield solver.effort()
    return sorted(core)
