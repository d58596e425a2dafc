"""numpy's .npy and .npz files, and scipy's sparse .npz."""

import io
import math
import zipfile
from collections.abc import Iterator
from typing import Any

import numpy as np

from eic_sat.base import limits
from eic_sat.errors import InstanceError
from eic_sat.formats.containers.variables import as_parts
from eic_sat.formats.readers.libraries import optional, parsing
from eic_sat.formats.record import Part


def parts(data: bytes) -> Iterator[Part]:
    return as_parts({"": _array(data)}, stack_axis=0)


def npz_parts(archive: zipfile.ZipFile, data: bytes) -> Iterator[Part]:
    with parsing(".npz"):
        arrays = {name[:-4]: _array(archive.read(name)) for name in archive.namelist()}
    if not arrays.keys() >= {"format", "shape", "data"}:
        return as_parts(arrays, stack_axis=0)
    sparse = optional("scipy.sparse", "a sparse matrix")
    with parsing("sparse .npz"):
        limits.require_size(*map(int, arrays["shape"]))
        matrix = sparse.load_npz(io.BytesIO(data))
    return as_parts({"": matrix}, stack_axis=0)


def _array(data: bytes) -> Any:
    stream = io.BytesIO(data)
    with parsing(".npy"):
        if np.lib.format.read_magic(stream) == (1, 0):
            shape, _, kind = np.lib.format.read_array_header_1_0(stream)
        else:
            shape, _, kind = np.lib.format.read_array_header_2_0(stream)
        if kind.hasobject:
            raise InstanceError(
                "the array holds Python objects, which are never unpickled; save an array of "
                "numbers, or a sparse matrix with scipy.sparse.save_npz"
            )
        if math.prod(shape) * max(kind.itemsize, 1) > len(data):
            raise InstanceError("the array is larger than its file; is the file cut short?")
        return np.load(io.BytesIO(data), allow_pickle=False)
