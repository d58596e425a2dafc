"""Cutting a file into the sections that hold one instance each."""

import importlib
import io
import json
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

from eic_sat.base.labels import quoted
from eic_sat.errors import InstanceError, TooLargeError
from eic_sat.formats.choices import InputFormat
from eic_sat.formats.readers import detection
from eic_sat.formats.readers.graphs import graph6_columns, nauty
from eic_sat.formats.readers.json.spellings import is_node_list
from eic_sat.formats.readers.json_values import parse_json
from eic_sat.formats.readers.source import Binary, Source, recoded
from eic_sat.formats.readers.spelled_sums import SpelledSums
from eic_sat.formats.readers.text import HEAD, Document, is_blank
from eic_sat.formats.record import Section

_MOST_BLANK_LINES = 100_000  # after these, a file is read whole and held to its size limit
_BY_LINE = (InputFormat.jsonl, InputFormat.cells, InputFormat.tournaments, *detection.NAUTY)


def sections_of(
    source: Source | Binary,
    extension: str,
    given: InputFormat | None,
    options: Document,
) -> Iterator[Section]:
    """The `options` are those of a document that has no text yet."""
    if isinstance(source, Source):
        return _of_text(source, extension, given, options)
    found = unpacked(source)
    start = list(islice(found, 1))
    if not any(section.format for section in start):
        return _of_sheets([*start, *found], given, options)
    # Two columns of vertices are a graph, which takes has and lacks but no other reading.
    stated = InputFormat.matrix if options.matrix not in (None, "has", "lacks") else None
    found = chain(start, found)
    return (p._replace(format=given or (p.arrays and stated) or p.format) for p in found)


def unpacked(source: Binary) -> Iterator[Section]:
    module = importlib.import_module(f"eic_sat.formats.containers.{source.kind}")
    found: Iterator[Section] = module.sections(source.data)
    return found


def _of_sheets(
    sheets: list[Section], given: InputFormat | None, options: Document
) -> Iterator[Section]:
    """Sheets in no notation at all, such as a cover, are passed over while another has one."""
    found: list[Section] = []
    failures: dict[str, InstanceError] = {}
    for sheet in sheets:
        if sheet.refusal:
            found.append(sheet)
            continue
        try:
            sections = _of_text(Source(io.StringIO(sheet.text), 0), "", given, options)
            found += [
                section._replace(title=sheet.title, notes=sheet.notes) for section in sections
            ]
        except detection.UnknownNotation as error:
            failures[sheet.title] = error
        except TooLargeError:
            raise
        except InstanceError as error:
            found.append(sheet._replace(refusal=str(error)))
    if failures and not found:
        title, cause = next(iter(failures.items()))
        raise InstanceError(f"sheet {quoted(title)}: {cause}")
    notes = tuple(f"passed over the sheet {quoted(title)}" for title in failures)
    return (section._replace(notes=section.notes + notes) for section in found)


def _of_text(
    source: Source, extension: str, given: InputFormat | None, options: Document
) -> Iterator[Section]:
    start = islice(source.preview(), _MOST_BLANK_LINES)
    filled: Iterator[str] = (line.strip() for line in start if not is_blank(line))
    first, second = next(filled, ""), next(filled, "")
    if given in (None, *detection.NAUTY) and graph6_columns.may_open(first, second):
        ahead = [first, second, *islice(filled, HEAD)]
        named = bool(given) or extension in detection.NAUTY_EXTENSIONS
        if found := graph6_columns.column([line for line in ahead if line], named=named):
            return _of_column(source, *found)
        filled = iter(ahead[2:])
    titled = not given and detection.is_above_lines(first, second)
    if titled:
        first, second = second, next(filled, "")
    by_line = given or detection.line_format(first, second, extension)
    if by_line is InputFormat.cells and not detection.is_whole_cell_array(first):
        by_line = None
    if by_line is InputFormat.jsonl and _is_record(first):
        rows = re.sub(r"\}(?=[ \t]*+\n\s*+\{)", "},", source.whole())
        return iter([Section(by_line, f"[{rows}]")])
    if by_line not in _BY_LINE:
        return _of_document(replace(options, text=source.whole(), notes=[]), extension, given)
    lines = (
        Section(by_line, line.rstrip(), number)
        for number, line in enumerate(source.lines(), 1)
        if not is_blank(line) or (line.startswith(";") and by_line in detection.NAUTY)
        if not (line.startswith(">>") and nauty.HEADER.fullmatch(line.rstrip()))
    )
    sections = islice(lines, titled, None)
    if by_line in detection.NAUTY and any(quote in first + second for quote in detection.QUOTES):
        return _unquoted(sections)
    return sections


def _of_column(source: Source, column: int, headed: int) -> Iterator[Section]:
    lines = ((n, line) for n, line in enumerate(source.lines(), 1) if not is_blank(line))
    notes = ("passed over the columns beside the graph",)
    for number, line in islice(lines, headed, None):
        graph = graph6_columns.cells(line)[column : column + 1]
        yield Section(InputFormat.graph6, "".join(graph) or line, number, notes=notes)


def _is_record(line: str) -> bool:
    """Whether a line of JSON is a row of a table, as pandas can write them, and no instance."""
    if '"nodes"' in line or '"edges"' in line:
        return False
    from eic_sat.formats.readers.json.records import is_row

    try:
        row = parse_json(Document(line))
    except InstanceError:
        return False
    return is_node_list([row]) and (is_row(row) or "node" in row)


def _unquoted(lines: Iterator[Section]) -> Iterator[Section]:
    from eic_sat.formats.readers.graphs.quoted_graph6 import unquoted

    for line in lines:
        graphs = unquoted(line.text)
        yield from [line] if graphs is None else (line._replace(text=graph) for graph in graphs)


def _of_document(
    document: Document, extension: str, given: InputFormat | None
) -> Iterator[Section]:
    text = SpelledSums().hidden(document.text) if document.reading.sums else document.text
    notation = given or detection.document_format(replace(document, text=text), extension)
    if notation is InputFormat.json and document.text.lstrip().startswith("["):
        items = parse_json(replace(document, text=recoded(document.text, [])))
        if not is_node_list(items):
            return (Section(notation, json.dumps(item)) for item in items)
    if notation in (InputFormat.adjacency, InputFormat.successors):
        from eic_sat.formats.readers.graphs.adjacency import each_graph

        return (Section(notation, text, line) for line, text in each_graph(document.text))
    return iter([Section(notation, document.text)])
