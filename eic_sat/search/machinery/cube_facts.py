"""What a state knows of its refutations: which cubes are refuted, taken or split."""

from __future__ import annotations

from collections import defaultdict
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from eic_sat.proofs.refutation import Refutation
    from eic_sat.search.encodings.cubes import Cube, Question

ASKED = "asked"  # of a question as a whole
TAKEN, SPLIT, REFUTED = "taken", "split", "refuted"


class CubeFact(NamedTuple):
    status: str
    question: Question
    cube: Cube
    log: Refutation | str | None = None  # of a refuted cube, or why none could be kept


class CubeFacts:
    """`resumed` are the questions of an earlier run, whose pins must be used again."""

    def __init__(self) -> None:
        self._cubes: dict[tuple[str, Question], set[Cube]] = defaultdict(set)
        self.resumed: list[Question] = []
        self.refutations = 0
        self.unlogged: dict[int, str] = {}  # by length, why the log of some cube was lost
        self._logged: dict[tuple[Question, str], Refutation] = {}

    def add(self, fact: CubeFact) -> bool:
        """Record a fact, and say whether it was new."""
        cubes = self._cubes[fact.status, fact.question]
        if fresh := fact.cube not in cubes:
            cubes.add(fact.cube)
            self.refutations += fact.status == REFUTED
        return fresh

    def logged(self, question: Question, log: Refutation | str) -> Refutation | None:
        """Keep a cube's log, and give the whole refutation if this completes it.

        Logs fit together only if their workers built just the same formula.
        """
        if isinstance(log, str):
            self.unlogged[question.length] = log
            return None
        key = question, repr(vars(log) | {"logs": ()})
        self._logged[key] = whole = self._logged[key].joined(log) if key in self._logged else log
        if not whole.is_whole():
            return None
        self._logged = {k: own for k, own in self._logged.items() if own.length > whole.length}
        return whole

    def without_logs(self) -> CubeFacts:
        copy = CubeFacts()
        copy._cubes.update({key: set(cubes) for key, cubes in self._cubes.items()})
        copy.resumed, copy.refutations = list(self.resumed), self.refutations
        copy.unlogged = dict(self.unlogged)
        return copy

    def cubes(self, status: str, question: Question) -> set[Cube]:
        return self._cubes[status, question]

    def questions(self, length: int, status: str = REFUTED) -> list[Question]:
        """Those of this length that have a cube of this status."""
        known = (q for (own, q), cubes in self._cubes.items() if own == status and cubes)
        return [question for question in known if question.length == length]
