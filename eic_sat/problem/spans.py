"""Coded blocks as vectors: what each node knows is the span of the blocks that it holds."""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

from eic_sat.algebra.gf2 import bits
from eic_sat.algebra.spaces import Combinations, Subspace, vectors_over
from eic_sat.problem.code import SERVER, Code, Pair, Row, row_from
from eic_sat.problem.coded import Definition, tied_sets

Masks = Sequence[int]  # by block, a set of nodes


class Spans:
    """Some blocks, which include the terms of each coded one. A vector's places are `plain`.

    Stored proofs rest on the order of everything here, which follows the numbers alone.
    """

    def __init__(
        self,
        field: int,
        blocks: Iterable[int],
        definitions: Sequence[Definition[int]],
        holders: Masks,
        needers: Masks,
        senders: int,
    ) -> None:
        self.vectors = vectors = vectors_over(field)
        self.blocks, coded = sorted(blocks), {block for block, _ in definitions}
        self.plain = [block for block in self.blocks if block not in coded]
        self.width = len(self.plain)
        self.vector = {block: vectors.unit(place) for place, block in enumerate(self.plain)}
        for block, terms in definitions:
            self.vector[block] = vectors.combination((self.vector[b], c) for b, c in terms)
        self.weight = sum(map(int.bit_count, self.vector.values())) / len(self.blocks)  # in bits
        self.held, self.needed = (self._by_node(side) for side in (holders, needers))
        self.senders = [node for node in self.held if senders >> node & 1]
        self._known: dict[int, Subspace] = {}
        self._stores: dict[int, tuple[list[int], Combinations]] = {}

    def _by_node(self, side: Masks) -> dict[int, list[int]]:
        rows: dict[int, list[int]] = {}
        for block in self.blocks:
            for node in bits(side[block]):
                rows.setdefault(node, []).append(block)
        return dict(sorted(rows.items()))

    def span(self, vectors: Iterable[int] = ()) -> Subspace:
        return Subspace(self.vectors, vectors)

    def has(self, node: int) -> list[int]:
        blocks = self.plain if node == SERVER else self.held.get(node, ())
        return [self.vector[block] for block in blocks]

    def needs(self, node: int) -> list[int]:
        return [self.vector[block] for block in self.needed.get(node, ())]

    def known(self, node: int) -> Subspace:
        """The span of its blocks. It is shared, so extend only a copy."""
        if node not in self._known:
            self._known[node] = self.span(sorted(self.has(node), key=int.bit_count))
        return self._known[node]

    def requests(self, independent: bool = False) -> list[Pair]:
        """Those that a node's own blocks do not serve. If `independent`, nor its earlier needs."""
        found = []
        for node, blocks in self.needed.items():
            known = self.known(node).extended()
            for block in blocks:
                if (
                    known.add(self.vector[block])
                    if independent
                    else self.vector[block] not in known
                ):
                    found.append((node, block))
        return found

    def store(self, sender: int) -> list[int]:
        """Independent blocks that span all that it can send."""
        return self._store(sender)[0]

    def _store(self, sender: int) -> tuple[list[int], Combinations]:
        if sender not in self._stores:
            span, own = self.span(), self.plain if sender == SERVER else self.held.get(sender, ())
            blocks = [block for block in own if span.add(self.vector[block])]
            generators = list(enumerate(map(self.vector.__getitem__, blocks)))
            self._stores[sender] = blocks, Combinations(self.span(), generators)
        return self._stores[sender]

    def row(self, sender: int, vector: int) -> Row:
        """The message in which a sender sends a vector that it knows."""
        blocks, combinations = self._store(sender)
        way = vector if sender == SERVER else combinations.of(vector) or 0
        return row_from(sender, ((blocks[place], c) for place, c in self.vectors.terms(way)))

    def sent(self, row: Row) -> int:
        """The reverse of `row`."""
        return self.vectors.combination((self.vector[block], c) for block, c in row.terms)

    def unsendable(self, one_sender: bool) -> Pair | None:
        """The first request that does not follow from its node's blocks with the senders'."""
        shares = Shares(self, self.senders, one_sender)
        return next((r for r in self.requests() if not shares.ways(*r, most=1)), None)


def tied_spans(
    field: int, definitions: Sequence[Definition[int]], holders: Masks, needers: Masks, senders: int
) -> list[Spans]:
    """The spans of each tied set, which are far smaller than those of all blocks."""
    defined = {definition.block: definition for definition in definitions}
    return [
        Spans(field, own, [defined[b] for b in own if b in defined], holders, needers, senders)
        for own in tied_sets(definitions)
    ]


class Way(NamedTuple):
    """The shares that serve a request: `start`, plus any combination of the `zeros`."""

    start: int
    zeros: Sequence[int]


class Shares:
    """A request is its node's own blocks plus a share from each sender, or in T from just one.

    A code is a basis of each sender's shares. The shares of a request make up one vector, which has
    a place for each block of each sender's store.
    """

    def __init__(self, spans: Spans, senders: Sequence[int], one_sender: bool) -> None:
        self.spans, self.senders, self.one_sender = spans, senders, one_sender
        sizes = [len(spans.store(sender)) for sender in senders]
        *starts, self.width = accumulate(sizes, initial=0)
        self.places = {s: range(a, a + n) for s, a, n in zip(senders, starts, sizes, strict=True)}
        self.owner = [(sender, block) for sender in senders for block in spans.store(sender)]
        self._combinations: dict[tuple[int, int | None], Combinations] = {}

    def ways(self, node: int, block: int, most: int | None = None) -> list[Way]:
        """One in all, or in T one for each sender that can serve the request."""
        spans, found = self.spans, []
        for only in [s for s in self.senders if s != node] if self.one_sender else [None]:
            if (node, only) not in self._combinations:
                able = [s for s in self.senders if s != node] if only is None else [only]
                own = [(p, spans.vector[self.owner[p][1]]) for s in able for p in self.places[s]]
                self._combinations[node, only] = Combinations(spans.known(node), own)
            combinations = self._combinations[node, only]
            if (start := combinations.of(spans.vector[block])) is not None:
                found.append(Way(start, combinations.zeros))
                if len(found) == most:
                    break
        return found

    def rows(self, shares: int) -> Code:
        """Each sender's share as a message."""
        terms: dict[int, list[tuple[int, int]]] = {}
        for place, factor in self.spans.vectors.terms(shares):
            sender, block = self.owner[place]
            terms.setdefault(sender, []).append((block, factor))
        return [row_from(sender, own) for sender, own in terms.items()]
