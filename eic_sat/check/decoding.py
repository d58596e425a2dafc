"""Find each request's decoding vector α for a given code."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

from eic_sat.base import limits
from eic_sat.check.binary import BinaryDecoder
from eic_sat.check.losses import Losses
from eic_sat.check.sums import BinarySums, FieldSums, Sums
from eic_sat.problem.code import Code, Recipe, Row, are_binary
from eic_sat.problem.labels import Labels
from eic_sat.problem.messages import Decoding, Message, OnDemand, Repair
from eic_sat.problem.numbered import Rows


class Decoder(Protocol):
    def of(self, node: int) -> list[Recipe]:
        """A recipe for each need of this node that can be decoded."""

    def unserved(self, node: int) -> list[int]:
        """The needs of this node that cannot be decoded."""


def decoder_for(
    held: Rows,
    needed: Rows,
    code: Code,
    one_sender: bool,
    field: int = 2,
    losses: Losses[int] | None = None,
) -> Decoder:
    """With `one_sender`, a request decodes from the messages of a single sender."""
    if losses is not None:
        return _LossyDecoder(held, needed, code, one_sender, losses)
    if are_binary(code, field):  # a larger field decodes nothing from them that GF(2) does not
        return BinaryDecoder(held, needed, code, one_sender)
    from eic_sat.check.fields import FieldDecoder

    return FieldDecoder(held, needed, code, one_sender, field)


def sums_for(code: Code, field: int) -> Sums:
    return BinarySums(code) if field == 2 else FieldSums(code, field)


def listed_if_short(decoder: Decoder, needed: Rows) -> list[Recipe] | None:
    """All the recipes, or None where their lists would be too long to store."""
    recipes, listed, most = list[Recipe](), 0, limits.MAX_DECODING_ENTRIES
    sample, far_over = most // 10, 1.5 * most / max(1, sum(map(len, needed)))  # for each request
    for own in map(decoder.of, range(len(needed))):
        recipes += own
        listed += sum([len(used) + len(side) for _, _, used, side, _ in own])
        if listed > sample and (listed > most or listed > far_over * len(recipes)):
            return None
    return recipes


@dataclass(frozen=True, repr=False)
class Derived(OnDemand):
    """A solution's decoding, worked out for one node at a time. Only the last node's is kept."""

    field: int = 2
    repairs: tuple[Repair, ...] = ()

    def __hash__(self) -> int:
        return hash(self.messages)

    def __reduce__(self) -> tuple[object, ...]:
        own = self.has, self.needs, self.messages, self.one_sender, self.field, self.repairs
        return Derived, own

    def of(self, node: str) -> Sequence[Decoding]:
        if not self.needs.get(node):
            return ()
        labels, decoder, latest = self._numbered
        if node not in latest:
            latest.clear()
            latest[node] = labels.decoding(decoder.of(labels.node(node)))
        return latest[node]

    @cached_property
    def _numbered(self) -> tuple[Labels, Decoder, dict[str, Sequence[Decoding]]]:
        """A solution from a file has no instance, so its own labels are numbered."""
        labels = Labels()
        held, needed = labels.rows(self.has, self.needs)
        losses = Losses(self.repairs, labels.node) if self.repairs else None
        code = labels.code(self.messages)
        return labels, decoder_for(held, needed, code, self.one_sender, self.field, losses), {}


def derived_after_losses(
    has: dict[str, Sequence[str]],
    needs: dict[str, Sequence[str]],
    messages: tuple[Message, ...],
    one_sender: bool,
    repairs: tuple[Repair, ...],
) -> Derived:
    """This is how the pickles of release 0.3.0 spell the decoding of a repaired plan."""
    return Derived(has, needs, messages, one_sender, 2, repairs)


class _LossyDecoder:
    """A message that some node missed gets a tag: one more block, which the other nodes hold.

    A node that lacks the tag cannot cancel it, so the ordinary decoder never uses that message
    there. The tag of position p is the negative number ~p.
    """

    def __init__(
        self, held: Rows, needed: Rows, code: Code, one_sender: bool, losses: Losses[int]
    ) -> None:
        tagged = set().union(*losses.missed.values()) - losses.lost
        rows = [
            Row(sender, () if p in losses.lost else (*blocks, ~p) if p in tagged else blocks)
            for p, (sender, blocks, _) in enumerate(code)
        ]
        knows = [
            [*held[node], *[~p for p in tagged.difference(losses.missed.get(node, ()))]]
            if own
            else []
            for node, own in enumerate(needed)
        ]
        self._decoder = BinaryDecoder(knows, needed, rows, one_sender)

    def of(self, node: int) -> list[Recipe]:
        recipes = self._decoder.of(node)
        return [r._replace(side=tuple([b for b in r.side if b >= 0])) for r in recipes]

    def unserved(self, node: int) -> list[int]:
        return self._decoder.unserved(node)
