"""Climb from the bound by SAT, with each question cut into cubes that workers share."""

from collections import defaultdict
from collections.abc import Container, Sequence
from contextlib import closing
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

    One that `leaps` asks about the next length when only those two are open, and the bound is slow.
    That leaves the bound to another formula, and either answer narrows the gap.
    """

    def __init__(
        self, state: SearchState, worker: Worker, central: bool, leaps: bool = False
    ) -> None:
        self.leaps, self._spent = leaps, defaultdict[int, float](float)  # effort, by length
        self.state, self.worker, self.central = state, worker, central
        seed = worker.seed + worker.number
        self.solver = CubeSolver(state.reduced, seed, worker.most_clauses, state.logs)
        self._looseness = cache(self.looseness)
        self.efforts: Sequence[float] = tuning.Prover.pins_efforts
        self.margin = tuning.Prover.margin

    def search(self, effort: float) -> Steps[None]:
        """Look for better pins."""
        return find_pins(self.state, self.central, effort)

    def proposal(self, length: int) -> Question:
        pins = tightest(known_pins(self.state, self.central, length), length)
        return pins.question(self.central, length)

    def looseness(self, question: Question) -> int:
        return Pins.of(self.state.reduced, question).looseness(question.length)

    def takes_up(self, question: Question) -> bool:
        return question.central == self.central and not question.orders

    def steps(self) -> Steps[None]:
        state, (first, *efforts) = self.state, self.efforts
        require_plausible(state.reduced, state.lower)
        yield from self.search(first)
        spent, chain = 0.0, state.longest_chain
        while not state.closed:
            question = self._question(propose=True)
            with closing(self.settle(question)) as steps:
                while True:
                    try:
                        yield (effort := next(steps))
                    except StopIteration as end:
                        if end.value and self._is_open(question):  # it can do no more
                            return
                        break
                    spent += effort
                    self._spent[question.length] += effort
                    searches = bool(efforts) and spent > tuning.Prover.pins_patience * efforts[0]
                    if searches:
                        yield from self.search(efforts.pop(0))
                    propose, chain = searches or chain < state.longest_chain, state.longest_chain
                    if self._is_open(question) and self._question(propose) != question:
                        break

    def _is_open(self, question: Question) -> bool:
        return self.state.lower <= question.length < self.state.upper

    def _length(self) -> int:
        lower, upper = self.state.lower, self.state.upper
        slow = self._spent[lower] > tuning.Prover.before_leaping
        return lower + (self.leaps and slow and upper == lower + 2)

    def _question(self, propose: bool) -> Question:
        """The tightest that has been asked, unless this worker is to `propose` a much tighter one.

        A question from a checkpoint is never given up.
        """
        state, length = self.state, self._length()
        resumed = [q for q in state.proofs.resumed if q.length == length and self.takes_up(q)]
        asked = list(filter(self.takes_up, state.proofs.questions(length, ASKED)))
        best = min(resumed or asked, key=lambda q: (self._looseness(q), q), default=None)
        if best is not None and (resumed or not propose):
            return best
        own = self.proposal(length)
        if best is None or self._looseness(own) + self.margin <= self._looseness(best):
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
        symmetric = pinned and bool((yield from self.solver.load(question, ())).posed.automorphisms)
        few = len(question.cases()) < worker.total and not symmetric
        # A logged cube ends with its solver and all that it has learnt, so there the cubes are few.
        first = first_depth(worker.total) - state.logs
        deepest = first if state.logs and not worker.lasting else tuning.Prover.most_bits
        depth, kept = first * few, [WHOLE] * (symmetric and not worker.lasting)
        while cubes := self.open_cubes(question, depth, kept):
            taken = state.proofs.cubes(TAKEN, question)
            if not (free := [cube for cube in cubes if cube not in taken]):
                cube = min(cubes, key=lambda cube: len(cube[1]))
                if worker.total > 1 and not symmetric and len(cube[1]) < deepest:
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
        if not self._is_open(question):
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
            return self._is_open(question) and cube not in refuted and not halved

        effort = self.effort_for(cube) if self.worker.lasting else inf
        yield from self.solver.load(question, cube[0])
        state.asking = True
        try:
            answer = yield from limited(self.solver.solve(question, cube, wanted), effort)
        finally:
            state.asking = False
        if answer is None and wanted():
            self.split(question, cube)
        elif answer is False:
            state.post(CubeFact(REFUTED, question, cube, self.solver.refutation(cube)))
        elif answer and self.central == state.central:
            state.post(self.solver.code())
        return answer


def first_depth(workers: int) -> int:
    """How often the first case, which takes most of the time, is to be halved."""
    return 0 if workers == 1 else 1 + (workers - 1).bit_length()
