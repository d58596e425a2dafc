"""The certificate file: one JSON object with a checksum. docs/certificates.md gives the format."""

import hashlib
import io
import json
import os
from collections.abc import Callable
from typing import Any

from eic_sat.algebra import fields
from eic_sat.base import limits
from eic_sat.base.atomic import is_stream, write_text
from eic_sat.base.labels import described, printable
from eic_sat.errors import InstanceError
from eic_sat.problem.instance import Instance
from eic_sat.problem.solution import MESSAGES
from eic_sat.proofs.scope import Json, Rejected

FORMAT = "eic-sat-certificate/1"
EXTENDED_FORMAT = "eic-sat-certificate/2"  # for another objective, or another field
CODED_FORMAT = "eic-sat-certificate/3"  # the second, for an instance with coded blocks
_FORMATS = FORMAT, EXTENDED_FORMAT, CODED_FORMAT
Stored = str | os.PathLike[str] | io.BytesIO  # a certificate, by its path or its content


def fingerprint(instance: Instance) -> str:
    """A digest of who has, needs and sends what, in whatever order a file lists it."""
    return digest(instance.numbered.identity())


def envelope(
    instance: Instance, model: str, objective: str, bound: object, witness: object, **claims: object
) -> Json:
    """A certificate's content. It is in the first format where that can say all of it."""
    content = {"format": FORMAT, "instance": fingerprint(instance), "model": model, **claims}
    if instance.coded:
        content |= {"format": CODED_FORMAT, "objective": objective}
    elif objective == MESSAGES and claims.get("field") == 2:
        del content["field"]
    else:
        content |= {"format": EXTENDED_FORMAT, "objective": objective}
    return content | {"lower_bound": bound, "witness": witness}


def sealed(content: Json) -> str:
    """The text of the file."""
    text = json.dumps({**content, "checksum": digest(content)}, separators=(",", ":"))
    limits.require_at_most(len(text), limits.MAX_FILE_BYTES, "bytes in a certificate")
    return text


def save(path: str | os.PathLike[str], text: str, warn: Callable[[str], None]) -> bool:
    """Write the file, and say whether that worked. A failure must not end a run."""
    try:
        write_text(path, text)
    except InstanceError as error:
        warn(f"the certificate was not saved: {error}")
        return False
    return True


def is_stored(path: str | os.PathLike[str]) -> bool:
    """Whether an earlier run may have left a certificate here."""
    return not is_stream(path) and os.path.isfile(path)


def read(path: Stored) -> dict[str, Any]:
    """The content of a certificate that is whole. Nothing in it is believed yet."""
    text = path.getvalue() if isinstance(path, io.BytesIO) else _stored(path)
    try:
        content = json.loads(text)
        if "messages" in content:
            raise Rejected("it is a solution, not a certificate")
        stated = content.pop("checksum")
        whole = stated == digest(content)
    except (ValueError, RecursionError, AttributeError, TypeError, KeyError):
        raise Rejected("it is damaged, cut short or not a certificate") from None
    if not whole:
        raise Rejected("it is damaged: its checksum does not match")
    if content.get("format") not in _FORMATS:
        found = described(content.get("format"))
        raise Rejected(f"its format is {found}; this release reads {', '.join(_FORMATS)}")
    return dict(content)


def _stored(path: str | os.PathLike[str]) -> bytes:
    if not isinstance(path, str | os.PathLike):
        raise InstanceError(f"certificate must be a path, not {described(path)}")
    try:
        with open(path, "rb") as file:
            size = os.fstat(file.fileno()).st_size
            limits.require_at_most(size, limits.MAX_FILE_BYTES, "bytes in a certificate")
            return file.read(size or limits.MAX_FILE_BYTES)
    except OSError as error:
        name = printable(os.fspath(path))
        raise InstanceError(f"{name}: cannot read: {error.strerror}") from error


def require_objective(content: Json, objective: str) -> None:
    own = content.get("objective") if content.get("format") in _FORMATS[1:] else MESSAGES
    if own != objective:
        raise Rejected(f"it is for the objective {described(own)}, not {objective}")


def field_size(content: Json) -> int:
    size = content.get("field", 2) if content.get("format") in _FORMATS[1:] else 2
    if type(size) is not int or size not in fields.SIZES:
        raise Rejected(f"it is for a field of size {described(size)}")
    return size


def digest(value: object) -> str:
    text = json.dumps(value, separators=(",", ":"), sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()
