"""A logged refutation of the pinned formula for C."""

from collections.abc import Sequence
from typing import Self

from eic_sat.problem.chains import Chain
from eic_sat.proofs.formulas.automorphisms import are_breakable, break_automorphisms
from eic_sat.proofs.formulas.centralized import Centralized
from eic_sat.proofs.formulas.cnf import Formula
from eic_sat.proofs.formulas.columns import Case
from eic_sat.proofs.kinds.chain import require_chain
from eic_sat.proofs.refutation import MOST_FORESEEN, Refutation, common_fields
from eic_sat.proofs.scope import Json, Rejected, Scope, field


class CentralizedRefutation(Refutation):
    chain: Chain  # the pins
    automorphisms: Sequence[Sequence[int]] = ()  # that the formula breaks; each block's image

    kind = "centralized-refutation"

    def formula(self, own: Scope, case: Case) -> Formula:
        require_chain(own, self.chain)
        self.require_length(len(self.chain) + sum(case), own.problem.size)
        encoding = Centralized(
            own.problem, self.length, self.chain, case, most_clauses=MOST_FORESEEN
        )
        if self.automorphisms:
            if case or not are_breakable(encoding, self.automorphisms):
                raise Rejected("it breaks a symmetry that the question does not have")
            break_automorphisms(encoding, self.automorphisms)
        return encoding.formula

    def write(self, scope: Scope) -> Json:
        own = self.numbering.scope(scope)
        data: Json = {"chain": own.named(self.chain)}
        if self.automorphisms:
            data["automorphisms"] = list(map(own.blocks.listed, self.automorphisms))
        return data | super().write(scope)

    @classmethod
    def read(cls, scope: Scope, data: Json) -> Self:
        numbering, length, logs = common_fields(scope, data)
        own = numbering.scope(scope)
        images = field(data, "automorphisms", list) if "automorphisms" in data else []
        return cls(
            numbering,
            length,
            logs,
            own.requests(data, "chain"),
            list(map(own.blocks.numbers, images)),
        )
