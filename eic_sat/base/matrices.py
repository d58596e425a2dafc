"""Between 0/1 matrices and lists of labels. numpy is imported only to hand a matrix out."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import TYPE_CHECKING, Any, TypeAlias

from eic_sat.base import limits
from eic_sat.base.fields import Terms
from eic_sat.base.labels import described
from eic_sat.errors import InstanceError

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Matrix: TypeAlias = "NDArray[np.int_]"


def incidence(rows: Sequence[Iterable[str]], columns: Sequence[str]) -> Matrix:
    """The matrix with a row's coefficient, mostly 1, wherever it lists a column."""
    import numpy as np

    limits.require_at_most(len(rows) * len(columns), limits.MAX_DENSE_CELLS, "matrix entries")
    position = {column: index for index, column in enumerate(columns)}
    matrix = np.zeros((len(rows), len(columns)), dtype=np.int_)
    for index, row in enumerate(rows):
        matrix[index, [position[column] for column in row]] = (
            row.coefficients if isinstance(row, Terms) else 1
        )
    return matrix


def supports(B: Any, R: Any) -> tuple[list[list[int]], list[list[int]], int]:
    """The columns of the ones in each row of B and of R, and their common width."""
    (has, b_width), (needs, r_width) = _support(B, "B"), _support(R, "R")
    if (len(has), b_width) != (len(needs), r_width):
        raise InstanceError(
            f"B is {len(has)} by {b_width} but R is {len(needs)} by {r_width}; "
            "they must have the same shape"
        )
    return has, needs, b_width


def _support(matrix: Any, name: str) -> tuple[list[list[int]], int]:
    rows = [_listed(row, f"{name} row {n}") for n, row in enumerate(_listed(matrix, name), 1)]
    width = len(rows[0]) if rows else 0
    limits.require_size(len(rows), width)
    for number, row in enumerate(rows, 1):
        if len(row) != width:
            raise InstanceError(f"{name} row {number} has {len(row)} entries but row 1 has {width}")
        for column, entry in enumerate(row, 1):
            if not (isinstance(entry, int | Real) and entry in (0, 1)):
                raise InstanceError(
                    f"{name} row {number}, column {column}: {described(entry)} is not 0 or 1"
                )
    return [[column for column, entry in enumerate(row) if entry] for row in rows], width


def _listed(value: Any, place: str) -> list[Any]:
    if hasattr(value, "to_numpy"):  # iterating a data frame would give its column names
        value = value.to_numpy()
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
        raise InstanceError(f"{place}: expected a list, found {described(value)}")
    return [item.item() if hasattr(item, "item") and not item.ndim else item for item in value]
