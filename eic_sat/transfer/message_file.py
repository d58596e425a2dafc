"""The header of a message file, which docs/real-bytes.md lays out. The XOR follows it."""

import hashlib
import os
import stat
import struct
import zlib
from collections.abc import Iterable
from typing import BinaryIO, NamedTuple

from eic_sat.base.labels import printable, quoted
from eic_sat.transfer.plan import UNTAGGED, Plan
from eic_sat.transfer.streams import Fault, Span, unreadable

MAGIC, VERSION = b"\x89EICSAT\n", 1
_IDENTITY = struct.Struct(">8sH32sI")  # magic, version, plan digest, position
_RECORD = struct.Struct(">Q32s")
_CRC_SIZE, _DIGEST_SIZE = 4, 32
_OPENING_SIZE = _IDENTITY.size + _CRC_SIZE


class Record(NamedTuple):
    """The size and SHA-256 of the sender's copy of a whole file."""

    size: int
    digest: bytes


class Received(NamedTuple):
    """A message with a sound header. `payload` is yet to be checked against `digest`."""

    records: dict[str, Record]
    payload: Span
    digest: bytes


def header_size(pieces: int) -> int:
    return _OPENING_SIZE + pieces * _RECORD.size + 2 * _DIGEST_SIZE


def header(plan: Plan, position: int, records: Iterable[Record], payload_digest: bytes) -> bytes:
    identity = _IDENTITY.pack(MAGIC, VERSION, plan.digest_for(position), position)
    table = b"".join(_RECORD.pack(*record) for record in records)
    body = identity + _crc(identity) + table + payload_digest
    return body + hashlib.sha256(body).digest()


def read_header(plan: Plan, position: int, path: str) -> Received:
    """Raise a Fault unless `path` is this message of this plan, at its full length."""
    try:
        if not stat.S_ISREG(os.stat(path).st_mode):
            raise message_fault(plan, position, path, "is not a regular file")
        with open(path, "rb") as file:
            return _parse(plan, position, path, file)
    except FileNotFoundError:
        raise message_fault(plan, position, path, "is missing") from None
    except OSError as error:
        raise unreadable(path, error) from error


def message_fault(plan: Plan, position: int, path: str, cause: str) -> Fault:
    sender = plan.solution.messages[position].sender
    source = "the server" if sender is None else quoted(sender)
    return Fault(f"{printable(path)}: message {position} from {source} {cause}", path)


def _parse(plan: Plan, position: int, path: str, file: BinaryIO) -> Received:
    pieces = plan.pieces[position]
    offset = header_size(len(pieces))
    data = file.read(offset)
    if cause := _wrong_identity(data, plan, position):
        raise message_fault(plan, position, path, cause)
    body, check = data[:-_DIGEST_SIZE], data[-_DIGEST_SIZE:]
    if len(data) < offset or hashlib.sha256(body).digest() != check:
        raise message_fault(plan, position, path, "is damaged: its header fails its check")
    table = _RECORD.iter_unpack(body[_OPENING_SIZE:-_DIGEST_SIZE])
    records = {piece.file: Record(*row) for piece, row in zip(pieces, table, strict=True)}
    size = max((piece.extent(records[piece.file].size)[1] for piece in pieces), default=0)
    if (actual := os.fstat(file.fileno()).st_size) != offset + size:
        cause = f"is damaged: it has {actual:,} bytes, not {offset + size:,}"
        raise message_fault(plan, position, path, cause)
    return Received(records, Span(path, offset, size, hashed=True), body[-_DIGEST_SIZE:])


def _wrong_identity(data: bytes, plan: Plan, position: int) -> str | None:
    if len(data) < _OPENING_SIZE or not data.startswith(MAGIC):
        return "is damaged, or is not a message file"
    _, version, stated_plan, stated_position = _IDENTITY.unpack_from(data)
    if version != VERSION:
        return f"has format version {version}; this release reads version {VERSION}"
    if _crc(data[: _IDENTITY.size]) != data[_IDENTITY.size : _OPENING_SIZE]:
        return "is damaged: its header fails its check"
    if stated_plan[:UNTAGGED] != (digest := plan.digest_for(position))[:UNTAGGED]:
        return "is foreign: it was made for another solution"
    if stated_plan != digest:
        if plan.tag is None:
            return "was made with a tag; give that with --tag"
        return f"is from another run: it was not made with the tag {quoted(plan.tag)}"
    if stated_position != position:
        return f"is foreign: the file holds message {stated_position}"
    return None


def _crc(data: bytes) -> bytes:
    return zlib.crc32(data).to_bytes(_CRC_SIZE, "big")
