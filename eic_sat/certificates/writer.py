"""Keep a run's certificate file up to date. The work is done in a worker, under the time limit."""

import os
import time
from collections.abc import Callable, Iterator
from dataclasses import replace

from eic_sat.base.atomic import is_stream
from eic_sat.certificates import file
from eic_sat.certificates.checker import certified_bound, witnessed
from eic_sat.certificates.maker import witnesses
from eic_sat.certificates.outline import Outline
from eic_sat.certificates.scope import Scope
from eic_sat.errors import InstanceError, TooLargeError, require
from eic_sat.problem.instance import Instance
from eic_sat.problem.solution import MESSAGES, Solution
from eic_sat.search.bounds.bound import Bound, strongest
from eic_sat.search.machinery.budget import Budget
from eic_sat.search.machinery.incumbent import Incumbent
from eic_sat.search.machinery.runner import Runner

_RECHECK_SHARE = 0.3  # of the time that is left
_GRACE_SECONDS, _GRACE_A_BLOCK = 1.5, 3e-5  # after Ctrl-C


class CertificateWriter:
    """`instance` is the one that was given, before any split."""

    def __init__(self, path: str | os.PathLike[str], instance: Instance, best: Incumbent) -> None:
        self.path, self.instance, self.best = path, instance, best
        self._unsaved: tuple[int, str] | None = None

    def reuse(self, runner: Runner) -> None:
        """Take the bound of the certificate that is already there, if it checks."""
        if file.is_stored(self.path):
            given = self.instance, self.path, self.best.template
            found = runner.share(_RECHECK_SHARE).call(False, _recheck, *given)
            if isinstance(found, int):
                return self._record(found)
            reason = found or "there was no time to check it"
            runner.warn(f"the stored certificate is not used: {reason}")

    def certify(self, runner: Runner, interrupted: bool) -> None:
        """Write ever stronger certificates, up to the bound that the search proved.

        After Ctrl-C, a run that has none gets one that needs no search.
        """
        best, target, warn = self.best, self.best.bound().value, runner.warn
        if best.certified is not None and (interrupted or best.certified >= target):
            return
        if interrupted:
            end = time.monotonic() + _GRACE_SECONDS + _GRACE_A_BLOCK * best.problem.size
            runner = replace(runner, budget=Budget(end), chores=())

        def take(found: tuple[int, str] | str) -> None:
            if isinstance(found, str):
                warn(f"the certificate would not fit: {found}")
            elif best.certified is None or found[0] > best.certified:
                self._unsaved = found
                if not is_stream(self.path):  # a stream gets only the last
                    self._save(warn=lambda _: None)

        claim = best.template, target, Outline.of(best), not interrupted
        try:
            runner.stream(False, take, _certificates, self.instance, *claim)
        finally:
            self._save(warn)
        if self._unsaved is None and best.certified is None:
            warn("no certificate was written: there was no time to make one")
        elif self._unsaved is None and (best.certified or 0) < target:
            warn(f"the certificate establishes only {best.certified}; the search proved {target}")

    def _save(self, warn: Callable[[str], None]) -> None:
        if self._unsaved is not None and file.save(self.path, self._unsaved[1], warn):
            self._record(self._unsaved[0])
            self._unsaved = None

    def _record(self, bound: int) -> None:
        self.best.certified = bound
        self.best.floor = strongest(self.best.floor, Bound(bound, "the certificate"))


def _recheck(instance: Instance, path: str, wanted: Solution) -> int | str:
    try:
        return certified_bound(instance, path, wanted.model, wanted.split, field_size=wanted.field)
    except (file.Rejected, InstanceError) as error:
        return str(error)


def certificate_text(
    instance: Instance, model: str, split: int, bound: int, witness: object, field: int = 2
) -> str:
    """The file, once all but its DRAT proofs has been checked."""
    content = file.envelope(instance, model, MESSAGES, bound, witness, split=split, field=field)
    shown = witnessed(instance, content, model, split, refuter=lambda formula, proof: None)
    require(shown >= bound, "the checker confirms what the certificate's maker claims")
    return file.sealed({**content, "lower_bound": shown})


def _certificates(
    instance: Instance, wanted: Solution, target: int, outline: Outline, search: bool
) -> Iterator[tuple[int, str] | str]:
    """Each bound with its file, and at last the reason why the next one is too large, if it is."""
    model, split, field = wanted.model, wanted.split, wanted.field
    try:
        scope = Scope.of(instance.split(split), field)
        for bound, witness in witnesses(scope, model, target, outline, search):
            yield bound, certificate_text(instance, model, split, bound, witness, field)
    except TooLargeError as error:
        yield str(error)
