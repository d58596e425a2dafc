"""What a matrix says: a plain square one, a fitting matrix, or the pair B and R."""

from collections.abc import Sequence
from itertools import compress

from eic_sat.base import limits
from eic_sat.base.labels import quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.choices import MatrixReading
from eic_sat.formats.readers.matrices.entries import Grid, grid, is_numbering, named_rows
from eic_sat.formats.readers.text import Document
from eic_sat.instance import Instance

_PAIR = {"b": "B", "has": "B", "r": "R", "needs": "R", "wants": "R"}
_NAME_THEM = "for two matrices, write 'B =' before one and 'R =' before the other"


def read(document: Document) -> Instance:
    named = named_rows(document)
    if len(named) > 1:
        pair = {_PAIR.get(name.lower(), ""): rows for name, rows in named}
        if len(named) > 2 or set(pair) != {"B", "R"}:
            names = ", ".join(quoted(name) if name else "one without a name" for name, _ in named)
            raise InstanceError(f"found several matrices ({names}); {_NAME_THEM}")
        return _from_pair(grid(pair["B"], None), grid(pair["R"], None))
    matrix = grid(named[0][1], document.matrix)
    if any("*" in row for row in matrix.rows):
        _refuse(matrix, "2", "a fitting matrix holds 0, 1 and wildcards")
        if document.matrix:
            document.notes.append("a matrix with wildcards has one reading; --matrix was not used")
        if any(row.count("1") != 1 for row in matrix.rows):
            document.notes.append("read the matrix as a fitting matrix: 1 = needs, wildcard = has")
        return _from_fitting(matrix, "*", document.notes)
    if document.matrix is MatrixReading.needs:
        return _from_fitting(matrix, "2", document.notes)
    twos = any("2" in row for row in matrix.rows)
    if twos and not document.matrix and all(row.count("1") == 1 for row in matrix.rows):
        document.notes.append("read the matrix as 1 = needs, 2 = has, 0 = lacks")
        return _from_fitting(matrix, "2", document.notes)
    _refuse(matrix, "2", "if 1 = needs and 2 = has, use --matrix needs")
    return _from_square(matrix, document)


def _from_pair(has: Grid, needs: Grid) -> Instance:
    if (len(has.rows), has.width) != (len(needs.rows), needs.width):
        raise InstanceError(
            f"B is {len(has.rows)} by {has.width} but R is {len(needs.rows)} by {needs.width}; "
            "they must have the same shape"
        )
    if _names(has) != _names(needs):
        raise InstanceError("B and R must name the same rows and columns, in the same order")
    for matrix in (has, needs):
        _refuse(matrix, "2*", "B and R hold nothing else")
    nodes, blocks = _names(has)
    return Instance(
        _marked(has, "1", nodes, blocks), _marked(needs, "1", nodes, blocks), blocks=blocks
    )


def _from_fitting(matrix: Grid, held: str, notes: list[str]) -> Instance:
    nodes, blocks = _names(matrix)
    needs = _marked(matrix, "1", nodes, blocks)
    if len(nodes) < len(blocks) and not any(row.endswith("1") for row in matrix.rows):
        notes.append(
            f"the matrix is {len(nodes)} by {len(blocks)} and no row needs its last column; "
            "is it cut short?"
        )
    return Instance(_marked(matrix, held, nodes, blocks), needs, blocks=blocks)


def _from_square(matrix: Grid, document: Document) -> Instance:
    size = len(matrix.rows)
    if size != matrix.width:
        raise InstanceError(
            f"a 0/1 matrix must be square, but this one is {size} by {matrix.width}; {_NAME_THEM}"
        )
    nodes, blocks = _names(matrix)
    own = _own_columns(matrix)
    diagonal = [row[column] for row, column in zip(matrix.rows, own, strict=True)]
    if len(set(diagonal)) > 1:
        zero, one = diagonal.index("0"), diagonal.index("1")
        raise InstanceError(
            f"the diagonal is mixed, with 0 at {matrix.place(zero, own[zero])} and 1 at "
            f"{matrix.place(one, own[one])}; make it all 0 or all 1"
        )
    if not document.matrix:
        other = "; for two pairs of vertices use --input-format arcs" if size == 2 else ""
        document.notes.append(
            "read the matrix as 1 = the row has the column; "
            f"if 1 means lacks, use --matrix lacks{other}"
        )
    steps = [later - line for line, later in zip(matrix.lines, matrix.lines[1:], strict=False)]
    if size > 2 and size % 2 == 0 and steps[size // 2 - 1] > 1 and steps.count(1) == size - 2:
        document.notes.append(f"read across the gap in the middle as one matrix; {_NAME_THEM}")
    needs = {node: blocks[column] for node, column in zip(nodes, own, strict=True)}
    has = _marked(matrix, "0" if document.matrix is MatrixReading.lacks else "1", nodes, blocks)
    has = {node: [block for block in row if block != needs[node]] for node, row in has.items()}
    return Instance(has, needs, blocks=blocks)


def _own_columns(matrix: Grid) -> Sequence[int]:
    """The column that each row needs: the one of the same name, or else the same position."""
    rows, columns = matrix.row_names, matrix.column_names
    if rows and columns and set(rows) == set(columns):
        position = {name: index for index, name in enumerate(columns)}
        return [position[name] for name in rows]
    if rows and columns and not (is_numbering(rows) or is_numbering(columns)):
        raise InstanceError(
            "the rows and columns have different names, so the matrix does not say who needs "
            "what; write has and needs in its cells"
        )
    return range(matrix.width)


def _names(matrix: Grid) -> tuple[list[str], list[str]]:
    return (
        matrix.row_names or [f"n{row + 1}" for row in range(len(matrix.rows))],
        matrix.column_names or [f"x{column + 1}" for column in range(matrix.width)],
    )


def _marked(matrix: Grid, mark: str, nodes: list[str], blocks: list[str]) -> dict[str, list[str]]:
    limits.require_size(len(nodes), len(blocks), sum(row.count(mark) for row in matrix.rows))
    return {
        node: list(compress(blocks, map(mark.__eq__, row)))
        for node, row in zip(nodes, matrix.rows, strict=True)
    }


def _refuse(matrix: Grid, marks: str, advice: str) -> None:
    for index, row in enumerate(matrix.rows):
        for mark in marks:
            if mark in row:
                place = matrix.place(index, row.index(mark))
                raise InstanceError(f"{place}: {mark} is not 0 or 1; {advice}")
