"""From a block's label to the name of its file, which is always directly inside the folder."""

import hashlib
import os
import re

_MAX_NAME_BYTES = 255
# A percent sign is escaped only where it would pass for one of these escapes.
_UNSAFE = re.compile(r"[/\x00-\x1f\x7f]|%(?=2[5EF]|[01][0-9A-F]|7F)|^\.(?=\.?\Z)")
_UNSAFE_ON_WINDOWS = re.compile(
    r'[/\\:*?"<>|\x00-\x1f\x7f]|%(?=[0-7][0-9A-F])|[. ]\Z'
    r"|^(?=(?:CON|CONIN\$|CONOUT\$|PRN|AUX|NUL|(?:COM|LPT)[0-9¹²³]) *(?:\.|\Z)).",
    re.IGNORECASE,
)


def file_name(label: str, windows: bool = os.name == "nt") -> str:
    """The label itself wherever that can name a file; otherwise it is escaped, as in a URL."""
    unsafe = _UNSAFE_ON_WINDOWS if windows else _UNSAFE
    name = unsafe.sub(lambda found: f"%{ord(found[0]):02X}", label)
    if len(name.encode()) <= _MAX_NAME_BYTES:
        return name
    start = name.encode()[:100].decode(errors="ignore")
    return f"{start}%00{hashlib.sha256(label.encode()).hexdigest()}"


def message_name(position: int) -> str:
    """The file of the solution's message at this 0-based position."""
    return f"message-{position}.eic"
