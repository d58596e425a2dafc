"""Decode a plan of which each node has only some messages.

A message that some node missed gets a tag: one more block, which the other nodes hold. A node that
lacks the tag cannot cancel it, so the ordinary decoder never uses that message there.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from eic_sat.check.decoding import Decoder
from eic_sat.problem.messages import Decoding, Message, OnDemand, Repair


class Losses:
    """All that these repairs say did not arrive."""

    def __init__(self, repairs: Iterable[Repair]) -> None:
        self.failed: set[str] = set()
        self.lost: set[int] = set()
        self.missed: dict[str, set[int]] = {}
        for repair in repairs:
            self.failed.update(repair.failed)
            self.lost.update(repair.lost)
            for node, positions in repair.missed.items():
                self.missed.setdefault(node, set()).update(positions)

    def at(self, node: str) -> set[int]:
        """The positions that this node lacks."""
        return self.lost.union(self.missed.get(node, ()))


@dataclass(frozen=True, repr=False)
class LossyDecoder(OnDemand):
    repairs: tuple[Repair, ...]

    def __hash__(self) -> int:
        return hash(self.messages)

    def __reduce__(self) -> tuple[Any, ...]:
        return LossyDecoder, (self.has, self.needs, self.messages, self.one_sender, self.repairs)

    def of(self, node: str) -> Sequence[Decoding]:
        entries = self._tagged.of(node)
        return [e._replace(side=tuple([b for b in e.side if isinstance(b, str)])) for e in entries]

    def unserved(self, node: str) -> list[str]:
        """The needs of this node that cannot be decoded."""
        return self._tagged.unserved(node) if self.needs.get(node) else []

    @cached_property
    def _tagged(self) -> Decoder:
        losses = Losses(self.repairs)
        # A tag is the message's position, which as a number is unlike every label.
        tags: set[Any] = set().union(*losses.missed.values()) - losses.lost
        messages = tuple(
            Message(sender, () if p in losses.lost else (*blocks, p) if p in tags else blocks)  # type: ignore[arg-type]
            for p, (sender, blocks) in enumerate(self.messages)
        )
        has: Mapping[str, Sequence[str]] = {
            node: [*self.has.get(node, ()), *tags.difference(losses.missed.get(node, ()))]
            for node, needs in self.needs.items()
            if needs
        }
        return Decoder(has, self.needs, messages, self.one_sender)
