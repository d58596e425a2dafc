"""A logged refutation of the formula for D."""

from collections.abc import Mapping
from typing import Self

from eic_sat.problem.chains import Chain
from eic_sat.problem.solution import DECENTRALIZED
from eic_sat.proofs.formulas.cnf import Formula
from eic_sat.proofs.formulas.columns import Case
from eic_sat.proofs.formulas.decentralized import Decentralized
from eic_sat.proofs.kinds.chain import require_chain
from eic_sat.proofs.refutation import MOST_FORESEEN, Refutation, common_fields
from eic_sat.proofs.scope import Json, Scope, field


class DecentralizedRefutation(Refutation):
    chain: Chain  # the pins
    lacked: Mapping[int, Chain]  # by sender, a chain on blocks that it lacks

    kind, model = "decentralized-refutation", DECENTRALIZED

    def formula(self, own: Scope, case: Case) -> Formula:
        require_chain(own, self.chain)
        self.require_length(len(self.chain), own.problem.size)
        lacked = {sender: self.lacked.get(sender, ()) for sender in own.problem.useful_senders}
        for sender, chain in lacked.items():
            require_chain(own, chain, 1 << sender)
        return Decentralized(
            own.problem, self.length, self.chain, lacked, (), MOST_FORESEEN
        ).formula

    def write(self, scope: Scope) -> Json:
        own = self.numbering.scope(scope)
        lacked = {own.nodes[sender]: own.named(chain) for sender, chain in self.lacked.items()}
        return {"chain": own.named(self.chain), "lacked": lacked, **super().write(scope)}

    @classmethod
    def read(cls, scope: Scope, data: Json) -> Self:
        numbering, length, logs = common_fields(scope, data)
        own, stated = numbering.scope(scope), field(data, "lacked", dict)
        senders = [s for s in own.problem.useful_senders if own.nodes[s] in stated]
        lacked = {sender: own.requests(stated, own.nodes[sender]) for sender in senders}
        return cls(numbering, length, logs, own.requests(data, "chain"), lacked)
