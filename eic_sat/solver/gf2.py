"""Sets and vectors over GF(2), as the bits of Python integers."""

from collections.abc import Iterable, Sequence

_WIDE = 512  # past this many bits, one pass over the digits beats peeling bits off
_DENSE_CELLS = 20_000_000


def bits(mask: int) -> list[int]:
    """The positions of the ones, ascending."""
    found = []
    if mask.bit_length() > _WIDE and mask.bit_count() > 16:
        digits = bin(mask)[:1:-1]
        position = digits.find("1")
        while position >= 0:
            found.append(position)
            position = digits.find("1", position + 1)
        return found
    while mask:
        low = mask & -mask
        found.append(low.bit_length() - 1)
        mask ^= low
    return found


def lowest(mask: int) -> int:
    """The position of the lowest one."""
    return (mask & -mask).bit_length() - 1


def mask_of(positions: Iterable[int]) -> int:
    """The set with ones at these positions."""
    listed = list(positions)
    if len(listed) > _WIDE:
        packed = bytearray(max(listed) // 8 + 1)
        for position in listed:
            packed[position >> 3] |= 1 << (position & 7)
        return int.from_bytes(packed, "little")
    mask = 0
    for position in listed:
        mask |= 1 << position
    return mask


def transpose(rows: Sequence[int], width: int) -> list[int]:
    """The `width` columns of a matrix."""
    if not rows or not width:
        return [0] * width
    if len(rows) * width > _DENSE_CELLS:
        columns: list[list[int]] = [[] for _ in range(width)]
        for index, row in enumerate(rows):
            for column in bits(row):
                columns[column].append(index)
        return [mask_of(column) for column in columns]
    spelled = {row: format(row, f"0{width}b") for row in set(rows)}
    digits = "".join(map(spelled.__getitem__, reversed(rows)))
    return [int(digits[width - 1 - column :: width], 2) for column in range(width)]


class Span:
    """A subspace, kept in echelon form."""

    def __init__(self, vectors: Iterable[int] = ()) -> None:
        self.rows: dict[int, int] = {}  # by bit length
        for vector in vectors:
            self.add(vector)

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, vector: int) -> bool:
        return not self.reduce(vector)

    def reduce(self, vector: int) -> int:
        """Zero exactly when `vector` is in the subspace."""
        rows = self.rows
        while row := rows.get(vector.bit_length()):
            vector ^= row
        return vector

    def add(self, vector: int) -> bool:
        """Extend the subspace, and say whether it grew."""
        if vector := self.reduce(vector):
            self.rows[vector.bit_length()] = vector
        return bool(vector)

    def orthogonal(self, width: int) -> list[int]:
        """A basis of the vectors of `width` bits that have even product with all of these."""
        ascending = sorted(self.rows.items())
        basis = []
        for free in range(width):
            if free + 1 not in self.rows:
                vector = 1 << free
                for length, row in ascending:
                    if (row & vector).bit_count() & 1:
                        vector |= 1 << length - 1
                basis.append(vector)
        return basis


def vanishing(vectors: Iterable[int], on: int) -> list[int]:
    """A spanning set of those combinations of `vectors` that are zero at the positions `on`."""
    pivots: dict[int, int] = {}
    found = []
    for vector in vectors:
        while pivot := pivots.get((vector & on).bit_length()):
            vector ^= pivot
        if vector & on:
            pivots[(vector & on).bit_length()] = vector
        elif vector:
            found.append(vector)
    return found
