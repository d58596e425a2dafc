"""Logged refutations of the formulas for coded blocks: of C with a chain's pins, of D and of T."""

from typing import Self

from eic_sat.problem.argument import Lines
from eic_sat.problem.chains import Order
from eic_sat.problem.solution import CENTRALIZED, MODELS, TASK
from eic_sat.proofs.formulas.cnf import Formula
from eic_sat.proofs.formulas.coded import CodedCentralized, CodedShares, chain_basis
from eic_sat.proofs.formulas.columns import Case
from eic_sat.proofs.refutation import MOST_FORESEEN, Refutation, common_fields
from eic_sat.proofs.scope import Json, Rejected, Scope, field
from eic_sat.proofs.witness import refuted


class CodedRefutation(Refutation):
    refuted: str  # the model that the formula is for
    order: Order = ()  # of the chain that pins it, in C

    kind, coded = "coded-refutation", True

    def bound(self, scope: Scope) -> int:
        if self.refuted not in MODELS[: MODELS.index(scope.model) + 1]:
            raise Rejected(
                f"a refutation for coded blocks proves nothing in the {scope.model} model"
            )
        return super().bound(scope)

    def enough(self, own: Scope) -> int:
        """In T, the requests for one block may each take a message from another sender."""
        return max(own.problem.size, own.problem.request_count * (self.refuted == TASK))

    def explain(self, scope: Scope) -> Lines:
        return refuted(scope, self.words, self.length, scope.problem.request_count, self.refuted)

    def formula(self, own: Scope, case: Case) -> Formula:
        spans = own.problem.spans
        if self.refuted != CENTRALIZED:
            return CodedShares(spans, self.length, self.refuted == TASK, MOST_FORESEEN).formula
        self.require_length(len(chain_basis(spans, self.order)[1]), own.problem.size)
        return CodedCentralized(spans, self.length, self.order, MOST_FORESEEN).formula

    def write(self, scope: Scope) -> Json:
        order = self.numbering.scope(scope).nodes.listed(self.order)
        return {"model": self.refuted, "order": order, **super().write(scope)}

    @classmethod
    def read(cls, scope: Scope, data: Json) -> Self:
        numbering, length, logs = common_fields(scope, data)
        order = numbering.scope(scope).nodes.numbers(field(data, "order", list))
        return cls(numbering, length, logs, field(data, "model", str), order)
