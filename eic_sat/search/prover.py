"""Prove C or D by SAT, climbing from the bound."""

from collections.abc import Hashable

from eic_sat import limits
from eic_sat.bounds.quick import CHAIN, REFUTATION, Bound
from eic_sat.encodings.centralized import clause_estimate
from eic_sat.encodings.columns import Case, cases
from eic_sat.encodings.decentralized import lacked_chains
from eic_sat.encodings.lex_leader import break_automorphisms
from eic_sat.engines.sat import SatSolver, building_effort
from eic_sat.search.board import Board, Fact, Lane
from eic_sat.search.pins import Pins, candidate_pins, tightest
from eic_sat.steps import Steps, limited

_OPTIONS = {"vivify": 0, "subsume": 0, "probe": 0}  # they cost more than they save here
_WHOLE_EFFORT = 0.05  # spent on the whole question before it is split into cases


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
        self.lacked = None if self.central or board.closed else lacked_chains(problem)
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
        encoding = pins.encoding(length, self.lacked, case)
        if self.central and not self.lane.brief and not case:
            break_automorphisms(encoding)
        yield building_effort(encoding.formula)
        seed = (self.lane.seed + self.lane.index) % 2**30
        solver = SatSolver(encoding.formula, {**_OPTIONS, "seed": seed})
        answer = yield from solver.steps(
            wanted=lambda: board.lower == length and refuted not in board.facts
        )
        if answer is False:
            board.post(Fact(refuted))
            if not case:
                board.post(Bound(length + 1, REFUTATION))
        elif answer and self.central == board.central:
            board.post(pins.code(encoding, solver.model()))
        return answer
