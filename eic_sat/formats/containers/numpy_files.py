"""numpy's .npy and .npz files, and scipy's sparse .npz."""

import io
import math
import zipfile
from collections.abc import Iterator
from typing import IO, Any

import numpy as np

from eic_sat.base import limits
from eic_sat.errors import InstanceError
from eic_sat.formats.containers.variables import as_sections, require_shapes
from eic_sat.formats.readers.libraries import optional, parsing
from eic_sat.formats.record import Section


def sections(data: bytes) -> Iterator[Section]:
    with parsing(".npy"):
        _shape(io.BytesIO(data), len(data))
        array = np.load(io.BytesIO(data), allow_pickle=False)
    return as_sections({"": array}, stack_axis=0)


def npz_sections(archive: zipfile.ZipFile, data: bytes) -> Iterator[Section]:
    members = {member.filename[:-4]: member for member in archive.infolist()}
    with parsing(".npz"):
        shapes = {name: _shape(archive.open(m), m.file_size) for name, m in members.items()}

    def array(name: str) -> Any:
        with parsing(".npz"):
            return np.lib.format.read_array(archive.open(members[name]), allow_pickle=False)

    if not shapes.keys() >= {"format", "shape", "data"}:
        require_shapes(shapes, stack_axis=0)
        return as_sections({name: array(name) for name in members}, stack_axis=0)
    stored = max(math.prod(shapes["data"]), *(max(shape, default=0) for shape in shapes.values()))
    limits.require_at_most(stored, limits.MAX_ENTRIES, "entries in a sparse matrix")
    sparse = optional("scipy.sparse", "a sparse matrix")
    with parsing("sparse .npz"):
        limits.require_size(*map(int, array("shape")))
        matrix = sparse.load_npz(io.BytesIO(data))
    return as_sections({"": matrix}, stack_axis=0)


def _shape(stream: IO[bytes], size: int) -> tuple[int, ...]:
    """The shape that an array of `size` bytes declares."""
    if np.lib.format.read_magic(stream) == (1, 0):
        shape, _, kind = np.lib.format.read_array_header_1_0(stream)
    else:
        shape, _, kind = np.lib.format.read_array_header_2_0(stream)
    if kind.hasobject:
        raise InstanceError(
            "the array holds Python objects, which are never unpickled; save an array of "
            "numbers, or a sparse matrix with scipy.sparse.save_npz"
        )
    if math.prod(shape) * max(kind.itemsize, 1) > size:
        raise InstanceError("the array is larger than its file; is the file cut short?")
    return shape
