"""XOR many selections from the same byte strings, in memory."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from functools import reduce

import numpy as np
from numpy.typing import NDArray

_Bytes = NDArray[np.uint8]
_WORD = 8  # bytes
MOST_GATHERED = 2**19  # bytes; more at once would not stay in the processor's cache
_FEW = 16  # terms; gathering so few into an array costs more than it saves


def sums(
    sources: Mapping[Hashable, memoryview], rows: Iterable[Sequence[Hashable]]
) -> Iterator[bytes]:
    """For each row, the XOR of the sources that it names, each padded with zeros to the longest."""
    arrays = {name: np.frombuffer(view, np.uint8) for name, view in sources.items()}
    stacks: _Stacks | None = None
    for row in rows:
        if len(row) <= _FEW:
            terms = [arrays[name] for name in row]
        else:
            stacks = stacks or _Stacks(arrays)
            terms = list(stacks.partial_sums(row))
        terms.sort(key=len)
        total = terms.pop().copy() if terms else np.zeros(0, np.uint8)
        for term in terms:
            front = total[: len(term)]
            front ^= term
        yield total.tobytes()


class _Stacks:
    """Sources of about the same length, as lines of a matrix. A long row takes few calls so."""

    def __init__(self, arrays: Mapping[Hashable, _Bytes]) -> None:
        self._number = {name: number for number, name in enumerate(arrays)}
        listed = list(arrays.values())
        self._sizes = np.array(list(map(len, listed)), np.int64)
        self._kinds, self._lines = np.frexp(self._sizes)[1], np.zeros(len(listed), np.intp)
        self._stacks = {}
        for kind in set(self._kinds.tolist()) - {0}:
            members = np.flatnonzero(self._kinds == kind)
            self._lines[members] = np.arange(len(members))
            stack = np.zeros(
                (len(members), _WORD * -(-self._sizes[members].max() // _WORD)), np.uint8
            )
            for line, member in zip(stack, members.tolist(), strict=True):
                line[: len(listed[member])] = listed[member]
            self._stacks[kind] = stack.view(np.uint64)

    def partial_sums(self, row: Sequence[Hashable]) -> Iterator[_Bytes]:
        chosen = np.fromiter(map(self._number.__getitem__, row), np.intp, len(row))
        size = self._sizes[chosen].max()
        for kind, stack in self._stacks.items():
            lines = self._lines[chosen[self._kinds[chosen] == kind]]
            step = max(1, MOST_GATHERED // stack[0].nbytes)
            gathered = (stack[lines[start : start + step]] for start in range(0, len(lines), step))
            if len(lines):
                total = reduce(np.bitwise_xor, map(np.bitwise_xor.reduce, gathered))
                yield total.view(np.uint8)[:size]
