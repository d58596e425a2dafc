"""Settle C or D by SAT: a prover that climbs from the bound, and a finder that descends."""

from collections.abc import Callable, Hashable
from itertools import count
from random import Random

from eic_sat import limits
from eic_sat.bounds.quick import CHAIN, Bound
from eic_sat.encodings.centralized import Centralized, clause_estimate
from eic_sat.encodings.columns import Case, cases
from eic_sat.encodings.decentralized import Decentralized, Triangular, lacked_chains
from eic_sat.engines.sat import SatSolver
from eic_sat.errors import TooLargeError
from eic_sat.heuristics.greedy import sparsest
from eic_sat.problem import Code
from eic_sat.search.board import Board, Fact, Lane
from eic_sat.search.pins import Pins, candidate_pins, tightest
from eic_sat.steps import Steps, limited

REFUTATION = "a SAT refutation"
_WHOLE_EFFORT = 0.1  # spent on the whole question before it is split into cases
_BUILD = 1e-6  # effort for each clause


class Prover:
    """Asks for a code as long as the bound, and raises the bound when there is none.

    With `central`, the question is about C, which bounds the other models too. A hard question
    is split into cases, which the lanes share out through the board.
    """

    def __init__(self, board: Board, lane: Lane, central: bool) -> None:
        self.board, self.lane, self.central = board, lane, central

    def steps(self) -> Steps[None]:
        board, problem = self.board, self.board.reduced
        least = clause_estimate(problem, board.lower, board.lower)
        limits.require_at_most(least, limits.MAX_CLAUSES, "clauses in a formula")
        effort = 0.01 if self.lane.brief else 0.15
        candidates = yield from candidate_pins(problem, self.central, effort)
        board.post(Bound(len(candidates[0].chain), CHAIN))
        self.lacked = {} if self.central or board.closed else lacked_chains(problem)
        while not board.closed:
            length = board.lower
            if (yield from self._settle(tightest(candidates, length), length)):
                return

    def _settle(self, pins: Pins, length: int) -> Steps[bool]:
        """Go on until the bound has passed `length`, or return True on finding a code."""
        board, lane = self.board, self.lane
        question = self.central, length, tuple(pins.chain), pins.transposed
        parts = cases(length - len(pins.chain))
        if len(parts) > 1 and lane.index == 0:
            answer = yield from limited(self._ask(pins, length, (), question), _WHOLE_EFFORT)
            if answer:
                return True
        while board.lower == length:
            remaining = [case for case in parts if ("refuted", question, case) not in board.facts]
            if not remaining or ("refuted", question, ()) in board.facts:
                board.post(Bound(length + 1, REFUTATION))
                break
            case = min(remaining, key=lambda case: self._takers(question, case))
            board.post(Fact(("taken", question, case, lane.index)))
            if (yield from self._ask(pins, length, case, question)):
                return True
        return False

    def _takers(self, question: Hashable, case: Case) -> int:
        others = (index for index in range(self.lane.count) if index != self.lane.index)
        return sum(("taken", question, case, index) in self.board.facts for index in others)

    def _ask(self, pins: Pins, length: int, case: Case, question: Hashable) -> Steps[bool | None]:
        board, refuted = self.board, ("refuted", question, case)
        encoding = (
            Centralized(pins.problem, length, pins.chain, case)
            if self.central
            else Decentralized(pins.problem, length, pins.chain, self.lacked, case)
        )
        yield _BUILD * len(encoding.formula.clauses)
        solver = SatSolver(encoding.formula, _variety(self.lane.index, self.lane.seed))
        answer = yield from solver.steps(
            wanted=lambda: board.lower == length and refuted not in board.facts
        )
        if answer is False:
            board.post(Fact(refuted))
            if not case:
                board.post(Bound(length + 1, REFUTATION))
        elif answer and self.central == board.central:
            board.post(_code(encoding, pins, solver, self.central))
        return answer


def find_shorter(board: Board, lane: Lane, rng: Random) -> Steps[None]:
    """Ask for one message fewer, afresh with another formula each time and a growing budget.

    The time to find a code is heavy-tailed, so many short tries beat one long one.
    """
    problem = board.reduced
    candidates = yield from candidate_pins(
        problem, board.central, 0.01 if lane.brief else 0.05, rng
    )
    lacked = {} if board.central else lacked_chains(problem)
    for attempt in count(1):
        length, pins = board.upper - 1, rng.choice(candidates)
        if length < len(pins.chain):
            board.post(Bound(len(pins.chain), CHAIN))
            return
        try:
            encoding = (
                Centralized(pins.problem, length, pins.chain)
                if board.central
                else Triangular(problem, length, pins.chain, lacked, rng.choice((1, 2, 2, 3, 8)))
            )
        except TooLargeError:
            return
        building = _BUILD * len(encoding.formula.clauses)
        yield building
        solver = SatSolver(encoding.formula, _variety(rng.randrange(4), rng.randrange(2**20)))
        budget = (0.15 + 3 * building) * (attempt & -attempt) ** 0.7
        answer = yield from limited(solver.steps(wanted=_while_above(board, length)), budget)
        if answer:
            board.post(_code(encoding, pins, solver, board.central))
        elif answer is False and board.central:
            board.post(Bound(length + 1, REFUTATION))


def _while_above(board: Board, length: int) -> Callable[[], bool]:
    return lambda: board.upper > length


def _variety(kind: int, seed: int) -> dict[str, int]:
    options = {"seed": seed % 2**30}
    if kind:
        options |= {"shuffle": 1, "shufflerandom": 1}
    if kind % 2:
        options["stabilizeonly"] = 1
    return options


def _code(encoding: Centralized, pins: Pins, solver: SatSolver, central: bool) -> Code:
    read = encoding.transposed_code if pins.transposed else encoding.code
    code = read(solver.model())
    return sparsest(code) if central else code
