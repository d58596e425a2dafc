"""Signs that a matrix with wildcards is an adjacency matrix with gaps, not a fitting matrix."""

from eic_sat.formats.readers.matrices.entries import Grid

_LEAST_SIZE = 3  # a smaller matrix shows no pattern


def fill_diagonal(matrix: Grid) -> bool:
    """Whether the wildcards are exactly the diagonal."""
    return len(matrix.rows) == matrix.width >= _LEAST_SIZE and all(
        row[index] == "*" and row.count("*") == 1 for index, row in enumerate(matrix.rows)
    )


def stand_for_zeros(matrix: Grid) -> bool:
    """Whether NaN fills the diagonal and every other place without a 1, as "no arc" would."""
    return (
        matrix.nan
        and len(matrix.rows) == matrix.width >= _LEAST_SIZE
        and all(row[index] == "*" and "0" not in row for index, row in enumerate(matrix.rows))
    )


def stray(matrix: Grid) -> tuple[int, int] | None:
    """The first wildcard, when the rest is an adjacency matrix and the wildcards are too few.

    They are too few when there is one, or when as NaN they leave needed blocks with no holder.
    """
    rows = matrix.rows
    diagonal = "".join(row[index : index + 1] for index, row in enumerate(rows))
    if not len(rows) == matrix.width >= _LEAST_SIZE or ("0" in diagonal and "1" in diagonal):
        return None
    arcs = sum(row.count("1") for row in rows) - diagonal.count("1")
    count = sum(row.count("*") for row in rows)
    few = (
        matrix.nan
        and count < arcs
        and any("1" in column and "*" not in column for column in zip(*rows, strict=True))
    )
    if arcs and (count == 1 or few):
        return next((index, row.index("*")) for index, row in enumerate(rows) if "*" in row)
    return None
