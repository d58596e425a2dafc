"""Find the rows that an earlier run left for an instance."""

import contextlib
import pickle
import sqlite3
from collections.abc import Iterable, Iterator

from eic_sat.errors import InstanceError
from eic_sat.study.rows import Result, Subject

_SCHEMA = """
PRAGMA journal_mode = OFF;
CREATE TABLE results (digest, occurrence, model, method, result,
                      PRIMARY KEY (digest, occurrence, model, method)) WITHOUT ROWID;
CREATE TABLE seen (digest PRIMARY KEY, times) WITHOUT ROWID;
"""


class Ledger:
    """An index in a temporary database, so that memory does not grow with the table."""

    def __init__(self) -> None:
        self._database = sqlite3.connect("")  # private, spilt to disk when large, then deleted
        self._database.executescript(_SCHEMA)

    def add(self, rows: Iterable[tuple[Subject, Result]]) -> None:
        entries = (
            (subject.digest, subject.occurrence, result.model, result.method, pickle.dumps(result))
            for subject, result in rows
        )
        self._database.executemany("INSERT OR IGNORE INTO results VALUES (?, ?, ?, ?, ?)", entries)

    def claim(self, digest: str) -> int:
        """Which copy of this instance the input has reached, from 1."""
        execute = self._database.execute
        seen = execute("SELECT times FROM seen WHERE digest = ?", (digest,)).fetchone()
        key = (digest, seen[0] + 1 if seen else 1)
        execute("REPLACE INTO seen VALUES (?, ?)", key)
        return key[1]

    def results(self, digest: str, occurrence: int) -> list[Result]:
        query = "SELECT result FROM results WHERE digest = ? AND occurrence = ?"
        found = self._database.execute(query, (digest, occurrence))
        return [pickle.loads(result) for (result,) in found]

    def close(self) -> None:
        self._database.close()


@contextlib.contextmanager
def open_ledger() -> Iterator[Ledger]:
    try:
        with contextlib.closing(Ledger()) as ledger:
            yield ledger
    except sqlite3.OperationalError as error:
        raise InstanceError(f"cannot keep a temporary index of the table: {error}") from error
