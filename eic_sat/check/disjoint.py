"""Check and decode a binary code in which no block is in two messages, as most large ones are.

No sum of such messages cancels a block. So a request is served exactly when its node holds all
the other blocks of the message that carries its own.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import Any

from eic_sat.base import limits
from eic_sat.problem.code import Code
from eic_sat.problem.messages import Decoding, Message, new_decoding
from eic_sat.problem.numbered import Numbered

MOST_EAGER = 10_000  # requests; with more, the entries are made only when they are looked at


def disjoint_decoding(
    instance: Numbered, code: Code, messages: Sequence[Message]
) -> Sequence[Decoding] | None:
    """The decoding, if the code is of this kind, serves every request and is short to list.

    `messages` are the same code with its labels.
    """
    carrier, rows = [-1] * len(instance.blocks), [row[1] for row in code]
    for position, blocks in enumerate(rows):
        for block in blocks:
            if carrier[block] >= 0:
                return None
            carrier[block] = position
    lengths, room = list(map(len, rows)), limits.MAX_DECODING_ENTRIES
    for held, needed in zip(instance.held, instance.needed, strict=True):
        positions = list(map(carrier.__getitem__, needed))
        if (
            -1 in positions
            or (room := room - (terms := sum(map(lengths.__getitem__, positions)))) < 0
        ):
            return None
        if others := terms - len(needed):
            sent = chain.from_iterable(map(rows.__getitem__, positions))
            if sum(map(set(held).__contains__, sent)) != others:
                return None
    decoding = _Entries(instance, carrier, messages)
    return decoding if len(decoding) > MOST_EAGER else tuple(decoding)


class _Entries(Sequence[Decoding]):
    """It stands for a tuple, and is compared and pickled as one."""

    def __init__(self, instance: Numbered, carrier: list[int], messages: Sequence[Message]) -> None:
        self._instance, self._carrier, self._messages = instance, carrier, messages

    def __len__(self) -> int:
        return self._instance.request_count

    def __iter__(self) -> Iterator[Decoding]:
        instance, carrier, messages = self._instance, self._carrier, self._messages
        for node, needed in zip(instance.nodes, instance.needed, strict=True):
            for number in needed:
                block, position = instance.blocks[number], carrier[number]
                place = (sent := messages[position][1]).index(block)
                yield new_decoding((node, block, (position,), sent[:place] + sent[place + 1 :]))

    @cached_property
    def _all(self) -> tuple[Decoding, ...]:
        return tuple(self)

    def __getitem__(self, index: Any) -> Any:
        return self._all[index]

    def __add__(self, other: tuple[Decoding, ...]) -> tuple[Decoding, ...]:
        return self._all + other

    def __eq__(self, other: object) -> bool:
        return self is other or self._all == other

    def __hash__(self) -> int:
        return hash(self._all)

    def __repr__(self) -> str:
        return repr(self._all)

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, (self._all,)
