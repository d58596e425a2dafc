"""Find each request's decoding vector α for given messages, and multiply such vectors out."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, reduce
from itertools import islice
from operator import xor
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from eic_sat.algebra.fields import are_binary
from eic_sat.base import limits
from eic_sat.check.sparse import SparseCode
from eic_sat.check.systematic import SystematicPiece
from eic_sat.problem.instance import Instance
from eic_sat.problem.messages import Decoding, Message, OnDemand

if TYPE_CHECKING:
    from eic_sat.check.dense import DensePiece
    from eic_sat.check.fields import FieldDecoder


class Density(NamedTuple):
    """From here on, a connected piece of a code is quicker to decode as a matrix."""

    terms: int = 1000
    work: int = 40  # a node's requests in the piece, times the terms of a message
    messages_an_entry: int = 8  # and an entry is quicker to multiply out on bit masks
    few: int = 4  # needs; a node with no more decodes them one by one, from the systematic form
    rows: int = 300  # a piece with k times as many needs k² requests of a node to pay


DENSE = Density()
T = TypeVar("T")
_WIDEST_MASK = 2**15


def find_decoding(
    instance: Instance, messages: Sequence[Message], one_sender: bool
) -> tuple[Decoding, ...]:
    """An entry for each request that can be decoded, from one sender's messages if asked."""
    return tuple(Decoder(instance.has, instance.needs, tuple(messages), one_sender))


def decoder_for(
    has: Mapping[str, Sequence[str]],
    needs: Mapping[str, Sequence[str]],
    messages: tuple[Message, ...],
    one_sender: bool,
    field: int,
) -> Decoder | FieldDecoder:
    """A larger field decodes nothing from binary messages that GF(2) does not."""
    if are_binary((message.blocks for message in messages), field):
        return Decoder(has, needs, messages, one_sender)
    from eic_sat.check.fields import FieldDecoder

    return FieldDecoder(has, needs, messages, one_sender, field)


def decoding_to_keep(
    instance: Instance, messages: tuple[Message, ...], one_sender: bool, field: int = 2
) -> Sequence[Decoding]:
    return listed_if_short(decoder_for(instance.has, instance.needs, messages, one_sender, field))


def listed_if_short(decoder: OnDemand) -> Sequence[Decoding]:
    """The entries, but on demand where the lists would be too long to store."""
    entries, listed, most = [], 0, limits.MAX_DECODING_ENTRIES
    sample, far_over = most // 10, 1.5 * most / max(1, len(decoder))  # the latter for each request
    for entry in decoder:
        entries.append(entry)
        listed += len(entry.messages) + len(entry.side)
        if listed > sample and (listed > most or listed > far_over * len(entries)):
            return decoder
    return tuple(entries)


class Decoder(OnDemand):
    """It works out one node's entries at a time, and keeps only the last node's."""

    def __hash__(self) -> int:
        return hash(self.messages)

    def __reduce__(self) -> tuple[Any, ...]:
        return Decoder, (self.has, self.needs, self.messages, self.one_sender)

    def of(self, node: str) -> Sequence[Decoding]:
        if node not in self._latest:
            self._latest.clear()
            self._latest[node] = self._entries(node) if self.needs.get(node) else []
        return self._latest[node]

    def unserved(self, node: str) -> list[str]:
        """The needs of this node that cannot be decoded. It lists no dense entry."""
        held = set(self.has[node])
        waiting = set(self.needs[node])

        def accept(entries: list[Decoding]) -> None:
            for entry in entries:
                if held.issuperset(entry.side) and self._sums.isolates(entry):
                    waiting.remove(entry.block)

        accept(self._sparse.at_once(node, held, self.needs[node]))
        for piece in (pieces := self._pieces_for(node, waiting)):
            waiting -= piece.served(held)
        accept(self._sparsely(node, held, waiting, pieces))
        return [block for block in self.needs[node] if block in waiting]

    def _entries(self, node: str) -> list[Decoding]:
        held, needs = set(self.has[node]), self.needs[node]
        if len(entries := self._sparse.at_once(node, held, needs)) == len(needs):
            return entries
        found = {entry.block: entry for entry in entries}
        for piece in (pieces := self._pieces_for(node, {*needs} - {*found})):
            if wanted := {b for b in needs if b in piece.columns and b not in found}:
                found.update((e.block, e) for e in piece.decoding(node, held, wanted))
        found.update((e.block, e) for e in self._sparsely(node, held, {*needs} - {*found}, pieces))
        return [found[block] for block in needs if block in found]

    def _sparsely(
        self, node: str, held: set[str], needs: set[str], tried: list[DensePiece]
    ) -> list[Decoding]:
        if len(self.needs[node]) > DENSE.few:
            skipped = {position for piece in tried for position in piece.positions} if needs else ()
            return self._sparse.decoding(node, held, needs, skipped)
        entries = self._sparse.decoding(node, held, needs, self._piece_at)
        for block in needs.difference(entry.block for entry in entries):
            places = dict.fromkeys(map(self._piece_at.get, self._sparse.carrying.get(block, ())))
            pieces = (self._systematic[place] for place in places if place is not None)
            found = (piece.decoding(node, self.has[node], block) for piece in pieces)
            entries += islice(filter(None, found), 1)
        return entries

    def _pieces_for(self, node: str, wanted: set[str]) -> list[DensePiece]:
        """The pieces from which this node decodes the `wanted` blocks sooner as matrices."""

        def pays(piece: DensePiece) -> bool:
            count, rows = len(piece.columns.keys() & wanted), len(piece.positions)
            return count * piece.terms >= DENSE.work * rows and count >= rows**2 / DENSE.rows**2

        many = wanted and len(self.needs[node]) > DENSE.few
        return list(filter(pays, self._pieces)) if many else []

    @cached_property
    def _latest(self) -> dict[str, list[Decoding]]:
        return {}

    @cached_property
    def _sums(self) -> Sums:
        return Sums(self.messages)

    @cached_property
    def _sparse(self) -> SparseCode:
        return SparseCode(self.messages, self.one_sender)

    @cached_property
    def _large(self) -> list[list[int]]:
        return list(_large_pieces(self.messages, self.one_sender)) if self._sparse.linked else []

    @cached_property
    def _piece_at(self) -> dict[int, int]:
        return {position: place for place, piece in enumerate(self._large) for position in piece}

    @cached_property
    def _systematic(self) -> _Computed[SystematicPiece]:
        return _Computed(lambda place: SystematicPiece(self.messages, self._large[place]))

    @cached_property
    def _pieces(self) -> list[DensePiece]:
        if not self._large:
            return []
        from eic_sat.check.dense import DensePiece

        return [DensePiece(self.messages, positions) for positions in self._large]


def _large_pieces(messages: Sequence[Message], one_sender: bool) -> Iterator[list[int]]:
    """The positions in each large set of messages that shares no block with the others."""
    carrying: dict[str | None, dict[str, list[int]]] = {}
    for position, (sender, blocks) in enumerate(messages):
        by_block = carrying.setdefault(sender if one_sender else None, {})
        for block in blocks:
            by_block.setdefault(block, []).append(position)
    seen: set[int] = set()
    for start in range(len(messages)):
        if start in seen:
            continue
        by_block = carrying[messages[start].sender if one_sender else None]
        members, before = [start], len(by_block)
        seen.add(start)
        for position in members:
            for block in filter(by_block.__contains__, messages[position].blocks):
                members += (fresh := set(by_block.pop(block)) - seen)
                seen |= fresh
        terms = sum(len(messages[position].blocks) for position in members)
        fits = len(members) * (before - len(by_block)) <= limits.MAX_DENSE_CELLS
        if fits and terms >= DENSE.terms:
            yield sorted(members)


class Sums:
    """Multiplies decoding vectors out. It shares nothing with the ways of finding them."""

    def __init__(self, messages: Sequence[Message]) -> None:
        self._messages = messages
        self._bits: _Computed[int] = _Computed(lambda block: 1 << len(self._bits))
        self._masks = _Computed(lambda position: self._mask(messages[position].blocks))

    def isolates(self, entry: Decoding) -> bool:
        """Whether the entry's messages, which must exist, and side blocks XOR to its block."""
        if len(entry.messages) < DENSE.messages_an_entry:
            total = set(entry.side)
            for position in entry.messages:
                total.symmetric_difference_update(self._messages[position].blocks)
            return total == {entry.block}
        if len(self._bits) > _WIDEST_MASK:
            self._bits.clear()
            self._masks.clear()
        sent = reduce(xor, map(self._masks.__getitem__, entry.messages), 0)
        return sent == self._mask(entry.side) ^ self._bits[entry.block]

    def _mask(self, blocks: Iterable[str]) -> int:
        return sum(map(self._bits.__getitem__, set(blocks)))


class _Computed(dict[Any, T]):
    """A mapping that fills itself."""

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self._compute = compute

    def __missing__(self, key: object) -> T:
        value = self[key] = self._compute(key)
        return value
