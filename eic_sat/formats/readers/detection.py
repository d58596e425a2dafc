"""Which notation a file uses. Content decides; the extension settles what content leaves open."""

import re
from itertools import islice

from eic_sat.errors import InstanceError
from eic_sat.formats.choices import InputFormat
from eic_sat.formats.readers import cell_array
from eic_sat.formats.readers.graphs import nauty
from eic_sat.formats.readers.text import HEAD, Document, is_title, mended, numbered, uncommented

NAUTY = (InputFormat.graph6, InputFormat.sparse6, InputFormat.digraph6)
_PAIR_EXTENSIONS = (".edgelist", ".edges", ".arcs", ".el")
_JSON = re.compile(r"\s*+(?:\[\s*+)?\{\s*+(?:[\"'“}/#]|[A-Za-z_]|\Z)")
_DIMACS = re.compile(r"\s*+p\s++[a-z]++\s++\S++\s|\s*+e\s++\d++\s++\d", re.IGNORECASE)
_RECEIVER = re.compile(r"\||\\mid")
_ENTRY = re.compile(r"(?i)[-+]?[012](?:\.0*+)?(?:e[-+]0++)?|[012*x?×]++|(?:np\.)?nan|true|false")
_ASSIGNED = re.compile(r"(?:^|;)\s*+([A-Za-z]\w*+)\s*+[=:]")
_WILDCARD = re.compile(r"[*?×]|nan", re.IGNORECASE)
_NOT_A_CELL = re.compile(
    r"^\s*+\w++\s*+[=:]|(?<![\w.])[\w.]++\((?=\s*+\[)|\.\.\.|->|dtype.*|[ \t,;\"]\{.*"
)


def line_format(first: str, second: str, extension: str) -> InputFormat | None:
    """The notation with one instance on each line that these two first lines use, if any."""
    if first.startswith((">>graph6", ">>sparse6", ">>digraph6")) or nauty.is_graph6(first):
        alone = not second or re.fullmatch(r"\S*[^\s\d,;|.]", second) or first.startswith(">>")
        if alone:
            return InputFormat.graph6
    if cell_array.OPENING.match(first):
        return InputFormat.cells if is_whole_cell_array(first) else None
    if _JSON.match(first) and first.startswith("{"):
        signs = (
            second.startswith("{"),
            extension in (".jsonl", ".ndjson"),
            not first.endswith(("[", "{", ",", ":")),
        )
        return InputFormat.jsonl if sum(signs) >= 2 else None
    if extension in (".g6", ".s6", ".d6") or re.fullmatch(r"[:&+;.][?-~]+", first):
        return InputFormat.graph6
    if extension in (".jsonl", ".ndjson") and second.startswith("{") and not first.startswith("["):
        return InputFormat.jsonl
    return None


def is_whole_cell_array(line: str) -> bool:
    line = uncommented(line).rstrip(" \t,;")
    return line.endswith("}") and line.count("{") == line.count("}")


def document_format(document: Document, extension: str) -> InputFormat:
    """The notation of a file that is read as a whole."""
    if _JSON.match(document.text):
        return InputFormat.json
    from eic_sat.formats.readers.tables.header import EXPECTED, table_delimiter

    start = mended(document.text[: 2**20])
    lines = [uncommented(line) for _, line in islice(numbered(start), 20 * HEAD)]
    if not lines:
        raise InstanceError("the file is empty, or holds only comments")
    if any(map(_DIMACS.match, lines)) and re.match(r"\s*+([cpe]\b|$)", _data(lines)[0], re.I):
        return InputFormat.dimacs
    lines = _data(lines)[:HEAD]
    if _JSON.match("\n".join(lines)):
        return InputFormat.json
    if cell_array.OPENING.match("\n".join(lines)):
        return InputFormat.cells
    if table_delimiter(start):
        return InputFormat.table
    if _RECEIVER.search(lines[0]):
        return InputFormat.receivers
    if extension in _PAIR_EXTENSIONS:
        return InputFormat.arcs
    guess = _matrix_or_pairs(lines, document)
    if extension == ".json" and not re.match(r"\s*+\[\s*+\[", document.text):
        return InputFormat.json
    if guess is None:
        raise InstanceError(
            f"the notation was not recognised from {_opening(lines[0])}; "
            + (f"for a table, {EXPECTED}; else " if re.search("[,;\t]", str(lines[0])) else "")
            + f"name it with --input-format: {', '.join(InputFormat)}"
        )
    return guess


def _opening(line: str) -> str:
    return ascii(line.strip()[:40])


def _data(lines: list[str]) -> list[str]:
    """The lines from the first that is not a title."""
    for index, line in enumerate(lines):
        if _DIMACS.match(line) or not (is_title(line) or line.lower().startswith("sep=")):
            return lines[index:]
    return lines


def _matrix_or_pairs(lines: list[str], document: Document) -> InputFormat | None:
    text = "\n".join(_NOT_A_CELL.sub(" ", line[:100_000]) for line in lines)
    row_ends = r"[\])};\n]" if "[" in text or len(lines) == 1 else r"[)\n]"
    rows = [re.findall(r"[^\s,;\"'\[({]+", row) for row in re.split(row_ends, text)]
    rows = [row for row in rows if row]
    if not rows:
        return None
    cells = [cell for row in rows for cell in row]
    entries = sum(1 for cell in cells if _ENTRY.fullmatch(cell))
    names = {name.lower() for line in lines for name in _ASSIGNED.findall(line)}
    if document.matrix and entries == len(cells):
        return InputFormat.matrix
    if len(names) > 1 or (_WILDCARD.search(text) and entries == len(cells)):
        return InputFormat.matrix
    if 2 * sum(len(row) <= 2 for row in rows) > len(rows):
        digits = {cell.partition(".")[0] for cell in cells}
        compact = all(len(row) == 1 for row in rows)
        fitting = digits <= {"0", "1", "x", "X"} and not digits <= {"0", "1"}
        square = len(rows) == 2 and digits <= {"0", "1"}
        if entries == len(cells) and (compact or square or fitting):
            return InputFormat.matrix
        return None if compact else InputFormat.arcs
    if _is_indexed_or_weighted(rows):
        return InputFormat.arcs
    return InputFormat.matrix if 3 * entries >= len(cells) else None


def _is_indexed_or_weighted(rows: list[list[str]]) -> bool:
    """Pairs with a third column, as pandas and weighted edge lists have."""
    header = {cell.lower() for cell in rows[0]}
    if header >= {"source", "target"} or header >= {"from", "to"}:
        return True
    large = any(cell.isdigit() and cell not in "012" for row in rows for cell in row[1:2])
    return large and len(rows) > 3 and all(len(row) == 3 for row in rows[1:])
