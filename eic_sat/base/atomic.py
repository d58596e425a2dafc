"""Replace a file whole or not at all, and write streams and devices in place."""

import contextlib
import os
import re
import stat
import time
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from eic_sat.base.labels import printable
from eic_sat.errors import InstanceError

_DESCRIPTOR = re.compile(r"/(?:dev|proc/(\d+)(?:/task/\d+)?)/fd/(\d+)")
_MOST_LINKS = 40
RETRY_SECONDS = (0.01, 0.03, 0.1, 0.3)


@contextlib.contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` once the block ends without an exception."""
    with _reporting(path):
        if is_stream(path):
            with _opened_in_place(path) as stream:
                yield stream
            return
        target = Path(os.path.realpath(path))
        draft = _draft(target)
        try:
            with draft.open("xb") as file:
                _inherit(draft, target)
                yield file
                file.flush()
                os.fsync(file.fileno())
            _rename(draft, target)
        finally:
            draft.unlink(missing_ok=True)


def write_text(path: str | os.PathLike[str], text: str) -> None:
    """Replace `path` with UTF-8 text."""
    with replacing(path) as file:
        file.write(text.encode())


def require_writable(path: str | os.PathLike[str]) -> None:
    """Fail now, not after a long run, when `path` cannot be replaced."""
    with _reporting(path):
        if os.path.isdir(path):
            raise IsADirectoryError(0, "it is a folder")
        if _descriptor(path):
            os.stat(path)
        elif not is_stream(path):
            draft = _draft(Path(os.path.realpath(path)))
            draft.touch(exist_ok=False)
            draft.unlink()


def is_stream(path: str | os.PathLike[str]) -> bool:
    """Devices, pipes and names of open descriptors must be written to, never renamed over."""
    return bool(_descriptor(path)) or (os.path.exists(path) and not os.path.isfile(path))


def _descriptor(path: str | os.PathLike[str]) -> re.Match[str] | None:
    """The process and descriptor behind a name such as /dev/stdout. Resolving the whole name
    would lead past them, to whatever file the shell has opened there."""
    name = os.fspath(path)
    for _ in range(_MOST_LINKS):
        folder = os.path.realpath(os.path.dirname(name))
        name = os.path.join(folder, os.path.basename(name))
        if (match := _DESCRIPTOR.fullmatch(name)) or not os.path.islink(name):
            return match
        name = os.path.join(folder, os.readlink(name))
    return None


def _opened_in_place(path: str | os.PathLike[str]) -> BinaryIO:
    """A duplicate of our own descriptor shares its position, so other output is not overwritten."""
    if not (match := _descriptor(path)):
        return open(path, "wb")
    if match[1] in (None, str(os.getpid())):
        return os.fdopen(os.dup(int(match[2])), "wb")
    return open(path, "ab")


def _inherit(draft: Path, target: Path) -> None:
    """Give the draft the group, owner and mode of the old file, each as far as that is allowed."""
    try:
        old = target.stat()
    except FileNotFoundError:
        return
    for owner in ((-1, old.st_gid), (old.st_uid, -1)) if hasattr(os, "chown") else ():
        with contextlib.suppress(OSError):
            os.chown(draft, *owner)
    with contextlib.suppress(OSError):
        draft.chmod(stat.S_IMODE(old.st_mode))


def _rename(draft: Path, target: Path) -> None:
    """Windows refuses while any reader holds the target, which is seldom for long."""
    for seconds in RETRY_SECONDS:
        with contextlib.suppress(PermissionError):
            return os.replace(draft, target)
        time.sleep(seconds)
    os.replace(draft, target)


def _draft(target: Path) -> Path:
    return target.with_name(f".eic-sat-{os.urandom(6).hex()}.tmp")


@contextlib.contextmanager
def _reporting(path: str | os.PathLike[str]) -> Iterator[None]:
    if os.fspath(path) == "-":
        raise InstanceError("an output needs a file name; for standard output, use /dev/stdout")
    try:
        yield
    except OSError as error:
        name = printable(os.fspath(path))
        raise InstanceError(f"{name}: cannot write: {error.strerror or error}") from error
