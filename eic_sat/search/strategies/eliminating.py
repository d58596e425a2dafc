"""Climb from the bound for C with the formula that eliminates several chains."""

from eic_sat.problem.chains import Chain, is_chain
from eic_sat.proofs.kinds.chain import Turns
from eic_sat.search import tuning
from eic_sat.search.encodings.cubes import Question
from eic_sat.search.encodings.pin_search import candidate_pins, differing, longest_first, views_of
from eic_sat.search.encodings.pins import Pins
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.steps import Steps
from eic_sat.search.strategies.climbing import Prover


class Eliminator(Prover):
    """It keeps far more chains to choose from than the other searches need."""

    def __init__(self, state: SearchState, worker: Worker) -> None:
        super().__init__(state, worker, central=True)
        self.efforts, self.margin = tuning.Elimination.efforts, tuning.Elimination.margin
        self._pool: list[Pins] = []
        problem = state.reduced
        self._worth = problem.arc_count // problem.request_count + tuning.Pins.worth

    def search(self, effort: float) -> Steps[None]:
        problem = self.state.reduced
        found = yield from candidate_pins(
            views_of(problem, True), effort, kept=tuning.Elimination.pool
        )
        self.state.post(Turns(found[0].turns(problem)))
        self._pool = longest_first([*found, *self._pool])
        yield 1e-5 * len(self._pool)

    def proposal(self, length: int) -> Question:
        problem = self.state.reduced
        chosen = differing(
            self._pool,
            lambda pins: self._merit(pins.chain, pins.transposed),
            tuning.Elimination.chains,
        )
        return Question(True, length, (), False, tuple(pins.order(problem) for pins in chosen))

    def looseness(self, question: Question) -> int:
        problem = self.state.reduced
        return -sum(self._merit(order, not is_chain(problem, order)) for order in question.orders)

    def takes_up(self, question: Question) -> bool:
        return bool(question.orders)

    def _merit(self, chain: Chain, transposed: bool) -> int:
        """A chain is worth more, the fewer unknowns it multiplies by."""
        problem = self.state.reduced
        if transposed:
            unknowns = [problem.has[problem.requests[block][0]] for _, block in chain]
        else:
            unknowns = [problem.holders[block] for _, block in chain]
        return self._worth * len(chain) - sum(map(int.bit_count, unknowns))
