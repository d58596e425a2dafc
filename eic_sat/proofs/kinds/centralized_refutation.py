"""A logged refutation of the formula for C, and what all refutations share."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Self

from eic_sat.base import limits
from eic_sat.base.labels import described
from eic_sat.problem.chains import Chain
from eic_sat.problem.code import Pair
from eic_sat.proofs.formulas.centralized import Centralized
from eic_sat.proofs.formulas.cnf import Formula
from eic_sat.proofs.kinds.chain import require_chain
from eic_sat.proofs.scope import Json, Rejected, Scope, field
from eic_sat.proofs.witness import REFUTATION, Witness

# A size is foreseen from above. A stored proof must check whenever its formula really fits.
MOST_FORESEEN = 10 * limits.MAX_CLAUSES


class Refutation(Witness):
    """The proof that a formula for `length` messages has no model, as a certificate packs it.

    The formula is about the `requests`, in sorted order. All other fields have those numbers.
    """

    requests: Sequence[Pair]
    length: int
    proof: str

    words = REFUTATION

    @abstractmethod
    def formula(self, own: Scope) -> Formula:
        """Check the other premises, and build it. Raises Rejected."""

    def bound(self, scope: Scope) -> int:
        own = sorted_scope(scope, self.requests)
        # The formulas ask for full rank, which is no loss only below the number of blocks.
        self.require_length(0, own.problem.size)
        if scope.refuter is not None and (fault := scope.refuter(self.formula(own), self.proof)):
            raise Rejected(f"the proof against length {self.length} fails: {fault}")
        return self.length + 1

    def require_length(self, least: int, beyond: int) -> None:
        if not least <= self.length < beyond:
            raise Rejected(f"it refutes the length {described(self.length)}, which is out of range")

    def write(self, scope: Scope) -> Json:
        return {"length": self.length, "requests": scope.named(self.requests), "proof": self.proof}


class CentralizedRefutation(Refutation):
    chain: Chain  # the pins

    kind = "centralized-refutation"

    def formula(self, own: Scope) -> Formula:
        require_chain(own, self.chain)
        self.require_length(len(self.chain), own.problem.size)
        return Centralized(own.problem, self.length, self.chain, most_clauses=MOST_FORESEEN).formula

    def write(self, scope: Scope) -> Json:
        return {
            "chain": sorted_scope(scope, self.requests).named(self.chain),
            **super().write(scope),
        }

    @classmethod
    def read(cls, scope: Scope, data: Json) -> Self:
        requests, length, proof = common_fields(scope, data)
        return cls(requests, length, proof, sorted_scope(scope, requests).requests(data, "chain"))


def sorted_scope(scope: Scope, requests: Sequence[Pair]) -> Scope:
    return scope.with_requests(requests).in_sorted_order()


def common_fields(scope: Scope, data: Json) -> tuple[list[Pair], int, str]:
    return scope.requests(data), field(data, "length", int), field(data, "proof", str)
