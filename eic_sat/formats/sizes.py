"""Sizes of blocks that are kept apart from the instance: in a table, or as files in a folder."""

import os
from collections.abc import Mapping
from typing import Any

from eic_sat.base import amounts
from eic_sat.base.amounts import Unusable
from eic_sat.base.file_names import file_name
from eic_sat.base.frames import is_frame, is_series
from eic_sat.base.labels import printable, quoted
from eic_sat.base.locations import Location, is_open, name_of
from eic_sat.errors import InstanceError
from eic_sat.formats.readers.kafka import log_sizes
from eic_sat.formats.readers.rows import delimiter_of, split_rows
from eic_sat.formats.readers.source import Binary, opened, recoded
from eic_sat.formats.readers.tables.amount_columns import Amounts, size_unit, with_unit
from eic_sat.formats.readers.text import Document, is_title, mended, plain, uncommented
from eic_sat.formats.record import naming
from eic_sat.formats.sections import unpacked
from eic_sat.problem.instance import Instance

_EXPECTED = "expected two columns, a block and its size"


def add_sizes(instance: Instance, source: Any) -> None:
    """Take the sizes that a mapping, a file or a folder gives. It must know one of the blocks."""
    blocks, notes = list(instance.blocks), list[str]()
    doubts: dict[tuple[str, str], str] = {}
    if is_frame(source):
        from eic_sat.formats.data_frames import FrameFile

        source = FrameFile(source)
    mapped = isinstance(source, Mapping) or is_series(source)
    with naming(name := "sizes" if mapped else name_of(source)):
        if mapped:
            stated = amounts.by_name(source, blocks, amounts.size)
        elif not is_open(source) and os.path.isdir(source):
            stated = _of_files(os.fspath(source), blocks)
        elif '"logDirs"' in (text := _text(source, notes)):
            stated = amounts.by_name(log_sizes(Document(text, notes=notes)), blocks, amounts.size)
        else:
            stated, doubts = _of_table(mended(text), set(blocks))
        sizes = {block: stated[block] for block in blocks if block in stated}
        if blocks and not sizes:
            raise InstanceError(f"gives the size of no block, such as {quoted(blocks[0])}")
    instance.sizes = {**instance.sizes, **sizes}
    kept = {k: doubt for k, doubt in instance.doubts.items() if k[0] != "size" or k[1] not in sizes}
    instance.doubts = kept | doubts
    instance.warnings += tuple(f"{printable(name)}: {note}" for note in notes)


def _of_files(folder: str, blocks: list[str]) -> dict[str, int | Unusable]:
    paths = {block: os.path.join(folder, file_name(block)) for block in blocks}
    return {block: os.path.getsize(path) for block, path in paths.items() if os.path.isfile(path)}


def _text(path: Location, notes: list[str]) -> str:
    with opened(path) as source:
        return recoded(_sheet(source) if isinstance(source, Binary) else source.whole(), notes)


def _of_table(
    text: str, blocks: set[str]
) -> tuple[dict[str, int | Unusable], dict[tuple[str, str], str]]:
    delimiter = delimiter_of(uncommented(text))
    rows = [
        (number, cells)
        for number, cells in split_rows(text, delimiter)
        if plain(cells[0]) in blocks or not cells[0].lower().startswith(("#", "sep="))
    ]
    while rows and (len(rows[0][1]) == 1 or delimiter == " ") and _is_prose(rows[0][1], blocks):
        del rows[0]
    key, column, unit = 0, 1, ""
    if rows and not blocks.intersection(rows[0][1]):
        top = rows[0][1]
        units = {c: found for c, cell in enumerate(top) if (found := size_unit(cell)) is not None}
        if not top[0] and len(top) == 3:  # the index column that pandas writes
            rows = [(number, cells[1:]) for number, cells in rows]
            units = {c - 1: found for c, found in units.items()}
        if len(units) == 1 and min(units) < 2:
            ((column, unit),) = units.items()
            key = 1 - column
    pairs = []
    for number, cells in rows:
        if delimiter == " " and len(cells) == 3 and cells[column + 1].lower() in amounts.UNITS:
            cells[column : column + 2] = [" ".join(cells[column : column + 2])]
        if len(cells) > 2:
            raise InstanceError(f"line {number}: {_EXPECTED}, found {len(cells)}")
        if len(cells) == 2 and (block := plain(cells[key])) in blocks:
            pairs.append((block, with_unit(cells[column], unit)))
    table = Amounts(delimiter)
    return table.sizes_of(pairs), table.doubts


def _sheet(source: Binary) -> str:
    sheets = list(unpacked(source))
    if len(sheets) != 1 or not sheets[0].text:
        raise InstanceError(next((s.refusal for s in sheets if s.refusal), "expected one sheet"))
    return sheets[0].text


def _is_prose(cells: list[str], blocks: set[str]) -> bool:
    header = len(cells) > 1 and any(size_unit(cell) is not None for cell in cells[:2])
    return is_title(" ".join(cells)) and not blocks.intersection(cells) and not header
