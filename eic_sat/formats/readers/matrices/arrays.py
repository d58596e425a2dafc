"""Matrices that arrive as numpy or scipy arrays: from .npy, .npz, .mat and Matrix Market files."""

import io
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from eic_sat.base import limits
from eic_sat.errors import InstanceError
from eic_sat.formats.choices import InputFormat, MatrixReading
from eic_sat.formats.readers.libraries import optional, parsing
from eic_sat.formats.readers.matrices.entries import Grid
from eic_sat.formats.readers.matrices.meaning import from_grids
from eic_sat.formats.readers.signatures import from_signature
from eic_sat.formats.readers.text import Document, numbered
from eic_sat.problem.instance import Instance

_SYMBOLS = np.frombuffer(b"012*", np.uint8)
# The entries that stand for a held or a needed block, where that is not 1 and 2.
_LISTED: dict[MatrixReading | None, str] = {MatrixReading.lacks: "0", MatrixReading.wants: "01"}


def read(arrays: Mapping[str, Any], document: Document) -> Instance:
    """One matrix, or the pair B and R."""
    return from_grids(
        [(name, _grid(array, document.matrix)) for name, array in arrays.items()], document
    )


def as_text(arrays: Mapping[str, Any]) -> str:
    """Rows of cells, for the notations that are not matrices of 0 and 1."""
    array, *others = arrays.values()
    if others or not isinstance(array, np.ndarray):
        raise InstanceError("these arrays can be read only as a matrix")
    cells = (("*" if x != x else f"{x:.17g}" for x in row) for row in array.tolist())
    return "\n".join(map(" ".join, cells))


def read_matrix_market(document: Document) -> Instance:
    scipy_io = optional("scipy.io", "Matrix Market")
    banner, _, rest = from_signature(document, InputFormat.mtx).lstrip().partition("\n")
    lines = [" ".join(line.split()) for _, line in numbered(rest)]
    words = banner.lower().replace("%", " ").split()[1:]
    data = "\n".join([" ".join(["%%MatrixMarket", *words]), *lines, ""]).encode()
    with parsing("Matrix Market"):
        height, width, entries, layout, field, _ = scipy_io.mminfo(io.BytesIO(data))
        limits.require_size(height, width, entries if layout == "coordinate" else 0)
        _require_whole(lines, entries, layout, field)
        matrix = scipy_io.mmread(io.BytesIO(data))
    if layout == "coordinate" and height == width and _is_weighted(matrix.data, document):
        document.notes.append("took every entry that is not 0 for a 1")
        matrix.data = (matrix.data != 0).astype(np.int8)
    if layout == "coordinate":  # scipy would add up an entry that is listed twice
        _, first = np.unique(matrix.row.astype(np.int64) * width + matrix.col, return_index=True)
        matrix = type(matrix)(
            (matrix.data[first], (matrix.row[first], matrix.col[first])), matrix.shape
        )
    return read({"": matrix}, document)


def _require_whole(lines: list[str], entries: int, layout: str, field: str) -> None:
    """scipy sets memory aside for what is declared, and passes over what it does not expect."""
    least = entries if layout == "coordinate" else entries // 4
    if len(lines) - 1 < least:
        raise InstanceError(
            f"{entries} entries are declared but {len(lines) - 1} follow; is the file cut short?"
        )
    value = {"pattern": "", "integer": r" [+-]?\d++"}.get(field, r" (?:[-+.\deE]++|nan|NaN)")
    expected = re.compile(rf"\d++ \d++{value}" if layout == "coordinate" else value.strip())
    for line in lines[1:]:
        if not expected.fullmatch(line):
            raise InstanceError(f"{line[:40]!a} is not an entry of this {field} matrix")


def _is_weighted(values: Any, document: Document) -> bool:
    """A 2 may mean has, and a NaN a wildcard; any other value can only be a weight."""
    as_graph = document.matrix in (None, MatrixReading.has, MatrixReading.lacks)
    entries = (0, 1) if document.matrix else (0, 1, 2)
    return as_graph and not np.isnan(values).any() and not np.isin(values, entries).all()


def _grid(array: Any, reading: MatrixReading | None) -> Grid:
    height, width = array.shape
    limits.require_size(height, width)
    if not height or not width:
        raise InstanceError("the matrix is empty")
    sparse = None if isinstance(array, np.ndarray) else array.tocsr()
    rows, entries = [], 0
    for index in range(height):
        row = array[index] if sparse is None else sparse[[index]].toarray()[0]
        wild = row != row
        if (wrong := np.flatnonzero((row != 0) & (row != 1) & (row != 2) & ~wild)).size:
            raise InstanceError(
                f"row {index + 1}, column {wrong[0] + 1}: {row[wrong[0]]} is not 0, 1 or NaN; "
                + (
                    "for pairs of vertices, transpose it"
                    if height == 2 < width
                    else "for a weighted graph, save A != 0"
                )
            )
        rows.append(_SYMBOLS[np.where(wild, 3, row).astype(np.uint8)].tobytes().decode())
        entries += sum(map(rows[-1].count, _LISTED.get(reading, "12")))
        limits.require_size(height, width, entries - height)
    return Grid(rows, nan=True)
