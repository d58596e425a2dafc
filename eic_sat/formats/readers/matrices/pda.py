"""Placement delivery arrays: a column for each user, a row for each packet, * for cached."""

import re
import unicodedata
from collections import defaultdict
from dataclasses import replace
from itertools import permutations

from eic_sat.base import limits
from eic_sat.base.labels import quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.readers.matrices.entries import named_rows
from eic_sat.formats.readers.text import Document, is_numbering, plain
from eic_sat.problem.instance import Instance

_STARS = dict.fromkeys("★☆⋆", "*")
_UNSET = "-", ".", "?", "_"  # in a pattern of stars, what a user has not cached
_SENDER = re.compile(r"(?<=\d)(?:\^\{?\(?|\()(\d{1,9})[)}]*+|(?<=\d)⁽([⁰¹²³⁴⁵⁶⁷⁸⁹]{1,9})⁾")
_FROM = "_"  # stands between a number and its sender while the cells are cut
_NUMBER = re.compile(rf"([0-9]++)(?:{_FROM}([0-9]++))?")
NO_NEED = "x"  # neither cached nor needed


def read(document: Document) -> Instance:
    """User k needs the uncached packets of file k, and holds its cached rows of every file."""
    rows, count = _array(document), document.reading.files
    users = range(len(rows[0]))
    files = users if count is None else range(count)
    cached = sum(row.count("*") for row in rows)
    limits.require_size(len(users), len(files) * len(rows), len(files) * cached)
    if not cached:
        raise InstanceError("found no *, so no user has cached anything")
    cells = {cell for row in rows for cell in row}
    numbered = any(map(_NUMBER.fullmatch, cells))
    if numbered and (fault := _fault(rows)):
        document.notes.append(
            f"the array breaks the rules of a placement delivery array: {fault}; "
            "only its stars were used"
        )
    if NO_NEED in cells and not numbered:
        document.notes.append(
            f"took {NO_NEED} for a packet that is not needed; write - for one that is"
        )
    packets = [[f"W{k + 1}_{j + 1}" for j in range(len(rows))] for k in files]
    has = [
        [file[j] for file in packets for j, row in enumerate(rows) if row[k] == "*"] for k in users
    ]
    if count is not None:
        library = {f"W{k + 1}": own for k, own in enumerate(packets)}
        return Instance(has, [()] * len(users), metadata={"files": library})
    needs = [
        [packets[k][j] for j, row in enumerate(rows) if row[k] not in ("*", NO_NEED)] for k in users
    ]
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
    numbered = all(map(_NUMBER.fullmatch, cells))
    return "*" in (row[0] for row in rows) and (beyond or coded) and numbered and not _fault(rows)


def _array(document: Document) -> list[list[str]]:
    def joined(found: re.Match[str]) -> str:
        return _FROM + unicodedata.normalize("NFKC", found[1] or found[2])

    (_, typed), *others = named_rows(replace(document, text=_SENDER.sub(joined, document.text)))
    if others or not typed:
        raise InstanceError("expected one array of * and numbers")
    rows = [(number, [_STARS.get(cell) or plain(cell) for cell in row]) for number, row in typed]
    top = rows[0][1]
    counts_up = is_numbering(top) and all("*" in row for _, row in rows[1:])
    if len(rows) > 1 and "*" not in top and (counts_up or not all(map(_is_entry, top))):
        document.notes.append(f"took line {rows[0][0]} for a header")
        rows = rows[1:]
    if "*" not in (row[0] for _, row in rows) and len(rows[0][1]) > 1:
        firsts = [row[0] for _, row in rows]
        if is_numbering(firsts) or not any(map(_is_entry, firsts)):
            document.notes.append("took the first column for the packets' names")
            rows = [(number, row[1:]) for number, row in rows]
    for number, row in rows:
        if len(row) != len(rows[0][1]):
            raise InstanceError(
                f"line {number}: {len(row)} entries, but the first row has {len(rows[0][1])}"
            )
        for cell in row:
            if not _is_entry(cell):
                raise InstanceError(f"line {number}: {quoted(cell)} is not *, - or a whole number")
    return [row for _, row in rows]


def _is_entry(cell: str) -> bool:
    return cell in ("*", NO_NEED, *_UNSET) or bool(_NUMBER.fullmatch(cell))


def _fault(rows: list[list[str]]) -> str | None:
    """The first rule that is broken, with its cells.

    Two equal numbers have stars at the other two corners, a number's one sender has a star in each
    of its rows, and users cache equally.
    """

    def at(j: int, k: int) -> str:
        return f"row {j + 1}, column {k + 1}"

    places = defaultdict(list)
    for j, row in enumerate(rows):
        for k, cell in enumerate(row):
            if found := _NUMBER.fullmatch(cell):
                places[found[1]].append((j, k, found[2]))
                if found[2] and row[int(found[2]) - 1 : int(found[2])] != ["*"]:
                    return f"user {found[2]} sends the {found[1]} at {at(j, k)}, but lacks that row"
    for number, same in places.items():
        for (j, k, sender), (i, m, other) in permutations(same, 2):
            both = f"{number} stands at {at(j, k)} and at {at(i, m)}"
            if sender != other:
                return f"{both}, with two senders"
            if j == i or k == m:
                return f"{both}, in one {'row' if j == i else 'column'}"
            if rows[j][m] != "*":
                return f"{both}, but {at(j, m)} is no *"
    stars = [column.count("*") for column in zip(*rows, strict=True)]
    odd = next((k for k, count in enumerate(stars) if count != stars[0]), None)
    if odd is None or any(NO_NEED in row for row in rows):
        return None
    return f"column 1 has {stars[0]} stars, but column {odd + 1} has {stars[odd]}"
