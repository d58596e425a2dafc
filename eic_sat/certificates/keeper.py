"""Keep a run's certificate file up to date. The work is done in a worker, under the time limit."""

import contextlib
import os
import time
from dataclasses import replace
from typing import TYPE_CHECKING

from eic_sat import limits
from eic_sat.bounds.quick import Bound
from eic_sat.certificates import file
from eic_sat.certificates.checker import certified_bound, witnessed
from eic_sat.certificates.maker import Summands, witnesses
from eic_sat.certificates.scope import Scope
from eic_sat.errors import InstanceError, TooLargeError, require
from eic_sat.formats.atomic import is_stream, require_writable, write_text
from eic_sat.instance import Instance
from eic_sat.search.runner import Runner
from eic_sat.search.tracker import Tracker

if TYPE_CHECKING:
    from eic_sat.engines.process import Link

_GRACE_SECONDS = 1.5


class Keeper:
    def __init__(self, path: str | os.PathLike[str], instance: Instance, tracker: Tracker) -> None:
        file.require_path(path)
        require_writable(path)
        self.path, self.instance, self.tracker = path, instance, tracker
        self.known: Bound | None = None

    def reuse(self, runner: Runner) -> None:
        """Take the bound of the certificate that is already there, if it checks."""
        if is_stream(self.path) or not os.path.isfile(self.path):
            return
        template = self.tracker.template
        found = runner.call(
            False, _recheck, self.instance, self.path, template.model, template.split
        )
        if isinstance(found, int):
            self._record(found)
        else:
            reason = found or "there was no time to check it"
            runner.warnings.append(f"the stored certificate is not used: {reason}")

    def salvage(self, runner: Runner) -> None:
        """After Ctrl-C, take a moment to certify what needs no search."""
        if self.known is None:
            grace = _GRACE_SECONDS + 2 * self.tracker.cost
            with contextlib.suppress(KeyboardInterrupt):
                deadline = time.monotonic() + grace
                self.certify(replace(runner, deadline=deadline, pulse=float), search=False)

    def certify(self, runner: Runner, search: bool = True) -> None:
        """Write ever stronger certificates, up to the bound that the search proved."""
        tracker, template = self.tracker, self.tracker.template
        proved = tracker.bound
        target = proved().value
        tracker.bound = lambda: max(proved(), self.known or proved(), key=lambda b: b.value)

        unsaved: list[tuple[int, str]] = []

        def save() -> None:
            for bound, text in unsaved:
                write_text(self.path, text)
                self._record(bound)
            unsaved.clear()

        def take(news: tuple[int, str] | str) -> None:
            if isinstance(news, str):
                runner.warnings.append(f"the certificate would not fit: {news}")
            elif self.known is None or news[0] > self.known.value:
                unsaved[:] = [news]
                if not is_stream(self.path):  # a stream gets only the last
                    with contextlib.suppress(InstanceError):  # it is tried again at the end
                        save()

        if self.known is None or self.known.value < target:
            names = [tracker.instance.blocks[block] for block in tracker.problem.origin]
            summands = tracker.parts.summands() if tracker.parts else []
            parts = [([names[block] for block in blocks], bound) for blocks, bound in summands]
            claim = template.model, template.split, target, parts, search
            try:
                runner.stream(take, _make, self.instance, *claim)
            finally:
                try:
                    save()
                except InstanceError as error:
                    runner.warnings.append(f"the certificate was not saved: {error}")
        if unsaved:
            return
        if self.known is None:
            runner.warnings.append("no certificate was written: there was no time to make one")
        elif self.known.value < target:
            runner.warnings.append(
                f"the certificate establishes only {self.known.value}; the search proved {target}"
            )

    def _record(self, bound: int) -> None:
        self.known = Bound(bound, "the certificate")
        self.tracker.template = replace(self.tracker.template, certified_lower_bound=bound)


def _recheck(instance: Instance, path: str, model: str, split: int) -> int | str:
    try:
        return certified_bound(instance, path, model, split)
    except (file.Rejected, InstanceError) as error:
        return str(error)


def certificate_text(
    instance: Instance, model: str, split: int, bound: int, witness: object
) -> str:
    """The file, once all but its DRAT proofs has been checked."""
    content = {
        "format": file.FORMAT,
        "instance": file.fingerprint(instance),
        "model": model,
        "split": split,
        "lower_bound": bound,
        "witness": witness,
    }
    shown = witnessed(instance, content, model, split, refuter=lambda formula, proof: None)
    require(shown >= bound, "the checker confirms what the certificate's maker claims")
    text = file.sealed({**content, "lower_bound": shown})
    limits.require_at_most(len(text), limits.MAX_FILE_BYTES, "bytes in a certificate")
    return text


def _make(
    link: "Link",
    instance: Instance,
    model: str,
    split: int,
    target: int,
    parts: Summands,
    search: bool,
) -> None:
    try:
        for bound, witness in witnesses(
            Scope.of(instance.split(split)), model, target, parts, search
        ):
            link.send((bound, certificate_text(instance, model, split, bound, witness)))
    except TooLargeError as error:
        link.send(str(error))
