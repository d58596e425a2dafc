"""One instance of a file, in a form that can be sent to another process and parsed there."""

import contextlib
import importlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

from eic_sat.base import limits
from eic_sat.base.labels import printable
from eic_sat.base.process import collector_paused
from eic_sat.errors import InstanceError, TooLargeError
from eic_sat.formats.choices import InputFormat, MatrixReading, Reading
from eic_sat.formats.readers import look_alikes
from eic_sat.formats.readers.graph_building import as_read
from eic_sat.formats.readers.source import recoded
from eic_sat.formats.readers.spelled_sums import SpelledSums
from eic_sat.formats.readers.text import Document, mended
from eic_sat.problem.instance import Instance, revised
from eic_sat.problem.remarks import remarks_on

# Module and function, imported on first use to keep the start quick.
_READERS = {
    InputFormat.json: ("json.spellings", "read"),
    InputFormat.jsonl: ("json.spellings", "read"),
    InputFormat.table: ("tables.layouts", "read"),
    InputFormat.kafka: ("kafka", "read"),
    InputFormat.ceph: ("ceph", "read"),
    InputFormat.lists: ("assignments", "read"),
    InputFormat.receivers: ("receivers", "read"),
    InputFormat.cells: ("cell_array", "read"),
    InputFormat.matrix: ("matrices.meaning", "read"),
    InputFormat.mtx: ("matrices.arrays", "read_matrix_market"),
    InputFormat.pda: ("matrices.pda", "read"),
    InputFormat.arcs: ("graphs.edge_list", "read_arcs"),
    InputFormat.edges: ("graphs.edge_list", "read_edges"),
    InputFormat.adjacency: ("graphs.adjacency", "read"),
    InputFormat.successors: ("graphs.adjacency", "read_successors"),
    InputFormat.dimacs: ("graphs.dimacs", "read"),
    InputFormat.graph6: ("graphs.nauty", "read"),
    InputFormat.sparse6: ("graphs.nauty", "read"),
    InputFormat.digraph6: ("graphs.nauty", "read"),
    InputFormat.tournaments: ("graphs.nauty", "read_tournament"),
    InputFormat.gml: ("graphs.gml", "read"),
    InputFormat.graphml: ("graphs.xml_graphs", "read_graphml"),
    InputFormat.gexf: ("graphs.xml_graphs", "read_gexf"),
    InputFormat.pajek: ("graphs.pajek", "read"),
    InputFormat.dot: ("graphs.dot", "read"),
}
# Their strings say exactly what a label is, so no character in them is mended.
_EXACT = frozenset(
    {"json.spellings", "ceph", "assignments", "graphs.gml", "graphs.xml_graphs", "graphs.dot"}
)
_AS_WRITTEN = Reading()
_NAUTY_MARKS = {InputFormat.sparse6: ":", InputFormat.digraph6: "&"}
_MATRIX_IS_FOR = "it is for one matrix of 0 and 1, and has and lacks are also for a graph"


class Section(NamedTuple):
    """What a file holds of one instance: text, or arrays by name, or the reason why neither.

    `title` is the name of its sheet or variable. A sheet has no `format` until it is recognised.
    """

    format: InputFormat | None
    text: str = ""
    first_line: int = 1
    title: str = ""
    arrays: Mapping[str, Any] | None = None
    notes: tuple[str, ...] = ()
    refusal: str = ""


class Record(NamedTuple):
    """`name` is the file's name, followed by `:position` when the file holds many instances."""

    name: str
    section: Section
    format_given: bool = False
    matrix: MatrixReading | None = None
    reading: Reading = _AS_WRITTEN

    @property
    def format(self) -> InputFormat | None:
        return self.section.format

    @property
    def text(self) -> str:
        return self.section.text

    def parse(self) -> Instance:
        """The instance. An InstanceError concerns this record only."""
        notes = list(self.section.notes)
        with naming(self.name):
            if len(self.text) > 2**20:
                with collector_paused():
                    instance = self._read(notes)
            else:
                instance = self._read(notes)
        instance.is_read = True
        if notes:
            instance.warnings = tuple(f"{printable(self.name)}: {note}" for note in notes)
        return instance

    def _read(self, notes: list[str]) -> Instance:
        notation, text, first_line, _, arrays, _, refusal = self.section
        if notation is None:
            raise InstanceError(refusal)
        module, _ = _READERS[notation]
        text = recoded(text, notes)
        text = text if module in _EXACT else mended(text)
        sums = SpelledSums() if self.reading.sums else None
        text = (
            text
            if sums is None or module in _EXACT or module == "graphs.nauty"
            else sums.hidden(text)
        )
        document = Document(
            text, self.matrix, self.format_given, first_line, notes, set(), self.reading
        )
        if arrays and notation is InputFormat.matrix:
            from eic_sat.formats.readers.matrices.arrays import read

            instance = read(arrays, document)
        else:
            if arrays:
                from eic_sat.formats.readers.matrices.arrays import as_text

                document = replace(document, text=as_text(arrays))
            with sums.shown_in_errors() if sums else contextlib.nullcontext():
                instance = _reader(notation)(document)
            if module != "graphs.nauty":
                notes += look_alikes.remarks(instance)
        if sums is not None:
            instance, notes[:] = sums.defined(instance), map(sums.shown, notes)
        if self.reading.rest:
            instance = _needing_the_rest(instance)
        if module != "graphs.nauty" and not (self.reading.literal or self.reading.placement):
            notes += remarks_on(instance)
        if module.startswith("graphs.") and not self.reading.rest:
            instance = as_read(instance, document)
        if self.matrix and not document.applied:
            notes.append(f"--matrix {self.matrix} was not used; {_MATRIX_IS_FOR}")
        mark = _NAUTY_MARKS.get(notation)
        if self.format_given and mark and mark not in text[:13]:
            notes.append(f"--input-format {notation} was not used; the line lacks its {mark}")
        return instance


def _needing_the_rest(instance: Instance) -> Instance:
    if instance.numbered.request_count:
        raise InstanceError("--needs rest is for a file of holdings alone, but this one has needs")
    plain = [block for block in instance.blocks if block not in instance.coded]
    limits.require_size(len(instance.nodes), len(plain), len(instance.nodes) * len(plain))
    held = {node: set(own) for node, own in instance.has.items()}
    return revised(instance, needs={u: [b for b in plain if b not in held[u]] for u in held})


@cache
def _reader(notation: InputFormat) -> Callable[[Document], Instance]:
    module, function = _READERS[notation]
    reader: Callable[[Document], Instance] = getattr(
        importlib.import_module(f"eic_sat.formats.readers.{module}"), function
    )
    return reader


@contextlib.contextmanager
def naming(name: str) -> Iterator[None]:
    """Put the name of the file in front of each error."""
    try:
        yield
    except InstanceError as error:
        raise type(error)(f"{printable(name)}: {error}") from None
    except MemoryError:
        raise TooLargeError(f"{printable(name)}: too large to read in the memory left") from None
