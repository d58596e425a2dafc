"""What a linear code must look like if it is no longer than a chain, in any field.

The chain's rows of the fitting matrix then span all others. So an entry outside the chain's rows
and columns is zero, unless a path through the chain leads from its row to its column.
"""

from collections.abc import Sequence
from typing import Self

from eic_sat.algebra.gf2 import bits, mask_of, transpose
from eic_sat.errors import require
from eic_sat.problem.argument import Lines, below, listed, named, steps
from eic_sat.problem.chains import (
    Chain,
    is_chain,
)
from eic_sat.problem.code import Pair
from eic_sat.problem.masks import Problem
from eic_sat.proofs.kinds.chain import chain_lines, require_chain
from eic_sat.proofs.scope import Json, Rejected, Scope
from eic_sat.proofs.witness import Witness, explained, read, shown, written


class TightChain(Witness):
    """If the arcs that the chain leaves usable need more messages, no code is as short as it."""

    requests: Sequence[Pair]
    chain: Chain  # among those requests
    witness: Witness  # on the usable arcs

    kind, words = "tight-chain", "a chain that no code of its length fits"

    @property
    def inner(self) -> Sequence[Witness]:
        return [self.witness]

    def bound(self, scope: Scope) -> int:
        narrow = _usable(scope.with_requests(self.requests), self.chain)
        return len(self.chain) + (shown(self.witness, narrow) > len(self.chain))

    def explain(self, scope: Scope) -> Lines:
        own, length = scope.with_requests(self.requests), len(self.chain)
        narrow, whole = _usable(own, self.chain), own.problem
        yield (
            f"These requests form a chain of length {length:,}: no node here holds a block of a "
            "later line."
        )
        yield from chain_lines(own, self.chain)
        yield (
            f"Suppose that a linear code had length {length:,}. The chain's decoders would span "
            "it. So a node outside the chain could use a block outside the chain only if it can "
            "reach that block, from holder to held block, along the chain. That rules these out:"
        )
        unused = [(u, whole.has[u] & ~narrow.problem.has[b]) for u, b in whole.requests]
        lines = [
            [f"{named(own.nodes[u])} cannot use {listed(own.blocks.listed(b))}."]
            for u, b in unused
            if b
        ]
        yield from steps(lines, len(lines), "nodes")
        yield "The code would serve without those. Call each node by the block that it needs:"
        yield from below(explained(self.witness, narrow))
        yield f"That is more than {length:,}, a contradiction." * (self.bound(scope) > length)

    def write(self, scope: Scope) -> Json:
        own = scope.with_requests(self.requests)
        return {
            "requests": scope.named(self.requests),
            "chain": own.named(self.chain),
            "witness": written(self.witness, _usable(own, self.chain)),
        }

    @classmethod
    def read(cls, scope: Scope, data: Json) -> Self:
        own = scope.with_requests(requests := scope.requests(data))
        chain = own.requests(data, "chain")
        return cls(requests, chain, read(data, _usable(own, chain)))


def _usable(scope: Scope, chain: Chain) -> Scope:
    if scope.problem.request_count != scope.problem.size:
        raise Rejected("it takes for a digraph an instance in which a block has several requests")
    require_chain(scope, chain)
    return scope.as_digraph(usable_arcs(scope.problem, chain))


def usable_arcs(problem: Problem, chain: Chain) -> Problem:
    """The digraph that such a code would serve too. Node b of it needs block b."""
    require(problem.request_count == problem.size, "each block has one request")
    require(is_chain(problem, chain), "the requests form a chain")
    arcs = [problem.has[node] for node, _ in problem.requests]
    pinned = mask_of(block for _, block in chain)
    onward: dict[int, int] = {}  # from a block of the chain, by paths through the chain

    def through_chain(block: int) -> int:
        reached = 0
        for pin in bits(arcs[block] & pinned):
            reached |= onward[pin]
        return reached

    for _, block in chain:
        onward[block] = arcs[block] | through_chain(block)
    for block in bits(problem.everything ^ pinned):
        arcs[block] &= pinned | through_chain(block)
    return Problem.digraph(transpose(arcs, problem.size), range(problem.size), problem.field)
