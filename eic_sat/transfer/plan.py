"""A solution seen as work on files: which stretch of which file goes into each message."""

import hashlib
import json
import re
from collections import defaultdict
from functools import cache
from typing import NamedTuple

from eic_sat.base.labels import quoted
from eic_sat.errors import InstanceError
from eic_sat.solution import CENTRALIZED, Solution

_PART = re.compile(r"(.+)#([1-9][0-9]{0,8})", re.DOTALL)


class Piece(NamedTuple):
    """Part `part` (from 0) of the `parts` into which a file is cut; unsplit, the whole file."""

    file: str
    part: int
    parts: int

    @property
    def label(self) -> str:
        return self.file if self.parts == 1 else f"{self.file}#{self.part + 1}"

    def extent(self, file_size: int) -> tuple[int, int]:
        """The offset and size. Parts are equal but for the last ones, which may be empty."""
        step = -(-file_size // self.parts)
        offset = min(self.part * step, file_size)
        return offset, min(step, file_size - offset)


class Plan:
    """`digest` identifies the code alone, so a better bound or another decoding leaves it be."""

    def __init__(self, solution: Solution) -> None:
        _require_well_formed(solution)
        self.solution = solution
        rows = [(sender, sorted(blocks)) for sender, blocks in solution.messages]
        code = json.dumps([solution.split, rows], separators=(",", ":"))
        self.digest = hashlib.sha256(code.encode()).digest()
        self.piece = cache(self._piece)
        self.pieces = [tuple(map(self.piece, blocks)) for _, blocks in rows]
        carriers: dict[str, list[int]] = defaultdict(list)
        for position, pieces in enumerate(self.pieces):
            for file in dict.fromkeys(piece.file for piece in pieces):
                carriers[file].append(position)
        self.carriers = dict(carriers)  # the messages with a piece of each file

    def is_plain(self, position: int) -> bool:
        """Whether a message's payload is one whole file, so that one digest serves for both."""
        return len(pieces := self.pieces[position]) == 1 and pieces[0].parts == 1

    def _piece(self, label: str) -> Piece:
        parts = self.solution.split
        if parts == 1:
            return Piece(label, 0, 1)
        found = _PART.fullmatch(label)
        if found is None or int(found[2]) > parts:
            raise InstanceError(
                f"the solution has split {parts}, so its block {quoted(label)} "
                f"must end in one of #1 to #{parts}"
            )
        return Piece(found[1], int(found[2]) - 1, parts)

    def parts_of(self, file: str) -> list[Piece]:
        return [Piece(file, part, self.solution.split) for part in range(self.solution.split)]

    def warnings_for(self, node: str) -> list[str]:
        """An unnamed node may be a typing slip, or a helper that the code happens not to use."""
        solution = self.solution
        named = {sender for sender, _ in solution.messages}
        if solution.decoding is None or node in named or solution.needs_of(node):
            return []
        return [f"the solution never names node {quoted(node)}, so it has nothing to do"]


def _require_well_formed(solution: Solution) -> None:
    for position, (sender, blocks) in enumerate(solution.messages):
        if len(set(blocks)) != len(blocks):
            raise InstanceError(f"message {position} of the solution lists a block twice")
        if sender is None and solution.model != CENTRALIZED:
            raise InstanceError(
                f"message {position} of the solution has no sender, "
                f"which the {solution.model} model requires"
            )
