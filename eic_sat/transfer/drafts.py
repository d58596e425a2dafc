"""Files that are written under a hidden name, and get their real one only once they are right.

Unlike `base.atomic`, this never writes through a symbolic link, since the names come from
labels, and it does not wait for the disk, since there may be many thousands of files.

A run's drafts share a stem with a file that the run keeps locked. The system frees that lock when
the run dies, so the next run can tell a dead run's drafts from a live one's.
"""

import contextlib
import filecmp
import hashlib
import os
import re
import time
from collections import defaultdict
from collections.abc import Iterator
from typing import BinaryIO

from eic_sat.base.labels import printable
from eic_sat.errors import InstanceError
from eic_sat.transfer.folders import Location

_DRAFT = re.compile(r"(\.eic-sat-[0-9a-f]{12,16})(?:(?:-[0-9]+)?\.tmp|\.lock)")
_STALE_SECONDS = 3600


class Occupied(InstanceError):
    """Something else is already where a file should go."""


class Workshop(contextlib.ExitStack):
    """Makes a folder, and one run's drafts in it. They are gone when the `with` block ends."""

    def __init__(self, folder: Location) -> None:
        super().__init__()
        make_folder(folder)
        _sweep(os.fspath(folder))
        self._stem, self._count = os.path.join(folder, f".eic-sat-{os.urandom(8).hex()}"), 0

    def draft(self, target: str, header_size: int = 0) -> "Draft":
        if not self._count:
            self.callback(_remove, lock := f"{self._stem}.lock")
            with _reporting(target):
                _lock(self.enter_context(open(lock, "xb")))  # noqa: SIM115
        self._count += 1
        self.callback(
            (draft := Draft(target, f"{self._stem}-{self._count}.tmp", header_size)).discard
        )
        return draft


def _sweep(folder: str) -> None:
    """Remove the drafts of dead runs. Where no lock can tell, those that are long untouched."""
    by_stem: dict[str, list[str]] = defaultdict(list)
    with contextlib.suppress(OSError):
        for match in filter(None, map(_DRAFT.fullmatch, os.listdir(folder))):
            by_stem[match[1]].append(os.path.join(folder, match[0]))
    for stem, paths in by_stem.items():
        try:
            with open(os.path.join(folder, f"{stem}.lock"), "r+b") as lock:
                dead = _lock(lock)
        except OSError:
            dead = None
        with contextlib.suppress(OSError):
            if dead is None:
                dead = time.time() - max(map(os.path.getmtime, paths)) > _STALE_SECONDS
        for path in sorted(paths, key=lambda path: path.endswith(".lock")) if dead else ():
            _remove(path)


def _lock(file: BinaryIO) -> bool | None:
    """Whether the lock was free, and is now held. It is None on a file system without locks."""
    import filelock

    try:
        return filelock.lock_descriptor(file.fileno(), blocking=False)
    except OSError:
        return None


def _remove(path: str) -> None:
    with contextlib.suppress(OSError):
        os.unlink(path)


class Draft:
    """The future content of `target`: a header, which comes last, and a body with its SHA-256."""

    def __init__(self, target: str, path: str, header_size: int) -> None:
        self.target, self.hasher = target, hashlib.sha256()
        self._path, self._end, self._mode = path, header_size, "xb"

    def append(self, chunk: memoryview, hashed: bool = True) -> None:
        if hashed:
            self.hasher.update(chunk)
        self._write(self._end, chunk)
        self._end += len(chunk)

    def finish(self, header: bytes = b"") -> None:
        if header or self._mode == "xb":
            self._write(0, header)

    def _write(self, offset: int, data: bytes | memoryview) -> None:
        with _reporting(self.target), open(self._path, self._mode) as file:
            self._mode = "r+b"
            file.seek(offset)
            file.write(data)

    def is_new(self, force: bool) -> bool:
        """False when the target already has these bytes. Raises if it must not be replaced."""
        if not os.path.lexists(self.target):
            return True
        name = printable(self.target)
        if os.path.isdir(self.target) and not os.path.islink(self.target):
            raise Occupied(f"{name}: a folder is in the way")
        with contextlib.suppress(OSError):
            if filecmp.cmp(self._path, self.target, shallow=False):
                return False
        if not force:
            raise Occupied(f"{name}: a different file already exists; --force overwrites it")
        return True

    def publish(self) -> None:
        with _reporting(self.target):
            os.replace(self._path, self.target)

    def discard(self) -> None:
        _remove(self._path)


def make_folder(path: Location) -> None:
    with _reporting(os.fspath(path)):
        if os.path.lexists(path) and not os.path.isdir(path):
            raise NotADirectoryError(0, "it is not a folder")
        os.makedirs(path, exist_ok=True)


@contextlib.contextmanager
def _reporting(path: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = error.strerror or error
        raise InstanceError(f"{printable(path)}: cannot write: {cause}") from error
