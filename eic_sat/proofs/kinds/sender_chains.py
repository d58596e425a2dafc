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
from eic_sat.problem.argument import Lines, formula, named, steps
from eic_sat.problem.chains import Chain, Order, chain_of
from eic_sat.problem.code import Pair
from eic_sat.problem.masks import Problem
from eic_sat.problem.solution import TASK
from eic_sat.problem.words import counted
from eic_sat.proofs.kinds.chain import chain_lines
from eic_sat.proofs.scope import Json, Rejected, Scope, field
from eic_sat.proofs.witness import Witness


class SenderChains(Witness):
    orders: Mapping[int, Sequence[Order]]  # each sender has the same number of them, or none

    kind, model, words = "sender-chains", TASK, "each sender's chains"

    def bound(self, scope: Scope) -> Fraction:
        return Fraction(sum(self._costs(scope.problem).values()), self._count or 1)

    @property
    def _count(self) -> int:
        return max(map(len, self.orders.values()), default=0)

    def _chains(self, problem: Problem, sender: int) -> list[Chain]:
        task = problem.with_blocks(bits(problem.has[sender]))
        chains = (chain_of(task, order) for order in self.orders[sender])
        return [[(node, task.origin[block]) for node, block in chain] for chain in chains]

    def _costs(self, problem: Problem) -> dict[Pair, int]:
        """For each request, the fewest chains that it is in at any sender that could serve it."""
        require(problem.is_sendable, "every needed block has a sender")
        if any(len(own) not in (0, self._count) for own in self.orders.values()):
            raise Rejected("its senders have different numbers of chains")
        uses: dict[int, Counter[Pair]] = {sender: Counter() for sender in bits(problem.senders)}
        for sender in self.orders:
            uses[sender] = Counter(r for chain in self._chains(problem, sender) for r in chain)
        return {
            (node, block): min(
                uses[s][node, block] for s in bits(problem.holders[block] & problem.senders)
            )
            for node, block in problem.requests
        }

    def explain(self, scope: Scope) -> Lines:
        problem, count = scope.problem, self._count
        yield (
            "A sender needs a message for each request of a chain that it serves. Each sender "
            f"here has {counted(count, 'chain')} among its own blocks, so it sends at least the "
            "mean of that over them."
        )
        chains = (
            [f"A chain of {named(scope.nodes[sender])}:", *chain_lines(scope, chain, 12)]
            for sender in self.orders
            for chain in self._chains(problem, sender)
        )
        yield from steps(chains, sum(map(len, self.orders.values())), "chains", 16)
        yield (
            "Count for each request the fewest chains that it is in at any sender that could "
            "serve it:"
        )
        times = sorted(Counter(self._costs(problem).values()).items())
        lines = ([f"{counted(n, 'request')} in {counted(k, 'chain')}."] for k, n in times)
        yield from steps(lines, len(times), "counts")
        total = sum(k * n for k, n in times)
        yield (
            "Whoever serves them, that makes "
            f"{formula(f'{total} / {count or 1} = {self.bound(scope)}')}."
        )

    def write(self, scope: Scope) -> Json:
        listed = scope.nodes.listed
        return {
            "orders": {scope.nodes[s]: list(map(listed, own)) for s, own in self.orders.items()}
        }

    @classmethod
    def read(cls, scope: Scope, data: Json) -> Self:
        stated, nodes = field(data, "orders", dict), scope.nodes
        return cls({nodes.number(s): [*map(nodes.numbers, field(stated, s, list))] for s in stated})
