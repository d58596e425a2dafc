"""A code in numbers: who sends each message, what it adds up, and how a request decodes it."""

from collections import Counter
from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

from eic_sat.algebra.fields import nonzero
from eic_sat.algebra.gf2 import bits

SERVER = -1

Pair = tuple[int, int]  # a request: (node, block)


class Row(NamedTuple):
    """One message. Its blocks are listed, as masks would take quadratic space on large inputs."""

    sender: int
    blocks: tuple[int, ...]
    coefficients: tuple[int, ...] = ()  # one for each block, or none if all are 1

    @property
    def terms(self) -> Iterable[tuple[int, int]]:
        """Each block with its coefficient."""
        return zip(self.blocks, self.coefficients or [1] * len(self.blocks), strict=True)


Code = list[Row]


class Recipe(NamedTuple):
    """How a node decodes a block: from the messages at these positions, and blocks it holds."""

    node: int
    block: int
    messages: tuple[int, ...]
    side: tuple[int, ...]
    coefficients: tuple[int, ...] = ()  # for the messages and then the side, or none if all are 1


# These take all the fields as one tuple, and are twice as quick as calling the class.
new_row, new_recipe = partial(tuple.__new__, Row), partial(tuple.__new__, Recipe)


def row_from(sender: int, terms: Iterable[tuple[int, int]]) -> Row:
    """The message with these blocks and coefficients, in ascending order."""
    return Row(sender, *nonzero(sorted(terms)))


def row_of(vector: bytes, sender: int = SERVER) -> Row:
    """The message with a coefficient for every block."""
    return Row(sender, *nonzero(enumerate(vector)))


def rows_of(vectors: Iterable[int], sender: int = SERVER) -> Code:
    """Messages from masks."""
    return [Row(sender, tuple(bits(vector))) for vector in vectors if vector]


def sent_by(sender: int, code: Iterable[Row]) -> Code:
    """The same messages from another sender."""
    return [Row(sender, blocks, coefficients) for _, blocks, coefficients in code]


def are_binary(code: Iterable[Row], field: int) -> bool:
    """Whether these messages lie in GF(2), as a subfield of the field of this size."""
    return field == 2 or (field % 2 == 0 and not any(row.coefficients for row in code))


def pieces(code: Code) -> list[tuple[list[int], Code]]:
    """The blocks and messages of each part of a code that shares no block with the rest."""
    carrying: dict[int, list[int]] = {}
    for position, row in enumerate(code):
        for block in row.blocks:
            carrying.setdefault(block, []).append(position)
    found = []
    seen = [False] * len(code)
    for start in range(len(code)):
        if not seen[start]:
            seen[start] = True
            members, blocks = [start], []
            for position in members:
                for block in code[position].blocks:
                    if block in carrying:
                        blocks.append(block)
                        for other in carrying.pop(block):
                            if not seen[other]:
                                seen[other] = True
                                members.append(other)
            found.append((sorted(blocks), [code[position] for position in members]))
    return found


def recombined(first: Code, second: Code) -> Code:
    """From two codes for one problem, the shorter on each set of blocks that both keep apart."""
    home = {b: place for place, (blocks, _) in enumerate(pieces(first + second)) for b in blocks}
    lead = Counter([home[row.blocks[0]] for row in second])
    lead.subtract(Counter([home[row.blocks[0]] for row in first]))
    kept = [row for row in first if lead[home[row.blocks[0]]] >= 0]
    return kept + [row for row in second if lead[home[row.blocks[0]]] < 0]
