"""Write the certificate of a run for the fewest messages, from the witnesses that it has."""

import os
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from math import inf

from eic_sat.base.atomic import is_stream
from eic_sat.errors import InstanceError, TooLargeError
from eic_sat.problem.instance import Instance
from eic_sat.problem.solution import MESSAGES, Solution
from eic_sat.proofs import certificate
from eic_sat.proofs.checking import certificate_text, certified_bound
from eic_sat.proofs.scope import Rejected, Scope
from eic_sat.proofs.witness import Bound, proved_elsewhere
from eic_sat.search import tuning
from eic_sat.search.machinery.incumbent import Incumbent
from eic_sat.search.machinery.runner import Runner
from eic_sat.search.machinery.state import SearchState


class Certifier:
    """`instance` is the one that was given, before any split."""

    def __init__(self, path: str | os.PathLike[str], instance: Instance, best: Incumbent) -> None:
        self.path, self.instance, self.best = path, instance, best
        self._scope = Scope.of(best.instance, best.template.model, best.problem)

    def reuse(self, runner: Runner) -> None:
        """Take the bound of the certificate that is already there, if it checks."""
        if certificate.is_stored(self.path):
            given = self.instance, self.path, self.best.template
            found = runner.share(tuning.Reporting.recheck_share).call(False, _recheck, *given)
            if isinstance(found, int):
                return self._record(found)
            reason = found or "there was no time to check it"
            runner.warn(f"the stored certificate is not used: {reason}")

    def leaving_time(self, runner: Runner) -> Runner:
        """A runner for the search. It holds time back only while a refutation awaits its log."""
        budget = runner.budget
        if budget.end == inf:
            return runner
        logging = tuning.Reporting.logging_share * budget.left()
        return replace(
            runner,
            budget=replace(budget, reserve=lambda: budget.reserve() + logging * self._is_short()),
        )

    def certify(self, runner: Runner, interrupted: bool) -> None:
        """Write what is at hand, and then ever stronger certificates as refutations are logged."""
        best, due = self.best, 0.0
        states = [state for state in best.bounds.states if state.complete.value < state.lower]

        def take(found: tuple[int, Bound] | str) -> None:
            if isinstance(found, str):
                return runner.warn(f"the certificate would not fit: {found}")
            states[found[0]].take(found[1])
            write_if_due()

        def write_if_due() -> None:
            nonlocal due
            if (now := time.monotonic()) >= due and not is_stream(
                self.path
            ):  # a stream gets the last
                self._write(lambda _: None)
                due = now + 5 * (time.monotonic() - now)

        write_if_due()
        if not interrupted and self._is_short():
            scopes = dict(zip(best.bounds.states, best.bounds.scopes(self._scope), strict=True))
            open_parts = [(scopes[state], state.copy()) for state in states]
            runner.stream(False, take, _completed, open_parts)
        target = best.standing()[1]
        if self._write(runner.warn) and (best.certified or 0) < target:
            runner.warn(
                f"the certificate establishes only {best.certified}; the search proved {target}"
            )

    def _is_short(self) -> bool:
        """Whether the bound is greater than any that can be written."""
        best = self.best
        missing = sum([state.lower - state.complete.value for state in best.bounds.states])
        least = best.bounds.least()
        return missing > 0 and least > max(best.floor.value, best.certified or 0)

    def _write(self, warn: Callable[[str], None]) -> bool:
        """Write the greatest complete bound, unless that is done. Say whether it is on file."""
        best, bound = self.best, self.best.complete_bound()
        if best.certified is not None and best.certified >= bound.value:
            return True
        witness, least, wanted = bound.witness, bound.value, best.template
        try:
            shown, text = certificate_text(
                self.instance,
                self._scope,
                MESSAGES,
                witness,
                least,
                split=wanted.split,
                field=wanted.field,
            )
        except TooLargeError as error:
            warn(f"the certificate would not fit: {error}")
            return False
        if saved := certificate.save(self.path, text, warn):
            self._record(int(shown))
        return saved

    def _record(self, bound: int) -> None:
        best = self.best
        best.certified = bound
        if bound > best.standing()[1]:
            best.floor = proved_elsewhere(bound, "the certificate")


def _recheck(instance: Instance, path: str, wanted: Solution) -> int | str:
    try:
        content = certificate.read(path)
        return certified_bound(instance, content, wanted.model, wanted.split, wanted.field)
    except (Rejected, InstanceError) as error:
        return str(error)


def _completed(parts: Sequence[tuple[Scope, SearchState]]) -> Iterator[tuple[int, Bound] | str]:
    """Each part's position with its complete bounds, or the reason why the next is too large."""
    from eic_sat.search.completion import completed

    for position in sorted(range(len(parts)), key=lambda place: parts[place][1].problem.size):
        try:
            yield from ((position, bound) for bound in completed(*parts[position]))
        except TooLargeError as error:
            yield str(error)
