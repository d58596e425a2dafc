"""Decode the dense pieces of a code, with one elimination for each node.

A row only ever has sums of other rows added to it, so it stays an XOR of messages. A request is
served when a row has its block as the only unknown. So an error in choosing the sums could reject
a good code, but never accept a bad one.
"""

from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from eic_sat.problem.code import Code, Recipe

_Bytes = NDArray[np.uint8]


class DensePiece:
    """The messages at `positions`, as a matrix."""

    def __init__(self, messages: Code, positions: Sequence[int]) -> None:
        names = dict.fromkeys(chain.from_iterable(messages[p].blocks for p in positions))
        self.columns = {name: column for column, name in enumerate(names)}
        self.positions, self._rows = positions, [messages[p].blocks for p in positions]
        self.terms = sum(map(len, self._rows))
        self._names, self._positions = np.array(list(names), object), np.array(positions, object)

    @cached_property
    def _matrix(self) -> _Bytes:
        matrix = np.zeros((len(self._rows), len(self.columns)), np.uint8)
        for row, blocks in zip(matrix, self._rows, strict=True):
            np.bitwise_xor.at(row, np.array([self.columns[block] for block in blocks], np.intp), 1)
        return matrix

    @cached_property
    def _systematic(self) -> tuple[_Bytes, NDArray[np.intp]]:
        """Reduced sums of the messages, as columns, and each column's only row or else -1."""
        rows = _packed(self._matrix)
        _reduce(rows, -(-len(self.columns) // 8))
        columns = np.unpackbits(rows, 1, len(self.columns), "little").T.copy()
        return columns, np.where(columns.sum(1) == 1, columns.argmax(1), -1)

    def served(self, held: Collection[int]) -> set[int]:
        """The blocks that a node with these can decode.

        An unknown that is in one row alone cannot be cancelled, so that row is added to no other.
        Only the remaining unknowns need an elimination.
        """
        (columns, only_row), unknown = self._systematic, self._unknown(held)
        alone, shared = unknown[only_row[unknown] >= 0], unknown[only_row[unknown] < 0]
        lone_unknowns = np.bincount(only_row[alone], minlength=len(self._rows))
        rows = _packed(np.ascontiguousarray(columns[shared].T))
        _reduce(rows, -(-len(shared) // 8), lone_unknowns == 0)
        single = np.bitwise_count(rows.view(np.uint64)).sum(1, np.intp) + lone_unknowns == 1
        found = alone[single[only_row[alone]]], shared[_places(rows[single])]
        return set(self._names[np.concatenate(found)])

    def decoding(self, node: int, held: Collection[int], wanted: set[int]) -> Iterator[Recipe]:
        """A recipe for each of the `wanted` blocks that can be decoded."""
        unknown, count = self._unknown(held), len(self._positions)
        known = np.setdiff1d(np.arange(len(self._names)), unknown)
        front = _packed(self._matrix.take(unknown, 1))
        record = _packed(np.hstack([np.eye(count, dtype=np.uint8), self._matrix.take(known, 1)]))
        rows, columns = _isolated(np.hstack([front, record]), len(unknown))
        sides = self._names[known]
        for row, block in zip(rows, self._names[unknown[columns]], strict=True):
            if block in wanted:
                used = np.unpackbits(row[front.shape[1] :], bitorder="little").view(np.bool_)
                messages, side = self._positions[used[:count]], sides[used[count:][: len(sides)]]
                yield Recipe(node, block, tuple(messages.tolist()), tuple(side.tolist()))

    def _unknown(self, held: Collection[int]) -> NDArray[np.intp]:
        return np.flatnonzero([name not in held for name in self.columns])


def _packed(matrix: _Bytes) -> _Bytes:
    """Eight entries to a byte, and whole words to a row."""
    packed = np.packbits(matrix, 1, bitorder="little")
    return np.pad(packed, ((0, 0), (0, -packed.shape[1] % 8)))


def _isolated(rows: _Bytes, width: int) -> tuple[_Bytes, NDArray[np.intp]]:
    """The sums of rows that have a single 1 in the first `width` columns, and where it is."""
    _reduce(rows, -(-width // 8))
    front = rows.view(np.uint64)[:, : -(-width // 64)]
    single = rows[np.bitwise_count(front).sum(1) == 1]
    return single, _places(single[:, : 8 * front.shape[1]])


def _places(rows: _Bytes) -> NDArray[np.intp]:
    """Where the ones are, in rows that have at most one."""
    row, byte = np.nonzero(rows)
    places: NDArray[np.intp] = 8 * byte + np.bitwise_count(rows[row, byte] - 1)
    return places


def _reduce(rows: _Bytes, strips: int, usable: NDArray[np.bool_] | None = None) -> None:
    """Gauss-Jordan elimination on eight columns at a time: the method of the four Russians.

    Only `usable` rows are added to others.
    """
    words = rows.view(np.uint64)
    free = np.ones(len(rows), np.bool_) if usable is None else usable.copy()
    sums = np.zeros((256, words.shape[1]), np.uint64)
    for strip in range(strips):
        column = rows[:, strip].copy()
        candidates = (column * free).nonzero()[0]
        if not len(candidates):
            continue
        pivots = _pivots(column[candidates].tolist())
        chosen, lead = candidates[list(pivots.values())], sum(pivots)
        for index, pivot in enumerate(words[chosen]):
            np.bitwise_xor(sums[: 1 << index], pivot, out=sums[1 << index : 2 << index])
        sum_for = np.zeros(256, np.intp)  # by its bits at the pivots
        sum_for[sums.view(np.uint8)[: 1 << len(pivots), strip] & lead] = np.arange(1 << len(pivots))
        words ^= sums.take(sum_for.take(column & lead), 0)
        words[chosen] = sums[sum_for[list(pivots)]]
        free[chosen] = False


def _pivots(values: list[int]) -> dict[int, int]:
    """By leading bit, the places of bytes that span all the others."""
    basis: dict[int, int] = {}
    places = {}
    for place, value in enumerate(values):
        while (lead := value & -value) in basis:
            value ^= basis[lead]
        if value:
            basis[lead], places[lead] = value, place
            if len(basis) == 8:
                break
    return places
