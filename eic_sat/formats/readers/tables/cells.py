"""The cells of a placement table: lists of blocks, and the words has and needs."""

import re
from collections.abc import Iterable
from functools import lru_cache

from eic_sat.formats.readers.text import NOTHING, plain
from eic_sat.formats.readers.vocabulary import role

CUT_AT_SPACES = (
    "took spaces in a cell to separate labels; "
    "if a label has a space, end any cell's list with a comma"
)
_MISSING = frozenset({"none", "n/a", "#n/a", "nan", "null", "(none)"})
_TUPLE = re.compile(r"\((?:[^(),]*+,[^()]*+)?\)")
_STATES = {"h": "has", "held": "has", "n": "needs", "needed": "needs", "wanted": "needs"}


@lru_cache(maxsize=256)
def state(cell: str) -> str | None:
    """The state that a cell names: has, needs, "" for neither, or None when it is another word."""
    word = cell.lower()
    if word in NOTHING or word in _MISSING or word in ("lacks", "0"):
        return ""
    meaning = _STATES.get(word) or role(word)
    return meaning if meaning in ("has", "needs") else None


def is_empty(cell: str) -> bool:
    return cell in NOTHING or cell.lower() in _MISSING


def separator(cells: Iterable[str], *, spaces: bool = True) -> re.Pattern[str]:
    """What separates the labels in a cell. It is the same throughout a file."""
    text = "".join(cells)
    for mark in ",;|" if spaces else ",":
        if mark in text:
            return re.compile(f"[{mark}\n]")
    return re.compile(r"\s" if spaces else "\n")


def labels(cell: str, between: re.Pattern[str], notes: list[str]) -> list[str]:
    if len(cell) < 7 and cell.lower() in _MISSING:
        note = f"took '{cell}' for an empty cell"
        if note not in notes:
            notes.append(note)
        return []
    if cell.isalnum():
        return [cell]
    if cell[:1] + cell[-1:] in ("[]", "{}") or _TUPLE.fullmatch(cell):  # as pandas writes them
        parts = [part.strip().strip("'\"") for part in between.split(cell[1:-1])]
    else:
        parts = [part.strip() for part in between.split(cell)]
    spaced = between.pattern == r"\s" and len(parts) > 1
    if spaced and CUT_AT_SPACES not in notes and not "".join(parts).isdigit():
        notes.append(CUT_AT_SPACES)
    return [plain(part) for part in parts if part not in NOTHING]
