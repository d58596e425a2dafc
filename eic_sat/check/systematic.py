"""Decode single requests from a large piece of a code, with one elimination for all nodes."""

from collections.abc import Sequence
from functools import reduce
from itertools import chain, compress
from operator import or_

from eic_sat.problem.messages import Decoding, Message

_DIGITS = bytes.maketrans(b"01", b"\0\1")


class SystematicPiece:
    """The messages at `positions`, in reduced echelon form.

    A row's pivot is in no other row, so a node can use only the rows whose pivots it holds or
    wants. The low bits of a row record the messages that were added up.
    """

    def __init__(self, messages: Sequence[Message], positions: Sequence[int]) -> None:
        names = list(dict.fromkeys(chain.from_iterable(messages[p].blocks for p in positions)))
        self._positions, self._names = positions, names
        self._bits = {name: 1 << place for place, name in enumerate(names, len(positions))}
        rows: dict[int, int] = {}  # by bit length
        for index, position in enumerate(positions):
            row = sum(map(self._bits.__getitem__, set(messages[position].blocks))) | 1 << index
            while pivot := rows.get(row.bit_length()):
                row ^= pivot
            if row.bit_length() > len(positions):
                rows[row.bit_length()] = row
        pivots = 0
        for length in sorted(rows):
            while lower := rows[length] & pivots:
                rows[length] ^= rows[lower.bit_length()]
            pivots |= 1 << length - 1
        self._rows = {names[length - len(positions) - 1]: row for length, row in rows.items()}
        self._all = (1 << len(names)) - 1 << len(positions)

    def decoding(self, node: str, held: Sequence[str], block: str) -> Decoding | None:
        unknown = self._all ^ reduce(or_, filter(None, map(self._bits.get, held)), 0)
        basis: dict[int, int] = {}  # by the bit length of their unknowns
        wanted, total = self._bits[block], self._rows.get(block, 0)
        for row in filter(None, map(self._rows.get, held)):
            while pivot := basis.get((row & unknown).bit_length()):
                row ^= pivot
            if row & unknown:
                basis[(row & unknown).bit_length()] = row
        total ^= wanted
        while pivot := basis.get((total & unknown).bit_length()):
            total ^= pivot
        if total & unknown:
            return None
        digits = bin(total)[:1:-1].encode().translate(_DIGITS)
        side = compress(self._names, digits[len(self._positions) :])
        return Decoding(node, block, tuple(compress(self._positions, digits)), tuple(side))
