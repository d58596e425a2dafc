"""What a matrix says: a plain square one, a fitting matrix, or the pair B and R."""

import re
from collections.abc import Sequence
from dataclasses import replace

from eic_sat.base import limits
from eic_sat.base.labels import quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.choices import MatrixReading
from eic_sat.formats.readers.graph_building import require_substance
from eic_sat.formats.readers.matrices import wildcards
from eic_sat.formats.readers.matrices.entries import PDA_HINT, Grid, grid, named_rows
from eic_sat.formats.readers.text import Document, is_numbering
from eic_sat.problem.instance import Instance

SIDES = {"b": "B", "has": "B", "r": "R", "needs": "R", "wants": "R"}
_NAME_THEM = "for two matrices, write 'B =' before one and 'R =' before the other"
_FEEDBACK = "if 1 = needs and 0 = has, use --matrix wants"


def read(document: Document) -> Instance:
    named = named_rows(document)
    if len(named) > 1 and not is_pair([name for name, _ in named]):
        names = ", ".join(quoted(name) if name else "one without a name" for name, _ in named)
        raise InstanceError(
            f"found several matrices ({names}); {_NAME_THEM}; for the two ends of each arc, "
            "write s = [1 2] and t = [2 3]"
        )
    reading = document.matrix if len(named) == 1 else None
    return from_grids([(name, grid(rows, reading)) for name, rows in named], document)


def is_pair(names: list[str]) -> bool:
    return sorted(SIDES.get(name.lower(), "") for name in names) == ["B", "R"]


def from_grids(named: list[tuple[str, Grid]], document: Document) -> Instance:
    """One matrix, or the pair B and R."""
    if len(named) > 1:
        pair = {SIDES[name.lower()]: matrix for name, matrix in named}
        return _from_pair(pair["B"], pair["R"])
    matrix = named[0][1]
    wild = any("*" in row for row in matrix.rows)
    if not wild or document.matrix is MatrixReading.needs:
        document.apply_matrix()
    if document.matrix is MatrixReading.wants:
        _refuse(matrix, "2*", "--matrix wants takes nothing else")
        nodes, blocks = _names(matrix)
        return Instance(*(_marked(matrix, mark, nodes, blocks) for mark in "01"), blocks=blocks)
    if document.reading.rest and not wild:
        _refuse(matrix, "2", "--needs rest takes a matrix of who has what")
        nodes, blocks = _names(matrix)
        mark = "0" if document.matrix is MatrixReading.lacks else "1"
        return Instance(_marked(matrix, mark, nodes, blocks), {}, blocks=blocks)
    if wild:
        return _with_wildcards(matrix, document)
    twos = any("2" in row for row in matrix.rows)
    if document.matrix is MatrixReading.needs:
        if not twos:
            raise InstanceError(
                f"with --matrix needs, 2 = has, but there is no 2; {_FEEDBACK}; "
                'if nobody holds anything, give "B" and "R" in JSON'
            )
        return _from_fitting(matrix, "2", document.notes)
    if twos and not document.matrix and all(row.count("1") == 1 for row in matrix.rows):
        document.notes.append("read the matrix as 1 = needs, 2 = has, 0 = lacks")
        return _from_fitting(matrix, "2", document.notes)
    _refuse(matrix, "2", "if 1 = needs and 2 = has, use --matrix needs; if it is a weight, write 1")
    instance = _from_square(matrix, document)
    if not document.matrix:
        require_substance(instance, "--matrix has")
    return instance


def _with_wildcards(matrix: Grid, document: Document) -> Instance:
    _refuse(matrix, "2", f"a fitting matrix holds 0, 1 and wildcards{PDA_HINT}")
    if document.matrix is MatrixReading.needs:
        return _from_fitting(matrix, "*", document.notes)
    if not any("1" in row for row in matrix.rows):
        return _from_pattern(matrix, document)
    on_diagonal, gaps = wildcards.fill_diagonal(matrix), wildcards.stand_for_zeros(matrix)
    if (on_diagonal or gaps) and document.matrix:
        document.apply_matrix()
        return _from_square(_rewritten(matrix, "*", "0"), document)
    if gaps:
        raise InstanceError(
            "the matrix has only 1 and NaN; if 1 = the row has the column, use --matrix has; "
            "if 1 = needs and NaN = has, use --matrix needs"
        )
    if on_diagonal and matrix.nan:
        raise InstanceError(
            "NaN stands only on the diagonal; if 1 = the row has the column, use --matrix has; "
            "if 1 = needs and NaN = has, use --matrix needs"
        )
    if stray := wildcards.stray(matrix):
        raise InstanceError(
            f"{matrix.place(*stray)}: this wildcard would make every 1 mean needs; if that is "
            "meant, use --matrix needs; if 1 = the row has the column, write 0 or 1 in its place"
        )
    if any(row.count("1") != 1 for row in matrix.rows):
        other = "; if 1 = the row has the column, use --matrix has" if on_diagonal else ""
        document.notes.append(
            f"read the matrix as a fitting matrix: 1 = needs, wildcard = has{other}"
        )
    return _from_fitting(matrix, "*", document.notes)


def _from_pattern(matrix: Grid, document: Document) -> Instance:
    """With no 1 to say who needs what, only a square's diagonal can."""
    square = len(matrix.rows) == matrix.width
    if not square or len({row[index] for index, row in enumerate(matrix.rows)}) > 1:
        raise InstanceError(
            "as a fitting matrix, nobody needs anything; write 1 where a row needs a column, "
            f"or use --matrix needs if that is meant{PDA_HINT}"
        )
    document.notes.append("found no 1, so took row i to need block i, and a wildcard for has")
    if document.matrix is MatrixReading.has:
        document.apply_matrix()
    plain = replace(document, matrix=MatrixReading.has)
    instance = _from_square(_rewritten(matrix, "*", "1"), plain)
    if not document.matrix:
        require_substance(instance, "--matrix has")
    return instance


def _rewritten(matrix: Grid, old: str, new: str) -> Grid:
    return replace(matrix, rows=[row.replace(old, new) for row in matrix.rows])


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
            f"a matrix of who has what must be square, but this one is {size} by {matrix.width}; "
            f"{_FEEDBACK}; {_NAME_THEM}"
        )
    nodes, blocks = _names(matrix)
    own = _own_columns(matrix)
    diagonal = [row[column] for row, column in zip(matrix.rows, own, strict=True)]
    served = document.matrix is MatrixReading.served
    if len(set(diagonal)) > 1 and not served:
        zero, one = diagonal.index("0"), diagonal.index("1")
        raise InstanceError(
            f"the diagonal is mixed, with 0 at {matrix.place(zero, own[zero])} and 1 at "
            f"{matrix.place(one, own[one])}; if a row with 1 there has its block already and "
            f"needs nothing, use --matrix served; {_FEEDBACK}"
        )
    if not document.matrix:
        other = "; for two pairs of vertices use --input-format arcs" if size == 2 else ""
        document.notes.append(
            "read the matrix as 1 = the row has the column; "
            f"if 1 means lacks, use --matrix lacks; {_FEEDBACK}{other}"
        )
    steps = [later - line for line, later in zip(matrix.lines, matrix.lines[1:], strict=False)]
    if len(steps) > 1 and size % 2 == 0 and steps[size // 2 - 1] > 1 and steps.count(1) == size - 2:
        document.notes.append(f"read across the gap in the middle as one matrix; {_NAME_THEM}")
    needs = {node: blocks[column] for node, column in zip(nodes, own, strict=True)}
    has = _marked(matrix, "0" if document.matrix is MatrixReading.lacks else "1", nodes, blocks)
    if served:
        return Instance(has, {n: [b] * (b not in has[n]) for n, b in needs.items()}, blocks=blocks)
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
        node: [blocks[found.start()] for found in re.finditer(re.escape(mark), row)]
        for node, row in zip(nodes, matrix.rows, strict=True)
    }


def _refuse(matrix: Grid, marks: str, advice: str) -> None:
    for index, row in enumerate(matrix.rows):
        for mark in marks:
            if mark in row:
                place = matrix.place(index, row.index(mark))
                raise InstanceError(f"{place}: {mark} is not 0 or 1; {advice}")
