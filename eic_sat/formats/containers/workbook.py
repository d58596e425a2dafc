"""Excel's .xlsx workbooks, read by openpyxl. Each sheet becomes text with tabs between cells."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from eic_sat.base import limits
from eic_sat.base.labels import quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.readers.libraries import optional, parsing
from eic_sat.formats.readers.matrices.meaning import is_pair
from eic_sat.formats.record import Section

_MOST_ROWS = 2**20  # Excel's own limit; openpyxl makes up every row below the highest number
_MERGED_DOWN = re.compile(rb'<mergeCell ref="[A-Z]++(\d++):[A-Z]++(?!\1")')


def sheets(archive: zipfile.ZipFile, data: bytes) -> Iterator[Section]:
    openpyxl = optional("openpyxl", "a workbook")
    with parsing("workbook"):
        notes = _inspected(archive)
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, keep_links=False)
        found = [section for sheet in book.worksheets if (section := _sheet(sheet, notes))]
    if is_pair([section.title for section in found]) and not any(
        section.refusal for section in found
    ):
        return iter(
            [Section(None, "".join(f"{section.title} =\n{section.text}\n" for section in found))]
        )
    return iter(found)


def _inspected(archive: zipfile.ZipFile) -> list[str]:
    merged = False
    for name in archive.namelist():
        content = archive.read(name)
        if b"<!ENTITY" in content.replace(b"\0", b""):  # with the zeros, it may be UTF-16
            raise InstanceError("the workbook declares an XML entity, which is never expanded")
        merged = merged or bool(_MERGED_DOWN.search(content))
    return ["a cell that is merged downward counts only in its first row"] * merged


def _sheet(sheet: Any, remarks: list[str]) -> Section | None:
    sheet.reset_dimensions()  # some programs declare too small a sheet
    rows: list[list[str]] = []
    notes, count = list(remarks), 0
    for cells in sheet.iter_rows():
        count += len(cells)
        limits.require_at_most(count, limits.MAX_ENTRIES, "cells in a sheet")
        limits.require_at_most(len(rows) + 1, _MOST_ROWS, "rows in a sheet")
        for cell in cells:
            if cell.data_type in ("f", "e"):
                kind = (
                    "a formula, which is never evaluated" if cell.data_type == "f" else "an error"
                )
                refusal = (
                    f"cell {cell.coordinate} of sheet {quoted(sheet.title)} holds {kind}; "
                    "paste values over it, or save the sheet as CSV"
                )
                return Section(None, title=sheet.title, refusal=refusal)
            if isinstance(cell.value, datetime.date) and len(notes) == len(remarks):
                notes.append(
                    f"cell {cell.coordinate} holds a date; if Excel made it one, retype it"
                )
        rows.append([_text(cell.value) for cell in cells])
    filled = [[c for c, cell in enumerate(row) if cell] for row in rows]
    if not any(filled):
        return None
    left, right = min(c[0] for c in filled if c), max(c[-1] for c in filled if c) + 1
    limits.require_at_most(sum(map(any, rows)) * (right - left), limits.MAX_DENSE_CELLS, "cells")
    if right - left > 1:  # a single column may be any notation that was pasted in
        rows = [
            [*map(_quoted, row), *[""] * (right - len(row))] if any(row) else [] for row in rows
        ]
    text = "\n".join("\t".join(row[left:right]) for row in rows)
    return Section(None, text, title=sheet.title, notes=tuple(notes))


def _text(value: Any) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, datetime.datetime):
        value = value.isoformat().removesuffix("T00:00:00")
    return "" if value is None else str(value).replace("_x000D_", "").strip()


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"' if re.search('["\t\n]', cell) else cell
