"""The chain over subspaces, for coded blocks.

The nodes take turns. One that is given all that the earlier nodes have and need can still decode,
so each dimension of its needs beyond that, and beyond its own blocks, costs a whole message.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple, Self

from eic_sat.algebra.gf2 import bits, mask_of
from eic_sat.algebra.spaces import Subspace
from eic_sat.problem.argument import Lines, listed, named, steps
from eic_sat.problem.chains import Order
from eic_sat.problem.masks import Problem
from eic_sat.problem.words import counted
from eic_sat.proofs.scope import Json, Scope, field
from eic_sat.proofs.witness import CHAIN, Witness


class Known(NamedTuple):
    """What the nodes so far have and need, and how many dimensions they have `gained`."""

    problem: Problem
    open: int  # the blocks outside the tied sets that are not known
    spaces: Mapping[int, Subspace]  # by tied set
    gained: int = 0

    @staticmethod
    def given(problem: Problem, nodes: int = 0) -> "Known":
        """The blocks of this set of nodes."""
        known = Known(problem, mask_of(problem.untied), {})
        for node in bits(nodes):
            known = known.after(node, needs=False)
        return known

    def after(self, node: int, needs: bool = True) -> "Known":
        problem, spaces = self.problem, dict(self.spaces)
        taken = problem.needs[node] & self.open if needs else 0
        gained = self.gained + taken.bit_count()
        for tie in problem.ties_of[node]:
            spans = problem.tied_spans[tie]
            if tie not in spaces:
                spaces[tie] = spans.known(node).extended()
            elif len(spaces[tie]) < spans.width:
                spaces[tie] = spaces[tie].extended(spans.known(node).rows.values())
            else:
                continue
            gained += sum(map(spaces[tie].add, spans.needs(node))) if needs else 0
        return Known(problem, self.open & ~(taken | problem.has[node]), spaces, gained)

    def following(self, order: Order) -> "Known":
        known = self
        for node in order:
            known = known.after(node)
        return known

    @property
    def unknown(self) -> int:
        """The dimensions that are left."""
        tied = len(self.problem.tie) - len(self.problem.coded)
        return self.open.bit_count() + tied - sum(map(len, self.spaces.values()))


class SpanChain(Witness):
    order: Order

    kind, words = "span-chain", CHAIN
    for_all_codes = coded = True

    @property
    def turns(self) -> Order:
        return self.order

    def bound(self, scope: Scope) -> int:
        return Known.given(scope.problem).following(self.order).gained

    def explain(self, scope: Scope) -> Lines:
        yield (
            "Take the nodes in this order, and give each one all that the earlier ones have and "
            "need. Each dimension of its needs beyond that, and beyond its own blocks, is new."
        )
        yield from turn_lines(scope, Known.given(scope.problem), self.order)
        yield f"The messages must carry all {counted(self.bound(scope), 'new dimension')}."

    def write(self, scope: Scope) -> Json:
        return {"order": scope.nodes.listed(self.order)}

    @classmethod
    def read(cls, scope: Scope, data: Json) -> Self:
        return cls(list(dict.fromkeys(scope.nodes.numbers(field(data, "order", list)))))


def turn_lines(scope: Scope, known: Known, order: Order) -> Lines:
    def lines(known: Known) -> Iterator[Lines]:
        for place, node in enumerate(order, 1):
            before, known = known.gained, known.after(node)
            needs = listed(scope.blocks.listed(scope.problem.needs[node])) or "nothing"
            new = counted(known.gained - before, "new dimension")
            yield [f"{place}. {named(scope.nodes[node])} needs {needs}: {new}."]

    return steps(lines(known), len(order), "turns")
