"""XOR many selections from the same byte strings, in memory."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from functools import reduce

import numpy as np

_WORD = 8  # bytes
_MOST_GATHERED = 2**19  # bytes; more at once would not stay in the processor's cache
_FEW = 4  # terms; gathering so few into an array costs more than it saves


def sums(
    sources: Mapping[Hashable, memoryview], rows: Iterable[Sequence[Hashable]]
) -> Iterator[bytes]:
    """For each row, the XOR of the sources that it names, each padded with zeros to the longest.

    Sources of about the same length are stacked, so that a long row costs only a few calls.
    """
    number = {name: place for place, name in enumerate(sources)}
    views = list(sources.values())
    sizes = np.array([len(view) for view in views], np.int64)
    kinds, places, stacks = np.frexp(sizes)[1], np.zeros(len(views), np.intp), {}
    for kind in set(kinds.tolist()):
        members = np.flatnonzero(kinds == kind)
        places[members] = np.arange(len(members))
        stack = np.zeros((len(members), _WORD * -(-sizes[members].max() // _WORD)), np.uint8)
        for line, member in zip(stack, members.tolist(), strict=True):
            line.data[: len(views[member])] = views[member]
        stacks[kind] = stack.view(np.uint64)
    where = [
        stacks[kind][place] for kind, place in zip(kinds.tolist(), places.tolist(), strict=True)
    ]
    for row in rows:
        if len(row) <= _FEW:
            terms = [number[name] for name in row]
            size, parts = max([len(views[t]) for t in terms], default=0), [where[t] for t in terms]
        else:
            chosen = np.fromiter(map(number.__getitem__, row), np.intp, len(row))
            size, parts = int(sizes[chosen].max()), []
            for kind, stack in stacks.items():
                own = places[chosen[kinds[chosen] == kind]]
                step = max(1, _MOST_GATHERED // max(1, stack[0].nbytes))
                gathered = (stack[own[start : start + step]] for start in range(0, len(own), step))
                parts += (
                    [reduce(np.bitwise_xor, map(np.bitwise_xor.reduce, gathered))]
                    if len(own)
                    else []
                )
        total = np.zeros(max(map(len, parts), default=0), np.uint64)
        for part in parts:
            total[: len(part)] ^= part
        yield total.view(np.uint8)[:size].tobytes()
