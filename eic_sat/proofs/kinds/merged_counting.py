"""The counting bound, once some sets of nodes have each been merged into one node."""

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from operator import or_
from typing import Self

from eic_sat.algebra.gf2 import bits
from eic_sat.errors import require
from eic_sat.problem.argument import Lines, listed, steps
from eic_sat.problem.masks import Problem
from eic_sat.problem.solution import DECENTRALIZED
from eic_sat.proofs.kinds.counting import counting_lines, counting_rate
from eic_sat.proofs.scope import Json, Rejected, Scope, field
from eic_sat.proofs.witness import Witness


class MergedCounting(Witness):
    mergers: Sequence[int]  # sets of nodes

    kind, model, words = "merged-counting", DECENTRALIZED, "the counting bound on merged nodes"
    for_all_codes = True

    def bound(self, scope: Scope) -> Fraction:
        if sum(self.mergers).bit_count() != sum(map(int.bit_count, self.mergers)):
            raise Rejected("a node is in two of its groups")
        return counting_rate(merged(scope.problem, self.mergers))

    def explain(self, scope: Scope) -> Lines:
        yield (
            "Merge each of these groups into one node, which holds all that its members do. "
            "Every code still serves."
        )
        groups = ([f"{listed(scope.nodes.listed(merger))}."] for merger in self.mergers)
        yield from steps(groups, len(self.mergers), "groups")
        yield from counting_lines(scope.narrowed(merged(scope.problem, self.mergers)))

    def write(self, scope: Scope) -> Json:
        return {"groups": list(map(scope.nodes.listed, self.mergers))}

    @classmethod
    def read(cls, scope: Scope, data: Json) -> Self:
        return cls(list(map(scope.nodes.mask, field(data, "groups", list))))


def merged(problem: Problem, mergers: Sequence[int]) -> Problem:
    """The problem in which each of these sets of nodes is one node, which holds all that they do.

    Every code of the given problem is a code of this one, so its bounds hold there.
    """
    within = reduce(or_, mergers, 0)
    require(sum(mergers) == within, "no node is in two mergers")
    leader = {node: merger & -merger for merger in mergers for node in bits(merger)}

    def image(nodes: int) -> int:
        return reduce(or_, map(leader.__getitem__, bits(nodes & within)), nodes & ~within)

    holders = tuple(map(image, problem.holders))
    whole = Problem(problem.node_count, image(problem.senders), holders, (), (), problem.field)
    return whole.with_needers(
        (b, image(nodes) & ~holders[b]) for b, nodes in enumerate(problem.needers)
    )
