"""Find decoding vectors over a field other than GF(2)."""

from collections.abc import Iterable
from functools import cached_property
from itertools import compress

from eic_sat.algebra.fields import Echelon, field_of, nonzero
from eic_sat.base import limits
from eic_sat.check.sums import FieldSums
from eic_sat.problem.code import Code, Recipe
from eic_sat.problem.numbered import Rows


class FieldDecoder:
    def __init__(self, held: Rows, needed: Rows, code: Code, one_sender: bool, field: int) -> None:
        self.has, self.needs, self.messages, self.one_sender = held, needed, code, one_sender
        self.field = field

    def of(self, node: int) -> list[Recipe]:
        held, found = set(self.has[node]), list[Recipe]()
        systems: dict[int, _System] = {}  # by message position
        for block in self.needs[node]:
            for position in self._carrying.get(block, ()):
                if position not in systems:
                    system = _System(self, self._linked(position, held), held)
                    systems.update(dict.fromkeys(system.positions, system))
                if recipe := systems[position].decoding(node, block):
                    found.append(recipe)
                    break
                if not self.one_sender:  # then all that carry the block are in that system
                    break
        return found

    def unserved(self, node: int) -> list[int]:
        held = set(self.has[node])
        served = {
            e.block for e in self.of(node) if held.issuperset(e.side) and self._sums.isolates(e)
        }
        return [block for block in self.needs[node] if block not in served]

    @cached_property
    def _sums(self) -> FieldSums:
        return FieldSums(self.messages, self.field)

    @cached_property
    def _carrying(self) -> dict[int, list[int]]:
        carrying: dict[int, list[int]] = {}
        for position, (_, blocks, _) in enumerate(self.messages):
            for block in blocks:
                carrying.setdefault(block, []).append(position)
        return carrying

    def _linked(self, start: int, held: set[int]) -> list[int]:
        """The messages linked to `start` by unknown blocks; no other can help to isolate them."""
        members, known, seen = [start], {start}, set[int]()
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

    def __init__(self, code: FieldDecoder, positions: list[int], held: set[int]) -> None:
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
            row = self._vector(code.messages[position].terms)
            row[len(used) + index] = self._field.minus[1]
            self._rows.add(bytes(row))

    def decoding(self, node: int, block: int) -> Recipe | None:
        rest = self._rows.reduce(bytes(self._vector([(block, 1)])))
        if any(rest[: self._unknown]):
            return None
        side, used = rest[self._unknown : len(self._columns)], rest[len(self._columns) :]
        messages = tuple(compress(self.positions, used))
        _, coefficients = nonzero(enumerate(used + side))
        return Recipe(node, block, messages, tuple(compress(self._side, side)), coefficients)

    def _vector(self, terms: Iterable[tuple[int, int]]) -> bytearray:
        vector = bytearray(self._width)
        for block, coefficient in terms:
            vector[self._columns[block]] = coefficient
        return vector
