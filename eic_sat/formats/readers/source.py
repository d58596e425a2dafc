"""From bytes to lines of text: the one place that knows encodings, line ends and file sizes."""

import codecs
import contextlib
import io
import os
import re
import stat
import sys
from collections.abc import Iterator
from itertools import chain
from typing import Any

from eic_sat.base import limits
from eic_sat.errors import InstanceError, TooLargeError

_PIECE = 2**20
_NOT_TEXT = {
    b"PK\x03\x04": "this is a workbook or a zip archive; save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "this is an Excel workbook; save the sheet as CSV",
    b"\x1f\x8b": "this is compressed with gzip; unpack it, or pipe it in through zcat",
    b"\x93NUM": "this is a binary numpy file; write the matrix with numpy.savetxt",
}
# Each pattern is the start of a file: a byte-order mark, or else the zeros of ASCII letters.
_WIDE = {
    rb"\xff\xfe\0\0|[^\0]\0\0\0": "utf-32-le",
    rb"\0\0\xfe\xff|\0\0\0[^\0]": "utf-32-be",
    rb"\xff\xfe|[^\0]\0": "utf-16-le",
    rb"\xfe\xff|\0[^\0]": "utf-16-be",
}
_FENCE = re.compile(r"^```\w*[ \t]*$", re.MULTILINE)
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_WINDOWS = {
    0xDC00 + byte: codecs.decode(bytes([byte]), "cp1252", "ignore") or chr(byte)
    for byte in range(128, 256)
}


class Source:
    """Text that is read line by line for as long as needed, and then all at once."""

    def __init__(self, text: io.TextIOBase, size: int) -> None:
        self._text = text
        self._oversized = size > limits.MAX_FILE_BYTES
        self._seen: list[str] = []
        self._seen_size = 0

    def preview(self) -> Iterator[str]:
        """Lines that `lines` and `whole` will give again."""
        while line := self._line():
            self._seen.append(line)
            self._seen_size += len(line)
            if self._seen_size > limits.MAX_FILE_BYTES:
                raise _too_large("the file")
            yield line

    def lines(self) -> Iterator[str]:
        return chain(self._seen, iter(self._line, ""))

    def whole(self) -> str:
        if self._oversized:
            raise _too_large("the file")
        pieces, size = self._seen, self._seen_size
        while piece := _checked(self._text.read(_PIECE)):
            pieces.append(piece)
            size += len(piece)
            if size > limits.MAX_FILE_BYTES:
                raise _too_large("the file")
        text = "".join(pieces)
        pieces.clear()
        return _unwrapped(text)

    def _line(self) -> str:
        # An oversized file is of use only as a catalogue, so give up on it sooner.
        room = limits.MAX_FILE_BYTES // (8 if self._oversized else 1)
        pieces = []
        while piece := _checked(self._text.readline(_PIECE)):
            pieces.append(piece)
            room -= len(piece)
            if room < 0:
                raise _too_large("the file" if self._oversized else "a line")
            if piece.endswith("\n"):
                break
        return _unwrapped("".join(pieces))


@contextlib.contextmanager
def opened(path: str) -> Iterator[Source]:
    """The text of a file, or of standard input when `path` is "-"."""
    try:
        with _binary(path) as (stream, size):
            start = stream.read(4)
            for signature, cause in _NOT_TEXT.items():
                if start.startswith(signature):
                    raise InstanceError(cause)
            wide = next((name for mark, name in _WIDE.items() if re.match(mark, start)), None)
            rejoined = io.BufferedReader(_Rejoined(start, stream))
            errors = "strict" if wide else "surrogateescape"
            yield Source(io.TextIOWrapper(rejoined, wide or "utf-8", errors), size)
    except UnicodeError:
        raise InstanceError("the UTF-16 or UTF-32 text is damaged or cut short") from None
    except OSError as error:
        raise InstanceError(f"cannot read: {error.strerror or error}") from None


def recoded(text: str, notes: list[str]) -> str:
    """Read the bytes that were not UTF-8 in the Western Windows code page, and say so."""
    if text.isascii() or not _STRAY_BYTE.search(text):
        return text
    notes.append("not UTF-8, so read as Windows-1252; if names look wrong, save it as UTF-8")
    return text.translate(_WINDOWS)


@contextlib.contextmanager
def _binary(path: str) -> Iterator[tuple[Any, int]]:
    """An open stream, and its size where that is known in advance."""
    if path == "-":
        if sys.stdin is None:
            raise OSError("it is closed")
        yield getattr(sys.stdin, "buffer", None) or io.BytesIO(sys.stdin.read().encode()), 0
        return
    if "\0" in path:
        raise OSError("not a valid file name")
    with open(path, "rb") as stream:
        status = os.fstat(stream.fileno())
        yield stream, status.st_size if stat.S_ISREG(status.st_mode) else 0


class _Rejoined(io.RawIOBase):
    """A stream with its first bytes put back, since a pipe cannot be rewound."""

    def __init__(self, start: bytes, rest: io.BufferedIOBase) -> None:
        self._start, self._rest = io.BytesIO(start), rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._start.read(len(buffer)) or self._rest.read1(len(buffer))
        buffer[: len(data)] = data
        return len(data)


def _unwrapped(text: str) -> str:
    """Drop a byte-order mark, the Ctrl-Z of DOS tools, and the code fences of pasted Markdown."""
    text = text.lstrip("\ufeff").rstrip("\x1a")
    return _FENCE.sub("", text) if "```" in text else text


def _checked(piece: str) -> str:
    if "\0" in piece:
        raise InstanceError("this is not a text file: it holds zero bytes")
    return piece


def _too_large(what: str) -> TooLargeError:
    return TooLargeError(f"{what} is larger than the limit of {limits.MAX_FILE_BYTES:,} bytes")
