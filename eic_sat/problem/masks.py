"""Some requests of an instance as bit masks, which the search and the proofs work on."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from operator import or_
from typing import TYPE_CHECKING

from eic_sat.algebra.fields import nonzero
from eic_sat.algebra.gf2 import bits, lowest, mask_of, transpose, vanishing
from eic_sat.errors import require
from eic_sat.problem.code import SERVER, Code, Pair, Row, new_row
from eic_sat.problem.coded import Definition, tied_sets
from eic_sat.problem.instance import Instance
from eic_sat.problem.numbered import by_block

if TYPE_CHECKING:
    from eic_sat.problem.spans import Spans

_MOST_PAIRS = 4_000_000


@dataclass(frozen=True, repr=False)
class Problem:
    """Some of an instance's requests, on only the blocks that they ask for.

    Block b was block `origin[b]` of whatever this was taken from. Nodes keep their numbers,
    unless `node_origin` gives the old ones.

    With coded blocks, it also has every block that is tied to a needed one. Only code that says so
    may be given such a problem.
    """

    node_count: int
    senders: int
    holders: tuple[int, ...]  # by block, a set of nodes
    needers: tuple[int, ...]  # likewise, and empty only for a tied block
    origin: Sequence[int]
    field: int  # its size; there is no default, so that no derived problem falls back to GF(2)
    node_origin: Sequence[int] = ()
    coded: tuple[Definition[int], ...] = ()

    @staticmethod
    def of(instance: Instance, field: int = 2) -> Problem:
        """All its requests. Blocks that nobody needs are left out: a code may set them to zero."""
        numbered, count = instance.numbered, len(instance.blocks)
        needers = by_block(numbered.needed, count)
        holders, senders = by_block(numbered.held, count), mask_of(numbered.senders)
        whole = Problem(len(instance.nodes), senders, holders, needers, range(count), field)
        if numbered.coded:
            instance.require_field(field)
            whole = replace(whole, coded=tuple(numbered.coded))
            idle = {b for own in whole.tied if not any(needers[b] for b in own) for b in own}
            return whole.with_blocks(block for block in range(count) if block not in idle)
        return whole if all(needers) else whole.with_needers(enumerate(needers))

    def with_needers(self, needers: Iterable[tuple[int, int]]) -> Problem:
        """The sub-problem of these (block, set of nodes that need it) pairs."""
        require(not self.coded, "requests are picked only among plain blocks")
        kept = [pair for pair in needers if pair[1]]
        return Problem(
            self.node_count,
            self.senders,
            tuple([self.holders[block] for block, _ in kept]),
            tuple([nodes for _, nodes in kept]),
            tuple([block for block, _ in kept]),
            self.field,
        )

    @staticmethod
    def digraph(holders: Sequence[int], origin: Sequence[int], field: int) -> Problem:
        """Node b needs block b, and only a server sends."""
        needers = tuple(1 << block for block in range(len(holders)))
        return Problem(len(holders), 0, tuple(holders), needers, origin, field)

    def with_blocks(self, blocks: Iterable[int]) -> Problem:
        """The sub-problem of all requests for these blocks, which must not cut a tied set."""
        if not self.coded:
            return self.with_needers((block, self.needers[block]) for block in blocks)
        kept = [block for block in blocks if self.needers[block] or block in self.tie]
        require(self.is_closed(kept), "a tied set stays whole")
        place, defined = {block: index for index, block in enumerate(kept)}, self._defined
        tied = (self.tied[tie] for tie in sorted({self.tie[b] for b in kept if b in self.tie}))
        coded = tuple(
            Definition(place[block], tuple((place[term], c) for term, c in defined[block]))
            for own in tied
            for block in own
            if block in defined
        )
        holders, needers = (tuple([side[b] for b in kept]) for side in (self.holders, self.needers))
        return Problem(
            self.node_count, self.senders, holders, needers, tuple(kept), self.field, (), coded
        )

    def is_closed(self, blocks: Sequence[int]) -> bool:
        """Whether these distinct blocks have each tied set whole, or not at all."""
        ties = [self.tie[block] for block in blocks if block in self.tie] if self.coded else []
        return len(ties) == sum(len(self.tied[tie]) for tie in set(ties))

    @cached_property
    def tied(self) -> list[list[int]]:
        """The sets of blocks that definitions join."""
        return tied_sets(self.coded)

    @cached_property
    def tie(self) -> dict[int, int]:
        """By tied block, the position of its set."""
        return {block: tie for tie, own in enumerate(self.tied) for block in own}

    @cached_property
    def ties_of(self) -> list[set[int]]:
        """By node, the tied sets of which it has or needs a block."""
        ties: list[set[int]] = [set() for _ in range(self.node_count)]
        for tie, spans in enumerate(self.tied_spans):
            for node in *spans.held, *spans.needed:
                ties[node].add(tie)
        return ties

    @cached_property
    def _defined(self) -> dict[int, tuple[tuple[int, int], ...]]:
        return dict(self.coded)

    @cached_property
    def untied(self) -> list[int]:
        return [block for block in range(self.size) if block not in self.tie]

    @cached_property
    def tied_spans(self) -> list[Spans]:
        from eic_sat.problem.spans import tied_spans

        return tied_spans(self.field, self.coded, self.holders, self.needers, self.senders)

    @cached_property
    def spans(self) -> Spans:
        """Those of all blocks together."""
        from eic_sat.problem.spans import Spans

        sides = self.holders, self.needers, self.senders
        return Spans(self.field, range(self.size), self.coded, *sides)

    def with_requests(self, requests: Iterable[Pair]) -> Problem:
        """The sub-problem of these requests."""
        needers: dict[int, int] = {}
        for node, block in requests:
            needers[block] = needers.get(block, 0) | 1 << node
        return self.with_needers(sorted(needers.items()))

    def compact(self) -> Problem:
        """The same without the nodes that hold and need nothing, if those are the majority.

        The work on a small part of a large instance then depends on the part alone.
        """
        kept = self.active_nodes
        if 2 * len(kept) >= self.node_count:
            return self
        return self.with_nodes(kept)

    def with_nodes(self, kept: Sequence[int]) -> Problem:
        """The same on these nodes, in this order. No other node may hold or need anything."""
        place = {node: index for index, node in enumerate(kept)}.__getitem__

        def moved(masks: Sequence[int]) -> tuple[int, ...]:
            return tuple([mask_of(map(place, bits(nodes))) for nodes in masks])

        return replace(
            self,
            node_count=len(kept),
            senders=mask_of(place(node) for node in kept if self.senders >> node & 1),
            holders=moved(self.holders),
            needers=moved(self.needers),
            node_origin=kept,
        )

    def outer_node(self, node: int) -> int:
        """A node's number in the problem that this was taken from."""
        return self.node_origin[node] if self.node_origin and node != SERVER else node

    def inner_node(self, node: int) -> int:
        """The reverse of `outer_node`, where the nodes have kept their order."""
        return bisect_left(self.node_origin, node) if self.node_origin and node != SERVER else node

    def senders_of(self, blocks: Iterable[int]) -> int:
        """The nodes that can send the XOR of these blocks."""
        senders = self.senders
        for block in blocks:
            senders &= self.holders[block]
        return senders

    def lift(self, code: Iterable[Row]) -> Code:
        """A code for this problem, in the numbers of the one that it was taken from."""
        if self.origin == range(self.size) and not self.node_origin:
            return list(code)
        outer, node = self.origin.__getitem__, self.outer_node
        return [new_row((node(s), tuple(map(outer, blocks)), own)) for s, blocks, own in code]

    def lower(self, code: Iterable[Row]) -> Code:
        """The reverse of `lift`. Other blocks are set to zero, which harms no request here."""
        inner, node = {block: index for index, block in enumerate(self.origin)}, self.inner_node
        rows = (
            Row(node(row.sender), *nonzero((inner[b], c) for b, c in row.terms if b in inner))
            if row.coefficients
            else Row(node(row.sender), tuple([inner[b] for b in row.blocks if b in inner]))
            for row in code
        )
        return [row for row in rows if row.blocks]

    @property
    def active_nodes(self) -> list[int]:
        """Those that hold or need a block."""
        return bits(reduce(or_, self.holders + self.needers, 0))

    @property
    def size(self) -> int:
        return len(self.holders)

    @cached_property
    def everything(self) -> int:
        return (1 << self.size) - 1

    @cached_property
    def has(self) -> Sequence[int]:
        """By node, a set of blocks."""
        return transpose(self.holders, self.node_count)

    @cached_property
    def needs(self) -> Sequence[int]:
        """By node, a set of blocks."""
        return transpose(self.needers, self.node_count)

    @cached_property
    def requests(self) -> Sequence[Pair]:
        return [(node, block) for block, nodes in enumerate(self.needers) for node in bits(nodes)]

    @cached_property
    def request_count(self) -> int:
        return sum(map(int.bit_count, self.needers))

    @property
    def entry_count(self) -> int:
        """The pairs of a node and a block that it has or needs."""
        return self.request_count + sum(map(int.bit_count, self.holders))

    @property
    def arc_count(self) -> int:
        """The sum over requests of the blocks that their node holds."""
        nodes = zip(self.has, self.needs, strict=True)
        return sum(has.bit_count() * needs.bit_count() for has, needs in nodes)

    @property
    def has_shared_needs(self) -> bool:
        return self.request_count >= 2 * self.size

    @cached_property
    def is_sparse(self) -> bool:
        """Whether each block can be listed under every two of the nodes that hold or need it."""
        pairs = zip(self.holders, self.needers, strict=True)
        return (
            sum((holders | needers).bit_count() ** 2 for holders, needers in pairs) <= _MOST_PAIRS
        )

    @property
    def is_sendable(self) -> bool:
        return all(holders & self.senders for holders in self.holders)

    @cached_property
    def useful_senders(self) -> Sequence[int]:
        """The senders, less those whose blocks another one holds too."""
        kept, has, holders = 0, self.has, self.holders
        for node in sorted(bits(self.senders), key=lambda node: -has[node].bit_count()):
            if held := has[node]:
                rivals = kept & holders[lowest(held)] & holders[held.bit_length() - 1]
                if all(held & has[other] != held for other in bits(rivals)):
                    kept |= 1 << node
        return bits(kept)


def fitting_row(problem: Problem, vectors: Sequence[int], node: int, block: int) -> int:
    """The sum of a code's messages in which `block` is the only one that the node lacks."""
    lacked = problem.everything & ~problem.has[node] & ~(1 << block)
    return next(vector for vector in vanishing(vectors, lacked) if vector >> block & 1)
