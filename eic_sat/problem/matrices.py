"""Between 0/1 matrices and lists of labels. numpy is imported only to hand a matrix out."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from math import prod
from numbers import Real
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from eic_sat.base import frames, limits
from eic_sat.base.labels import described
from eic_sat.errors import InstanceError
from eic_sat.problem.messages import Clique as Clique

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Matrix: TypeAlias = "NDArray[np.int_]"


def incidence(
    rows: Sequence[Iterable[int]], width: int, entries: Sequence[Sequence[int]] = ()
) -> Matrix:
    """The matrix with a 1, or the row's `entries`, in each column that a row lists."""
    import numpy as np

    limits.require_at_most(len(rows) * width, limits.MAX_DENSE_CELLS, "matrix entries")
    matrix = np.zeros((len(rows), width), dtype=np.int_)
    for index, row in enumerate(rows):
        matrix[index, list(row)] = entries[index] if entries else 1
    return matrix


class Support(NamedTuple):
    """The columns of the ones in each row, and the two axes: those of a data frame, or ranges."""

    ones: list[list[int]]
    rows: Any
    columns: Any


def sides(B: Any, R: Any) -> tuple[dict[str, list[str]], dict[str, list[str]], list[str]]:
    """What each node has, what it needs, and the blocks. Data frames are matched by label."""
    has, needs = _support(B, "B"), _support(R, "R")
    nodes = frames.matched(has.rows, needs.rows, "the rows")
    blocks = frames.matched(has.columns, needs.columns, "the columns")
    if blocks is not None and set(blocks[0]).isdisjoint(blocks[1]):
        blocks = None  # such as has_1 and needs_1
    shapes = [(len(side.rows), len(side.columns)) for side in (has, needs)]
    if any(names is None and a != b for names, a, b in zip((nodes, blocks), *shapes, strict=True)):
        first, second = (f"{rows} by {columns}" for rows, columns in shapes)
        raise InstanceError(f"B is {first} but R is {second}; they must have the same shape")
    node_names = nodes or [[f"n{row + 1}" for row in range(len(has.rows))]] * 2
    block_names = blocks or [[f"x{column + 1}" for column in range(len(has.columns))]] * 2
    held, needed = (
        {node: [columns[c] for c in ones] for node, ones in zip(rows, side.ones, strict=True)}
        for side, rows, columns in zip((has, needs), node_names, block_names, strict=True)
    )
    return held, needed, list(dict.fromkeys(block_names[0] + block_names[1]))


def adjacency(matrix: Any) -> dict[str, list[str]]:
    """The out-neighbours of each vertex, by number from 0. The diagonal says nothing."""
    ones, rows, columns = _support(matrix, "the matrix")
    if len(rows) != len(columns):
        raise InstanceError(
            f"an adjacency matrix must be square, but this one is {len(rows)} by {len(columns)}"
        )
    return {str(v): [str(w) for w in row if w != v] for v, row in enumerate(ones)}


def dense_rows(matrix: Any, name: str) -> list[list[Any]]:
    """The entries as Python values. A flat list is a single row."""
    if frames.offers(matrix, "toarray"):
        limits.require_at_most(prod(matrix.shape), limits.MAX_DENSE_CELLS, "matrix entries")
        matrix = matrix.toarray()
    rows = _listed(matrix, name)
    if rows and all(isinstance(entry, Real) for entry in rows):
        return [rows]
    return [_listed(row, f"{name} row {number}") for number, row in enumerate(rows, 1)]


def _support(matrix: Any, name: str) -> Support:
    if frames.offers(matrix, "tocoo") and len(matrix.shape) == 2:
        return _sparse_support(matrix, name)
    rows = [_listed(row, f"{name} row {n}") for n, row in enumerate(_listed(matrix, name), 1)]
    width = len(rows[0]) if rows else 0
    limits.require_size(len(rows), width)
    for number, row in enumerate(rows, 1):
        if len(row) != width:
            raise InstanceError(f"{name} row {number} has {len(row)} entries but row 1 has {width}")
        for column, entry in enumerate(row, 1):
            if not (isinstance(entry, int | Real) and entry in (0, 1)):
                raise _not_binary(name, number, column, entry)
    ones = [[column for column, entry in enumerate(row) if entry] for row in rows]
    if frames.is_frame(matrix):
        return Support(ones, matrix.index, matrix.columns)
    return Support(ones, range(len(rows)), range(width))


def _sparse_support(matrix: Any, name: str) -> Support:
    height, width = matrix.shape
    limits.require_size(height, width, matrix.nnz)
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    ones: list[list[int]] = [[] for _ in range(height)]
    listed = entries.row.tolist(), entries.col.tolist(), entries.data.tolist()
    for row, column, entry in zip(*listed, strict=True):
        if entry not in (0, 1):
            raise _not_binary(name, row + 1, column + 1, entry)
        ones[row] += [column] * bool(entry)
    return Support(ones, range(height), range(width))


def _not_binary(name: str, row: int, column: int, entry: object) -> InstanceError:
    return InstanceError(f"{name} row {row}, column {column}: {described(entry)} is not 0 or 1")


def _listed(value: Any, place: str) -> list[Any]:
    if frames.offers(value, "to_numpy"):  # iterating a data frame would give its column names
        value = value.to_numpy()
    if frames.offers(value, "tolist"):
        value = value.tolist()
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
        raise InstanceError(f"{place}: expected a list, found {described(value)}")
    return [item.item() if hasattr(item, "item") and not item.ndim else item for item in value]


def by_columns(
    rows: Sequence[tuple[Sequence[object], Sequence[int]]], columns: Sequence[object]
) -> Matrix:
    """Each row lists some of the columns, and its entries there."""
    place = {column: index for index, column in enumerate(columns)}.__getitem__
    listed = [map(place, names) for names, _ in rows]
    return incidence(listed, len(columns), [entries for _, entries in rows])
