"""Where something is read from: a path, "-" for standard input, or a file that is open."""

import os
from typing import IO, Any, TypeGuard

from eic_sat.base import limits
from eic_sat.base.frames import offers
from eic_sat.base.labels import described
from eic_sat.errors import InstanceError

Location = str | os.PathLike[str] | IO[Any]


def is_open(value: object) -> TypeGuard[IO[Any]]:
    return offers(value, "read") and not isinstance(value, os.PathLike)


def is_location(value: object) -> bool:
    return isinstance(value, str | os.PathLike) or is_open(value)


def name_of(location: object) -> str:
    """Its name in a message. Anything that is no location is refused."""
    if is_open(location):
        name = getattr(location, "name", None)
        return name if isinstance(name, str) else "the open file"
    if not isinstance(location, str | bytes | os.PathLike):
        raise InstanceError(f"expected a path or an open file, not {described(location)}")
    return "standard input" if location == "-" else os.fsdecode(location)


def content_of(file: IO[Any]) -> bytes:
    """All that is left of a text or binary file, which stays open."""
    try:
        data = file.read(limits.MAX_FILE_BYTES + 1)
    except UnicodeError:
        raise InstanceError('its text cannot be decoded; open it with the mode "rb"') from None
    except (OSError, ValueError) as error:
        raise InstanceError(f"cannot read: {error}") from None
    limits.require_at_most(len(data), limits.MAX_FILE_BYTES, "bytes in a file")
    return data.encode(errors="surrogateescape") if isinstance(data, str) else bytes(data)
