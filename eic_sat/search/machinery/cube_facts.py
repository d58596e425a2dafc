"""What a state knows of its refutations: which cubes are refuted, taken or split."""

from __future__ import annotations

from collections import defaultdict
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from eic_sat.search.encodings.cubes import Cube, Question

ASKED = "asked"  # of a question as a whole
TAKEN, SPLIT, REFUTED = "taken", "split", "refuted"


class CubeFact(NamedTuple):
    status: str
    question: Question
    cube: Cube


class CubeFacts:
    """`resumed` are the questions of an earlier run, whose pins must be used again."""

    def __init__(self) -> None:
        self._cubes: dict[tuple[str, Question], set[Cube]] = defaultdict(set)
        self.resumed: list[Question] = []
        self.refutations = 0

    def add(self, fact: CubeFact) -> bool:
        """Record a fact, and say whether it was new."""
        cubes = self._cubes[fact.status, fact.question]
        if fresh := fact.cube not in cubes:
            cubes.add(fact.cube)
            self.refutations += fact.status == REFUTED
        return fresh

    def cubes(self, status: str, question: Question) -> set[Cube]:
        return self._cubes[status, question]

    def questions(self, length: int, status: str = REFUTED) -> list[Question]:
        """Those of this length that have a cube of this status."""
        known = (q for (own, q), cubes in self._cubes.items() if own == status and cubes)
        return [question for question in known if question.length == length]
