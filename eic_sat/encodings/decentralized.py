"""The decentralized model: a centralized code spanned by what single nodes can send.

See encodings/decentralized.md.
"""

from collections.abc import Mapping, Sequence

from eic_sat.bounds.chain import Chain, find_chain
from eic_sat.encodings.centralized import Centralized
from eic_sat.encodings.cnf import FALSE, TRUE, vector
from eic_sat.encodings.columns import Case, Vector, echelon
from eic_sat.gf2 import Span, bits, combination
from eic_sat.problem import Code, Problem, Row


def lacked_chains(problem: Problem) -> dict[int, Chain]:
    """For each useful sender, a chain among the blocks that it lacks."""
    width = 16 if 8 < problem.size <= 64 else 2
    return {
        sender: find_chain(problem, width, problem.everything & ~problem.has[sender])
        for sender in problem.useful_senders
    }


class Decentralized(Centralized):
    """Satisfiable exactly when a decentralized code of `length` messages exists (in this case).

    `lacked` gives, for every useful sender, a chain on blocks that it lacks.
    """

    def __init__(
        self,
        problem: Problem,
        length: int,
        chain: Chain,
        lacked: Mapping[int, Chain],
        case: Case = (),
    ) -> None:
        super().__init__(problem, length, chain, case)
        self.offers: list[tuple[int, Vector]] = []
        for sender in problem.useful_senders:
            held = problem.has[sender]
            fixed = sum(not held >> pin & 1 for pin in self.columns.pinned)
            dimension = min(length - max(fixed, len(lacked[sender])), held.bit_count())
            self.offers += [(sender, offer) for offer in self._offers(sender, dimension)]
        self._span()

    def _offers(self, sender: int, dimension: int) -> list[Vector]:
        """A basis, in echelon form, of some of the row combinations that the sender can send."""
        offers = [self.columns.combination(sender) for _ in range(dimension)]
        if len(offers) > 1:
            echelon(self.formula, offers)
        return offers

    def _span(self) -> None:
        """Each row is a sum of offers."""
        entries = [[offer[row] for _, offer in self.offers] for row in range(self.length)]
        for row in range(self.length):
            self.formula.add(*entries[row])
            weights = [self.formula.new() for _ in self.offers]
            for other, column in enumerate(entries):
                self.formula.dot(weights, column, TRUE if other == row else FALSE)

    def code(self, model: Sequence[int]) -> Code:
        rows, span = self.rows(model), Span()
        offered = [(sender, combination(vector(model, y), rows)) for sender, y in self.offers]
        offered.sort(key=lambda offer: offer[1].bit_count())
        return [Row(sender, tuple(bits(blocks))) for sender, blocks in offered if span.add(blocks)]
