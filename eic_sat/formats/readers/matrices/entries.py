"""From typed, printed or saved text to matrices of entries, with their row and column names."""

import re
from dataclasses import dataclass, field, replace
from functools import lru_cache

from eic_sat.base import limits
from eic_sat.base.labels import quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.choices import MatrixReading
from eic_sat.formats.readers.program_text import respelled, without_scalars
from eic_sat.formats.readers.rows import Row, bracketed_rows, delimiter_of, split_rows
from eic_sat.formats.readers.text import Document, body, is_numbering, numbered, plain

_NAME = re.compile(r"(?:^|(?<=;))[ \t]*+(\w++)[ \t]*+[=:]|^[ \t]*+([BR])[ \t,;]*+$", re.MULTILINE)
# numpy and pandas print dots inside a row or on a line of their own; MATLAB's end a line.
_ELISION = re.compile(r"\.\.\.[ \t,]*+[^\s,]|^[ \t]*+\.\.\.", re.MULTILINE)
_MAKING_A_GRAPH = re.compile(
    r"(?<=[;\n])[ \t]*+\w++ *+= *+(?:di)?graph\(\w++\)[\s;]*+(?:plot\(\w++\)[\s;]*+)?\Z"
)
_OPERATOR = re.compile(r"=[ \t]*+(?:[~!]|1[ \t]*+-)[ \t]*+\[")
_NUMBER = re.compile(r"[+-]?([012])(?:[.,]0*+)?(?:e[+-]?0++)?")
_WORDS = dict.fromkeys(("*", "x", "?", "nan", "np.nan", "×"), "*") | {"true": "1", "false": "0"}

PDA_HINT = "; for a placement delivery array, use --input-format pda"


@dataclass(frozen=True)
class Grid:
    """A rectangle of entries: each row is a string over 0, 1, 2 and the wildcard *."""

    rows: list[str]
    lines: list[int] = field(default_factory=list)
    row_names: list[str] | None = None
    column_names: list[str] | None = None
    nan: bool = False  # the wildcards were written NaN, which may also mean "not known"

    @property
    def width(self) -> int:
        return len(self.rows[0])

    def place(self, row: int, column: int) -> str:
        place = f"row {row + 1}, column {column + 1}"
        return f"line {self.lines[row]} ({place})" if self.lines else place


@lru_cache(maxsize=256)
def entry(cell: str) -> str:
    """0, 1, 2 or *, or nothing when the cell is not an entry."""
    number = _NUMBER.fullmatch(cell.lower())
    if number:
        return "" if cell[0] == "-" and number[1] != "0" else number[1]
    return _WORDS.get(cell.lower(), "")


def named_rows(document: Document) -> list[tuple[str, list[Row]]]:
    """The cells of each matrix in a document, under its name if it has one."""
    text = _MAKING_A_GRAPH.sub("", body(replace(document, text=respelled(document.text))))
    text = without_scalars(text, document.notes)
    if operator := _OPERATOR.search(text):
        raise InstanceError(
            f"{document.place(text, operator.end() - 1)}: nothing is computed, so remove what "
            "stands before the bracket; if it swaps 0 and 1, use --matrix lacks"
        )
    if dots := _ELISION.search(text):
        raise InstanceError(
            f"{document.place(text, dots.start())}: '...' stands for entries that were left out "
            "in printing; write the whole matrix, as numpy.savetxt does"
        )
    first, *parts = _NAME.split(text, 3)
    named = [("", first)] if first.strip() or not parts else []
    above = first.count("\n")
    for assigned, headed, part in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        named.append((assigned or headed, "\n" * above + part))
        above += part.count("\n")
    return [(name, _cells(document, part)) for name, part in named]


def _cells(document: Document, text: str) -> list[Row]:
    limits.require_at_most(text.count(" ") + text.count(","), 2 * limits.MAX_DENSE_CELLS, "cells")
    if re.match(r"\s*+[\w.]*+[\[({]", text):
        return bracketed_rows(document, text)
    lines = numbered(text)
    first_row, semicolon, _ = text.strip().partition(";")
    one_line = next(lines, None) and not next(lines, None)
    if one_line and semicolon and re.search("[ ,]", first_row.strip()):
        return bracketed_rows(document, f"[{text}]")
    rows = split_rows(text, delimiter_of(text))
    if all(len(row) == 1 and re.fullmatch(r"[012*xX?]+", row[0]) for _, row in rows):
        return [(number, list(row[0])) for number, row in rows]
    return rows


def grid(rows: list[Row], reading: MatrixReading | None) -> Grid:
    """Take off the header row and the index column, where there are any, and check the rest."""
    if not rows:
        raise InstanceError("the matrix has no rows")
    while len(rows) > 1 and not any(row[0] for _, row in rows):
        rows = [(number, row[1:]) for number, row in rows]
    header = row_names = None
    twos = reading is MatrixReading.needs or any("2" in row[1:] for _, row in rows[1:])
    if len(rows) > 1 and _are_names(rows[0][1], twos):
        header, rows = [plain(cell) for cell in rows[0][1]], rows[1:]
    firsts = [plain(row[0]) for _, row in rows]
    cornered = header is not None and (not header[0] or len(header) == len(rows[0][1]) - 1)
    if cornered or (len(rows) > 1 and _are_names(firsts, twos)):
        row_names, rows = firsts, [(number, row[1:]) for number, row in rows]
        if header and len(header) > len(rows[0][1]):
            header = header[1:]
    width = len(header or rows[0][1])
    limits.require_size(len(rows), width)
    entries = []
    for index, (number, row) in enumerate(rows, 1):
        entries.append("".join(map(entry, row)))
        if len(entries[-1]) != len(row):
            column, cell = next((c, cell) for c, cell in enumerate(row, 1) if not entry(cell))
            starred = any("*" in own for _, own in rows)
            raise InstanceError(
                f"line {number} (row {index}, column {column}): "
                f"{quoted(cell) if cell else 'an empty cell'} is not 0, 1 or a wildcard"
                + ("" if cell else "; if it stands for NaN, write that, as na_rep does in pandas")
                + (PDA_HINT if starred and (cell.isdigit() or cell == "-") else "")
            )
        if not row:
            raise InstanceError(f"line {number}: found no entries")
        if len(row) != width:
            model = "the header" if header else "row 1"
            raise InstanceError(
                f"line {number}: row {index} has {len(row)} entries but {model} has {width}"
            )
    for names in (row_names or [], header or []):
        if len(set(names)) != len(names):
            raise InstanceError("two rows or two columns of the matrix have the same name")
    wild = next(
        (row[e.index("*")] for e, (_, row) in zip(entries, rows, strict=True) if "*" in e), ""
    )
    return Grid(entries, [number for number, _ in rows], row_names, header, "nan" in wild.lower())


def _are_names(cells: list[str], twos: bool) -> bool:
    """One stray cell is a mistyped entry; names are mostly words, or count up past the entries."""
    names = [plain(cell) for cell in cells]
    if len(set(names)) != len(names):
        return False
    if is_numbering(names):
        return int(names[-1]) > (2 if twos else 1)
    words = sum(entry(name) not in ("0", "1", "2") and name != "*" for name in names)
    return not names[0] or (2 * words > len(names) and not all(map(entry, names)))
