"""Find each request's decoding vector α for a given code."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

from eic_sat.algebra.fields import field_of, nonzero
from eic_sat.base import limits
from eic_sat.check.binary import BinaryDecoder
from eic_sat.check.losses import Losses
from eic_sat.check.sums import BinarySums, CodedSums, FieldSums, Sums
from eic_sat.errors import require
from eic_sat.problem.code import SERVER, Code, Recipe, Row, are_binary, row_from
from eic_sat.problem.coded import Coded, Definition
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
    coded: Sequence[Definition[int]] = (),
) -> Decoder:
    """With `one_sender`, a request decodes from the messages of a single sender."""
    if coded:
        require(losses is None, "a plan with coded blocks is never repaired")
        return _CodedDecoder(held, needed, code, one_sender, field, coded)
    if losses is not None:
        return _LossyDecoder(held, needed, code, one_sender, losses)
    if are_binary(code, field):  # a larger field decodes nothing from them that GF(2) does not
        return BinaryDecoder(held, needed, code, one_sender)
    from eic_sat.check.fields import FieldDecoder

    return FieldDecoder(held, needed, code, one_sender, field)


def sums_for(code: Code, field: int, coded: Sequence[Definition[int]] = ()) -> Sums:
    if coded:
        return CodedSums(code, field, coded)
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
    coded: Coded = dataclasses.field(default_factory=dict)  # as the messages name them

    def __hash__(self) -> int:
        return hash(self.messages)

    def __reduce__(self) -> tuple[object, ...]:
        own = self.has, self.needs, self.messages, self.one_sender, self.field, self.repairs
        return Derived, (*own, self.coded) if self.coded else own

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
        given = self.one_sender, self.field, losses, labels.definitions(self.coded)
        return labels, decoder_for(held, needed, code, *given), {}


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


class _CodedDecoder:
    """A definition is like a message that every node has heard: the block less its terms is zero.

    The ordinary decoder works with those, and they are then left out of its recipes.
    """

    def __init__(
        self,
        held: Rows,
        needed: Rows,
        code: Code,
        one_sender: bool,
        field: int,
        coded: Sequence[Definition[int]],
    ) -> None:
        self._held, self._needed, self._sums = held, needed, CodedSums(code, field, coded)
        minus = field_of(field).minus[1]
        zeros = [row_from(SERVER, [(block, minus), *terms]) for block, terms in coded]
        sources: dict[int, list[int]] = {}
        for position, row in enumerate(code):
            sources.setdefault(row.sender if one_sender else SERVER, []).append(position)
        self._decoders = [
            (own, decoder_for(held, needed, [*map(code.__getitem__, own), *zeros], False, field))
            for own in ([], *sources.values())
        ]

    def of(self, node: int) -> list[Recipe]:
        found: dict[int, Recipe] = {}
        for positions, decoder in self._decoders:
            for recipe in decoder.of(node) if len(found) < len(self._needed[node]) else ():
                found.setdefault(recipe.block, self._without_zeros(recipe, positions))
        return [found[block] for block in self._needed[node] if block in found]

    def unserved(self, node: int) -> list[int]:
        held, right = set(self._held[node]), filter(self._sums.isolates, self.of(node))
        served = {recipe.block for recipe in right if held.issuperset(recipe.side)}
        return [block for block in self._needed[node] if block not in served]

    @staticmethod
    def _without_zeros(recipe: Recipe, positions: Sequence[int]) -> Recipe:
        count = len(recipe.messages)
        factors = recipe.coefficients or (1,) * (count + len(recipe.side))
        pairs = zip(recipe.messages, factors, strict=False)
        used = [(positions[place], factor) for place, factor in pairs if place < len(positions)]
        _, coefficients = nonzero([*used, *zip(recipe.side, factors[count:], strict=True)])
        return recipe._replace(messages=tuple(p for p, _ in used), coefficients=coefficients)
