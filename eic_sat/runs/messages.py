"""A run for the fewest messages, by any method."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from eic_sat.check.solutions import code_problems
from eic_sat.errors import InstanceError
from eic_sat.problem.argument import Argument, Lines
from eic_sat.problem.code import Code
from eic_sat.problem.solution import Solution
from eic_sat.runs.life_cycle import HELD_BACK, Run
from eic_sat.search import tuning
from eic_sat.search.machinery.incumbent import Incumbent
from eic_sat.search.machinery.reporter import Reporter
from eic_sat.search.machinery.runner import Runner
from eic_sat.search.machinery.state import HURRIED
from eic_sat.search.methods import FRACTIONAL_COVER
from eic_sat.search.methods.drivers import run_method

if TYPE_CHECKING:
    from eic_sat.runs.certifying import Certifier
    from eic_sat.search.machinery.checkpoint import Checkpoint


class MessageRun(Run[Solution]):
    def set_up(self, runner: Runner) -> None:
        template = replace(self.options.template, coded=self.instance.coded)
        best = Incumbent(self.instance.split(self.options.split), template, self.options.seconds)
        best.enough = self.options.enough
        self.reporter = self._reporter = Reporter(best, self.listener, runner.budget.deadline)
        self._start: Code | None = None

    def resume(self, stored: Solution, runner: Runner) -> None:
        best, wanted = self._reporter.best, self.options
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
            self._certifier.reuse(runner)

    def search(self, runner: Runner) -> None:
        if self.options.method == FRACTIONAL_COVER:
            from eic_sat.search.methods.fractional import fractional_cover

            return fractional_cover(self._reporter, runner, self.options.max_split)
        logs = self.options.certificate is not None
        own = self._certifier.leaving_time(runner) if logs else runner
        return run_method(self._reporter.best, own, self._start, self._checkpoint(), logs)

    def certify(self, runner: Runner, interrupted: bool) -> None:
        self._certifier.certify(runner, interrupted)

    def result(self, runner: Runner, hurry: bool) -> Solution:
        reporter, best = self._reporter, self._reporter.best
        solution = reporter.solution(hurry or reporter.is_too_late())
        states, over = best.codes.states, runner.budget.left() <= 0
        hurried = any(HURRIED in state.facts for state in states)
        untried = over and solution.length == best.problem.size and solution.method == "search"
        unchecked = over and best.codes.length() < tuning.Reporting.worth * solution.length
        if (hurried or untried or unchecked) and not solution.optimal:
            runner.warn(HELD_BACK)
        given = best.instance, solution.model, best.problem, best.bound()
        return replace(solution, _argument=Argument(partial(_lines, *given)))

    @cached_property
    def _certifier(self) -> Certifier:
        from eic_sat.runs.certifying import Certifier

        return Certifier(self.options.certificate or "", self.instance, self._reporter.best)

    def _checkpoint(self) -> Checkpoint | None:
        if self.options.checkpoint is None:
            return None
        from eic_sat.proofs.certificate import fingerprint
        from eic_sat.search.machinery.checkpoint import Checkpoint

        best = self._reporter.best
        return Checkpoint(
            self.options.checkpoint, fingerprint(self.instance), best.template, best.problem
        )


def _lines(*given: Any) -> Lines:
    from eic_sat.search.arguments import lines_for  # few runs are asked for their argument

    return lines_for(*given)
