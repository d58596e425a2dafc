"""What is known of one problem, shared by the strategies that work on it."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from eic_sat.bounds.quick import CHAIN, Bound
from eic_sat.errors import InternalError
from eic_sat.heuristics.greedy import uncoded
from eic_sat.problem import Code, Problem
from eic_sat.reductions import without_dominated
from eic_sat.solution import CENTRALIZED

COVER = "cover"  # a goal beside the three models: the least cover by neighbourhood cliques
NO_SHORTER_COVER = "no clique cover is shorter than the code"  # a fact


class Fact(NamedTuple):
    """Something that other lanes should know, such as which case is refuted."""

    content: Hashable


class Stuck(NamedTuple):
    """No proof is coming, and why."""

    reason: str


News = Code | Bound | Fact | Stuck


@dataclass(frozen=True)
class Lane:
    """One of `count` searches that run side by side."""

    seed: int = 0
    index: int = 0
    count: int = 1
    exact: bool = False
    brief: bool = False  # every step must be short, which rules out CP-SAT

    @property
    def most_clauses(self) -> int | None:
        """Nothing can stop a formula from being built, except in a worker."""
        return 150_000 if self.brief else None


class Board:
    """The shortest code and the greatest bound so far. `listener` hears of every advance."""

    def __init__(self, problem: Problem, goal: str, code: Code | None = None) -> None:
        self.problem, self.goal = problem, goal
        self.central = goal == CENTRALIZED
        self._code: Code | None = None  # the uncoded plan, which is seldom worth listing
        self.bound = Bound(min(1, problem.size), CHAIN)
        self.facts: set[Hashable] = set()
        self.stuck: str | None = None
        self.listener: Callable[[News], None] | None = None
        if code is not None:
            self.take(code)

    @property
    def code(self) -> Code:
        return uncoded(self.problem, self.central) if self._code is None else self._code

    @property
    def lower(self) -> int:
        return self.bound.value

    @property
    def upper(self) -> int:
        return self.problem.size if self._code is None else len(self._code)

    @property
    def closed(self) -> bool:
        return self.bound.value >= self.upper

    @cached_property
    def reduced(self) -> Problem:
        """The problem without dominated requests. Its codes are codes of the whole."""
        return without_dominated(self.problem)

    def post(self, news: News) -> None:
        if self.take(news) and self.listener is not None:
            self.listener(news)

    def take(self, news: News) -> bool:
        """Record news without passing it on, and say whether it was new."""
        if isinstance(news, Bound):
            if fresh := news.value > self.lower:
                self.bound = news
        elif isinstance(news, Fact):
            fresh = news.content not in self.facts
            self.facts.add(news.content)
        elif isinstance(news, Stuck):
            fresh, self.stuck = self.stuck is None, news.reason
        elif fresh := len(news) < self.upper:
            self._code = news
        if self.lower > self.upper:
            raise InternalError(
                f"internal error: {self.bound.proof} gave {self.lower}, "
                f"above a code of length {self.upper}"
            )
        return fresh

    def copy(self) -> "Board":
        """A lean copy, for another process."""
        board = Board(replace(self.problem), self.goal, self._code)
        board.bound, board.facts = self.bound, set(self.facts)
        return board
