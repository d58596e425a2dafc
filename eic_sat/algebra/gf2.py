"""Sets and vectors over GF(2), as the bits of Python integers."""

from collections.abc import Iterable, Sequence

_WIDE = 512  # past this many bits, one pass over the digits beats peeling bits off
_SPELLED_A_ONE, _TILED_A_ONE = 60, 1500  # entries that take as long as listing a single one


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
        found.append(top := mask.bit_length() - 1)
        mask ^= 1 << top
    return found[::-1]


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


def transpose(rows: Sequence[int], width: int, most_spelled: int = 4_000_000) -> list[int]:
    """The `width` columns of a matrix. Past `most_spelled` entries, it is worth loading numpy."""
    if not rows or not width:
        return [0] * width
    cells = len(rows) * width
    cells_a_one = _TILED_A_ONE if cells > most_spelled else _SPELLED_A_ONE
    if cells > most_spelled / 100 and cells > cells_a_one * sum(map(int.bit_count, rows)):
        columns: list[list[int]] = [[] for _ in range(width)]
        for index, row in enumerate(rows):
            for column in bits(row):
                columns[column].append(index)
        return [mask_of(column) for column in columns]
    if cells > most_spelled:
        return _transposed_in_tiles(rows, width)
    spelled = {row: format(row, f"0{width}b") for row in set(rows)}
    digits = "".join(map(spelled.__getitem__, reversed(rows)))
    return [int(digits[width - 1 - column :: width], 2) for column in range(width)]


def _transposed_in_tiles(rows: Sequence[int], width: int) -> list[int]:
    """Each tile of 8 by 8 entries is one word, in which three swaps mirror it. Zeros stay put."""
    import numpy as np

    across, down = -(-width // 8), -(-len(rows) // 8)
    tiles = np.zeros((down, 8, across), np.uint8)
    for line, row in zip(tiles.reshape(-1, across), rows, strict=False):
        line.data[:] = row.to_bytes(across, "little")
    tile_rows, tile_columns = np.nonzero(np.bitwise_or.reduce(tiles, axis=1))
    words = np.ascontiguousarray(tiles[tile_rows, :, tile_columns]).view("<u8")
    for shift, mask in (7, 0x00AA00AA00AA00AA), (14, 0x0000CCCC0000CCCC), (28, 0x00000000F0F0F0F0):
        swapped = (words ^ words >> shift) & mask
        words ^= swapped ^ swapped << shift
    mirrored = np.zeros((across, 8, down), np.uint8)
    mirrored[tile_columns, :, tile_rows] = words.view(np.uint8)
    return [int.from_bytes(column.data, "little") for column in mirrored.reshape(-1, down)[:width]]


def grouped(masks: Iterable[int]) -> list[tuple[int, list[int]]]:
    """Each distinct set with its positions. Wide sets of one member hash alike, unless paired."""
    groups: dict[tuple[int, int], list[int]] = {}
    for position, key in enumerate([(mask.bit_length(), mask) for mask in masks]):
        groups.setdefault(key, []).append(position)
    return [(mask, positions) for (_, mask), positions in groups.items()]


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
