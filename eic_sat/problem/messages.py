"""What users see of a code: its messages, their decoding, the cliques of a cover, and repairs."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import NamedTuple, Self, TypeVar, overload

from eic_sat.algebra.fields import nonzero
from eic_sat.errors import InstanceError

T = TypeVar("T")
Request = tuple[str, str]  # a node, and a block that it needs


class Terms(tuple[T, ...]):
    """The items of a message or a decoding, if some coefficient is not 1.

    They keep their coefficients, so that `Message(m.sender, m.blocks)` is the message m.
    """

    coefficients: tuple[int, ...]

    def __eq__(self, other: object) -> bool:
        alike = isinstance(other, Terms) and self.coefficients == other.coefficients
        return alike and tuple.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash((tuple(self), self.coefficients))

    def __repr__(self) -> str:
        return f"{tuple(self)} times {self.coefficients}"


def _terms(items: Sequence[T], coefficients: Sequence[int]) -> tuple[T, ...]:
    if len(items) != len(coefficients):
        raise InstanceError("expected one coefficient for each term")
    kept, own = nonzero(zip(items, coefficients, strict=True))
    if not own:
        return kept
    weighted = Terms(kept)
    weighted.coefficients = own
    return weighted


def _coefficients(items: Sequence[object]) -> tuple[int, ...]:
    return items.coefficients if isinstance(items, Terms) else (1,) * len(items)


class _Message(NamedTuple):
    sender: str | None
    blocks: tuple[str, ...]


class Message(_Message):
    """One broadcast: a row of its sender's matrix β. It unpacks as the sender and the blocks.

    Args:
        sender: The node that sends it, or None for the server.
        blocks: The blocks that it adds up.
        coefficients: One for each block. By default all are 1. A block with a 0 is left out.
    """

    __slots__ = ()

    def __new__(
        cls, sender: str | None, blocks: tuple[str, ...], coefficients: Sequence[int] = ()
    ) -> Self:
        own = _terms(blocks, coefficients) if len(coefficients) else blocks
        return tuple.__new__(cls, (sender, own))

    @property
    def coefficients(self) -> tuple[int, ...]:
        """One for each block. Over GF(2) all are 1, and the sum is an XOR."""
        return _coefficients(self.blocks)


class _Decoding(NamedTuple):
    node: str
    block: str
    messages: tuple[int, ...]
    side: tuple[str, ...]


class Decoding(_Decoding):
    """How one request is decoded: the paper's vector α. It unpacks as its first four arguments.

    Args:
        node: The receiver.
        block: The block that it needs, which is the sum of the following.
        messages: Positions of messages, counted from 0.
        side: Blocks that the node holds.
        coefficients: One for each message, then one for each side block. By default all are 1.
    """

    __slots__ = ()

    def __new__(
        cls,
        node: str,
        block: str,
        messages: tuple[int, ...],
        side: tuple[str, ...],
        coefficients: Sequence[int] = (),
    ) -> Self:
        if len(coefficients):
            first, rest = coefficients[: len(messages)], coefficients[len(messages) :]
            messages, side = _terms(messages, first), _terms(side, rest)
        return tuple.__new__(cls, (node, block, messages, side))

    @property
    def coefficients(self) -> tuple[int, ...]:
        """One for each message, then one for each side block."""
        return _coefficients(self.messages) + _coefficients(self.side)


# These take the fields as one tuple, and are several times as quick as calling the class.
new_message, new_decoding = partial(tuple.__new__, Message), partial(tuple.__new__, Decoding)


@dataclass(frozen=True, repr=False)
class OnDemand(Sequence[Decoding]):
    """A decoding that is too large to keep. It is worked out from who has and needs what."""

    has: Mapping[str, Sequence[str]]
    needs: Mapping[str, Sequence[str]]
    messages: tuple[Message, ...]
    one_sender: bool

    @abstractmethod
    def of(self, node: str) -> Sequence[Decoding]:
        """An entry for each request of this node that can be decoded."""

    def __len__(self) -> int:
        return sum(map(len, self.needs.values()))

    def __iter__(self) -> Iterator[Decoding]:
        return (entry for node in self.needs for entry in self.of(node))

    @overload
    def __getitem__(self, index: int) -> Decoding: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Decoding, ...]: ...
    def __getitem__(self, index: int | slice) -> Decoding | tuple[Decoding, ...]:
        if isinstance(index, slice):
            return tuple(self[place] for place in range(len(self))[index])
        place = range(len(self))[index]
        for node, needs in self.needs.items():
            if place < len(needs):
                return self.of(node)[place]
            place -= len(needs)
        raise IndexError(index)


class Clique(NamedTuple):
    """Requests that a single message serves.

    Attributes:
        sender: A node that holds all their blocks, or None for the server.
        requests: Pairs of a node and the block that it needs.
    """

    sender: str | None
    requests: tuple[Request, ...]


@dataclass(frozen=True)
class Cover:
    """A cover of the requests by disjoint neighbourhood cliques.

    Attributes:
        cliques: Each request is in exactly one.
        optimal: Whether no cover is smaller, by proof.
        lp_value: For a fractional cover, the best total weight per whole block that was found.
        lp_optimal: Whether that weight is proved least.
    """

    cliques: tuple[Clique, ...]
    optimal: bool
    lp_value: Fraction | None = None
    lp_optimal: bool = False

    @property
    def size(self) -> int:
        """The number of cliques."""
        return len(self.cliques)

    @property
    def partition(self) -> dict[str, tuple[Request, ...]]:
        """The neighbourhood partition: the requests of each sender that has any."""
        parts: dict[str, list[Request]] = {}
        for sender, requests in self.cliques:
            if sender is not None:
                parts.setdefault(sender, []).extend(requests)
        return {sender: tuple(part) for sender, part in parts.items()}


@dataclass(frozen=True)
class Repair:
    """What went wrong with a plan, and what one call of `repair` did about it.

    Attributes:
        start: The position of its first new message.
        failed: The nodes that failed since the last repair.
        lost: The positions that nobody got, those of failed nodes included.
        missed: By node, the other positions that it did not get.
        relays: By node, the whole blocks that it passes on. It must decode them before it encodes.
        gone: Pairs of a node and a whole block that it needs, and cannot get.
        lower_bound: No repair serves the same requests with fewer new messages.
    """

    start: int
    failed: tuple[str, ...] = ()
    lost: tuple[int, ...] = ()
    missed: Mapping[str, tuple[int, ...]] = field(default_factory=dict, hash=False)
    relays: Mapping[str, tuple[str, ...]] = field(default_factory=dict, hash=False)
    gone: tuple[Request, ...] = ()
    lower_bound: int = 0
