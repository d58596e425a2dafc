"""Find each request's decoding vector α for given messages, by sparse Gaussian elimination."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from eic_sat.instance import Instance
from eic_sat.solution import Decoding, Message


def find_decoding(
    instance: Instance, messages: Sequence[Message], one_sender: bool
) -> tuple[Decoding, ...]:
    """An entry for each request that can be decoded, from one sender's messages if asked."""
    first = {
        b: position for position in reversed(range(len(messages))) for b in messages[position][1]
    }
    carrying: dict[str, list[int]] = defaultdict(list)
    entries = []
    for node, needs in instance.needs.items():
        held = set(instance.has[node]) if needs else set()
        receiver = _Receiver(held, messages, carrying, one_sender)
        for block in filter(first.__contains__, needs):
            position = first[block]
            side = tuple([other for other in messages[position][1] if other != block])
            if held.issuperset(side):  # most requests of a large code need no elimination
                entries.append(Decoding(node, block, (position,), side))
                continue
            if not carrying:
                for position, (_, blocks) in enumerate(messages):
                    for other in blocks:
                        carrying[other].append(position)
            if entry := receiver.decode(node, block):
                entries.append(entry)
    return tuple(entries)


class _Receiver:
    """One node's view of the messages, with the blocks that it holds cancelled."""

    def __init__(
        self,
        held: set[str],
        messages: Sequence[Message],
        carrying: dict[str, list[int]],
        one_sender: bool,
    ) -> None:
        self.held, self.messages, self.carrying = held, messages, carrying
        self.one_sender = one_sender
        self.systems: dict[int, _System] = {}  # by message position

    def decode(self, node: str, block: str) -> Decoding | None:
        positions = self.carrying.get(block, ())
        for position in positions:
            side = [other for other in self.messages[position].blocks if other != block]
            if self.held.issuperset(side):
                return Decoding(node, block, (position,), tuple(side))
        for position in positions:
            if used := self._system(position).isolate(block):
                total: dict[str, None] = {}
                for other in (b for index in used for b in self.messages[index].blocks):
                    if total.pop(other, True):
                        total[other] = None
                return Decoding(node, block, used, tuple(b for b in total if b != block))
        return None

    def _system(self, start: int) -> "_System":
        """The messages linked to `start` by unknown blocks; no other can help to isolate them."""
        if start not in self.systems:
            sender = self.messages[start].sender
            members, known = [start], {start}
            columns: dict[str, int] = {}
            for position in members:
                for block in self._unknown(position):
                    if block in columns:
                        continue
                    columns[block] = len(columns)
                    for other in self.carrying[block]:
                        allowed = not self.one_sender or self.messages[other].sender == sender
                        if allowed and other not in known:
                            known.add(other)
                            members.append(other)
            members.sort()
            system = _System(members, columns, map(self._unknown, members))
            self.systems.update(dict.fromkeys(members, system))
        return self.systems[start]

    def _unknown(self, position: int) -> list[str]:
        return [block for block in self.messages[position].blocks if block not in self.held]


class _System:
    """Equations in echelon form. The low bits of a row record the messages that were added."""

    def __init__(
        self, members: list[int], columns: dict[str, int], equations: Iterable[list[str]]
    ) -> None:
        self.members, self.columns = members, columns
        self.rows: dict[int, int] = {}
        for index, blocks in enumerate(equations):
            row = self._reduced(self._vector(blocks) | 1 << index)
            if row.bit_length() > len(members):
                self.rows[row.bit_length()] = row

    def isolate(self, block: str) -> tuple[int, ...]:
        """The messages whose XOR leaves `block` as the only unknown; none when there are none."""
        row = self._reduced(self._vector([block]))
        if row.bit_length() > len(self.members):
            return ()
        digits = reversed(bin(row))
        return tuple(m for m, digit in zip(self.members, digits, strict=False) if digit == "1")

    def _vector(self, blocks: list[str]) -> int:
        return sum(1 << self.columns[block] for block in set(blocks)) << len(self.members)

    def _reduced(self, row: int) -> int:
        while (pivot := self.rows.get(row.bit_length())) is not None:
            row ^= pivot
        return row
