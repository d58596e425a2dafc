"""The decentralized model: a centralized code spanned by what single nodes can send.

See encodings/decentralized.md.
"""

from collections.abc import Mapping, Sequence

from eic_sat.algebra.fields import Echelon, field_of
from eic_sat.algebra.gf2 import mask_of
from eic_sat.errors import require
from eic_sat.problem.chains import Chain, is_chain
from eic_sat.problem.code import Code, row_of
from eic_sat.problem.masks import Problem
from eic_sat.proofs.formulas.centralized import Centralized, centralized_size
from eic_sat.proofs.formulas.cnf import FALSE, TRUE, dot_size, require_room
from eic_sat.proofs.formulas.columns import Case, Vector, combinations_size, echelon, echelon_size
from eic_sat.proofs.formulas.fields import growth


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
        most_clauses: int | None = None,
    ) -> None:
        require(problem.is_sendable, "every needed block has a sender")
        for sender in problem.useful_senders:
            require(is_chain(problem, lacked[sender], 1 << sender), "a sender lacks its chain")
        require_room(decentralized_size(problem, length, chain, lacked), most_clauses)
        super().__init__(problem, length, chain, case, most_clauses=most_clauses)
        self.offers: list[tuple[int, Vector]] = []
        for sender, dimension in _dimensions(problem, length, self.columns.pinned, lacked):
            self.offers += [(sender, offer) for offer in self._offers(sender, dimension)]
        self._span()

    def _offers(self, sender: int, dimension: int) -> list[Vector]:
        """A basis, in echelon form, of some of the row combinations that the sender can send."""
        offers = [self.columns.combination(sender) for _ in range(dimension)]
        if len(offers) > 1 or self.formula.field > 2:
            echelon(self.formula, offers)
        return offers

    def _span(self) -> None:
        """Each row is a sum of offers."""
        entries = [[offer[row] for _, offer in self.offers] for row in range(self.length)]
        for row in range(self.length):
            self.formula.add(*entries[row])
            weights = [self.formula.element() for _ in self.offers]
            for other, column in enumerate(entries):
                self.formula.dot(weights, column, TRUE if other == row else FALSE)

    def code(self, model: Sequence[int]) -> Code:
        field, width, rows = field_of(self.problem.field), self.problem.size, self.rows(model)
        offered = [
            (sender, field.combination(self.formula.values(model, offer), rows, width))
            for sender, offer in self.offers
        ]
        offered.sort(key=lambda offer: -offer[1].count(0))
        span = Echelon(field, width)
        return [row_of(vector, sender) for sender, vector in offered if span.add(vector)]


def decentralized_size(
    problem: Problem, length: int, chain: Chain, lacked: Mapping[int, Chain]
) -> int:
    """At most how many clauses the formula has, found without building it."""
    dimensions = _dimensions(problem, length, [block for _, block in chain], lacked)
    offers = combinations_size(problem, length, chain, dimensions)
    bases = sum(echelon_size(count, length, count) for _, count in dimensions)
    pins = [problem.holders[block] for _, block in chain] + [-1] * (length - len(chain))
    terms = (sum(count for s, count in dimensions if holders >> s & 1) for holders in pins)
    spanning = length * (1 + sum(map(dot_size, terms)))
    unknowns = 0 if problem.field == 2 else 2 * length * sum(count for _, count in dimensions)
    own = (offers + bases + spanning + unknowns) * growth(problem.field)
    return centralized_size(problem, length, chain) + own


def _dimensions(
    problem: Problem, length: int, pinned: Sequence[int], lacked: Mapping[int, Chain]
) -> list[tuple[int, int]]:
    """How many independent offers each sender can make."""
    pins, found = mask_of(pinned), []
    for sender in problem.useful_senders:
        held = problem.has[sender]
        independent = max((pins & ~held).bit_count(), len(lacked[sender]))
        found.append((sender, max(0, min(length - independent, held.bit_count()))))
    return found
