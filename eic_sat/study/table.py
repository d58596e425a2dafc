"""The CSV of a study. Each row is one line, so a kill can tear only the last."""

import codecs
import contextlib
import csv
import io
import os
import sys
from collections.abc import Iterable, Iterator
from typing import BinaryIO

from eic_sat.errors import InstanceError
from eic_sat.labels import printable
from eic_sat.solution import TASK
from eic_sat.study.cells import from_cells, to_cells
from eic_sat.study.rows import COLUMNS, REVISED, Result, Subject

_HEADER = ",".join(COLUMNS).encode()
_LONGEST_LINE = 2**16
_LOCKS_BAR_READERS = sys.platform == "win32"  # so there, lock a file beside the table


class Table:
    """An open table. Read `rows` to the end before the first `append`."""

    def __init__(self, path: str, file: BinaryIO) -> None:
        self._path, self._file = path, file
        self._sound_bytes = 0
        self._missing = _HEADER + b"\n"  # what the sound part lacks before a row may follow

    def rows(self) -> Iterator[tuple[Subject, Result]]:
        """Every whole row. Raises when the file is not a study's table, or is damaged."""
        self._file.seek(0)
        for number, line in enumerate(iter(lambda: self._file.readline(_LONGEST_LINE), b""), 1):
            ended = line.endswith(b"\n")
            maybe_torn = not ended and len(line) < _LONGEST_LINE
            text = line.removeprefix(codecs.BOM_UTF8).rstrip(b"\r\n")
            if number == 1 and text != _HEADER:
                if maybe_torn and _HEADER.startswith(text):
                    return
                raise self._error(
                    "not a table from eic-sat compare: the first line differs, "
                    "as it may after a spreadsheet has saved the file"
                )
            if number > 1 and text:
                try:
                    yield from_cells(next(csv.reader([text.decode()])))
                except (ValueError, csv.Error):
                    if maybe_torn:
                        return
                    raise self._error(f"line {number} is damaged; mend or delete it") from None
            self._sound_bytes += len(line)
            self._missing = b"" if ended else b"\n"

    def repair(self) -> None:
        """Drop a torn last line, and write the header of a new table."""
        with _reporting(self._path, "write"):
            if self._file.seek(0, os.SEEK_END) != self._sound_bytes:
                self._file.truncate(self._sound_bytes)
        self._write(self._missing)

    def append(self, rows: Iterable[tuple[Subject, Result]]) -> None:
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(to_cells(*row) for row in rows)
        self._write(text.getvalue().encode())

    def _write(self, data: bytes) -> None:
        # Past the buffer, which would try a failed write again when the file is closed.
        with _reporting(self._path, "write"):
            while data:
                data = data[os.write(self._file.fileno(), data) :]

    def _error(self, cause: str) -> InstanceError:
        return InstanceError(f"{printable(self._path)}: {cause}")


@contextlib.contextmanager
def open_table(path: str) -> Iterator[Table]:
    """Open or create a table for this run alone."""
    if path == "-" or (os.path.exists(path) and not os.path.isfile(path)):
        raise InstanceError(f"{printable(path)}: --csv needs an ordinary file, to resume from")
    with contextlib.ExitStack() as stack:
        with _reporting(path, "write"):
            file = stack.enter_context(open(path, "a+b"))
        if not _lock(path, file, stack):
            raise InstanceError(f"{printable(path)}: another run is writing to this table")
        yield Table(path, file)


def read_rows(path: str) -> Iterator[tuple[Subject, Result]]:
    """The whole rows of a table, which a run may still be adding to."""
    with _reporting(path, "read"), open(path, "rb") as file:
        yield from Table(path, file).rows()


def current_rows(path: str) -> Iterator[tuple[Subject, Result]]:
    """The rows of a table, less the old task rows of each instance that has revised ones."""
    digests = (subject.digest for subject, _ in read_rows(path))
    revised = {digest[1:] for digest in digests if digest.startswith(REVISED)}
    for subject, result in read_rows(path):
        # This also skips a revised row that a running study added after the first reading.
        current = subject.digest.startswith(REVISED) == (subject.digest[1:] in revised)
        if current or result.model != TASK:
            yield subject, result


def _lock(path: str, file: BinaryIO, stack: contextlib.ExitStack) -> bool:
    """False when another run has the lock. The system frees it when its holder dies."""
    import filelock

    try:
        if not _LOCKS_BAR_READERS:
            return filelock.lock_descriptor(file.fileno(), blocking=False)
        stack.enter_context(filelock.FileLock(os.path.realpath(path) + ".lock", blocking=False))
    except OSError as error:  # where there are no locks, go on without
        return not isinstance(error, filelock.Timeout)
    return True


@contextlib.contextmanager
def _reporting(path: str, action: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = error.strerror or error
        raise InstanceError(f"{printable(path)}: cannot {action}: {cause}") from error
