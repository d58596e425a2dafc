"""A bound for T from chains within each sender's blocks.

What is left of a chain in a task is a chain. So a sender sends at least as many messages as its
task has requests of any one of its chains, and so the mean of that over its chains. Wherever a
request is served, it costs the share of that sender's chains that hold it.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Self

from eic_sat.algebra.gf2 import bits
from eic_sat.errors import require
from eic_sat.problem.chains import Order, chain_of
from eic_sat.problem.code import Pair
from eic_sat.problem.solution import TASK
from eic_sat.proofs.scope import Json, Rejected, Scope, field
from eic_sat.proofs.witness import Witness


class SenderChains(Witness):
    orders: Mapping[int, Sequence[Order]]  # each sender has the same number of them, or none

    kind, model, words = "sender-chains", TASK, "each sender's chains"

    def bound(self, scope: Scope) -> Fraction:
        problem, count = scope.problem, max(map(len, self.orders.values()), default=0)
        require(problem.is_sendable, "every needed block has a sender")
        if any(len(own) not in (0, count) for own in self.orders.values()):
            raise Rejected("its senders have different numbers of chains")
        uses: dict[int, Counter[Pair]] = {sender: Counter() for sender in bits(problem.senders)}
        for sender, own in self.orders.items():
            task = problem.with_blocks(bits(problem.has[sender]))
            chains = Counter(request for order in own for request in chain_of(task, order))
            uses[sender] = Counter({(u, task.origin[b]): times for (u, b), times in chains.items()})
        total = sum(
            min(uses[s][node, block] for s in bits(problem.holders[block] & problem.senders))
            for node, block in problem.requests
        )
        return Fraction(total, count or 1)

    def write(self, scope: Scope) -> Json:
        listed = scope.nodes.listed
        return {
            "orders": {scope.nodes[s]: list(map(listed, own)) for s, own in self.orders.items()}
        }

    @classmethod
    def read(cls, scope: Scope, data: Json) -> Self:
        stated, nodes = field(data, "orders", dict), scope.nodes
        return cls({nodes.number(s): [*map(nodes.numbers, field(stated, s, list))] for s in stated})
