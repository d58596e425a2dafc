"""XOR stretches of any number of files, in two small buffers and with one file open at a time."""

import hashlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from eic_sat.base.labels import printable

CHUNK = 2**20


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


class Mixer:
    def __init__(self) -> None:
        self._total = np.empty(CHUNK, np.uint8)
        self._next = np.empty(CHUNK, np.uint8)

    def xor(self, spans: Iterable[Span], size: int, write: Callable[[memoryview], object]) -> None:
        """Write the first `size` bytes of the XOR, in which short spans are padded with zeros.

        The longest span must have at least `size` bytes. Hashed spans are read to their end.
        """
        # Longest first: the first span then fills the buffer, and the last is the next to end.
        active = sorted(
            (
                (span.size, span, hashlib.sha256())
                if span.hashed
                else (min(span.size, size), span, None)
                for span in spans
            ),
            key=lambda entry: -entry[0],
        )
        done = 0
        while active:
            for rank, (end, span, hasher) in enumerate(active):
                chunk = (self._next if rank else self._total)[: min(CHUNK, end - done)]
                _read(span.path, span.offset + done, chunk.data)
                if hasher:
                    hasher.update(chunk.data)
                if rank:
                    self._total[: len(chunk)] ^= chunk
            if done < size:
                write(self._total.data[: min(CHUNK, size - done)])
            done += CHUNK
            while active and active[-1][0] <= done:
                _, span, hasher = active.pop()
                if hasher:
                    span.digest = hasher.digest()

    def digest(self, path: str, size: int) -> bytes:
        """The SHA-256 of a file of this size."""
        span = Span(path, 0, size, hashed=True)
        self.xor([span], 0, lambda _: None)
        return span.digest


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
