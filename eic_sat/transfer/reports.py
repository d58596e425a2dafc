"""What `encode` and `decode` did, as text and as JSON-ready values."""

import re
import shlex
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from eic_sat.base.labels import printable, quoted
from eic_sat.base.positions import as_ranges
from eic_sat.problem.words import counted, shortened

_LISTED = 10
_LARGE_HEADERS = 0.1  # of the bytes sent
_BARE = "\nThose headers are large. In Python, eic_sat.encode and eic_sat.decode need none."
_NAME_OR_NUMBER = re.compile(r"'[^']*'|\S*[0-9]\S*")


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
        share = f" ({self.sent_bytes / self.plain_bytes:.0%})" if self.plain_bytes else ""
        text = (
            f"{sender} sends {counted(len(self.files), 'message')}: "
            f"{counted(self.sent_bytes, 'byte')} against {self.plain_bytes:,} plain{share}, "
            f"with {self.header_bytes:,} in headers."
        )
        return text + _BARE * (self.header_bytes > _LARGE_HEADERS * self.sent_bytes)


class Recovered(NamedTuple):
    """A file that is now in place; not `written` when it was there already.

    It is not `checked` when no message has its digest: none is left, or no sender holds it.
    """

    block: str
    path: str
    size: int
    written: bool
    checked: bool = True


@dataclass
class Decoded:
    """`problems` are faults in messages, blocks or the code; `conflicts` are files in the way.

    `lacked` are the positions of the messages that are missing or damaged, when a file is `lost`.
    """

    node: str
    recovered: list[Recovered] = field(default_factory=list)
    lost: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    conflicts: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    lacked: list[int] = field(default_factory=list)

    def to_dict(self) -> dict[str, Any]:
        return {
            "node": self.node,
            "recovered": [file._asdict() for file in self.recovered],
            "lost": self.lost,
            "problems": self.problems,
            "conflicts": self.conflicts,
            "lacked": self.lacked,
        }

    def remarks(self) -> list[str]:
        """The warnings, problems and conflicts. Those that differ only in names are summed up."""
        kinds: dict[str, list[str]] = {}
        for text in (*self.problems, *self.conflicts):
            kinds.setdefault(_NAME_OR_NUMBER.sub("", text.partition(": ")[2]), []).append(text)
        return self.warnings + [
            line for own in kinds.values() for line in _few(own, 3, "... and {} more like that")
        ]

    def text(self) -> str:
        node, total = quoted(self.node), len(self.recovered) + len(self.lost) + len(self.conflicts)
        if not total:
            return f"Node {node} has nothing to recover."
        lines = [f"Node {node} recovered {len(self.recovered):,} of {counted(total, 'file')}."]
        if self.problems and len(self.recovered) == total:
            lines = [
                f"Node {node} recovered all {counted(total, 'file')}, in spite of some faults."
            ]
        if unchecked := sum(not (file.checked or file.written) for file in self.recovered):
            lines.append(
                f"Of those, {unchecked:,} that were there already could not be checked: "
                "no message has their digests."
            )
        if rebuilt := [quoted(f.block) for f in self.recovered if f.written and not f.checked]:
            lines.append(
                f"The messages are sound, but {shortened(rebuilt, ', ')} could not be checked: "
                "no sender states a digest for a block that is rebuilt from sums."
            )
        files = [
            f"  {printable(path)}: {counted(size, 'byte')}" + ", already there" * (not written)
            for _, path, size, written, _ in self.recovered
        ]
        lines += _few(files, _LISTED, "  ... and {} more")
        lines += _few(
            [f"  block {quoted(b)}: not recovered" for b in self.lost], _LISTED, "  ... and {} more"
        )
        if self.lacked:
            option = shlex.quote(f"{printable(self.node)}={as_ranges(self.lacked)}")
            lines.append(
                f"To make up for the messages that it lacks, run repair with: --lost {option}"
            )
        return "\n".join(lines)


def _few(lines: list[str], most: int, rest: str) -> list[str]:
    return (
        lines if len(lines) <= most + 1 else [*lines[:most], rest.format(f"{len(lines) - most:,}")]
    )
