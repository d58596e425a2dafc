"""The only way out for a code: verify the incumbent, and announce it as it improves."""

import time
from collections.abc import Callable
from dataclasses import replace

from eic_sat.base import limits
from eic_sat.base.process import collector_paused
from eic_sat.check.solutions import verified
from eic_sat.errors import InternalError
from eic_sat.problem.instance import Instance
from eic_sat.problem.masks import Problem
from eic_sat.problem.solution import TASK, Solution
from eic_sat.search.machinery.division import Division
from eic_sat.search.machinery.incumbent import Incumbent
from eic_sat.search.machinery.progress import ProgressMeter

_PROGRESS_SECONDS = 1  # between two reports that only a proof has advanced
_MARGIN = 1.4  # on the measured time of a check, for printing and ending
_WRITING = 0.1  # the part of a check that is left once the code can change no more
_WORTH = 0.95  # of the verified length; a code this short is checked even if that ends late
_MOST_DENSE_COST = 4  # seconds; past this, a code is cut into generations, or is not dense
_SLOW = 1.2  # seconds; a check that takes longer is done early, and not again once time is up


class Reporter:
    def __init__(
        self, instance: Instance, template: Solution, listener: Callable[[Solution], None] | None
    ) -> None:
        self.listener, self._meter, self._refutations = listener, ProgressMeter(), 0
        self.begin(instance, template)

    def begin(self, instance: Instance, template: Solution) -> Incumbent:
        """Start from the uncoded plan of this instance."""
        start = time.monotonic()
        self.incumbent = best = Incumbent.uncoded(instance, template)
        # Until it has been measured, the time to check and write a solution is guessed from this.
        building, requests = time.monotonic() - start, best.problem.request_count
        entries = max(1, instance.numbered.entry_count)
        guess = (
            building * min(6, 1.5 + 18 * requests / entries) * min(1, best.problem.size / 20_000)
        )
        self._dense_cost = _dense_cost(best.problem)
        self._cost = guess + self._dense_cost
        self._first_code_due = time.monotonic() + guess + 3 * self._dense_cost
        self._latest: Solution | None = None
        self._verified: object = None
        self._seen = self._announced = (-1, -1)
        self._due = time.monotonic() + self._cost / 2
        return best

    def announce(self) -> None:
        """Verify any advance, and tell the listener of it.

        A large code is slow to check, so it waits until it has stood for a while.
        """
        now, state = time.monotonic(), (self.incumbent.codes.length(), self.incumbent.bound().value)
        if self._awaits_first_code():
            return
        if state != self._seen:
            self._seen, self._due = state, max(self._due, now + min(1.0, self._cost / 3))
        wanted = self.listener is not None or self._cost > _SLOW
        refutations = sum(part.proofs.refutations for part in self.incumbent.bounds.states)
        proving = refutations != self._refutations and now >= self._due + _PROGRESS_SECONDS
        if wanted and (state != self._announced or proving) and now >= self._due:
            self._announced, self._refutations, before = state, refutations, self._verified
            solution = self.solution()
            if self.listener is not None:
                self.listener(solution)
            taken = time.monotonic() - now
            if before != self._verified:
                self._cost = _MARGIN * taken
            self._due = now + 3 * taken

    def reserve(self) -> float:
        if self._awaits_first_code():
            return self._dense_cost
        codes = self.incumbent.codes
        final = self._verified == _identity(codes) and all(part.closed for part in codes.states)
        return self._cost * (_WRITING if final else 1)

    def _awaits_first_code(self) -> bool:
        """The uncoded plan is no quicker to check than a code, so no time is given to it yet."""
        best = self.incumbent
        return time.monotonic() < self._first_code_due and best.codes.length() == best.problem.size

    def standing(self) -> str:
        return (
            f"length {self.incumbent.codes.length():,}, at least {self.incumbent.bound().value:,}"
        )

    def gains_too_little(self, deadline: float) -> bool:
        """Whether checking the best code would pass the deadline, for a slightly shorter one."""
        best, late = self.incumbent, time.monotonic() + self._cost / _MARGIN > deadline
        if self._latest is None or not late or self._cost <= _SLOW:
            return False
        return best.codes.length() > max(best.bound().value, _WORTH * self._latest.length)

    def solution(self, hurry: bool = False) -> Solution:
        """The best code, verified. In a `hurry`, a large one is the last that was verified."""
        best, latest = self.incumbent, self._latest
        current = _identity(best.codes)
        if latest is None or (current != self._verified and not (hurry and self._cost > _SLOW)):
            latest = self._latest = _verified(best)
            self._verified = current
        elif not hurry and latest.cover is not None:
            latest = replace(latest, cover=best.cover())
        value, proof, *_ = bound = best.bound()
        if value > latest.length:
            raise InternalError(f"internal error: {proof} gave {value}, above a verified code")
        progress = self._meter.read(best.bounds.states, value)
        return replace(
            latest,
            lower_bound=value,
            proof=proof,
            all_codes=bound.all_codes,
            certified_lower_bound=best.certified,
            progress=progress,
        )


def _identity(codes: Division) -> object:
    """It changes whenever the code does."""
    return codes, codes.length(), codes.terms()


def _dense_cost(problem: Problem) -> float:
    """Roughly the seconds that a dense code takes to check and write, where one is likely."""
    if not problem.has_shared_needs:
        return 0.0
    listed = min(limits.MAX_DECODING_ENTRIES, problem.request_count * problem.size / 2)
    cost = 2.5e-7 * listed + 6e-6 * problem.request_count * (1 + problem.size / 5000)
    return min(cost, _MOST_DENSE_COST)


@collector_paused()
def _verified(best: Incumbent) -> Solution:
    draft = replace(best.template, instance=best.instance, cover=best.cover())
    one_sender = draft.model == TASK or best.cliques is not None
    return verified(best.instance, draft, best.code(), one_sender)
