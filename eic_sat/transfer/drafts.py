"""Files that are written under a hidden name, and get their real one only once they are right.

Unlike `base.atomic`, this never writes through a symbolic link, since the names come from
labels, and it does not wait for the disk, since there may be many thousands of files.
"""

import contextlib
import filecmp
import hashlib
import os
from collections.abc import Iterator

from eic_sat.base.labels import printable
from eic_sat.errors import InstanceError
from eic_sat.transfer.folders import Location


class Occupied(InstanceError):
    """Something else is already where a file should go."""


class Draft:
    """The future content of `target`: a header, which comes last, and a body with its SHA-256."""

    def __init__(self, target: str, header_size: int = 0) -> None:
        self.target, self.hasher = target, hashlib.sha256()
        self._end, self._mode = header_size, "xb"
        self._path = os.path.join(os.path.dirname(target), f".eic-sat-{os.urandom(8).hex()}.tmp")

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
        with contextlib.suppress(OSError):
            os.unlink(self._path)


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
