"""Cutting text into rows of cells: delimited, or written with brackets.

The csv module is not used, because its limit on the size of a cell can only be raised for the
whole process, and one cell may list 200,000 blocks.
"""

import re
from collections.abc import Iterator
from itertools import islice

from eic_sat.base import limits
from eic_sat.base.labels import quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.readers.lists import BRACKET, GROUP, outside, split, words
from eic_sat.formats.readers.text import HEAD, Document, numbered

Row = tuple[int, list[str]]  # a line number, and cells

_WRAPPING = re.compile(r"\s*+(?:\w++\s*+[=:]\s*+)?+(?:[A-Za-z][\w.]*+\(\s*+)?")
_ENDING = re.compile(r"(?:[\s,;)]|dtype\s*+=\s*+[\w.'\"]++)*+")
_GAP = re.compile(r"[\s,;]*+")
_CLOSING = {"[": "]", "(": ")", "{": "}"}


def delimiter_of(text: str) -> str:
    """The first of semicolon, tab and comma that separates cells on most lines, else a space."""
    lines = [outside(line).strip(" \t,;") for _, line in islice(numbered(text), HEAD)]
    for delimiter in ";\t,":
        if 2 * sum(delimiter in line for line in lines) >= max(len(lines), 1):
            return delimiter
    return " "


def split_rows(text: str, delimiter: str, *, trim: bool = True, nesting: bool = True) -> list[Row]:
    """The rows that hold anything. With `trim`, empty cells at the end of a row are dropped."""
    limits.require_at_most(text.count("\n"), limits.MAX_ENTRIES, "lines")
    limits.require_at_most(text.count(delimiter), limits.MAX_DENSE_CELLS, "cells")
    rows = list(_cut(text, delimiter, nesting))
    rows = [row for row in rows if any(row[1])]
    if trim:
        for _, cells in rows:
            while not cells[-1]:
                cells.pop()
    return rows


def _cut(text: str, delimiter: str, nesting: bool) -> Iterator[Row]:
    """With `nesting`, brackets hide any delimiter but a tab."""
    nested = nesting and delimiter != "\t" and BRACKET.search(text)
    padded = re.search(rf"[^\S\n{delimiter}]", text)
    offset, number = 0, 1
    while offset < len(text):
        end = text.find("\n", offset)
        end = len(text) if end < 0 else end
        line, breaks = text[offset:end], 1
        if '"' in line:
            cells, end = _quoted_row(text, offset, delimiter, number)
            breaks += text.count("\n", offset, end)
        elif delimiter == " ":
            line = line.strip(" \t,;")
            cells = list(filter(None, split(line, r"\s"))) if nested else line.split()
        elif nested:
            cells = split(line, delimiter)
        else:
            cells = list(map(str.strip, line.split(delimiter))) if padded else line.split(delimiter)
        yield number, cells
        offset, number = end + 1, number + breaks


def _quoted_row(text: str, offset: int, delimiter: str, number: int) -> tuple[list[str], int]:
    """The cells of the row at `offset`, and where it ends: a quoted cell may span lines."""
    padding = " *+" if delimiter == "\t" else "[ \t]*+"
    stop = " \t" if delimiter == " " else re.escape(delimiter)
    after = "" if delimiter == " " else padding
    cell = re.compile(
        rf'{padding}(?:"((?:[^"]++|"")*+)"{after}|(?!")([^{stop}\n]*+))([{stop}\n]|\Z)'
    )
    cells = []
    while found := cell.match(text, offset):
        cells.append((found[2] if found[1] is None else found[1].replace('""', '"')).strip())
        if found[3] in ("\n", ""):
            return cells, found.start(3)
        offset = found.end()
    raise InstanceError(f"line {number}: a quoted cell is not closed, or text follows its quote")


def bracketed_rows(document: Document, text: str) -> list[Row]:
    """The rows of `[a b; c d]`, `[[a, b], [c, d]]` or `[a b] [c d]`, perhaps inside a call."""
    start = _skip(_WRAPPING, text, 0)
    opening = text[start : start + 1]
    if opening not in _CLOSING:
        raise InstanceError(f"{document.place(text, start)}: expected an opening bracket")
    offset = _skip(_GAP, text, start + 1)
    nested = text[offset : offset + 1] in _CLOSING
    offset = offset if nested else start
    groups, line, counted = [], document.first_line, 0
    inner = re.compile(GROUP)
    while group := inner.match(text, offset):
        line, counted = line + text.count("\n", counted, offset), offset
        groups.append((line, group[0][1:-1]))
        offset = _skip(_GAP, text, group.end())
    closed = text.startswith(_CLOSING[opening], offset) if nested else bool(groups)
    if not closed:
        place = document.place(text, offset)
        raise InstanceError(f"{place}: a bracket is not closed; is the file cut short?")
    offset = _skip(_ENDING, text, offset + nested)
    if offset < len(text):
        found = quoted(text[offset : offset + 20].strip())
        raise InstanceError(f"{document.place(text, offset)}: unexpected {found} after the rows")
    if not nested and len(groups) == 1:
        groups = _matlab_rows(*groups[0])
    rows = [(number, words(row)) for number, row in groups]
    return [(number, [cell.strip("'\"") for cell in row]) for number, row in rows if row]


def _matlab_rows(first: int, text: str) -> list[tuple[int, str]]:
    """A semicolon or a line break ends a row, unless the line ends in three dots."""
    rows = []
    pending: list[str] = []
    for number, line in enumerate(text.split("\n"), first):
        pending.append(line.rstrip().removesuffix("..."))
        if not line.rstrip().endswith("..."):
            begun = number + 1 - len(pending)
            for row in "\n".join(pending).split(";"):
                rows.append((begun + row.count("\n", 0, len(row) - len(row.lstrip())), row))
                begun += row.count("\n")
            pending = []
    return [*rows, (first, " ".join(pending))]


def _skip(pattern: re.Pattern[str], text: str, offset: int) -> int:
    found = pattern.match(text, offset)
    return found.end() if found else offset
