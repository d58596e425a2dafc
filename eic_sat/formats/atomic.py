"""Replace a file whole or not at all."""

import contextlib
import os
import stat
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from eic_sat.errors import InstanceError
from eic_sat.labels import printable


@contextlib.contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` once the block ends without an exception."""
    with _reporting(path):
        if is_stream(path):
            with open(path, "wb") as stream:
                yield stream
            return
        target = Path(os.path.realpath(path))
        draft = _draft(target)
        try:
            with draft.open("xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            with contextlib.suppress(FileNotFoundError):
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            draft.replace(target)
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
        if not is_stream(path):
            draft = _draft(Path(os.path.realpath(path)))
            draft.touch(exist_ok=False)
            draft.unlink()


def is_stream(path: str | os.PathLike[str]) -> bool:
    """Devices and pipes must be written to, never renamed over."""
    return os.path.exists(path) and not os.path.isfile(path)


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
