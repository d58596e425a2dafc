"""A solution seen as work on files: which stretch of which file goes into each message."""

import hashlib
import json
import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from functools import cache, cached_property
from itertools import accumulate
from typing import NamedTuple

from eic_sat.base.labels import quoted
from eic_sat.check.losses import Losses
from eic_sat.check.solutions import part_problems
from eic_sat.errors import InstanceError
from eic_sat.problem.code import Code
from eic_sat.problem.coded import Definition, definitions_of, in_parts, tied_sets
from eic_sat.problem.labels import Labels
from eic_sat.problem.parts import part_names
from eic_sat.problem.solution import CENTRALIZED, Solution

UNTAGGED = (
    16  # bytes of the digest that a tag leaves alone, so that the two faults can be told apart
)
_PART = re.compile(r"(.+)#([1-9][0-9]{0,8})", re.DOTALL)


class Piece(NamedTuple):
    """Part `part` (from 0) of the `parts` into which a file is cut; unsplit, the whole file."""

    label: str
    file: str
    part: int
    parts: int
    stretch: tuple[int, int] | None = None  # the offset and size, where the solution gives them

    def extent(self, file_size: int) -> tuple[int, int]:
        """The offset and size. A split's parts are equal but for the last, which may be empty."""
        if self.stretch is not None:
            return self.stretch
        step = -(-file_size // self.parts)
        offset = min(self.part * step, file_size)
        return offset, min(step, file_size - offset)


class Plan:
    """A solution over GF(2) that is well formed. A file is a block as its holder stores it."""

    def __init__(self, solution: Solution, tag: str | None = None) -> None:
        """A `tag` names one carrying-out of it."""
        if tag == "":
            raise InstanceError("the tag is empty; give it some text, or leave it out")
        self.tag = tag
        if solution.field != 2:
            raise InstanceError(
                f"this solution is over GF({solution.field}), and files are coded over GF(2) only"
            )
        _require_well_formed(solution)
        self.solution, self.labels = solution, Labels()
        self.labels.node("")  # number 0 stands for whichever node decodes
        self.sizes = solution.sizes if solution.weighted else {}
        self.tied = tied_sets(definitions_of(solution.coded))
        self.ties = {file: own for own in self.tied for file in own}  # those of its own size
        self._cut = {
            file: _stretches(file, solution.parts[file])
            for file in self.sizes
            if file in solution.parts
        }
        self._named = {piece.label: piece for own in self._cut.values() for piece in own}
        self.piece, self._digest = cache(self._piece), cache(self._digest_up_to)

    def digest_for(self, position: int) -> bytes:
        """It identifies the code as it stood when this message was planned, and nothing else. So a
        better bound, another decoding or a repair leaves the message's file valid."""
        ends = [*(repair.start for repair in self.solution.repairs), self.solution.length]
        return self._digest(ends[bisect_right(ends, position)])

    def _digest_up_to(self, end: int) -> bytes:
        solution = self.solution
        rows = [(sender, sorted(blocks)) for sender, blocks in solution.messages[:end]]
        sums = [sorted((b, sorted(own)) for b, own in solution.coded.items())] * bool(self.ties)
        cutting = [sorted(self.sizes.items()), sorted(solution.parts.items())] if self.sizes else []
        code = json.dumps([solution.split, rows, *cutting, *sums], separators=(",", ":"))
        digest = hashlib.sha256(code.encode()).digest()
        if self.tag is None:
            return digest
        tagged = hashlib.sha256(digest + self.tag.encode(errors="surrogatepass")).digest()
        return digest[:UNTAGGED] + tagged[UNTAGGED:]

    def relayed_by(self, node: str | None) -> Sequence[str]:
        """The files that this node must recover before it can make its new messages."""
        repairs = self.solution.repairs
        return repairs[-1].relays.get(node or "", ()) if repairs else ()

    @cached_property
    def code(self) -> Code:
        return self.labels.code(self.solution.messages)

    @cached_property
    def definitions(self) -> list[Definition[int]]:
        return self.labels.definitions(in_parts(self.solution.coded, self.solution.split))

    @cached_property
    def files(self) -> list[str]:
        """All that a message or a definition names."""
        return list(dict.fromkeys([*self.carriers, *self.ties]))

    @cached_property
    def pieces(self) -> list[tuple[Piece, ...]]:
        """By message, in the order of their labels."""
        return [tuple(map(self.piece, sorted(blocks))) for _, blocks in self.solution.messages]

    @cached_property
    def carriers(self) -> dict[str, list[int]]:
        """The messages with a piece of each file."""
        carriers: dict[str, list[int]] = defaultdict(list)
        for position, pieces in enumerate(self.pieces):
            for file in dict.fromkeys(piece.file for piece in pieces):
                carriers[file].append(position)
        return dict(carriers)

    def sent_by(self, node: str | None, leave_out: str, name_one: str) -> list[int]:
        """The positions that a sender has yet to send. The other arguments advise on errors."""
        model, messages = self.solution.model, self.solution.messages
        positions = range(len(messages) - len(self.solution.new_messages), len(messages))
        if model == CENTRALIZED:
            if node is not None:
                raise InstanceError(f"in a centralized solution the server sends; {leave_out}")
            return list(positions)
        if node is None:
            raise InstanceError(f"in a {model} solution the nodes send; {name_one}")
        return [position for position in positions if messages[position].sender == node]

    def is_plain(self, position: int) -> bool:
        """Whether a message's payload is one whole file, so that one digest serves for both."""
        return len(pieces := self.pieces[position]) == 1 and pieces[0].parts == 1

    def _piece(self, label: str) -> Piece:
        parts = self.solution.split
        if parts == 1:
            return self._named.get(label) or Piece(label, label, 0, 1)
        found = _PART.fullmatch(label)
        if found is None or int(found[2]) > parts:
            raise InstanceError(
                f"the solution has split {parts}, so its block {quoted(label)} "
                f"must end in one of #1 to #{parts}"
            )
        return Piece(label, found[1], int(found[2]) - 1, parts)

    def parts_of(self, file: str) -> list[Piece]:
        return list(map(self.piece, self.solution.parts_of(file)))

    def warnings_for(self, node: str) -> list[str]:
        """An unnamed node may be a typing slip, or a helper that the code happens not to use."""
        solution = self.solution
        named = {sender for sender, _ in solution.messages}
        if node in Losses(solution.repairs, str).failed:
            return [f"node {quoted(node)} has failed, so it has nothing to do"]
        named.update(needer for needer, _ in solution.gone)
        if solution.decoding is None or node in named or solution.needs_of(node):
            return []
        return [f"the solution never names node {quoted(node)}, so it has nothing to do"]


def _stretches(file: str, lengths: Sequence[int]) -> list[Piece]:
    names, offsets = part_names(file, len(lengths)), [0, *accumulate(lengths)]
    return [
        Piece(names[part], file, part, len(lengths), (offsets[part], length))
        for part, length in enumerate(lengths)
    ]


def _require_well_formed(solution: Solution) -> None:
    if solution.weighted and (problem := next(part_problems(solution), None)):
        raise InstanceError(f"the solution is wrong: {problem}")
    for position, (sender, blocks) in enumerate(solution.messages):
        if len(set(blocks)) != len(blocks):
            raise InstanceError(f"message {position} of the solution lists a block twice")
        if sender is None and solution.model != CENTRALIZED:
            raise InstanceError(
                f"message {position} of the solution has no sender, "
                f"which the {solution.model} model requires"
            )
