"""Prove C or D by SAT, climbing from the bound."""

from collections.abc import Hashable
from itertools import product
from typing import NamedTuple

from eic_sat.solver.bounds.bound import CHAIN, REFUTATION, Bound
from eic_sat.solver.encodings.centralized import Centralized, require_plausible
from eic_sat.solver.encodings.cnf import TRUE
from eic_sat.solver.encodings.columns import Case, cases
from eic_sat.solver.encodings.lex_leader import break_automorphisms
from eic_sat.solver.encodings.pins import Pins, candidate_pins, tightest
from eic_sat.solver.engines.sat import SatSolver, building_effort
from eic_sat.solver.heuristics.chain_search import lacked_chains
from eic_sat.solver.search.state import Fact, SearchState, Worker
from eic_sat.solver.steps import Steps, limited

_LEAN = {"vivify": 0, "subsume": 0, "probe": 0}  # they pay only on symmetric graphs
_FOCUSED = {**_LEAN, "stabilize": 0, "chrono": 0, "rephase": 0, "walk": 0, "restartint": 10}
Cube = tuple[Case, tuple[int, ...]]  # a case, and the signs of some decoder bits in it


class ProverParameters(NamedTuple):
    pins_effort: float = 0.01
    inline_pins_effort: float = 0.001
    whole_effort: float = 0.05  # spent on the whole question before it is cut into cubes


_DEFAULTS = ProverParameters()


def prove(
    state: SearchState, worker: Worker, parameters: ProverParameters = _DEFAULTS
) -> Steps[None]:
    return _Prover(state, worker, state.central, parameters).steps()


def bound_by_c(state: SearchState, worker: Worker) -> Steps[None]:
    """Raise the bound of D or T to C, whose formula is smaller. This worker takes every cube."""
    return _Prover(state, worker._replace(number=0, total=1), True, _DEFAULTS).steps()


class _Loaded(NamedTuple):
    key: Hashable
    encoding: Centralized
    solver: SatSolver
    symmetric: bool


class _Prover:
    """Asks for a code as long as the bound, and raises the bound when there is none.

    With `central`, the question is about C, which bounds the other models too. A hard question
    is split into cubes. Every worker derives the same ones, and they are claimed through facts.
    """

    def __init__(
        self, state: SearchState, worker: Worker, central: bool, parameters: ProverParameters
    ) -> None:
        self.state, self.worker, self.central = state, worker, central
        self.parameters = parameters
        self._loaded: _Loaded | None = None

    def steps(self) -> Steps[None]:
        state, problem = self.state, self.state.reduced
        require_plausible(problem, state.lower)
        tuned = self.parameters
        effort = tuned.inline_pins_effort if self.worker.inline else tuned.pins_effort
        candidates = yield from candidate_pins(problem, self.central, effort)
        state.post(Bound(len(candidates[0].chain), CHAIN))
        self.lacked = None if self.central or state.closed else lacked_chains(problem)
        while not state.closed:
            length = state.lower
            if (yield from self._settle(tightest(candidates, length), length)):
                return

    def _settle(self, pins: Pins, length: int) -> Steps[bool]:
        """Go on until the bound has passed `length`, or return True on finding a code."""
        state, worker = self.state, self.worker
        question = self.central, length, tuple(pins.chain), pins.transposed
        cubes = _cubes(length - len(pins.chain) if self.central else 0, worker.total)
        if (
            length == len(pins.chain)
            and (yield from self._load(pins, length, (), question)).symmetric
        ):
            cubes = [((), ())]  # fixing bits would undo much of what breaking the symmetry gains
        if len(cubes) > 1 and worker.number == 0:
            whole = self._ask(pins, length, ((), ()), question)
            if (yield from limited(whole, self.parameters.whole_effort)):
                return True
        while state.lower == length:
            cubes = [cube for cube in cubes if ("refuted", question, cube) not in state.facts]
            if not cubes:
                state.post(Bound(length + 1, REFUTATION))
                break
            free = [cube for cube in cubes if ("taken", question, cube) not in state.facts]
            cube = (free or cubes)[worker.number % len(free or cubes)]
            state.post(Fact(("taken", question, cube)))
            if (yield from self._ask(pins, length, cube, question)):
                return True
        return False

    def _load(self, pins: Pins, length: int, case: Case, question: Hashable) -> Steps[_Loaded]:
        """The solver of a case, which keeps what it has learnt from one cube to the next."""
        if self._loaded is None or self._loaded.key != (question, case):
            encoding = pins.encoding(length, self.lacked, case, self.worker.most_clauses)
            may_break = self.central and not self.worker.inline and not case
            symmetric = may_break and break_automorphisms(encoding) > 0
            options = {} if symmetric else _LEAN if self.central else _FOCUSED
            seed = (self.worker.seed + self.worker.number) % 2**30
            solver = SatSolver(encoding.formula, {**options, "seed": seed})
            self._loaded = _Loaded((question, case), encoding, solver, symmetric)
            yield building_effort(encoding.formula)
        return self._loaded

    def _ask(self, pins: Pins, length: int, cube: Cube, question: Hashable) -> Steps[bool | None]:
        state, (case, signs), refuted = self.state, cube, ("refuted", question, cube)
        _, encoding, solver, _ = yield from self._load(pins, length, case, question)
        assumed = [sign * bit for sign, bit in zip(signs, _decoder_bits(encoding), strict=False)]
        answer = yield from solver.steps(
            assumed, wanted=lambda: state.lower == length and refuted not in state.facts
        )
        if answer is False:
            state.post(Fact(refuted) if case or signs else Bound(length + 1, REFUTATION))
        elif answer and self.central == state.central:
            state.post(pins.code(encoding, solver.model()))
        return answer


def _cubes(pivots: int, workers: int) -> list[Cube]:
    """The first cases take most of the time, so several workers cut them finer.

    D is not split by pivots: its formula is too large to build and learn again for each case.
    """
    depth = 0 if workers == 1 else 2 + (workers - 1).bit_length()
    return [
        (case, signs)
        for case in cases(pivots)
        for signs in product((-1, 1), repeat=max(0, depth - 2 * case.count(False)))
    ]


def _decoder_bits(encoding: Centralized) -> list[int]:
    """The unknown bits of the decoders, the most constrained decoder first."""
    unknown = ([bit for bit in decoder if abs(bit) != TRUE] for decoder in encoding.decoders)
    return [bit for decoder in sorted(unknown, key=len) for bit in decoder]
