"""Solve the cubes of one question after another, keeping what was learnt within a case."""

from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from eic_sat.errors import InternalError, TooLargeError
from eic_sat.problem.code import Code
from eic_sat.problem.masks import Problem
from eic_sat.proofs.formulas.cnf import require_room
from eic_sat.proofs.formulas.columns import Case
from eic_sat.proofs.formulas.elimination import elimination_size
from eic_sat.search.encodings.cubes import Cube, Question
from eic_sat.search.encodings.pins import Pins
from eic_sat.search.encodings.posing import Posed, eliminated, pinned
from eic_sat.search.engines.sat import SatSolver, building_effort
from eic_sat.search.heuristics.chain_search import lacked_chains
from eic_sat.search.steps import Steps

if TYPE_CHECKING:
    from eic_sat.proofs.refutation import Refutation

_LEAN = {"vivify": 0, "subsume": 0, "probe": 0, "chrono": 0}  # these pay only on symmetric graphs
_FOCUSED = {**_LEAN, "stabilize": 0, "rephase": 0, "walk": 0, "restartint": 10}


class Loaded(NamedTuple):
    question: Question
    case: Case
    posed: Posed
    solver: SatSolver


class CubeSolver:
    """It refuses a formula that could pass `most_clauses`."""

    def __init__(
        self, problem: Problem, seed: int, most_clauses: int | None = None, logs: bool = False
    ) -> None:
        self.problem, self._seed, self._most_clauses = problem, seed % 2**30, most_clauses
        self.logs = logs
        self._loaded: Loaded | None = None
        self._lacked = cache(lambda: lacked_chains(problem))

    def load(self, question: Question, case: Case) -> Steps[Loaded]:
        if self._loaded is None or not self.has_loaded(question, case):
            self._loaded = None  # two formulas may not fit at once
            posed = yield from self._posed(question, case)
            lean = _LEAN if question.central else _FOCUSED
            options = {**({} if posed.automorphisms else lean), "seed": self._seed}
            self._loaded = Loaded(
                question, case, posed, SatSolver(posed.formula, options, self.logs)
            )
        return self._loaded

    def _posed(self, question: Question, case: Case) -> Steps[Posed]:
        """A long step is paid for in advance, so that other strategies have their turn first."""
        problem, length, most = self.problem, question.length, self._most_clauses
        if question.orders:
            require_room(size := elimination_size(problem, length, question.orders), most)
            yield building_effort(size)
            return eliminated(problem, question, most)
        pins = Pins.of(problem, question)
        if not question.central and not self._lacked.cache_info().currsize:
            yield building_effort(pins.size(length, None, most)) / 4
        lacked = None if question.central else self._lacked()
        yield building_effort(pins.size(length, lacked, most))
        return pinned(problem, question, case, lacked, most)

    def has_loaded(self, question: Question, case: Case) -> bool:
        return self._loaded is not None and self._loaded[:2] == (question, case)

    def solve(
        self, question: Question, cube: Cube, wanted: Callable[[], bool] = lambda: True
    ) -> Steps[bool | None]:
        """Whether the cube holds a code; None when the answer stopped being `wanted`."""
        *_, solver = yield from self.load(question, cube[0])
        solver.drop_clauses()
        return (yield from solver.steps(self._assumed(cube), wanted))

    def code(self) -> Code:
        """The code that was just found."""
        return self._last().posed.code(self._last().solver.model())

    def refutation(self, cube: Cube) -> "Refutation | str | None":
        """Where logs are kept, that of the cube that was just refuted, or why there is none.

        It speaks of the problem that the question's pins pose. The solver is spent after this.
        """
        if not self.logs:
            return None
        from eic_sat.proofs.kinds.centralized_refutation import CentralizedRefutation
        from eic_sat.proofs.kinds.decentralized_refutation import DecentralizedRefutation
        from eic_sat.proofs.kinds.elimination_refutation import EliminationRefutation
        from eic_sat.proofs.logs import Log
        from eic_sat.proofs.refutation import Numbering

        (question, case, posed, solver), assumed = self._last(), self._assumed(cube)
        self._loaded = None
        try:
            logs = [Log(case, assumed, solver.proof(assumed))]
        except TooLargeError as error:
            return str(error)
        problem, chain = Pins.of(self.problem, question).posed(question.central)
        common = Numbering(problem.requests, range(problem.node_count)), question.length, logs
        if question.orders:
            return EliminationRefutation(*common, question.orders)
        if question.central:
            return CentralizedRefutation(*common, chain, posed.automorphisms)
        return DecentralizedRefutation(*common, chain, self._lacked())

    def _assumed(self, cube: Cube) -> tuple[int, ...]:
        return tuple(
            sign * bit for sign, bit in zip(cube[1], self._last().posed.bits, strict=False)
        )

    def _last(self) -> Loaded:
        if self._loaded is None:
            raise InternalError("internal error: no cube was solved")
        return self._loaded
