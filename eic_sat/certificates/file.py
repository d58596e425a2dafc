"""The certificate file: one JSON object with a checksum. docs/certificates.md gives the format."""

import base64
import hashlib
import json
import os
import zlib
from typing import Any

from eic_sat.base import fields, limits
from eic_sat.base.labels import described, printable
from eic_sat.errors import InstanceError
from eic_sat.instance import Instance
from eic_sat.solution import MESSAGES

FORMAT = "eic-sat-certificate/1"
EXTENDED_FORMAT = "eic-sat-certificate/2"  # for another objective, or another field
Witness = dict[str, Any]


class Rejected(Exception):
    """The certificate does not establish its claim."""


def fingerprint(instance: Instance) -> str:
    """A digest of who has, needs and sends what, in whatever order a file lists it."""
    silent = set(instance.listeners)
    return digest(
        [
            [node, sorted(instance.has[node]), sorted(instance.needs[node]), node not in silent]
            for node in sorted(instance.nodes)
        ]
    )


def sealed(content: dict[str, Any]) -> str:
    """The text of the file."""
    return _compact({**content, "checksum": digest(content)})


def require_path(path: object) -> None:
    if not isinstance(path, str | os.PathLike):
        raise InstanceError(f"certificate must be a path, not {described(path)}")


def read(path: str | os.PathLike[str]) -> dict[str, Any]:
    """The content of a certificate that is whole. Nothing in it is believed yet."""
    require_path(path)
    try:
        with open(path, "rb") as file:
            size = os.fstat(file.fileno()).st_size
            limits.require_at_most(size, limits.MAX_FILE_BYTES, "bytes in a certificate")
            text = file.read(size or limits.MAX_FILE_BYTES)
    except OSError as error:
        name = printable(os.fspath(path))
        raise InstanceError(f"{name}: cannot read: {error.strerror}") from error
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
    if content.get("format") not in (FORMAT, EXTENDED_FORMAT):
        found = described(content.get("format"))
        raise Rejected(f"its format is {found}; this release reads {FORMAT} and {EXTENDED_FORMAT}")
    return dict(content)


def require_objective(content: Witness, objective: str) -> None:
    own = content.get("objective") if content.get("format") == EXTENDED_FORMAT else MESSAGES
    if own != objective:
        raise Rejected(f"it is for the objective {described(own)}, not {objective}")


def field_size(content: Witness) -> int:
    size = content.get("field", 2) if content.get("format") == EXTENDED_FORMAT else 2
    if type(size) is not int or size not in fields.SIZES:
        raise Rejected(f"it is for a field of size {described(size)}")
    return size


def packed(proof: bytes) -> str:
    limits.require_at_most(len(proof), limits.MAX_PROOF_BYTES, "bytes of proof")
    return base64.b64encode(zlib.compress(proof, 3)).decode()


def unpacked(text: str, most: int) -> bytes:
    """A packed proof of at most `most` bytes. It is measured before it is held whole."""
    try:
        data = base64.b64decode(text, validate=True)
        stream, size = zlib.decompressobj(), 0
        for start in range(0, len(data), 4096):
            size += len(stream.decompress(data[start : start + 4096]))
            limits.require_at_most(size, most, "bytes of proof in the certificate")
        return zlib.decompress(data)
    except InstanceError:
        raise
    except (ValueError, zlib.error):
        raise Rejected("a proof in it cannot be unpacked") from None


def _compact(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))


def digest(value: object) -> str:
    text = json.dumps(value, separators=(",", ":"), sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()
