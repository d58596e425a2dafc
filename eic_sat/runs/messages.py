"""A run for the fewest messages, by any method."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from eic_sat.check.solutions import code_problems
from eic_sat.errors import InstanceError
from eic_sat.problem.code import Code
from eic_sat.problem.solution import Solution
from eic_sat.runs.life_cycle import Run
from eic_sat.search.machinery.reporter import Reporter
from eic_sat.search.machinery.runner import Runner
from eic_sat.search.methods import FRACTIONAL_COVER
from eic_sat.search.methods.drivers import run_method

if TYPE_CHECKING:
    from eic_sat.certificates.writer import CertificateWriter
    from eic_sat.search.machinery.checkpoint import Checkpoint

_SEARCH_SHARE = 0.6  # of the time, when the bound must be proved again for a certificate


class MessageRun(Run[Solution]):
    def set_up(self, runner: Runner) -> None:
        split = self.instance.split(self.options.split)
        self.watcher = self._reporter = Reporter(split, self.options.template, self.listener)
        self._start: Code | None = None

    def resume(self, stored: Solution, runner: Runner) -> None:
        best, wanted = self._reporter.incumbent, self.options
        if stored.weighted and stored.parts:
            raise InstanceError(
                f"cannot resume: its blocks are cut to minimize {stored.objective}, not messages"
            )
        if stored.split != wanted.split:
            raise InstanceError(f"cannot resume: its split is {stored.split}, not {wanted.split}")
        if wanted.field not in (stored.field, stored.field**2, stored.field**3):
            raise InstanceError(
                f"cannot resume: it is over GF({stored.field}), "
                f"which is not within GF({wanted.field})"
            )
        if problems := code_problems(best.instance, wanted.model, stored.messages, wanted.field):
            raise InstanceError(f"cannot resume in the {wanted.model} model: {problems[0]}")
        self._start = best.numbered(stored.messages)
        if wanted.certificate is not None:
            self._writer.reuse(runner)

    def search(self, runner: Runner) -> None:
        if self.options.method == FRACTIONAL_COVER:
            from eic_sat.search.methods.fractional import fractional_cover

            return fractional_cover(self._reporter, runner, self.options.max_split)
        own = runner if self.options.certificate is None else runner.share(_SEARCH_SHARE)
        return run_method(self._reporter.incumbent, own, self._start, self._checkpoint())

    def certify(self, runner: Runner, interrupted: bool) -> None:
        self._writer.certify(runner, interrupted)

    def result(self, runner: Runner, hurry: bool) -> Solution:
        reporter = self._reporter
        return reporter.solution(hurry or reporter.gains_too_little(runner.budget.deadline))

    @cached_property
    def _writer(self) -> CertificateWriter:
        from eic_sat.certificates.writer import CertificateWriter

        return CertificateWriter(
            self.options.certificate or "", self.instance, self._reporter.incumbent
        )

    def _checkpoint(self) -> Checkpoint | None:
        if self.options.checkpoint is None:
            return None
        from eic_sat.certificates.file import fingerprint
        from eic_sat.search.machinery.checkpoint import Checkpoint

        best = self._reporter.incumbent
        return Checkpoint(
            self.options.checkpoint, fingerprint(self.instance), best.template, best.problem
        )
