"""The blocks that one node holds. Each file is hashed once, if possible while it is XORed."""

import os
import stat
from collections.abc import Mapping

from eic_sat.base.labels import printable, quoted
from eic_sat.transfer.folders import Folder
from eic_sat.transfer.message_file import Record
from eic_sat.transfer.plan import Piece
from eic_sat.transfer.streams import Fault, Span, file_digest, unreadable


class Blocks:
    """`sizes` are those that the plan was made for, if it was made for any."""

    def __init__(self, folder: Folder, sizes: Mapping[str, int]) -> None:
        self.folder, self._sizes = folder, sizes
        self._seen: dict[str, tuple[str, os.stat_result]] = {}
        self._wholes: dict[str, Span] = {}

    def holds(self, file: str) -> bool:
        return os.path.isfile(self.folder.path(file))

    def size(self, file: str) -> int:
        return self._look(file)[1].st_size

    def span(self, piece: Piece) -> Span:
        path, status = self._look(piece.file)
        span = Span(path, *piece.extent(status.st_size))
        if piece.parts == 1 and not self._digest(piece.file):
            span.hashed = True
            self._wholes[piece.file] = span
        return span

    def record(self, file: str) -> Record:
        path, status = self._look(file)
        if not self._digest(file):
            digest = file_digest(path, status.st_size)
            self._wholes[file] = Span(path, 0, status.st_size, digest=digest)
        return Record(status.st_size, self._digest(file))

    def require_unchanged(self) -> None:
        """Raise if a file was written to since it was first looked at."""
        for file, (path, before) in self._seen.items():
            after = _status(file, path)
            if (before.st_size, before.st_mtime_ns) != (after.st_size, after.st_mtime_ns):
                raise Fault(f"{printable(path)}: it changed while it was being read", path)

    def _digest(self, file: str) -> bytes:
        return self._wholes[file].digest if file in self._wholes else b""

    def _look(self, file: str) -> tuple[str, os.stat_result]:
        if file not in self._seen:
            path = self.folder.path(file)
            status = _status(file, path)
            if (planned := self._sizes.get(file, status.st_size)) != status.st_size:
                raise Fault(
                    f"{printable(path)}: block {quoted(file)} has {status.st_size:,} bytes, "
                    f"but the plan was made for {planned:,}",
                    path,
                )
            self._seen[file] = path, status
        return self._seen[file]


def _status(file: str, path: str) -> os.stat_result:
    try:
        status = os.stat(path)
    except FileNotFoundError:
        raise Fault(f"{printable(path)}: block {quoted(file)} is missing", path) from None
    except OSError as error:
        raise unreadable(path, error) from error
    if not stat.S_ISREG(status.st_mode):
        raise Fault(f"{printable(path)}: block {quoted(file)} is not a regular file", path)
    return status
