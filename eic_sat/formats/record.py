"""One instance of a file, as text that can be sent to another process and parsed there."""

import contextlib
import importlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache

from eic_sat.base.collector import collector_paused
from eic_sat.base.labels import printable
from eic_sat.errors import InstanceError, TooLargeError
from eic_sat.formats.choices import InputFormat, MatrixReading
from eic_sat.formats.readers import look_alikes
from eic_sat.formats.readers.source import recoded
from eic_sat.formats.readers.text import Document, mended
from eic_sat.instance import Instance

# Module and function, imported on first use to keep the start quick.
_READERS = {
    InputFormat.json: ("json.spellings", "read"),
    InputFormat.jsonl: ("json.spellings", "read"),
    InputFormat.table: ("tables.layouts", "read"),
    InputFormat.receivers: ("receivers", "read"),
    InputFormat.cells: ("cell_array", "read"),
    InputFormat.matrix: ("matrices.meaning", "read"),
    InputFormat.arcs: ("graphs.edge_list", "read_arcs"),
    InputFormat.edges: ("graphs.edge_list", "read_edges"),
    InputFormat.dimacs: ("graphs.dimacs", "read"),
    InputFormat.graph6: ("graphs.nauty", "read"),
    InputFormat.sparse6: ("graphs.nauty", "read"),
    InputFormat.digraph6: ("graphs.nauty", "read"),
}


@dataclass(frozen=True, slots=True)
class Record:
    """`name` is the file's name, followed by `:position` when the file holds many instances."""

    name: str
    text: str
    format: InputFormat
    format_given: bool = False
    matrix: MatrixReading | None = None
    first_line: int = 1

    def parse(self) -> Instance:
        """The instance. An InstanceError concerns this record only."""
        module, _ = _READERS[self.format]
        notes: list[str] = []
        large = len(self.text) > 2**20
        with naming(self.name), collector_paused() if large else contextlib.nullcontext():
            text = recoded(self.text, notes)
            if module != "json.spellings":  # a JSON string says exactly what its label is
                text = mended(text)
            instance = _reader(self.format)(
                Document(text, self.matrix, self.format_given, self.first_line, notes)
            )
            if module != "graphs.nauty":
                notes += look_alikes.remarks(instance)
        instance.warnings = tuple(f"{printable(self.name)}: {note}" for note in notes)
        return instance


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
