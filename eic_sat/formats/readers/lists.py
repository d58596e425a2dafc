"""The one tokenizer for lists of labels. Brackets nest, so `(0, 1)` and `W_{1,2}` stay whole."""

import re
from collections.abc import Iterable
from functools import cache, reduce

from eic_sat.formats.readers.text import MISSING, NOTHING, Document, Exact, plain, remark_once

ANY_GAP = r"\s,;"
CUT_AT_SPACES = (
    "took spaces in a cell to separate labels; "
    "if a label has a space, end any cell's list with a comma"
)
_DEPTH = 8
_QUOTED = r"""(?<![^\s,;|(\[{])(?:'[^'\n]*+'|"[^"\n]*+")(?![^\s,;|)\]}])"""
# A bracket and all up to the one that closes it. It is compiled only for text that has one.
GROUP = reduce(
    lambda inner, _: rf"""[(\[{{](?:[^()\[\]{{}}'"]++|{_QUOTED}|['"]|{inner})*+[)\]}}]""",
    range(_DEPTH),
    "(?!)",
)
BRACKET = re.compile(r"[()\[\]{}]")
_TUPLE = r"\((?:[^(),]*+,[^()]*+)?\)"
_ONE_WORD = re.compile(r"\w[\w./-]*+")
_OPENING = re.compile(r"[\w.]*+[(\[{]")
_CALL = re.compile(r"[\w.]++\(([\[{].*[\]}])(?:,\s*+dtype=[^()]*+)?\)|(?:frozen)?set\(\)", re.S)


def split(text: str, separators: str, *, quotes: bool = False) -> list[str]:
    """The pieces between line ends and `separators`, a regular expression's set of characters."""
    if BRACKET.search(text) or (quotes and re.search("['\"]", text)):
        whole = f"{GROUP}|{_QUOTED}" if quotes else GROUP
        pieces = re.findall(rf"((?:{whole}|[^{separators}\n])*+)[{separators}\n]", text + "\n")
    else:
        pieces = re.split(rf"[{separators}\n]", text)
    return list(map(str.strip, pieces))


def words(text: str) -> list[str]:
    """The pieces between spaces, commas and semicolons, without their quotes."""
    if not re.search(r"""[(\[{'"]""", text):
        return text.replace(",", " ").replace(";", " ").split()
    return [unquoted(word) for word in split(text, ANY_GAP, quotes=True) if word]


def unquoted(word: str) -> str:
    return word[1:-1] if len(word) > 1 and word[0] == word[-1] in "'\"" else word


def outside(text: str) -> str:
    """The text without what stands in brackets. A bracket that is left has no partner."""
    return re.sub(GROUP, "_", text) if BRACKET.search(text) else text


def inside(text: str) -> str | None:
    """The items of a list, a set, a tuple or a call such as `array([1, 2])`; else None."""
    if call := _CALL.fullmatch(text):
        text = call[1] or "[]"
    elif text.startswith(("\\{", "$\\{")):
        text = re.sub(r"\\(?=[{}])", "", text.strip("$"))
    elif re.fullmatch(r"\$[^$]*\$", text) and "," in outside(text):
        return text[1:-1]
    if text[:1] + text[-1:] not in ("[]", "{}", "()") or not re.fullmatch(GROUP, text):
        return None
    items = text[1:-1].strip()
    return None if text[0] == "(" and items and "," not in outside(items) else items


class Lists:
    """Cuts the lists of one file, which all have the same separator.

    That is the first of `marks` that any of them uses, and failing those, `otherwise`. Where
    some list has `(1, 2)` as an item, such a bracket is one label also when it stands alone.
    """

    def __init__(self, cells: Iterable[str], marks: str = ",;|", otherwise: str = r"\s") -> None:
        typed = {cell for cell in cells if type(cell) is not Exact}
        self._inside = cache(inside)
        nested = {cell: self._inside(cell) or cell for cell in typed if BRACKET.search(cell)}
        self.whole = {
            _opening(word)
            for cell, items in nested.items()
            if BRACKET.search(items)
            for word in words(items.replace("|", " "))
            if "," in word and word != cell
        }
        text = "".join(outside(self._items(cell) or cell) for cell in nested)
        text += "".join(typed.difference(nested))
        self._cut: dict[str, list[str]] = {}  # a long table repeats its cells
        self.separators = next((mark for mark in marks if mark in text), otherwise)

    def labels(self, cell: str, notes: list[str]) -> list[str]:
        if type(cell) is Exact:
            return cell.labels
        if len(cell) < 7 and cell.lower() in MISSING:
            remark_once(f"took '{cell}' for an empty cell", notes)
            return []
        if cell.isalnum() or _ONE_WORD.fullmatch(cell):
            return [plain(cell)]
        if cell not in self._cut:
            self._cut[cell] = self._labels(cell, notes)
        return self._cut[cell]

    def _labels(self, cell: str, notes: list[str]) -> list[str]:
        if (items := self._items(cell)) is None:
            parts = split(cell, self.separators)
        else:
            parts = list(map(unquoted, split(items, self.separators, quotes=True)))
        if self.separators == r"\s" and len(parts) > 1 and not "".join(parts).isdigit():
            remark_once(CUT_AT_SPACES, notes)
        # A dash between two spaces may stand for a range, so it is left for the check to find.
        if self.separators.startswith(r"\s") and re.search(r"\w [-–—] \w", cell):
            return [plain(part) for part in parts if part]
        return [plain(part) for part in parts if part not in NOTHING]

    def _items(self, cell: str) -> str | None:
        items, opening = self._inside(cell), _opening(cell)
        is_label = items and opening and opening in self.whole and _opening(items) != opening
        return None if is_label else items


class LiteralLists(Lists):
    """For `--literal`: brackets mean nothing, but around a whole cell."""

    def __init__(self, cells: Iterable[str], marks: str = ",;|", otherwise: str = r"\s") -> None:
        text, self.whole, self._cut = "".join(cells), set(), {}
        self.separators = next((mark for mark in marks if mark in text), otherwise)

    def _labels(self, cell: str, notes: list[str]) -> list[str]:
        listed = cell[:1] + cell[-1:] in ("[]", "{}") or re.fullmatch(_TUPLE, cell)
        parts = map(str.strip, re.split(rf"[{self.separators}\n]", cell[1:-1] if listed else cell))
        labels = [part.strip("'\"") if listed else part for part in parts]
        if self.separators == r"\s" and len(labels) > 1 and not "".join(labels).isdigit():
            remark_once(CUT_AT_SPACES, notes)
        return [plain(label) for label in labels if label not in NOTHING]


def lists_for(document: Document) -> type[Lists]:
    return LiteralLists if document.reading.literal else Lists


def _opening(text: str) -> str:
    found = _OPENING.match(text)
    return found[0] if found else ""
