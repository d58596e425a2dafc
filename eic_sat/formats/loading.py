"""From a path to instances and solutions. The path "-" is standard input."""

import contextlib
import os
import re
from collections.abc import Generator, Iterator
from itertools import chain, islice

from eic_sat.base.labels import described, printable, quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.choices import InputFormat, MatrixReading, chosen
from eic_sat.formats.parts import parts_of
from eic_sat.formats.readers.json.values import parse_json
from eic_sat.formats.readers.source import opened, recoded
from eic_sat.formats.readers.text import Document
from eic_sat.formats.record import Record, naming
from eic_sat.formats.solution_data import solution_from_dict
from eic_sat.instance import Instance
from eic_sat.solution import Solution

__all__ = ["Record", "load", "load_solution", "read_json", "records"]

Location = str | os.PathLike[str]
_HOW_TO_PICK = "choose one with --pick, by position or name, or run them all with compare"


def load(
    path: Location,
    *,
    input_format: str | None = None,
    matrix: str | None = None,
    pick: int | str | None = None,
    sizes: Location | None = None,
) -> Instance:
    """Read an instance in any of the notations of docs/input-formats.md.

    `input_format` overrides the recognition of the notation. `matrix` says what 1 means in a
    plain matrix: "has", "lacks", "needs", "wants" or "served". In a file of many instances,
    `pick` is a position, counted from 1, or a name. `sizes` is a table of blocks and their sizes,
    or a folder of the blocks' files, and overrides the sizes that the instance states. Remarks on
    how the file was read are in `Instance.warnings`.
    """
    if path == sizes == "-":
        raise InstanceError("standard input (-) can be read only once")
    instance = _one(path, input_format, matrix, pick)
    if sizes is not None:
        from eic_sat.formats.sizes import read_sizes

        instance.sizes = {**instance.sizes, **read_sizes(os.fspath(sizes), instance.blocks)}
    return instance


def _one(
    path: Location, input_format: str | None, matrix: str | None, pick: int | str | None
) -> Instance:
    name = printable(_name(path))
    with contextlib.closing(records(path, input_format=input_format, matrix=matrix)) as found:
        if pick is not None:
            return _picked(found, str(pick), name)
        first, *others = islice(found, 2)
    if others:
        titles = dict.fromkeys(record.part.title for record in (first, *others))
        named = f", such as {' and '.join(map(quoted, titles))}" if len(titles) > 1 else ""
        raise InstanceError(f"{name}: holds several instances{named}; {_HOW_TO_PICK}")
    return first.parse()


def records(
    path: Location, *, input_format: str | None = None, matrix: str | None = None
) -> Generator[Record, None, None]:
    """The instances of a file, at least one. Notations of one instance a line are streamed."""
    given = chosen(InputFormat, input_format, "input_format")
    reading = chosen(MatrixReading, matrix, "matrix")
    name = _name(path)
    with naming(name), opened(os.fspath(path)) as source:
        unpacked_name = re.sub(r"\.(gz|bz2|xz)\Z", "", name.lower())
        parts = parts_of(source, os.path.splitext(unpacked_name)[1], given, reading)
        start = list(islice(parts, 2))
        if not start:
            raise InstanceError("the file holds no instance")
        for position, part in enumerate(chain(start, parts), 1):
            title = name if len(start) == 1 else f"{name}:{position}"
            yield Record(title, part, given is not None, reading)


def read_json(path: Location) -> object:
    """Any JSON file, with the decoding, limits and messages that instances get."""
    with naming(_name(path)), opened(os.fspath(path)) as source:
        return parse_json(Document(recoded(source.whole(), [])))


def load_solution(path: Location) -> Solution:
    data = read_json(path)
    with naming(_name(path)):
        return solution_from_dict(data)


def _name(path: Location) -> str:
    return "standard input" if path == "-" else os.fspath(path)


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
        return record.part.title or None
    try:
        data = parse_json(Document(recoded(record.text, [])))
    except InstanceError:
        return None
    keys = data if isinstance(data, dict) else ()
    return next((str(data[key]) for key in keys if key.strip().lower() == "name"), None)
