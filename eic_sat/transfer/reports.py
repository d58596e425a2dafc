"""What `encode` and `decode` did, as text and as JSON-ready values."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from eic_sat.base.labels import printable, quoted


@dataclass(frozen=True)
class Encoded:
    """`plain_bytes` is what it would take to send each block of these messages once, uncoded."""

    node: str | None
    files: list[str]
    payload_bytes: int
    header_bytes: int
    plain_bytes: int
    warnings: list[str]

    @property
    def sent_bytes(self) -> int:
        return self.payload_bytes + self.header_bytes

    def to_dict(self) -> dict[str, Any]:
        return {
            "node": self.node,
            "files": self.files,
            "sent_bytes": self.sent_bytes,
            "payload_bytes": self.payload_bytes,
            "header_bytes": self.header_bytes,
            "plain_bytes": self.plain_bytes,
        }

    def text(self) -> str:
        sender = "The server" if self.node is None else f"Node {quoted(self.node)}"
        if not self.files:
            return f"{sender} sends no messages."
        share = f" ({self.payload_bytes / self.plain_bytes:.0%})" if self.plain_bytes else ""
        return (
            f"{sender} sends {_counted(len(self.files), 'message')}: "
            f"{_counted(self.payload_bytes, 'byte')} against {self.plain_bytes:,} plain{share}, "
            f"plus {self.header_bytes:,} in headers."
        )


class Recovered(NamedTuple):
    """A file that is now in place; not `written` when it was there already."""

    block: str
    path: str
    size: int
    written: bool


@dataclass
class Decoded:
    """`problems` are faults in messages, blocks or the code; `conflicts` are files in the way."""

    node: str
    recovered: list[Recovered] = field(default_factory=list)
    lost: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    conflicts: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def to_dict(self) -> dict[str, Any]:
        return {
            "node": self.node,
            "recovered": [file._asdict() for file in self.recovered],
            "lost": self.lost,
            "problems": self.problems,
            "conflicts": self.conflicts,
        }

    def text(self) -> str:
        total = len(self.recovered) + len(self.lost) + len(self.conflicts)
        if not total:
            return f"Node {quoted(self.node)} has nothing to recover."
        return "\n".join(
            [
                f"Node {quoted(self.node)} recovered {len(self.recovered):,} "
                f"of {_counted(total, 'file')}.",
                *(
                    f"  {printable(path)}: {_counted(size, 'byte')}"
                    + ("" if written else ", already there")
                    for _, path, size, written in self.recovered
                ),
                *(f"  block {quoted(block)}: not recovered" for block in self.lost),
            ]
        )


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
