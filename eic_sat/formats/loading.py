"""From a path to instances and solutions. The path "-" is standard input."""

import contextlib
import os
import re
from collections.abc import Generator, Iterator, Mapping, Sequence
from itertools import chain, islice
from numbers import Integral
from typing import Any

from eic_sat.base.frames import is_frame
from eic_sat.base.labels import described, printable, quoted
from eic_sat.base.locations import Location, name_of
from eic_sat.errors import InstanceError
from eic_sat.formats.choices import InputFormat, MatrixReading, Needs, Reading, chosen
from eic_sat.formats.readers.graph_building import as_read
from eic_sat.formats.readers.json_values import parse_json
from eic_sat.formats.readers.source import opened, recoded
from eic_sat.formats.readers.text import Document
from eic_sat.formats.record import Record, naming
from eic_sat.formats.sections import sections_of
from eic_sat.problem.graphs import is_graph
from eic_sat.problem.instance import Instance
from eic_sat.problem.placement import Placement
from eic_sat.problem.solution import Solution

__all__ = [
    "Record",
    "load",
    "load_placement",
    "load_solution",
    "placements",
    "read_json",
    "records",
]

_HOW_TO_PICK = "choose one with --pick, by position or name, or run them all with compare"


def load(
    path: Location | Any,
    *,
    input_format: str | None = None,
    matrix: str | None = None,
    pick: int | str | None = None,
    sizes: Location | Mapping[Any, Any] | None = None,
    sums: bool = False,
    literal: bool = False,
    needs: str | None = None,
    demand: Mapping[Any, Any] | Sequence[Any] | None = None,
    files: int | None = None,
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
        sums: Read labels such as `A1+B1` as coded blocks.
        literal: Take every label for a name, however much it looks like shorthand.
        needs: With "rest", each node needs all that it lacks. The file must list only holdings.
        demand: For a placement, the file that each node asks for.
        files: Read a placement delivery array as the placement of so many files.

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
    if files is not None and demand is None:
        raise InstanceError("--files makes a placement, so give one of its demands with --demand")
    if demand is not None and needs is not None:
        raise InstanceError("--demand and --needs both say what the nodes need; give only one")
    reading = reading_of(sums, literal, needs)
    options: dict[str, Any] = {"input_format": input_format, "matrix": matrix}
    if demand is not None:
        placement = load_placement(
            path, files=files, input_format=input_format, pick=pick, sums=sums
        )
        instance = placement.instance(demand)
        instance.warnings, instance.is_read = placement.warnings, True
    elif is_frame(path):
        from eic_sat.formats.data_frames import FrameFile

        file = FrameFile(path)
        options["input_format"] = input_format or file.notation
        instance = _one(file, pick, **options, reading=reading)
        file.require_kept(instance)
    elif is_graph(path):
        document = Document("", chosen(MatrixReading, matrix, "matrix"))
        instance = as_read(Instance.from_graph(path, name=str(path.name) or None), document)
        if (input_format, pick, needs) != (None,) * 3 or sums or (matrix and not document.applied):
            raise InstanceError('of the options, only matrix="has" or "lacks" applies to a graph')
    else:
        instance = _one(path, pick, **options, reading=reading)
    if sizes is not None:
        from eic_sat.formats.sizes import add_sizes

        add_sizes(instance, sizes)
    return instance


def load_placement(
    path: Location,
    *,
    files: int | None = None,
    input_format: str | None = None,
    pick: int | str | None = None,
    sums: bool = False,
) -> Placement:
    """Read a placement: JSON with its "files", or a placement delivery array.

    Args:
        path: A path or an open file.
        files: For a delivery array, the number of files in the library.
        input_format: The notation, when it is not to be recognised from the content.
        pick: In a file of many placements, a position counted from 1, or a name.
        sums: Read labels such as `A1+B1` as coded blocks.

    Returns:
        The placement.

    Raises:
        InstanceError: It cannot be read, or is no placement.

    Examples:
        >>> eic_sat.load_placement(io.StringIO("* 1\\n1 *"), files=3)
        <Placement of 3 files of 2 blocks on 2 nodes, with memory 3/2>
    """
    instance = _one(path, pick, **_for_placements(files, input_format))
    return _placement(instance, name_of(path), sums)


def placements(
    path: Location, files: int | None, input_format: str | None, sums: bool
) -> Iterator[Placement]:
    """All that a file holds. One without a name takes that of its place."""
    for record in records(path, **_for_placements(files, input_format)):
        placement = _placement(record.parse(), record.name, sums)
        placement.name = placement.name or record.name
        yield placement


def _for_placements(files: int | None, input_format: str | None) -> dict[str, Any]:
    if files is not None:
        if isinstance(files, bool) or not isinstance(files, Integral) or files < 1:
            raise InstanceError(f"files must be a whole number from 1, not {described(files)}")
        if chosen(InputFormat, input_format, "input_format") not in (None, InputFormat.pda):
            raise InstanceError(f"--files is for a delivery array, not for {input_format}")
        input_format, files = InputFormat.pda, int(files)
    return {"input_format": input_format, "reading": Reading(placement=True, files=files)}


def _placement(instance: Instance, name: str, sums: bool) -> Placement:
    with naming(name):
        if instance.numbered.request_count or "files" not in instance.metadata:
            raise InstanceError(
                'this is no placement, which has "files" and no needs; '
                "for a placement delivery array, give the number of files with --files"
            )
        given: dict[str, Any] = {"listeners": instance.listeners, "name": instance.name}
        found = Placement(
            instance.has, instance.metadata["files"], coded=instance.coded, sums=sums, **given
        )
    found.warnings = (*instance.warnings, *(f"{printable(name)}: {w}" for w in found.warnings))
    return found


def reading_of(sums: bool = False, literal: bool = False, needs: str | None = None) -> Reading:
    if sums and literal:
        raise InstanceError("--sums reads some labels as sums, and --literal none; give only one")
    return Reading(bool(sums), bool(literal), chosen(Needs, needs, "needs") is Needs.rest)


def _one(path: Location, pick: int | str | None, **options: Any) -> Instance:
    name = printable(name_of(path))
    with contextlib.closing(records(path, **options)) as found:
        if pick is not None:
            return _picked(found, str(pick), name)
        first, *others = islice(found, 2)
    if others:
        titles = dict.fromkeys(record.section.title for record in (first, *others))
        named = f", such as {' and '.join(map(quoted, titles))}" if len(titles) > 1 else ""
        raise InstanceError(f"{name}: holds several instances{named}; {_HOW_TO_PICK}")
    return first.parse()


def records(
    path: Location,
    *,
    input_format: str | None = None,
    matrix: str | None = None,
    reading: Reading | None = None,
) -> Generator[Record, None, None]:
    """The instances of a file, at least one. Notations of one instance a line are streamed."""
    given = chosen(InputFormat, input_format, "input_format")
    options = Document("", chosen(MatrixReading, matrix, "matrix"), reading=reading or Reading())
    name = name_of(path)
    with naming(name), opened(path) as source:
        unpacked_name = re.sub(r"\.(gz|bz2|xz)\Z", "", name.lower())
        sections = sections_of(source, os.path.splitext(unpacked_name)[1], given, options)
        start = list(islice(sections, 2))
        if not start:
            raise InstanceError("the file holds no instance")
        for position, section in enumerate(chain(start, sections), 1):
            title = name if len(start) == 1 else f"{name}:{position}"
            yield Record(title, section, given is not None, options.matrix, options.reading)


def read_text(path: Location) -> str:
    with naming(name_of(path)), opened(path) as source:
        return recoded(source.whole(), [])


def read_json(path: Location) -> object:
    """Any JSON file, with the decoding, limits and messages that instances get."""
    text = read_text(path)
    with naming(name_of(path)):
        return parse_json(Document(text))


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
