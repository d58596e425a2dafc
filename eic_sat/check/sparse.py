"""Decode messages of few blocks each, by sparse Gaussian elimination."""

from collections import defaultdict
from collections.abc import Container, Iterable
from functools import cached_property
from itertools import compress, filterfalse

from eic_sat.problem.code import Code, Recipe, new_recipe

DIGITS = bytes.maketrans(b"01", b"\0\1")
_FEW, _MANY_TERMS = 16, 30  # messages that are tried alone, unless they are as long as this


class SparseCode:
    def __init__(self, messages: Code, one_sender: bool) -> None:
        self.messages, self.one_sender = messages, one_sender
        self._first = {b: p for p in reversed(range(len(messages))) for b in messages[p].blocks}

    @cached_property
    def linked(self) -> bool:
        """Whether some block is in two messages."""
        return sum(len(blocks) for _, blocks, _ in self.messages) > len(self._first)

    @cached_property
    def carrying(self) -> dict[int, list[int]]:
        """The positions of the messages that hold each block."""
        carrying: dict[int, list[int]] = defaultdict(list)
        for position, (_, blocks, _) in enumerate(self.messages):
            for block in blocks:
                carrying[block].append(position)
        return carrying

    def at_once(self, node: int, held: set[int], needs: Iterable[int]) -> list[Recipe]:
        """The recipes for needs that one of their first few messages yields. Most of a large code
        is settled here, with no elimination."""
        messages, first, recipes = self.messages, self._first, []
        for block in filter(first.__contains__, needs):
            for position in self.carrying[block][:_FEW] if self.linked else (first[block],):
                place = (sent := messages[position].blocks).index(block)
                if held.issuperset(side := sent[:place] + sent[place + 1 :]):
                    recipes.append(new_recipe((node, block, (position,), side, ())))
                    break
                if len(sent) > _MANY_TERMS:
                    break
        return recipes

    def decoding(
        self, node: int, held: set[int], needs: Iterable[int], skipped: Container[int]
    ) -> list[Recipe]:
        """A recipe for each of the `needs` that can be decoded; `skipped` messages are no use."""
        receiver = _Receiver(held, self)
        return list(filter(None, (receiver.decode(node, block, skipped) for block in needs)))


class _Receiver:
    """One node's view of the messages, with the blocks that it holds cancelled."""

    def __init__(self, held: set[int], code: SparseCode) -> None:
        self.held, self.code, self.messages = held, code, code.messages
        self.systems: dict[int, _System] = {}  # by message position

    def decode(self, node: int, block: int, skipped: Container[int]) -> Recipe | None:
        positions = [p for p in self.code.carrying.get(block, ()) if p not in skipped]
        for position in positions:
            if len(self._unknown(position)) == 1:
                side = [other for other in self.messages[position].blocks if other != block]
                return Recipe(node, block, (position,), tuple(side))
        for position in positions:
            if used := self._system(position).isolate(block):
                total = {block}
                for index in used:
                    total.symmetric_difference_update(self.messages[index].blocks)
                return new_recipe((node, block, used, tuple(sorted(total)), ()))
        return None

    def _system(self, start: int) -> "_System":
        """The messages linked to `start` by unknown blocks; no other can help to isolate them."""
        if start not in self.systems:
            sender = self.messages[start].sender
            members, known, unknowns = [start], {start}, {}
            columns: dict[int, int] = {}
            for position in members:
                unknowns[position] = self._unknown(position)
                for block in unknowns[position]:
                    if block in columns:
                        continue
                    columns[block] = len(columns)
                    for other in self.code.carrying[block]:
                        allowed = not self.code.one_sender or self.messages[other].sender == sender
                        if allowed and other not in known:
                            known.add(other)
                            members.append(other)
            members.sort()
            system = _System(members, columns, map(unknowns.__getitem__, members))
            self.systems.update(dict.fromkeys(members, system))
        return self.systems[start]

    def _unknown(self, position: int) -> list[int]:
        return list(filterfalse(self.held.__contains__, self.messages[position].blocks))


class _System:
    """Equations in echelon form. The low bits of a row record the messages that were added."""

    def __init__(
        self, members: list[int], columns: dict[int, int], equations: Iterable[list[int]]
    ) -> None:
        self.members, self.columns = members, columns
        self.rows: dict[int, int] = {}
        for index, blocks in enumerate(equations):
            row = self._reduced(self._vector(blocks) | 1 << index)
            if row.bit_length() > len(members):
                self.rows[row.bit_length()] = row

    def isolate(self, block: int) -> tuple[int, ...]:
        """The messages whose XOR leaves `block` as the only unknown; none when there are none."""
        row = self._reduced(1 << self.columns[block] + len(self.members))
        if row.bit_length() > len(self.members):
            return ()
        return tuple(compress(self.members, bin(row)[:1:-1].encode().translate(DIGITS)))

    def _vector(self, blocks: list[int]) -> int:
        return sum([1 << self.columns[block] for block in set(blocks)]) << len(self.members)

    def _reduced(self, row: int) -> int:
        while (pivot := self.rows.get(row.bit_length())) is not None:
            row ^= pivot
        return row
