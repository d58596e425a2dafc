"""Solve the cubes of one question after another, keeping what was learnt within a case."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from eic_sat.problem.code import Code
from eic_sat.problem.masks import Problem
from eic_sat.proofs.formulas.centralized import Centralized
from eic_sat.proofs.formulas.columns import Case
from eic_sat.search.encodings.cubes import Cube, Question, split_bits
from eic_sat.search.encodings.lex_leader import break_automorphisms
from eic_sat.search.encodings.pins import Pins
from eic_sat.search.engines.sat import SatSolver, building_effort
from eic_sat.search.heuristics.chain_search import lacked_chains
from eic_sat.search.steps import Steps

_LEAN = {"vivify": 0, "subsume": 0, "probe": 0, "chrono": 0}  # these pay only on symmetric graphs
_FOCUSED = {**_LEAN, "stabilize": 0, "rephase": 0, "walk": 0, "restartint": 10}


def options_for(central: bool) -> dict[str, int]:
    """The settings of CaDiCaL that refute quickest, for C or else for D."""
    return _LEAN if central else _FOCUSED


class Loaded(NamedTuple):
    key: tuple[Question, Case]
    pins: Pins
    encoding: Centralized
    solver: SatSolver
    symmetric: bool
    bits: list[int]


class CubeSolver:
    """With `most_clauses` it runs in the caller's process, and so keeps its steps short."""

    def __init__(self, problem: Problem, seed: int, most_clauses: int | None = None) -> None:
        self.problem, self._seed, self._most_clauses = problem, seed % 2**30, most_clauses
        self._loaded: Loaded | None = None
        self._lacked = cache(lambda: lacked_chains(problem))

    def load(self, question: Question, case: Case) -> Steps[Loaded]:
        if self._loaded is None or not self.has_loaded(question, case):
            self._loaded, first = None, self._loaded is None  # two formulas may not fit at once
            pins = Pins.of(self.problem, question)
            # A long step is paid for in advance, so that other strategies have their turn first.
            if not question.central and first:
                yield building_effort(pins.size(question.length, None, self._most_clauses)) / 4
            lacked = None if question.central else self._lacked()
            yield building_effort(pins.size(question.length, lacked, self._most_clauses))
            encoding = pins.encoding(question.length, lacked, case, self._most_clauses)
            may_break = question.central and self._most_clauses is None and not case
            symmetric = may_break and break_automorphisms(encoding) > 0
            options = {} if symmetric else options_for(question.central)
            solver = SatSolver(encoding.formula, {**options, "seed": self._seed})
            self._loaded = Loaded(
                (question, case), pins, encoding, solver, symmetric, split_bits(encoding)
            )
        return self._loaded

    def has_loaded(self, question: Question, case: Case) -> bool:
        return self._loaded is not None and self._loaded.key == (question, case)

    def solve(
        self, question: Question, cube: Cube, wanted: Callable[[], bool] = lambda: True
    ) -> Steps[bool | None]:
        """Whether the cube holds a code; None when the answer stopped being `wanted`."""
        case, signs = cube
        *_, solver, _, bits = yield from self.load(question, case)
        solver.drop_clauses()
        assumed = [sign * bit for sign, bit in zip(signs, bits, strict=False)]
        return (yield from solver.steps(assumed, wanted))

    def code(self) -> Code:
        """The code that was just found."""
        if self._loaded is None:
            raise ValueError("no cube was solved")
        return self._loaded.pins.code(self._loaded.encoding, self._loaded.solver.model())
