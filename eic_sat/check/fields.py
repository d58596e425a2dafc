"""Find decoding vectors over a field other than GF(2), and multiply them out."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from eic_sat.algebra.fields import Echelon, coefficients_of, field_of, nonzero
from eic_sat.base import limits
from eic_sat.problem.messages import Decoding, Message, OnDemand

_MOST_TERMS = 300  # of an entry that is quicker to multiply out term by term


@dataclass(frozen=True, repr=False)
class FieldDecoder(OnDemand):
    field: int

    def __hash__(self) -> int:
        return hash(self.messages)

    def __reduce__(self) -> tuple[Any, ...]:
        return FieldDecoder, (self.has, self.needs, self.messages, self.one_sender, self.field)

    def of(self, node: str) -> Sequence[Decoding]:
        held, found = set(self.has.get(node, ())), list[Decoding]()
        systems: dict[int, _System] = {}  # by message position
        for block in self.needs.get(node, ()):
            for position in self._carrying.get(block, ()):
                if position not in systems:
                    system = _System(self, self._linked(position, held), held)
                    systems.update(dict.fromkeys(system.positions, system))
                if entry := systems[position].decoding(node, block):
                    found.append(entry)
                    break
                if not self.one_sender:  # then all that carry the block are in that system
                    break
        return found

    def unserved(self, node: str) -> list[str]:
        held = set(self.has[node])
        served = {
            e.block for e in self.of(node) if held.issuperset(e.side) and self._sums.isolates(e)
        }
        return [block for block in self.needs[node] if block not in served]

    @cached_property
    def _sums(self) -> "FieldSums":
        return FieldSums(self.messages, self.field)

    @cached_property
    def _carrying(self) -> dict[str, list[int]]:
        carrying: dict[str, list[int]] = {}
        for position, (_, blocks) in enumerate(self.messages):
            for block in blocks:
                carrying.setdefault(block, []).append(position)
        return carrying

    def _linked(self, start: int, held: set[str]) -> list[int]:
        """The messages linked to `start` by unknown blocks; no other can help to isolate them."""
        members, known, seen = [start], {start}, set[str]()
        sender = self.messages[start].sender
        for position in members:
            for block in set(self.messages[position].blocks) - held - seen:
                seen.add(block)
                for other in set(self._carrying[block]) - known:
                    if not self.one_sender or self.messages[other].sender == sender:
                        known.add(other)
                        members.append(other)
        return sorted(members)


class _System:
    """A row has the unknown blocks, then the held ones, then the messages that were added up."""

    def __init__(self, code: FieldDecoder, positions: list[int], held: set[str]) -> None:
        self.positions, self._field = positions, field_of(code.field)
        used = dict.fromkeys(b for position in positions for b in code.messages[position].blocks)
        unknown, self._side = [b for b in used if b not in held], [b for b in used if b in held]
        self._columns = {block: column for column, block in enumerate(unknown + self._side)}
        self._unknown, self._width = len(unknown), len(used) + len(positions)
        limits.require_at_most(
            self._width * len(positions), limits.MAX_DENSE_CELLS, "matrix entries"
        )
        self._rows = Echelon(self._field, len(unknown))
        for index, position in enumerate(positions):
            row = _vector(code.messages[position].blocks, self._columns, self._width)
            row[len(used) + index] = self._field.minus[1]
            self._rows.add(bytes(row))

    def decoding(self, node: str, block: str) -> Decoding | None:
        rest = self._rows.reduce(bytes(_vector([block], self._columns, self._width)))
        if any(rest[: self._unknown]):
            return None
        side, used = rest[self._unknown : len(self._columns)], rest[len(self._columns) :]
        return Decoding(node, block, nonzero(self.positions, used), nonzero(self._side, side))


class FieldSums:
    """Multiplies decoding vectors out. No row may list a block twice."""

    def __init__(self, messages: Sequence[Message], field: int) -> None:
        self._messages, self._field = messages, field_of(field)
        self._row = cache(lambda position: self._dense(messages[position].blocks))

    def isolates(self, entry: Decoding) -> bool:
        """Whether the entry's messages, which must exist, and side blocks add up to its block."""
        field, rows = self._field, [self._messages[position].blocks for position in entry.messages]
        total = dict(_weighted(entry.side))
        if sum(map(len, rows)) > _MOST_TERMS:
            vectors, names = map(self._row, entry.messages), self._columns
            sent = nonzero(
                names, field.combination(coefficients_of(entry.messages), vectors, len(names))
            )
            parts = [(sent, 1)]
        else:
            parts = list(zip(rows, coefficients_of(entry.messages), strict=True))
        for row, factor in parts:
            for block, coefficient in _weighted(row):
                total[block] = field.plus[total.get(block, 0)][field.times[factor][coefficient]]
        return total.pop(entry.block, 0) == 1 and not any(total.values())

    @cached_property
    def _columns(self) -> dict[str, int]:
        used = dict.fromkeys(block for message in self._messages for block in message.blocks)
        return {block: column for column, block in enumerate(used)}

    def _dense(self, blocks: Sequence[str]) -> bytes:
        return bytes(_vector(blocks, self._columns, len(self._columns)))


def _weighted(blocks: Sequence[str]) -> Iterable[tuple[str, int]]:
    return zip(blocks, coefficients_of(blocks), strict=True)


def _vector(blocks: Sequence[str], columns: dict[str, int], width: int) -> bytearray:
    vector = bytearray(width)
    for block, coefficient in _weighted(blocks):
        vector[columns[block]] = coefficient
    return vector
