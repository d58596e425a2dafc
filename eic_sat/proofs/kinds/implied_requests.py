"""Requests that every code must serve once the nodes themselves send it.

Some message contains a needed block, and that message lies within what one of the block's senders
holds. So a node that held all that those senders hold, but for the block, could decode it. Such an
implied request changes neither D nor T, in any field, and it can lengthen a chain.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import reduce
from operator import or_
from typing import Self

from eic_sat.algebra.gf2 import bits
from eic_sat.base import limits
from eic_sat.base.amounts import Exact
from eic_sat.problem.argument import Lines, listed
from eic_sat.problem.chains import Chain
from eic_sat.problem.code import SERVER
from eic_sat.problem.masks import Problem
from eic_sat.problem.solution import DECENTRALIZED
from eic_sat.proofs.scope import Json, Scope, field
from eic_sat.proofs.witness import Witness, read, shown, written

IMPLIED = SERVER  # stands for the node of an implied request, in a chain of the plain problem
_MOST_BLOCKS = 1000  # the node of each implied request may hold them all


class Implied(Witness):
    """A witness for the problem with the implied requests for these blocks."""

    blocks: Sequence[int]
    witness: Witness

    kind, model = "implied-requests", DECENTRALIZED

    @property
    def words(self) -> str:
        return self.witness.words + " with implied requests" * self.witness.is_chain

    @property
    def inner(self) -> Sequence[Witness]:
        return [self.witness]

    def bound(self, scope: Scope) -> Exact:
        return shown(self.witness, implied_scope(scope, self.blocks))

    def explain(self, scope: Scope) -> Lines:
        yield (
            "Some message has a needed block in it, and lies within what one of that block's "
            "senders holds. So a node that held all that those senders hold, but for the block, "
            "could decode it. Add such a node for each of "
            f"{listed(scope.blocks.listed(self.blocks))}."
        )
        yield from self.witness.explain(implied_scope(scope, self.blocks))

    def write(self, scope: Scope) -> Json:
        inner = written(self.witness, implied_scope(scope, self.blocks))
        return {"blocks": scope.blocks.listed(self.blocks), "witness": inner}

    @classmethod
    def read(cls, scope: Scope, data: Json) -> Self:
        blocks = sorted(set(scope.blocks.numbers(field(data, "blocks", list))))
        return cls(blocks, read(data, implied_scope(scope, blocks)))


def implied_scope(scope: Scope, blocks: Iterable[int]) -> Scope:
    """The new nodes are named for their blocks."""
    limits.require_at_most(scope.problem.size, _MOST_BLOCKS, "blocks beside implied requests")
    nodes, labels, prefix = scope.nodes, scope.blocks.labels, "senders of "
    while any(nodes.is_in_use(prefix + label) for label in labels):
        prefix = "all " + prefix
    tiers = nodes.tiers or [0] * len(nodes.labels)
    nodes = replace(
        nodes,
        labels=[*nodes.labels, *(prefix + label for label in labels)],
        tiers=[*tiers, *[1 + max(tiers, default=0)] * len(labels)],
    )
    problem = with_implied(scope.problem, blocks)
    return replace(scope, problem=problem, model=DECENTRALIZED, nodes=nodes)


def with_implied(problem: Problem, blocks: Iterable[int]) -> Problem:
    """The problem with a new node for each block b, numbered `node_count` + b, that never sends.

    The nodes of these `blocks` make the implied requests, and the others hold and need nothing.
    """
    holders, needers = list(problem.holders), list(problem.needers)
    for block in blocks:
        node = 1 << problem.node_count + block
        senders = bits(problem.holders[block] & problem.senders)
        for other in bits(reduce(or_, [problem.has[s] for s in senders], 0) & ~(1 << block)):
            holders[other] |= node
        needers[block] |= node
    return replace(
        problem,
        node_count=problem.node_count + problem.size,
        holders=tuple(holders),
        needers=tuple(needers),
    )


def spelled_out(problem: Problem, chain: Chain) -> tuple[Problem, Chain]:
    """The problem with the implied requests that this chain uses, and the chain within it."""
    if not (blocks := [block for node, block in chain if node == IMPLIED]):
        return problem, chain
    numbered = [(problem.node_count + b if node == IMPLIED else node, b) for node, b in chain]
    return with_implied(problem, blocks), numbered
