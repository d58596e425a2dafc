"""From bytes to lines of text: the one place that knows encodings, line ends and file sizes."""

import codecs
import contextlib
import importlib
import io
import os
import re
import stat
import sys
from collections.abc import Iterator
from itertools import chain
from typing import Any, NamedTuple, cast

from eic_sat.base import limits
from eic_sat.base.locations import Location, content_of, is_open
from eic_sat.errors import InstanceError, TooLargeError

_PIECE = 2**20
_COMPRESSED = {
    (b"\x1f\x8b",): "gzip",
    tuple(b"BZh%d1AY&SY" % level for level in range(1, 10)): "bz2",
    (b"\xfd7zXZ",): "lzma",
}
_CONTAINERS: dict[tuple[bytes, ...], str] = {
    (b"PK\x03\x04",): "archive",
    (b"\x93NUMPY",): "numpy_files",
    (b"MATLAB 5.0 MAT-file", b"MATLAB 7.3 MAT-file"): "matlab",
}
_NOT_READ: dict[tuple[bytes, ...], str] = {
    (b"\xd0\xcf\x11\xe0",): "this is an old or a locked Excel workbook; save the sheet as CSV",
    (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"): (
        "this is a pickle, which is never opened; save it as GraphML or .npy"
    ),
    (b"\x89HDF", b"Octave-1-"): "this binary file is not read; save it as .npy, or with -v7",
}
_LONG_STARTS = (b"BZh", b"\xfd7zX", b"\x93NUM", b"MATL", b"Octa")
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


class Binary(NamedTuple):
    """A file for the module `kind` of `containers`."""

    kind: str
    data: bytes

    def whole(self) -> str:
        raise InstanceError("this is not a text file")


@contextlib.contextmanager
def opened(path: Location) -> Iterator[Source | Binary]:
    """The content of a file, unpacked if need be, or of standard input when `path` is "-"."""
    try:
        with _binary(path) as (stream, size):
            start, stream = _peeked(stream)
            if packing := _matching(_COMPRESSED, start):
                unpacked = importlib.import_module(packing).open(stream)
                (start, stream), size = _peeked(_Unpacking(unpacked, packing)), 0
            if cause := _matching(_NOT_READ, start):
                raise InstanceError(cause)
            if kind := _matching(_CONTAINERS, start):
                yield Binary(kind, _all_bytes(stream, size))
                return
            wide = next((name for mark, name in _WIDE.items() if re.match(mark, start)), None)
            errors = "strict" if wide else "surrogateescape"
            yield Source(io.TextIOWrapper(stream, wide or "utf-8", errors), size)
    except UnicodeError:
        raise InstanceError("the UTF-16 or UTF-32 text is damaged or cut short") from None
    except OSError as error:
        raise InstanceError(f"cannot read: {error.strerror or error}") from None


def _peeked(stream: Any) -> tuple[bytes, Any]:
    """The first bytes, and the whole stream. More would make a pipe wait for its writer."""
    start = stream.read(4)
    if start.startswith(_LONG_STARTS):
        start += stream.read(16)
    return start, io.BufferedReader(_Rejoined(start, stream))


def _matching(signatures: dict[tuple[bytes, ...], str], start: bytes) -> str | None:
    return next((name for marks, name in signatures.items() if start.startswith(marks)), None)


def _all_bytes(stream: Any, size: int) -> bytes:
    data = io.BytesIO()
    while max(size, data.tell()) <= limits.MAX_FILE_BYTES:
        if not data.write(stream.read(_PIECE)):
            return data.getvalue()
    raise _too_large("the file")


class _Unpacking:
    """A compressed stream whose faults, which each library raises its own way, are refusals."""

    def __init__(self, stream: Any, packing: str) -> None:
        self._stream, self._packing = stream, packing

    def read(self, size: int) -> bytes:
        try:
            data: bytes = self._stream.read(size)
        except MemoryError:
            raise
        except Exception:
            raise InstanceError(f"the {self._packing} data is damaged or cut short") from None
        return data

    read1 = read


def recoded(text: str, notes: list[str]) -> str:
    """Read the bytes that were not UTF-8 in the Western Windows code page, and say so."""
    if text.isascii() or not _STRAY_BYTE.search(text):
        return text
    notes.append("not UTF-8, so read as Windows-1252; if names look wrong, save it as UTF-8")
    return text.translate(_WINDOWS)


@contextlib.contextmanager
def _binary(path: Location) -> Iterator[tuple[Any, int]]:
    """An open stream, and its size where that is known in advance."""
    if is_open(path):
        yield io.BytesIO(content_of(path)), 0
        return
    if (path := os.fsdecode(cast(str, path))) == "-":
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
