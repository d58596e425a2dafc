"""A code in numbers: who sends each message, and the blocks that it adds up."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from eic_sat.algebra.fields import Terms, nonzero, renamed
from eic_sat.algebra.gf2 import bits

SERVER = -1
Pair = tuple[int, int]  # a request: (node, block)


class Row(NamedTuple):
    """One message. Its blocks are listed, as masks would take quadratic space on large inputs.

    Outside GF(2) they may be `Terms`.
    """

    sender: int
    blocks: tuple[int, ...]


Code = list[Row]


def within(blocks: tuple[int, ...], inner: dict[int, int]) -> tuple[int, ...]:
    if type(blocks) is Terms:
        blocks = nonzero(
            blocks, map(int.__mul__, blocks.coefficients, map(inner.__contains__, blocks))
        )
    return renamed(blocks, [inner[block] for block in blocks if block in inner])


def row_of(vector: bytes, sender: int = SERVER) -> Row:
    """The message with these coefficients."""
    return Row(sender, nonzero(range(len(vector)), vector))


def rows_of(vectors: Iterable[int], sender: int = SERVER) -> Code:
    """Messages from masks."""
    return [Row(sender, tuple(bits(vector))) for vector in vectors if vector]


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
