"""The CSV of a study, and resuming from it. A row is one line, so a kill tears only the last."""

import codecs
import contextlib
import csv
import hashlib
import io
import json
import os
import pickle
import sqlite3
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import BinaryIO

from eic_sat.base.labels import printable
from eic_sat.errors import InstanceError
from eic_sat.problem.instance import Instance
from eic_sat.problem.solution import TASK
from eic_sat.study.design import Design, Source, Step, is_ours
from eic_sat.study.rows import (
    COLUMNS,
    DIGEST_LENGTH,
    STEM_LENGTH,
    InstanceInfo,
    Result,
    from_cells,
    to_cells,
)

Row = tuple[InstanceInfo, Result]

_HEADER = ",".join(COLUMNS).encode()
_LONGEST_LINE = 2**16
MOST_SEEN = 300_000  # digests in memory
LOCKS_BAR_READERS = sys.platform == "win32"  # so there, lock a file beside the table
# Past these, release 0.1.0 could give a false task bound. They must not follow the solver's tuning.
_SAFE_NEIGHBOURHOOD, _SAFE_REQUESTS = 22, 3000
_REVISED = "r"  # starts a digest in place of its first digit; no row of release 0.1.0 has it
_AS_JSON = json.JSONEncoder(check_circular=False).encode
_SCHEMA = """
PRAGMA journal_mode = OFF;
CREATE TABLE results (digest, occurrence, model, method, result,
                      PRIMARY KEY (digest, occurrence, model, method)) WITHOUT ROWID;
CREATE TABLE seen (digest PRIMARY KEY, times) WITHOUT ROWID;
"""


class Table:
    """A table to add to. Its old rows are indexed in a database, so that memory does not grow."""

    def __init__(self, path: str, file: BinaryIO, index: sqlite3.Connection) -> None:
        self._path, self._file, self._index = path, file, index
        index.executescript(_SCHEMA)
        entries = (
            (info.digest, info.occurrence, result.model, result.method, pickle.dumps(result))
            for info, result in _whole_rows(path, file)
        )
        index.executemany("INSERT OR IGNORE INTO results VALUES (?, ?, ?, ?, ?)", entries)
        self._repair(file.tell())
        self._resumed = index.execute("SELECT 1 FROM results").fetchone() is not None
        self._seen: dict[str, int] = {}  # how often, for the digests not yet in the index
        self._spilt = False

    def resume(
        self, source: Source, info: InstanceInfo, design: Design
    ) -> tuple[InstanceInfo, list[Result], set[Step]]:
        """The next instance's `info` with its key, its results, and the steps of untrusted ones."""
        digest, own = _digest(source, info, design.optimum), design.own
        occurrence = self._count(digest)
        info = info._replace(occurrence=occurrence, digest=digest)
        results, untrusted = self._results(digest, occurrence), set()
        wide = (info.requests or 0) > _SAFE_NEIGHBOURHOOD and source.content
        if isinstance(wide, Instance) and not wide.coded and _had_false_task_bounds(wide):
            info = info._replace(task_digest=_REVISED + digest[1:])
            untrusted = {result.step for result in results if result.model == TASK}
            results = [result for result in results if result.model != TASK]
            results += self._results(info.task_digest, occurrence)
        keys = {
            name: (digest[:STEM_LENGTH] + m.fingerprint)[:DIGEST_LENGTH] for name, m in own.items()
        }
        for name, key in keys.items():
            results += [
                result for result in self._results(key, occurrence) if result.method == name
            ]
        return info._replace(own_digests=keys) if keys else info, results, untrusted

    def append(self, rows: Iterable[Row]) -> None:
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(to_cells(*row) for row in rows)
        self._write(text.getvalue().encode())

    def _count(self, digest: str) -> int:
        if self._spilt and digest not in self._seen:
            query = "SELECT digest, times FROM seen WHERE digest = ?"
            self._seen.update(self._index.execute(query, (digest,)))
        times = self._seen[digest] = self._seen.get(digest, 0) + 1
        if len(self._seen) > MOST_SEEN:
            self._index.executemany("REPLACE INTO seen VALUES (?, ?)", self._seen.items())
            self._seen, self._spilt = {}, True
        return times

    def _results(self, digest: str, occurrence: int) -> list[Result]:
        if not self._resumed:
            return []
        query = "SELECT result FROM results WHERE digest = ? AND occurrence = ?"
        return [pickle.loads(data) for (data,) in self._index.execute(query, (digest, occurrence))]

    def _repair(self, sound_bytes: int) -> None:
        """Drop a torn last line, and write what must come before a new row."""
        with _reporting(self._path, "write"):
            self._file.seek(max(0, sound_bytes - 1))
            ended = self._file.read(1) == b"\n"
            if self._file.seek(0, os.SEEK_END) != sound_bytes:
                self._file.truncate(sound_bytes)
        if not ended:
            self._write(b"\n" if sound_bytes else _HEADER + b"\n")

    def _write(self, data: bytes) -> None:
        # Past the buffer, which would try a failed write again when the file is closed.
        with _reporting(self._path, "write"):
            while data:
                data = data[os.write(self._file.fileno(), data) :]


@contextlib.contextmanager
def open_table(path: str) -> Iterator[Table]:
    """Open or create a table for this run alone."""
    if path == "-" or (os.path.exists(path) and not os.path.isfile(path)):
        raise _error(path, "--csv needs an ordinary file, to resume from")
    with contextlib.ExitStack() as stack:
        with _reporting(path, "write"):
            file = stack.enter_context(open(path, "a+b"))
        if not _lock(path, file, stack):
            raise _error(path, "another run is writing to this table")
        try:
            # A database without a name is private, spilt to disk when large, and then deleted.
            with contextlib.closing(sqlite3.connect("")) as index:
                yield Table(path, file, index)
        except sqlite3.OperationalError as error:
            raise InstanceError(f"cannot keep a temporary index of the table: {error}") from error


def read_rows(path: str) -> Iterator[Row]:
    """The whole rows of a table, which a run may still be adding to."""
    with _reporting(path, "read"), open(path, "rb") as file:
        yield from _whole_rows(path, file)


def current_rows(path: str) -> Iterator[Row]:
    """The rows of a table, less those of a user's method from before it last changed, and less the
    old task rows of each instance that has revised ones."""
    # Each of these costs another reading, which most tables never need.
    revised: set[str] | None = None
    latest: dict[str, str] | None = None
    for info, result in read_rows(path):
        if not is_ours(result.method):
            latest = latest or {r.method: i.digest[STEM_LENGTH:] for i, r in read_rows(path)}
            if info.digest[STEM_LENGTH:] != latest.get(result.method):
                continue
        if result.model == TASK and (info.requests or 0) > _SAFE_NEIGHBOURHOOD:
            if revised is None:
                revised = {i.digest[1:] for i, _ in read_rows(path) if i.digest[0] == _REVISED}
            # This also skips a revised row that a running study has added since.
            if (info.digest[0] == _REVISED) != (info.digest[1:] in revised):
                continue
        yield info, result


def _whole_rows(path: str, file: BinaryIO) -> Iterator[Row]:
    """Leaves `file` at the start of a torn last line. Raises on a foreign or damaged file."""
    file.seek(0)
    for number, line in enumerate(iter(lambda: file.readline(_LONGEST_LINE), b""), 1):
        text = line.removeprefix(codecs.BOM_UTF8).rstrip(b"\r\n")
        maybe_torn = not line.endswith(b"\n") and len(line) < _LONGEST_LINE
        if number == 1 and text != _HEADER:
            if not (maybe_torn and _HEADER.startswith(text)):
                cause = "the first line differs, as it may after a spreadsheet has saved the file"
                raise _error(path, f"not a table from eic-sat compare: {cause}")
            file.seek(0)
            return
        if number > 1 and text:
            try:
                yield from_cells(next(csv.reader([text.decode()])))
            except (ValueError, csv.Error):
                if not maybe_torn:
                    raise _error(path, f"line {number} is damaged; mend or delete it") from None
                file.seek(-len(line), os.SEEK_CUR)
                return


def _digest(source: Source, info: InstanceInfo, optimum: bool) -> str:
    """What the rows depend on. Tables on disk hold these digests, so the recipe must stay."""
    instance = source.content
    content: list[object]
    if isinstance(instance, Instance):
        nodes = instance.numbered.content()
        listeners = [node for node, *_, sends in nodes if not sends]
        content = [[node[:3] for node in nodes], listeners, info.family, info.parameters]
        content += instance.numbered.identity()[len(nodes) :] if instance.coded else ()
    else:
        content = [source.name, str(instance)]
    text = _AS_JSON([content, float(info.time_limit), info.seed, *["no optimum"] * (not optimum)])
    return hashlib.sha256(text.encode()).hexdigest()[:DIGEST_LENGTH]


def _had_false_task_bounds(instance: Instance) -> bool:
    """Whether release 0.1.0 could prove too much here. Tables on disk depend on this test."""
    numbered = instance.numbered
    needers = Counter(block for row in numbered.needed for block in row)
    widths = (sum(needers[block] for block in numbered.held[node]) for node in numbered.senders)
    return needers.total() > len(needers) and (
        needers.total() > _SAFE_REQUESTS or any(width > _SAFE_NEIGHBOURHOOD for width in widths)
    )


def _lock(path: str, file: BinaryIO, stack: contextlib.ExitStack) -> bool:
    """False when another run has the lock. The system frees it when its holder dies."""
    import filelock

    try:
        if not LOCKS_BAR_READERS:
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
        raise _error(path, f"cannot {action}: {error.strerror or error}") from error


def _error(path: str, cause: str) -> InstanceError:
    return InstanceError(f"{printable(path)}: {cause}")
