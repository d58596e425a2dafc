"""A run for the fewest bytes, or the lightest peak."""

import time
from dataclasses import replace
from functools import partial

from eic_sat.base import amounts
from eic_sat.check.solutions import solution_problems
from eic_sat.errors import InstanceError, TooLargeError
from eic_sat.problem.argument import Argument, Lines
from eic_sat.problem.solution import CENTRALIZED, TASK, Solution
from eic_sat.proofs.scope import Rejected, Scope
from eic_sat.proofs.witness import explained
from eic_sat.runs.life_cycle import Run
from eic_sat.search.machinery.reporter import Reporter
from eic_sat.search.machinery.runner import Runner
from eic_sat.search.weighted.best_plan import BestPlan, numbered
from eic_sat.search.weighted.plan import with_best_senders
from eic_sat.search.weighted.search import minimize

ASSUMED_SIZE = 720_720  # bytes; it divides evenly into any number of parts up to 16


class WeightedRun(Run[Solution]):
    weighs = True

    def set_up(self, runner: Runner) -> None:
        instance, start = self.instance, time.monotonic()
        if self.options.model == CENTRALIZED and instance.costs:
            runner.warn("the server sends everything, so the nodes' costs are ignored")
        needed = [instance.blocks[block] for block in instance.numbered.needed_blocks()]
        sizes = instance.sizes_of(needed) if instance.sizes else dict.fromkeys(needed, ASSUMED_SIZE)
        if needed and not instance.sizes:
            runner.warn(
                f"no sizes are given, so every block is taken to have {ASSUMED_SIZE:,} bytes"
            )
        paying = () if self.options.model == CENTRALIZED else instance.senders
        for remark in amounts.remarks(instance.doubts, needed, paying):
            runner.warn(remark)
        template, deadline = replace(self.options.template, sizes=sizes), runner.budget.deadline
        self._best = BestPlan(instance, template, deadline)
        self.reporter = self._reporter = Reporter(self._best, self.listener)
        self._setting_up = time.monotonic() - start

    def resume(self, stored: Solution, runner: Runner) -> None:
        """Take a stored plan for these sizes, or a stored code on whole blocks, padded."""
        best, model = self._best, self.options.model
        if stored.split != 1:
            raise InstanceError(f"cannot resume: its split is {stored.split}, not 1")
        if stored.field != 2:
            raise InstanceError(f"cannot resume: it is over GF({stored.field}), not GF(2)")
        stored = replace(stored, model=model, decoding=None, value=None)
        problems = solution_problems(best.instance, stored)
        if stored.weighted and not best.template.sizes.items() <= stored.sizes.items():
            problems.append("the solution is for other sizes, and the instance gives none")
        if problems:
            raise InstanceError(f"cannot resume in the {model} model: {problems[0]}")
        start = numbered(stored, best.instance, best.names, best.weights.sizes)
        best.offer(with_best_senders(best.problem, best.weights, start, model == TASK), always=True)
        if (path := self.options.certificate) is not None:
            from eic_sat.proofs import certificate, checking

            try:
                if certificate.is_stored(path):
                    bound = checking.certified_value(
                        best.instance, certificate.read(path), best.template
                    )
                    best.certified = int(bound / best.weights.unit)
            except (Rejected, InstanceError) as error:
                runner.warn(f"the stored certificate is not used: {error}")

    def search(self, runner: Runner) -> None:
        """The bound is final long before the plan, and is certified as soon as it is."""
        best, certified = self._best, self.options.certificate is not None
        # Writing a certificate takes about as long as setting the run up did.
        own = replace(
            runner,
            budget=runner.budget.ending_by(runner.budget.deadline - certified * self._setting_up),
        )
        minimize(best, own, proved=partial(self.certify, runner, False))
        if runner.exact and best.score[0] > best.bound().value:
            runner.warn(
                f"no exact method is known for {self.options.objective}, "
                "so the search ended with the plan above its bound"
            )

    def certify(self, runner: Runner, interrupted: bool) -> None:
        best, path = self._best, self.options.certificate
        if path is None or (best.certified is not None and best.certified >= best.proof.value):
            return
        from eic_sat.proofs import certificate, checking

        scope = Scope.of(self.instance, self.options.model, best.problem)
        given = replace(scope, weights=best.weights), self.options.objective, best.proof.witness
        try:
            _, text = checking.certificate_text(self.instance, *given, best.proof.value)
        except TooLargeError as error:
            return runner.warn(f"the certificate would not fit: {error}")
        if certificate.save(path, text, runner.warn):
            best.certified = best.proof.value

    def result(self, runner: Runner, hurry: bool) -> Solution:
        instance, model, best = self.instance, self.options.model, self._best
        problem, weights, witness = best.problem, best.weights, best.proof.witness

        def lines(_: bool) -> Lines:
            return explained(witness, replace(Scope.of(instance, model, problem), weights=weights))

        return replace(self._reporter.solution(), _argument=Argument(lines))
