"""Placement delivery arrays: a column for each user, a row for each packet, * for cached."""

from collections import defaultdict
from itertools import permutations

from eic_sat.base import limits
from eic_sat.base.labels import quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.readers.matrices.entries import named_rows
from eic_sat.formats.readers.text import Document, is_number, is_numbering, plain
from eic_sat.problem.instance import Instance

_STARS = dict.fromkeys("★☆⋆", "*")


def read(document: Document) -> Instance:
    """User k needs the uncached packets of file k, and holds its cached rows of every file."""
    rows = _array(document)
    users = range(len(rows[0]))
    cached = sum(row.count("*") for row in rows)
    limits.require_size(len(users), len(users) * len(rows), len(users) * cached)
    if not cached:
        raise InstanceError("found no *, so no user has cached anything")
    if not _obeys_rules(rows):
        document.notes.append(
            "the array breaks the rules of a placement delivery array; only its stars were used"
        )
    packets = [[f"W{k + 1}_{j + 1}" for j in range(len(rows))] for k in users]
    has = [
        [file[j] for file in packets for j, row in enumerate(rows) if row[k] == "*"] for k in users
    ]
    needs = [[packets[k][j] for j, row in enumerate(rows) if row[k] != "*"] for k in users]
    return Instance(has, needs)


def is_pda(document: Document) -> bool:
    """Whether the text obeys the rules, in a way that a fitting matrix would not by chance."""
    try:
        rows = _array(Document(document.text))
    except InstanceError:
        return False
    cells = [cell for row in rows for cell in row if cell != "*"]
    beyond = not set(cells) <= {"0", "1"}
    coded = min(cells.count("0"), cells.count("1")) > 1
    return "*" in (row[0] for row in rows) and (beyond or coded) and _obeys_rules(rows)


def _array(document: Document) -> list[list[str]]:
    (_, typed), *others = named_rows(document)
    if others or not typed:
        raise InstanceError("expected one array of * and numbers")
    rows = [(number, [_STARS.get(cell) or plain(cell) for cell in row]) for number, row in typed]
    top = rows[0][1]
    counts_up = is_numbering(top) and all("*" in row for _, row in rows[1:])
    if len(rows) > 1 and "*" not in top and (counts_up or not all(map(is_number, top))):
        document.notes.append(f"took line {rows[0][0]} for a header")
        rows = rows[1:]
    if "*" not in (row[0] for _, row in rows) and len(rows[0][1]) > 1:
        firsts = [row[0] for _, row in rows]
        if is_numbering(firsts) or not any(map(is_number, firsts)):
            document.notes.append("took the first column for the packets' names")
            rows = [(number, row[1:]) for number, row in rows]
    for number, row in rows:
        if len(row) != len(rows[0][1]):
            raise InstanceError(
                f"line {number}: {len(row)} entries, but the first row has {len(rows[0][1])}"
            )
        for cell in row:
            if cell != "*" and not is_number(cell):
                raise InstanceError(f"line {number}: {quoted(cell)} is not * or a whole number")
    return [row for _, row in rows]


def _obeys_rules(rows: list[list[str]]) -> bool:
    """Users cache equally, and two equal numbers have stars at the other two corners."""
    places = defaultdict(list)
    for j, row in enumerate(rows):
        for k, cell in enumerate(row):
            if cell != "*":
                places[cell].append((j, k))
    return len({column.count("*") for column in zip(*rows, strict=True)}) == 1 and all(
        rows[j][k] == "*" for same in places.values() for (j, _), (_, k) in permutations(same, 2)
    )
