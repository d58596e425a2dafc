"""XOR stretches of any number of files, in bounded memory and with one file open at a time."""

import hashlib
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple, TypeVar

import numpy as np

from eic_sat.base.labels import printable

CHUNK = 2**20
_BUFFERS = 128  # chunks in memory; more outputs than this share them
BATCH = 8192  # outputs
SHORT_CHUNK = 8192  # bytes; up to here, a call for each output costs more than the XOR
T = TypeVar("T")


class Fault(Exception):
    """A message or a local block is not what the plan calls for. The text names it."""

    def __init__(self, text: str, path: str | None = None) -> None:
        super().__init__(text)
        self.path = path  # the file to do without, when one is to blame


@dataclass
class Span:
    """A stretch of a file. With `hashed` set, reading it leaves its SHA-256 in `digest`."""

    path: str
    offset: int
    size: int
    hashed: bool = False
    digest: bytes = b""


class Output(NamedTuple):
    """The first `size` bytes of the XOR of some spans, with short ones padded with zeros."""

    spans: Sequence[int]  # by their places
    size: int
    write: Callable[[memoryview], object]


def mix(spans: Sequence[Span], outputs: Sequence[Output]) -> None:
    """Write all the outputs in one pass over the spans. Hashed spans are read to their end."""
    users: list[list[int]] = [[] for _ in spans]
    for row, output in enumerate(outputs):
        for place in output.spans:
            if users[place][-1:] == [row]:  # listed twice, it cancels
                users[place].pop()
            else:
                users[place].append(row)
    size = max((output.size for output in outputs), default=0)
    ends = [span.size if span.hashed else min(span.size, size) for span in spans]
    hashers = {place: hashlib.sha256() for place, span in enumerate(spans) if span.hashed}
    width = max(1, min(CHUNK, _BUFFERS * CHUNK // (len(outputs) + 1), max(ends, default=0)))
    totals, buffer = np.empty((len(outputs), width), np.uint8), np.empty(width, np.uint8)
    active, open_rows = list(range(len(spans))), list(range(len(outputs)))
    for done in range(0, max([size, *ends]), width):
        active = [place for place in active if ends[place] > done]
        open_rows = [row for row in open_rows if outputs[row].size > done]
        # With one output, the first span is read straight into it.
        direct = active[0] if len(outputs) == 1 and active and users[active[0]] else None
        totals[:, 0 if direct is None else ends[direct] - done :] = 0
        for place in active:
            chunk = (totals[0] if place == direct else buffer)[: ends[place] - done]
            _read(spans[place].path, spans[place].offset + done, chunk.data)
            if place in hashers:
                hashers[place].update(chunk.data)
            if len(users[place]) > 1 and len(chunk) <= SHORT_CHUNK:
                totals[users[place], : len(chunk)] ^= chunk
            elif place != direct:
                for row in users[place]:
                    totals[row, : len(chunk)] ^= chunk
        for row in open_rows:
            outputs[row].write(totals[row, : outputs[row].size - done].data)
    for place, hasher in hashers.items():
        spans[place].digest = hasher.digest()


def file_digest(path: str, size: int) -> bytes:
    """The SHA-256 of a file of this size."""
    span = Span(path, 0, size, hashed=True)
    mix([span], [])
    return span.digest


def batches(inputs: Mapping[T, Iterable[Hashable]]) -> list[list[T]]:
    """Outputs that are best mixed together: those that share an input. The rest go one by one."""
    uses = Counter(chain.from_iterable(inputs.values()))
    shared = {name for name, count in uses.items() if count > 1}
    alone = {output: [output] for output, names in inputs.items() if shared.isdisjoint(names)}
    rest = [output for output in inputs if output not in alone]
    return [*alone.values(), *(rest[i : i + BATCH] for i in range(0, len(rest), BATCH))]


def unreadable(path: str, error: OSError) -> Fault:
    return Fault(f"{printable(path)}: cannot read: {error.strerror or error}", path)


def _read(path: str, offset: int, buffer: memoryview) -> None:
    try:
        with open(path, "rb", buffering=0) as file:
            file.seek(offset)
            while buffer:
                count = file.readinto(buffer)
                if not count:
                    raise Fault(f"{printable(path)}: it shrank while it was being read", path)
                buffer = buffer[count:]
    except OSError as error:
        raise unreadable(path, error) from error
