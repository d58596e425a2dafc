"""Climb from the bound by SAT, with each question cut into cubes that workers share."""

from collections.abc import Container
from functools import cache
from itertools import product
from math import inf

from eic_sat.proofs.formulas.centralized import require_plausible
from eic_sat.proofs.witness import Unlogged
from eic_sat.search import tuning
from eic_sat.search.encodings.cubes import WHOLE, Cube, Question, open_cubes
from eic_sat.search.encodings.pins import Pins, tightest
from eic_sat.search.engines.cube_solver import CubeSolver
from eic_sat.search.machinery.cube_facts import ASKED, REFUTED, SPLIT, TAKEN, CubeFact
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.steps import Steps, limited
from eic_sat.search.strategies.pinning import find_pins, known_pins


class Prover:
    """Asks for a code as long as the bound, and raises the bound when there is none.

    With `central`, the question is about C, which bounds the other models too. The longer it takes,
    the more is spent on finding better pins. Workers take up the tightest question that any of them
    has asked, and claim its cubes through facts.
    """

    def __init__(self, state: SearchState, worker: Worker, central: bool) -> None:
        self.state, self.worker, self.central = state, worker, central
        self.solver = CubeSolver(state.reduced, worker.seed + worker.number, worker.most_clauses)
        self._looseness = cache(lambda q: Pins.of(state.reduced, q).looseness(q.length))

    def steps(self) -> Steps[None]:
        state, tuned = self.state, tuning.Prover
        require_plausible(state.reduced, state.lower)
        first, *efforts = tuned.pins_efforts
        yield from find_pins(state, self.central, first)
        spent, chain = 0.0, state.longest_chain
        while not state.closed:
            question = self._question(propose=True)
            steps = self.settle(question)
            try:
                while True:
                    yield (effort := next(steps))
                    spent += effort
                    if searches := bool(efforts) and spent > tuned.pins_patience * efforts[0]:
                        yield from find_pins(state, self.central, efforts.pop(0))
                    propose, chain = searches or chain < state.longest_chain, state.longest_chain
                    if state.lower == question.length and self._question(propose) != question:
                        break
            except StopIteration as end:
                if end.value:
                    return

    def _question(self, propose: bool) -> Question:
        """The tightest that has been asked, unless this worker is to `propose` a much tighter one.

        A question from a checkpoint is never given up.
        """
        state, length = self.state, self.state.lower
        resumed = [q for q in state.proofs.resumed if q[:2] == (self.central, length)]
        asked = [q for q in state.proofs.questions(length, ASKED) if q.central == self.central]
        best = min(resumed or asked, key=lambda q: (self._looseness(q), q), default=None)
        if best is not None and (resumed or not propose):
            return best
        pins = tightest(known_pins(state, self.central, length), length)
        own = pins.question(self.central, length)
        if best is None or self._looseness(own) + tuning.Prover.margin <= self._looseness(best):
            state.post(CubeFact(ASKED, own, WHOLE))
            return own
        return best

    def settle(self, question: Question) -> Steps[bool]:
        """Go on until the bound has passed the length, or return True on finding a code.

        A worker that finds no cube free halves the largest one that another is working on.
        """
        state, worker = self.state, self.worker
        pinned = question.length == len(question.chain)
        # Fixing bits would undo much of what breaking the symmetry gains.
        symmetric = pinned and (yield from self.solver.load(question, ())).symmetric
        few = len(question.cases()) < worker.total and not symmetric
        depth, kept = first_depth(worker.total) * few, [WHOLE] * (symmetric and not worker.lasting)
        while cubes := self.open_cubes(question, depth, kept):
            taken = state.proofs.cubes(TAKEN, question)
            if not (free := [cube for cube in cubes if cube not in taken]):
                cube = min(cubes, key=lambda cube: len(cube[1]))
                if worker.total > 1 and not symmetric and len(cube[1]) < tuning.Prover.most_bits:
                    state.post(CubeFact(SPLIT, question, cube))
                    continue
                free = cubes
            free = [cube for cube in free if self.solver.has_loaded(question, cube[0])] or free
            cube = free[worker.number % len(free)]
            state.post(CubeFact(TAKEN, question, cube))
            if (yield from self._ask(question, cube, cube in kept)):
                return True
        return False

    def open_cubes(self, question: Question, depth: int, kept: Container[Cube] = ()) -> list[Cube]:
        """The cubes that are left. Once there is none, the length is refuted."""
        state, known = self.state, self.state.proofs.cubes
        if state.lower > question.length:
            return []
        cubes = open_cubes(question, known(REFUTED, question), known(SPLIT, question), depth, kept)
        if not cubes:
            state.post(Unlogged(question.length + 1))
        return cubes

    def effort_for(self, cube: Cube) -> float:
        return tuning.Prover.cube_effort if len(cube[1]) < tuning.Prover.most_bits else inf

    def split(self, question: Question, cube: Cube) -> None:
        case, signs = cube
        for more in product((-1, 1), repeat=tuning.Prover.split_bits - 1):
            self.state.post(CubeFact(SPLIT, question, (case, signs + more)))

    def _ask(self, question: Question, cube: Cube, kept: bool) -> Steps[bool | None]:
        state = self.state
        refuted, split = (state.proofs.cubes(status, question) for status in (REFUTED, SPLIT))

        def wanted() -> bool:
            halved = cube in split and not kept
            return state.lower == question.length and cube not in refuted and not halved

        effort = self.effort_for(cube) if self.worker.lasting else inf
        answer = yield from limited(self.solver.solve(question, cube, wanted), effort)
        if answer is None and wanted():
            self.split(question, cube)
        elif answer is False:
            state.post(CubeFact(REFUTED, question, cube))
        elif answer and self.central == state.central:
            state.post(self.solver.code())
        return answer


def first_depth(workers: int) -> int:
    """How often the first case, which takes most of the time, is to be halved."""
    return 0 if workers == 1 else 1 + (workers - 1).bit_length()
