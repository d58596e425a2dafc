"""Turn CaDiCaL's LRAT log into a proof: only what the empty clause rests on, numbered afresh.

While it loads a formula, CaDiCaL may derive clauses, whose ids then lie between the formula's own.
So the ids that the log does not define are those of the formula's clauses, in their order.
A refuted cube's assumptions are added last, as unit clauses. By then CaDiCaL has also used ids that
it does not log, so a derived clause marks the place from which the units are counted.
"""

import mmap
import re
from collections.abc import Container, Iterator
from itertools import count, islice
from typing import IO, NamedTuple

from eic_sat import core

_PIECE = 2**20
_NUMBER = re.compile(rb"[\x80-\xff]*[\x01-\x7f]")
_STEP = re.compile(rb"a(%b)([^\0]*\0)([^\0]*)\0|d[^\0]*\0" % _NUMBER.pattern)
_DAMAGED = "the log is cut short or damaged"


class Shape(NamedTuple):
    clauses: int  # of the formula
    units: int
    mark: int  # the first clause that is derived from this byte on is the mark


def trimmed(log: IO[bytes], shape: Shape) -> Iterator[bytes]:
    """The proof, in pieces. Raises ValueError if the log is no whole refutation."""
    with mmap.mmap(log.fileno(), 0, access=mmap.ACCESS_READ) as content:
        if core.AVAILABLE:
            trimming = core.native.Trimming(content, *shape)
            yield from iter(lambda: trimming.next(_PIECE), b"")
        else:
            yield from _plain(content, shape)


def _plain(log: mmap.mmap, shape: Shape) -> Iterator[bytes]:
    """An id is kept as its bytes, which spares decoding the hints."""
    starts: dict[bytes, int] = {}
    for step in _STEP.finditer(log):
        if step[1]:
            starts[step[1]] = step.start()
            if step[2] == b"\0":
                break
    else:
        raise ValueError(_DAMAGED)

    def parsed(name: bytes) -> tuple[bytes, list[bytes]]:
        step = _STEP.match(log, starts[name])
        return (step[2], _NUMBER.findall(step[3])) if step else (b"", [])

    used, last_uses = {step[1]}, {}
    for name in filter(used.__contains__, reversed(starts)):
        fresh = [hint for hint in dict.fromkeys(parsed(name)[1]) if hint not in used]
        last_uses[name] = [hint for hint in fresh if hint in starts]
        used.update(fresh)
    given = list(islice(_undefined(starts, 1), shape.clauses))
    if mark := next((name for name, start in starts.items() if start >= shape.mark), None):
        after = sum((byte & 127) << 7 * place for place, byte in enumerate(mark)) // 2
        given += islice(_undefined(starts, after), shape.units)
    new = {name: _spelled(number) for number, name in enumerate(given, 1)}
    for number, name in enumerate(reversed(last_uses), shape.clauses + shape.units + 1):
        literals, hints = parsed(name)
        if not all(map(new.__contains__, hints)):
            raise ValueError(_DAMAGED)
        new[name] = _spelled(number)
        yield b"a%b%b%b\0" % (new[name], literals, b"".join(map(new.__getitem__, hints)))
        if last_uses[name] and literals != b"\0":
            yield b"d%b\0" % b"".join(map(new.pop, last_uses[name]))


def _undefined(defined: Container[bytes], first: int) -> Iterator[bytes]:
    return (name for name in map(_spelled, count(first)) if name not in defined)


def _spelled(number: int) -> bytes:
    spelled, number = bytearray(), 2 * number
    while number >= 128:
        spelled.append(number & 127 | 128)
        number >>= 7
    return bytes([*spelled, number])
