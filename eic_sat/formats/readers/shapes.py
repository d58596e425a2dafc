"""Bare rows of cells: each notation says whether they are certainly, possibly or not its own."""

import math
import re
from dataclasses import dataclass
from typing import NamedTuple

from eic_sat.base.labels import natural_order
from eic_sat.formats.choices import InputFormat, MatrixReading
from eic_sat.formats.readers import graph_building as building
from eic_sat.formats.readers.graphs import adjacency
from eic_sat.formats.readers.graphs.edge_list import SEVERAL_PAIRS
from eic_sat.formats.readers.graphs.pair_doubts import are_ends
from eic_sat.formats.readers.graphs.pair_headings import is_other_heading
from eic_sat.formats.readers.matrices.meaning import SIDES
from eic_sat.formats.readers.text import HEAD, Document, is_number, is_title, numbered, uncommented

_ENTRY = re.compile(r"(?i)[-+]?[012](?:\.0*+)?(?:e[-+]0++)?|[012*x?×]++|(?:np\.)?nan|true|false")
_ASSIGNED = re.compile(r"(?:^|;)\s*+([A-Za-z]\w*+)\s*+[=:]")
_WILDCARD = re.compile(r"[*?×]|nan", re.IGNORECASE)
_NOT_A_CELL = re.compile(
    r"^\s*+\w++\s*+[=:]|(?<![\w.])[\w.]++\((?=\s*+\[)|\.\.\.|->|, None(?=\))|dtype.*"
    r"|[ \t,;\"]\{.*|(?<=_)\{[^{}]*+\}"
)


class Claim(NamedTuple):
    """`option` is what a refusal offers to someone whose file is `what`."""

    format: InputFormat
    certain: bool
    what: str
    option: str


_MATRIX = Claim(InputFormat.matrix, True, "a matrix", "--input-format matrix")
_ARCS = Claim(InputFormat.arcs, True, "a list of arcs", "--input-format arcs")
_MOVES = Claim(InputFormat.table, False, "where blocks move", "the headers before and after")
_WEIGHTED = Claim(InputFormat.arcs, False, "pairs with weights", "--input-format arcs or edges")
_FEEDBACK = Claim(InputFormat.matrix, False, "a matrix of 1 = needs, 0 = has", "--matrix wants")


@dataclass(frozen=True)
class Sample:
    """The start of a file, with the cells of its first lines."""

    document: Document
    extension: str
    lines: list[str]
    rows: list[list[str]]
    cells: list[str]
    entries: int  # cells that a matrix may hold

    @classmethod
    def of(cls, lines: list[str], document: Document, extension: str) -> "Sample":
        text = "\n".join(_NOT_A_CELL.sub(" ", line[:100_000]) for line in lines)
        row_ends = r"[\])};\n]" if "[" in text or len(lines) == 1 else r"[)\n]"
        rows = [re.findall(r"[^\s,;\"'\[({]+", row) for row in re.split(row_ends, text)]
        cells = [cell for row in rows for cell in row]
        entries = sum(1 for cell in cells if _ENTRY.fullmatch(cell))
        return cls(document, extension, lines, [row for row in rows if row], cells, entries)

    @property
    def all_entries(self) -> bool:
        return self.entries == len(self.cells)

    @property
    def digits(self) -> set[str]:
        return {cell.partition(".")[0] for cell in self.cells}


def claims(sample: Sample) -> list[Claim]:
    """The file is read only when there is one claim, and it is certain."""
    if not sample.rows:
        return []
    reading = sample.document.matrix
    below = len(sample.rows) > 1 and all(
        _ENTRY.fullmatch(cell) for row in sample.rows[1:] for cell in row[1:]
    )
    # A graph takes has and lacks too, and as a matrix for them two columns need two rows.
    paired = reading in (MatrixReading.has, MatrixReading.lacks) and (
        all(len(row) == 2 for row in sample.rows)
        and (len(sample.rows) != 2 or "2" in "".join(sample.cells))
    )
    tuples = re.match(r"[\w\s=(]*+\[\((?:frozenset)?\(", sample.lines[0])
    if (tuples or are_ends(uncommented(sample.document.text[: 2**16]))) and not _adjacency(sample):
        return [_ARCS]
    if ((reading or sample.document.reading.rest) and sample.all_entries and not paired) or (
        reading is MatrixReading.wants and below
    ):
        return [_MATRIX]
    # These check every cell, so they outweigh the two below, which go by the look of the rows.
    for exact in (_adjacency, _pda, _tournaments, _several_pairs):
        if found := exact(sample):
            return found
    return _matrix_or_pairs(sample)


def _matrix_or_pairs(sample: Sample) -> list[Claim]:
    rows, digits = sample.rows, sample.digits
    matrix = [_MATRIX]
    pairs = [_ARCS]
    names = {name.lower() for line in sample.lines for name in _ASSIGNED.findall(line)}
    if len(names) > 1 or (sample.all_entries and _WILDCARD.search("".join(sample.cells))):
        return matrix
    if 2 * sum(len(row) <= 2 for row in rows) > len(rows):
        compact = all(len(row) == 1 for row in rows)
        binary = digits <= {"0", "1"}
        fitting = digits <= {"0", "1", "x", "X"} and not binary
        if sample.all_entries and (compact or fitting or (binary and len(rows) == 2)):
            return matrix
        if binary and len(rows) > 2 and all(len(row) == 2 for row in rows):
            return [_FEEDBACK, *pairs]
        return [] if compact or is_other_heading(rows) else pairs
    if _is_indexed_or_weighted(rows):
        moves = {"block", "partition", "shard", "chunk"}.intersection(map(str.lower, rows[0]))
        return (
            [_MOVES, *pairs] if moves and not moves & set(sample.cells[len(rows[0]) :]) else pairs
        )
    return matrix if 3 * sample.entries >= len(sample.cells) else []


def _is_indexed_or_weighted(rows: list[list[str]]) -> bool:
    """Pairs with a third column, as pandas and weighted edge lists have."""
    header = {cell.lower() for cell in rows[0]}
    if header >= {"source", "target"} or header >= {"from", "to"}:
        return True
    large = any(cell.isdigit() and cell not in "012" for row in rows for cell in row[1:2])
    return large and len(rows) > 3 and all(len(row) == 3 for row in rows[1:])


def _adjacency(sample: Sample) -> list[Claim]:
    claim = Claim(InputFormat.adjacency, True, "adjacency lists", "--input-format adjacency")
    text = sample.document.text
    if sample.extension == ".adjlist" or adjacency.is_from_networkx(text):
        return [claim]
    lines = [line for line in sample.lines if not adjacency.SHOWG_TITLE.match(line)]
    heads = [adjacency.HEADED.match(line) for line in lines]
    if lines and all(heads):
        names = {head[1].lower() for head in heads if head}
        # `B:` and `A: [0 1; 1 0]` name matrices, and so does one name before repeated entries.
        matrices = names <= SIDES.keys() or ("[" in lines[0] and ";" in lines[0])
        alone = len(names) == 1 and len(sample.cells) > len(set(sample.cells))
        if not (matrices or alone):
            return [claim]
    if lines and lines[0].startswith("("):  # the vertices are tuples
        return _bare_adjacency(uncommented(text), claim)
    repeats = any(len(set(row)) < len(row) for row in sample.rows)
    square = sample.all_entries and len(set(map(len, sample.rows))) == 1
    if repeats or square or re.search(r"[\[({=]", lines[0] if lines else "="):
        return []
    return _bare_adjacency(uncommented(text), claim)


def _bare_adjacency(text: str, claim: Claim) -> list[Claim]:
    """Without colons, only lists in which every vertex has one line are told from other rows."""
    lists: dict[str, list[str]] = {}
    titles: set[str] = set()
    for _, line in numbered(text):
        for _, (vertex, *others) in adjacency.rows(line):
            if vertex in lists:
                return []
            if len(titles) == len(lists) and is_title(line):
                titles.add(vertex)
            lists[vertex] = others
    lists = {v: row for v, row in lists.items() if v not in titles or lists.keys() >= set(row)}
    if max(map(len, lists.values()), default=0) < 2:
        return []
    if not all(lists.keys() >= set(row) and v not in row for v, row in lists.items()):
        return []
    # Lists without their vertices, a count of neighbours or a weight could pass the test above.
    arcs = [(v, w) for v, row in lists.items() for w in row]
    numbers = all(map(is_number, lists))
    weighted = all(len(row) == 2 for row in lists.values()) and building.two_way(arcs)[1]
    counted = all(row[:1] == [str(len(row) - 1)] for row in lists.values())
    doubtful = numbers and (weighted or counted or list(lists) != natural_order(lists))
    claim = claim._replace(certain=not doubtful, what="a line for each vertex and those it has")
    return [claim, _WEIGHTED] if doubtful and weighted else [claim]


def _pda(sample: Sample) -> list[Claim]:
    if not re.search("[*★☆⋆]", sample.document.text):
        return []
    from eic_sat.formats.readers.matrices.pda import is_pda

    if not is_pda(sample.document):
        return []
    array = Claim(InputFormat.pda, False, "a placement delivery array", "--input-format pda")
    fitting = Claim(InputFormat.matrix, False, "a fitting matrix", "--matrix needs")
    return [array, fitting] if sample.digits <= {"0", "1", "*"} else [array]


def _tournaments(sample: Sample) -> list[Claim]:
    """nauty's gentourng prints the upper triangle of a matrix on one line."""
    width = len(sample.cells[0])
    triangle = math.isqrt(8 * width + 1) ** 2 == 8 * width + 1 and width > 1
    bits = re.compile(f"[01]{{{width}}}")
    if not triangle or not all(bits.fullmatch(line.strip()) for line in sample.lines):
        return []
    if width >= HEAD or len(sample.lines) == width:  # perhaps square, which the matrix will tell
        return []
    what = "a tournament on each line"
    return [Claim(InputFormat.tournaments, False, what, "--input-format tournaments"), _FEEDBACK]


def _several_pairs(sample: Sample) -> list[Claim]:
    wide = [line for line in sample.lines if SEVERAL_PAIRS.fullmatch(line)]
    if sample.all_entries or not wide or len(wide) < len(sample.lines) - 2:
        return []
    return [
        Claim(InputFormat.edges, False, "undirected edges, several a line", "--input-format edges"),
        Claim(InputFormat.arcs, False, "arcs", "--input-format arcs"),
    ]
