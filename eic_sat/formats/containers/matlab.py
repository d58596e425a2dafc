"""MATLAB's .mat files, up to version 7, read by scipy."""

import io
import math
import struct
import zlib
from collections.abc import Iterator
from typing import Any

from eic_sat.base import limits
from eic_sat.errors import InstanceError
from eic_sat.formats.containers.variables import as_sections
from eic_sat.formats.readers.libraries import optional, parsing
from eic_sat.formats.record import Section

_HEADER_BYTES = 128
_MATRIX, _COMPRESSED = 14, 15
_NUMBERS = frozenset({1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18})
_CELL, _STRUCT, _SPARSE, _LAST_NUMERIC = 1, 2, 5, 15
_COMPLEX = 0x800
_DAMAGED = "the .mat file is damaged or cut short"


def sections(data: bytes) -> Iterator[Section]:
    if data.startswith(b"MATLAB 7.3"):
        raise InstanceError("a .mat file of version 7.3 is not read; save it again with -v7")
    scipy_io = optional("scipy.io", "a .mat file")
    with parsing(".mat"):
        loaded = scipy_io.loadmat(io.BytesIO(_unpacked(data)))
        variables = dict(_flattened({k: v for k, v in loaded.items() if not k.startswith("__")}))
    return as_sections(variables, stack_axis=2)


def _flattened(variables: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """The fields of a structure count as variables, as in SuiteSparse's Problem.A."""
    for name, value in variables.items():
        if value.dtype.names and value.size == 1:
            fields = {field: value[field].item() for field in value.dtype.names}
            yield from _flattened(fields, f"{prefix}{name}.")
        else:
            yield prefix + name, value


def _unpacked(data: bytes) -> bytes:
    """The file without compression. scipy would unpack any amount, and trusts each tag."""
    order = "<" if data[_HEADER_BYTES - 2 : _HEADER_BYTES] == b"IM" else ">"
    pieces, room = [data[:_HEADER_BYTES]], limits.MAX_FILE_BYTES
    for kind, content in _elements(memoryview(data)[_HEADER_BYTES:], order):
        if kind == _COMPRESSED:
            stream = zlib.decompressobj()
            tag = stream.decompress(content, 8)
            kind, size = struct.unpack(f"{order}II", tag)
            limits.require_at_most(size, room, "bytes once the .mat file is unpacked")
            content = memoryview(stream.decompress(stream.unconsumed_tail, size + 1))
            if not stream.eof:
                raise InstanceError(_DAMAGED)
        room -= len(content)
        _check(kind, content, order, 0)
        pieces += [struct.pack(f"{order}II", kind, len(content)), bytes(content)]
    return b"".join(pieces)


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    offset = 0
    while offset < len(data):
        kind, size = struct.unpack_from(f"{order}II", data, offset)
        if kind >> 16:  # up to four bytes share the tag's eight
            kind, size, start, end = kind & 0xFFFF, kind >> 16, offset + 4, offset + 8
        else:
            start = offset + 8
            end = start + size + (0 if kind == _COMPRESSED else -size % 8)
        if start + size > min(end, len(data)):
            raise InstanceError(_DAMAGED)
        yield kind, data[start : start + size]
        offset = end


def _check(kind: int, content: memoryview, order: str, depth: int) -> None:
    """Refuse a variable whose parts are not what its class says, on which scipy may crash."""
    limits.require_at_most(depth, limits.MAX_NESTING, "levels of cells and structures")
    if kind != _MATRIX:
        raise InstanceError(_DAMAGED)
    if not content:
        return
    (_, flags), (_, dimensions), *rest = elements = list(_elements(content, order))
    word, _ = struct.unpack(f"{order}II", flags)
    family = word & 0xFF
    if family not in (_CELL, _STRUCT) and not _SPARSE - 1 <= family <= _LAST_NUMERIC:
        raise InstanceError(
            "the .mat file holds an object; save only matrices, for a graph A = adjacency(G)"
        )
    shape = struct.unpack(f"{order}{len(dimensions) // 4}i", dimensions)
    plain = {_CELL: 1, _STRUCT: 3}.get(family, len(rest))
    if family == _SPARSE:
        limits.require_size(*shape)
    expected = (4 if family == _SPARSE else 2) + bool(word & _COMPLEX)
    if (
        min(shape) < 0
        or (family != _SPARSE and math.prod(shape) > len(content))
        or (family > _STRUCT and len(rest) != expected)
        or not _NUMBERS.issuperset(kind for kind, _ in elements[: 2 + plain])
        or (family == _CELL and len(rest) - 1 != math.prod(shape))
        or (family == _STRUCT and len(rest) - 3 != math.prod(shape) * _field_count(rest, order))
    ):
        raise InstanceError(_DAMAGED)
    for inner in rest[plain:]:
        _check(*inner, order, depth + 1)


def _field_count(elements: list[tuple[int, memoryview]], order: str) -> int:
    _, (_, name_length), (_, names), *_ = elements
    return len(names) // max(int(struct.unpack(f"{order}i", name_length)[0]), 1)
