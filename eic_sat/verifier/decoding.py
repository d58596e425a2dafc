"""Find each request's decoding vector α for given messages, and multiply such vectors out."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import xor
from typing import TYPE_CHECKING, Any, NamedTuple

from eic_sat.base import limits
from eic_sat.instance import Instance
from eic_sat.solution import Decoding, Message, OnDemand
from eic_sat.verifier.sparse import SparseCode

if TYPE_CHECKING:
    from eic_sat.verifier.dense import DensePiece


class Density(NamedTuple):
    """From here on, a connected piece of a code is quicker to decode as a matrix."""

    terms: int = 1000
    terms_a_message: int = 5
    messages_an_entry: int = 8  # and an entry is quicker to multiply out on bit masks


DENSE = Density()
_WIDEST_MASK = 2**15


def find_decoding(
    instance: Instance, messages: Sequence[Message], one_sender: bool
) -> tuple[Decoding, ...]:
    """An entry for each request that can be decoded, from one sender's messages if asked."""
    return tuple(Decoder(instance.has, instance.needs, tuple(messages), one_sender))


def decoding_to_keep(
    instance: Instance, messages: tuple[Message, ...], one_sender: bool
) -> Sequence[Decoding]:
    """The same, but on demand where the lists would be too long to store."""
    decoder = Decoder(instance.has, instance.needs, messages, one_sender)
    entries, room = [], limits.MAX_DECODING_ENTRIES
    for entry in decoder:
        entries.append(entry)
        if (room := room - len(entry.messages) - len(entry.side)) < 0:
            return decoder
    return tuple(entries)


@dataclass(frozen=True, repr=False)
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
        held, (sparse, dense) = set(self.has[node]), self._pieces
        entries = sparse.decoding(node, held, self.needs[node])
        served = {e.block for e in entries if held.issuperset(e.side) and self._sums.isolates(e)}
        waiting = set(self.needs[node]) - served
        for piece in dense:
            if not waiting.isdisjoint(piece.columns):
                waiting -= piece.served(held)
        return [block for block in self.needs[node] if block in waiting]

    def _entries(self, node: str) -> list[Decoding]:
        held, (sparse, dense) = set(self.has[node]), self._pieces
        entries = sparse.decoding(node, held, self.needs[node])
        if not dense:
            return entries
        found = {entry.block: entry for entry in entries}
        for piece in dense:
            if wanted := {b for b in self.needs[node] if b in piece.columns and b not in found}:
                found.update((e.block, e) for e in piece.decoding(node, held, wanted))
        return [found[block] for block in self.needs[node] if block in found]

    @cached_property
    def _latest(self) -> dict[str, list[Decoding]]:
        return {}

    @cached_property
    def _sums(self) -> Sums:
        return Sums(self.messages)

    @cached_property
    def _pieces(self) -> tuple[SparseCode, list[DensePiece]]:
        rest, dense = list(self.messages), []
        for positions in _dense_pieces(self.messages, self.one_sender):
            from eic_sat.verifier.dense import DensePiece

            dense.append(DensePiece(self.messages, positions))
            for position in positions:
                rest[position] = Message(None, ())
        return SparseCode(rest, self.one_sender), dense


def _dense_pieces(messages: Sequence[Message], one_sender: bool) -> Iterator[list[int]]:
    """The positions in each dense set of messages that shares no block with the others."""
    starts = [p for p, (_, blocks) in enumerate(messages) if len(blocks) >= DENSE.terms_a_message]
    if not starts:
        return
    carrying: dict[str | None, dict[str, list[int]]] = {}
    for position, (sender, blocks) in enumerate(messages):
        by_block = carrying.setdefault(sender if one_sender else None, {})
        for block in blocks:
            by_block.setdefault(block, []).append(position)
    seen: set[int] = set()
    for start in starts:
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
        if fits and terms >= max(DENSE.terms, DENSE.terms_a_message * len(members)):
            yield sorted(members)


class Sums:
    """Multiplies decoding vectors out. It shares nothing with the ways of finding them."""

    def __init__(self, messages: Sequence[Message]) -> None:
        self._messages = messages
        self._bits: _Computed = _Computed(lambda block: 1 << len(self._bits))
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


class _Computed(dict[Any, int]):
    """A mapping that fills itself."""

    def __init__(self, compute: Callable[[Any], int]) -> None:
        self._compute = compute

    def __missing__(self, key: object) -> int:
        value = self[key] = self._compute(key)
        return value
