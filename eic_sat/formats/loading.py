"""From a path to instances and solutions. The path "-" is standard input."""

import contextlib
import os
import re
from collections.abc import Generator, Iterator, Mapping
from itertools import chain, islice
from typing import Any

from eic_sat.base.frames import is_frame
from eic_sat.base.labels import described, printable, quoted
from eic_sat.base.locations import Location, name_of
from eic_sat.errors import InstanceError
from eic_sat.formats.choices import InputFormat, MatrixReading, chosen
from eic_sat.formats.readers.graph_building import as_read
from eic_sat.formats.readers.json_values import parse_json
from eic_sat.formats.readers.source import opened, recoded
from eic_sat.formats.readers.text import Document
from eic_sat.formats.record import Record, naming
from eic_sat.formats.sections import sections_of
from eic_sat.problem.graphs import is_graph
from eic_sat.problem.instance import Instance
from eic_sat.problem.solution import Solution

__all__ = ["Record", "load", "load_solution", "read_json", "records"]

_HOW_TO_PICK = "choose one with --pick, by position or name, or run them all with compare"


def load(
    path: Location | Any,
    *,
    input_format: str | None = None,
    matrix: str | None = None,
    pick: int | str | None = None,
    sizes: Location | Mapping[Any, Any] | None = None,
) -> Instance:
    """Read an instance, in any of the input formats.

    Args:
        path: A path, an open file, a pandas data frame or a networkx graph. A frame is read as its
            CSV file would be, and its cells may hold lists.
        input_format: The notation, when it is not to be recognised from the content.
        matrix: What 1 means in a plain matrix: "has", "lacks", "needs", "wants" or "served".
            The first two also say what an edge of a graph means.
        pick: In a file of many instances, a position counted from 1, or a name.
        sizes: The bytes of the blocks: a mapping, a table of two columns, what kafka-log-dirs
            prints, or a folder of the blocks' files. They override the instance's own.

    Returns:
        The instance. Remarks on how it was read are in its `warnings`.

    Raises:
        InstanceError: It cannot be read, or could be read in two ways.

    Examples:
        >>> eic_sat.load(io.StringIO("node,has,needs\\nu,A,B\\nw,B,A")).needs
        {'u': ('B',), 'w': ('A',)}
    """
    if all(isinstance(given, str) and given == "-" for given in (path, sizes)):
        raise InstanceError("standard input (-) can be read only once")
    if is_frame(path):
        from eic_sat.formats.data_frames import FrameFile

        instance = _one(file := FrameFile(path), input_format, matrix, pick)
        file.require_kept(instance)
    elif is_graph(path):
        document = Document("", chosen(MatrixReading, matrix, "matrix"))
        instance = as_read(Instance.from_graph(path, name=str(path.name) or None), document)
        if (input_format, pick) != (None, None) or (matrix and not document.applied):
            raise InstanceError('of the options, only matrix="has" or "lacks" applies to a graph')
    else:
        instance = _one(path, input_format, matrix, pick)
    if sizes is not None:
        from eic_sat.formats.sizes import add_sizes

        add_sizes(instance, sizes)
    return instance


def _one(
    path: Location, input_format: str | None, matrix: str | None, pick: int | str | None
) -> Instance:
    name = printable(name_of(path))
    with contextlib.closing(records(path, input_format=input_format, matrix=matrix)) as found:
        if pick is not None:
            return _picked(found, str(pick), name)
        first, *others = islice(found, 2)
    if others:
        titles = dict.fromkeys(record.section.title for record in (first, *others))
        named = f", such as {' and '.join(map(quoted, titles))}" if len(titles) > 1 else ""
        raise InstanceError(f"{name}: holds several instances{named}; {_HOW_TO_PICK}")
    return first.parse()


def records(
    path: Location, *, input_format: str | None = None, matrix: str | None = None
) -> Generator[Record, None, None]:
    """The instances of a file, at least one. Notations of one instance a line are streamed."""
    given = chosen(InputFormat, input_format, "input_format")
    reading = chosen(MatrixReading, matrix, "matrix")
    name = name_of(path)
    with naming(name), opened(path) as source:
        unpacked_name = re.sub(r"\.(gz|bz2|xz)\Z", "", name.lower())
        sections = sections_of(source, os.path.splitext(unpacked_name)[1], given, reading)
        start = list(islice(sections, 2))
        if not start:
            raise InstanceError("the file holds no instance")
        for position, section in enumerate(chain(start, sections), 1):
            title = name if len(start) == 1 else f"{name}:{position}"
            yield Record(title, section, given is not None, reading)


def read_json(path: Location) -> object:
    """Any JSON file, with the decoding, limits and messages that instances get."""
    with naming(name_of(path)), opened(path) as source:
        return parse_json(Document(recoded(source.whole(), [])))


def load_solution(path: Location) -> Solution:
    """Read a solution file. Only its shape is checked; `verify` checks the code.

    Args:
        path: A path or an open file.

    Returns:
        The solution, without an `instance`.

    Raises:
        InstanceError: It cannot be read, or is no solution.

    Examples:
        >>> text = '{"model": "centralized", "messages": [{"blocks": ["A", "B"]}]}'
        >>> eic_sat.load_solution(io.StringIO(text)).messages
        (Message(sender=None, blocks=('A', 'B')),)
    """
    from eic_sat.formats.solution_data import solution_from_dict

    data = read_json(path)
    with naming(name_of(path)):
        return solution_from_dict(data)


def _picked(found: Iterator[Record], pick: str, name: str) -> Instance:
    """A number is a position where there is one, and otherwise a name."""
    position = int(pick) if pick.isascii() and pick.isdigit() and len(pick) < 20 else 0
    named: list[Record] = []
    count = 0
    for count, record in enumerate(found, 1):
        if count == position:
            return record.parse()
        if len(named) < 2 and (record.name == pick or _stated_name(record) == pick):
            named.append(record)
    if len(named) == 1:
        return named[0].parse()
    cause = "several instances are named" if named else "no instance has the position or name"
    raise InstanceError(f"{name}: {cause} {described(pick)}; choose a position from 1 to {count}")


def _stated_name(record: Record) -> str | None:
    if record.format not in (InputFormat.json, InputFormat.jsonl):
        return record.section.title or None
    try:
        data = parse_json(Document(recoded(record.text, [])))
    except InstanceError:
        return None
    keys = data if isinstance(data, dict) else ()
    return next((str(data[key]) for key in keys if key.strip().lower() == "name"), None)
