"""Prove C or D by SAT, climbing from the bound."""

from collections.abc import Hashable
from itertools import product
from typing import NamedTuple

from eic_sat.bounds.quick import CHAIN, REFUTATION, Bound
from eic_sat.encodings.centralized import Centralized, require_plausible
from eic_sat.encodings.cnf import TRUE
from eic_sat.encodings.columns import Case, cases
from eic_sat.encodings.decentralized import lacked_chains
from eic_sat.encodings.lex_leader import break_automorphisms
from eic_sat.engines.sat import SatSolver, building_effort
from eic_sat.search.board import Board, Fact, Lane
from eic_sat.search.pins import Pins, candidate_pins, tightest
from eic_sat.steps import Steps, limited

_LEAN = {"vivify": 0, "subsume": 0, "probe": 0}  # they pay only on symmetric graphs
_FOCUSED = {**_LEAN, "stabilize": 0, "chrono": 0, "rephase": 0, "walk": 0, "restartint": 10}
_WHOLE_EFFORT = 0.05  # spent on the whole question before it is split up
Share = tuple[Case, tuple[int, ...]]  # a case, and the signs of some decoder bits in it


class _Loaded(NamedTuple):
    key: Hashable
    encoding: Centralized
    solver: SatSolver
    symmetric: bool


class Prover:
    """Asks for a code as long as the bound, and raises the bound when there is none.

    With `central`, the question is about C, which bounds the other models too. A hard question
    is split into shares. Every lane derives the same ones, and they are claimed on the board.
    """

    def __init__(self, board: Board, lane: Lane, central: bool) -> None:
        self.board, self.lane, self.central = board, lane, central
        self._loaded: _Loaded | None = None

    def steps(self) -> Steps[None]:
        board, problem = self.board, self.board.reduced
        require_plausible(problem, board.lower)
        effort = 0.006 if self.lane.brief else 0.1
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
        shares = _shares(length - len(pins.chain) if self.central else 0, lane.count)
        if (
            length == len(pins.chain)
            and (yield from self._load(pins, length, (), question)).symmetric
        ):
            shares = [((), ())]  # fixing bits would undo much of what breaking the symmetry gains
        if len(shares) > 1 and lane.index == 0:
            whole = self._ask(pins, length, ((), ()), question)
            if (yield from limited(whole, _WHOLE_EFFORT)):
                return True
        while board.lower == length:
            shares = [share for share in shares if ("refuted", question, share) not in board.facts]
            if not shares:
                board.post(Bound(length + 1, REFUTATION))
                break
            free = [share for share in shares if ("taken", question, share) not in board.facts]
            share = (free or shares)[lane.index % len(free or shares)]
            board.post(Fact(("taken", question, share)))
            if (yield from self._ask(pins, length, share, question)):
                return True
        return False

    def _load(self, pins: Pins, length: int, case: Case, question: Hashable) -> Steps[_Loaded]:
        """The solver of a case, which keeps what it has learnt from one share to the next."""
        if self._loaded is None or self._loaded.key != (question, case):
            encoding = pins.encoding(length, self.lacked, case, self.lane.most_clauses)
            may_break = self.central and not self.lane.brief and not case
            symmetric = may_break and break_automorphisms(encoding) > 0
            options = {} if symmetric else _LEAN if self.central else _FOCUSED
            seed = (self.lane.seed + self.lane.index) % 2**30
            solver = SatSolver(encoding.formula, {**options, "seed": seed})
            self._loaded = _Loaded((question, case), encoding, solver, symmetric)
            yield building_effort(encoding.formula)
        return self._loaded

    def _ask(self, pins: Pins, length: int, share: Share, question: Hashable) -> Steps[bool | None]:
        board, (case, signs), refuted = self.board, share, ("refuted", question, share)
        _, encoding, solver, _ = yield from self._load(pins, length, case, question)
        assumed = [sign * bit for sign, bit in zip(signs, _decoder_bits(encoding), strict=False)]
        answer = yield from solver.steps(
            assumed, wanted=lambda: board.lower == length and refuted not in board.facts
        )
        if answer is False:
            board.post(Fact(refuted) if case or signs else Bound(length + 1, REFUTATION))
        elif answer and self.central == board.central:
            board.post(pins.code(encoding, solver.model()))
        return answer


def _shares(pivots: int, lanes: int) -> list[Share]:
    """The first cases take most of the time, so several lanes cut them finer.

    D is not split by pivots: its formula is too large to build and learn again for each case.
    """
    depth = 0 if lanes == 1 else 2 + (lanes - 1).bit_length()
    return [
        (case, signs)
        for case in cases(pivots)
        for signs in product((-1, 1), repeat=max(0, depth - 2 * case.count(False)))
    ]


def _decoder_bits(encoding: Centralized) -> list[int]:
    """The unknown bits of the decoders, the most constrained decoder first."""
    unknown = ([bit for bit in decoder if abs(bit) != TRUE] for decoder in encoding.decoders)
    return [bit for decoder in sorted(unknown, key=len) for bit in decoder]
