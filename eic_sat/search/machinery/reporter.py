"""The only way out for a code: verify a run's best one, and announce it as it improves."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from math import inf
from typing import Any, Generic, NamedTuple, TypeVar

from eic_sat.check.solutions import verified
from eic_sat.errors import InternalError
from eic_sat.problem.code import Code
from eic_sat.problem.instance import Instance
from eic_sat.problem.solution import Solution
from eic_sat.search import tuning


class Draft(NamedTuple):
    """A code that has not been verified, in the numbers of the `solution`'s instance."""

    solution: Solution  # all but its messages and decoding
    code: Code
    one_sender: bool  # each request is to decode from a single sender
    listing: bool = True  # there is time to list how each request decodes


class Best(ABC):
    """The best code and bound of a run so far, for any objective."""

    instance: Instance  # before a draft cuts it

    @abstractmethod
    def standing(self) -> tuple[int, int]:
        """The code's value and the bound, in one unit."""

    @abstractmethod
    def describe(self) -> str:
        """The same in words."""

    @abstractmethod
    def version(self) -> object:
        """It changes whenever the code does."""

    @abstractmethod
    def draft(self) -> Draft: ...

    @abstractmethod
    def claims(self) -> dict[str, Any]:
        """The fields of the solution that can change while the code stays, such as its bound."""

    @abstractmethod
    def checking_time(self, measured: float | None) -> float:
        """The seconds to verify and write the code. The last check may have been `measured`."""

    def is_worth_announcing(self) -> bool:
        return True

    def is_final(self) -> bool:
        """Whether the code can change no more."""
        return False

    def refutations(self) -> int:
        """It grows as a long proof advances."""
        return 0


B = TypeVar("B", bound=Best)


class Reporter(Generic[B]):
    def __init__(
        self, best: B, listener: Callable[[Solution], None] | None = None, deadline: float = inf
    ) -> None:
        self._deadline = deadline
        self.listener, self._refutations = listener, 0
        self.begin(best)

    def begin(self, best: B) -> None:
        """Follow this from now on."""
        self.best = best
        self._measured: float | None = None
        self._latest: tuple[object, int, Solution] | None = None  # its version and its value
        self._seen = self._announced = (-1, -1)
        self._due = time.monotonic() + self._cost / 2

    @property
    def _cost(self) -> float:
        return self.best.checking_time(self._measured)

    def announce(self) -> None:
        """Verify any advance, and tell the listener of it.

        A large code is slow to check, so it waits until it has stood for a while.
        """
        if not self.best.is_worth_announcing():
            return
        now, state, refutations = time.monotonic(), self.best.standing(), self.best.refutations()
        if state != self._seen:
            self._seen, self._due = state, max(self._due, now + min(1.0, self._cost / 3))
        wanted = self.listener is not None or self._cost > tuning.Reporting.slow
        proving = (
            refutations != self._refutations
            and now >= self._due + tuning.Reporting.progress_seconds
        )
        # With time for only one slow check, that is left for the last code.
        wanted &= self._cost <= tuning.Reporting.slow or now + 2 * self._cost < self._deadline
        if wanted and (state != self._announced or proving) and now >= self._due:
            self._announced, self._refutations, before = state, refutations, self._latest
            solution = self.solution()
            if self.listener is not None:
                self.listener(solution)
            taken = time.monotonic() - now
            if before is not self._latest:
                self._measured = tuning.Reporting.margin * taken
            self._due = now + 3 * taken

    def reserve(self) -> float:
        """The seconds that it would now take to verify and write the result."""
        final = self._latest and self._latest[0] == self.best.version() and self.best.is_final()
        return self._cost * (tuning.Reporting.writing if final else 1)

    def is_too_late(self) -> bool:
        """Whether checking the best code would pass the deadline: by much, or for little gain."""
        late = time.monotonic() + self._cost / tuning.Reporting.margin - self._deadline
        if self._latest is None or late <= 0 or self._cost <= tuning.Reporting.slow:
            return False
        value, bound = self.best.standing()
        little = value > max(bound, tuning.Reporting.worth * self._latest[1])
        return little or late > tuning.Reporting.grace

    def solution(self, hurry: bool = False) -> Solution:
        """The best code, verified. In a `hurry`, a large one is the last that was verified."""
        best, (value, bound), version = self.best, self.best.standing(), self.best.version()
        if self._latest is None or (
            self._latest[0] != version and not (hurry and self._cost > tuning.Reporting.slow)
        ):
            self._latest = version, value, verified(best.instance, *best.draft())
        checked, value, solution = self._latest
        claims = best.claims()
        if bound > value:
            raise InternalError(
                f"internal error: {claims['proof']} gave {bound}, above a verified code"
            )
        if checked != version:  # a cover goes with its code
            claims.pop("cover", None)
        return replace(solution, **claims)
