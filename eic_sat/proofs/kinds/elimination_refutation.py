"""A logged refutation of the formula for C that eliminates several chains."""

from collections.abc import Sequence
from typing import Self

from eic_sat.problem.chains import Chain, is_chain
from eic_sat.proofs.formulas.cnf import Formula
from eic_sat.proofs.formulas.columns import Case
from eic_sat.proofs.formulas.elimination import Elimination
from eic_sat.proofs.kinds.chain import require_chain
from eic_sat.proofs.refutation import MOST_FORESEEN, Refutation, common_fields
from eic_sat.proofs.scope import Json, Rejected, Scope, field

_MOST_CHAINS = 100


class EliminationRefutation(Refutation):
    orders: Sequence[Chain]  # each is a chain, from either of its ends

    kind = "elimination-refutation"

    def formula(self, own: Scope, case: Case) -> Formula:
        if not 0 < len(self.orders) <= _MOST_CHAINS:
            raise Rejected(f"it must eliminate from 1 to {_MOST_CHAINS} chains")
        for order in self.orders:
            require_chain(own, order if is_chain(own.problem, order) else order[::-1])
            self.require_length(len(order), own.problem.size)
        return Elimination(own.problem, self.length, self.orders, MOST_FORESEEN).formula

    def write(self, scope: Scope) -> Json:
        orders = map(self.numbering.scope(scope).named, self.orders)
        return {"orders": list(orders), **super().write(scope)}

    @classmethod
    def read(cls, scope: Scope, data: Json) -> Self:
        numbering, length, logs = common_fields(scope, data)
        own = numbering.scope(scope)
        orders = [own.requests({"requests": order}) for order in field(data, "orders", list)]
        return cls(numbering, length, logs, orders)
