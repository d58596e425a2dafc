"""`solve` for the objectives bytes and peak."""

import os
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from eic_sat.errors import InstanceError, NotApplicableError
from eic_sat.formats.solution_data import solution_from_dict
from eic_sat.instance import Instance
from eic_sat.solution import CENTRALIZED, TASK, Solution
from eic_sat.solver.search.runner import Runner
from eic_sat.solver.weighted.naming import numbered
from eic_sat.solver.weighted.plan import Plan, with_best_senders
from eic_sat.solver.weighted.reporter import PlanReporter
from eic_sat.solver.weighted.search import minimize
from eic_sat.verifier.sizes import solution_problems

ASSUMED_SIZE = 720_720  # bytes; it divides evenly into any number of parts up to 16
_METHODS = "search", "exact", "uncoded"


class WeightedRun:
    """Setting one up checks all its input, and gives the plain transfer."""

    def __init__(
        self,
        instance: Instance,
        template: Solution,
        runner: Runner,
        listener: Callable[[Solution], None] | None,
    ) -> None:
        objective = template.objective
        if template.split != 1:
            raise NotApplicableError(
                f"minimizing {objective} cuts the blocks where it pays, so it takes no split"
            )
        if template.method not in _METHODS:
            raise NotApplicableError(
                f"{template.method} only counts messages; "
                f"to minimize {objective}, choose from {', '.join(_METHODS)}"
            )
        if template.model != CENTRALIZED:
            instance.require_sendable()
        elif instance.costs:
            runner.warnings.append("the server sends everything, so the nodes' costs are ignored")
        wanted = set().union(*instance.needs.values())
        needed = [block for block in instance.blocks if block in wanted]
        sizes = instance.sizes_of(needed) if instance.sizes else dict.fromkeys(needed, ASSUMED_SIZE)
        if needed and not instance.sizes:
            runner.warnings.append(
                f"no sizes are given, so every block is taken to have {ASSUMED_SIZE:,} bytes"
            )
        self.runner, start = runner, time.monotonic()
        self.best = PlanReporter(
            instance, replace(template, sizes=sizes), listener, runner.deadline
        )
        self._setting_up = time.monotonic() - start

    def search(
        self,
        certificate: str | os.PathLike[str] | None,
        resume: Solution | Mapping[str, Any] | None,
    ) -> None:
        best, runner = self.best, self.runner
        if resume is not None:
            start = self._resumed(resume)
            tasks = best.template.model == TASK
            best.offer(with_best_senders(best.problem, best.weights, start, tasks), always=True)
        if certificate is None:
            minimize(best, runner, proved=lambda: None)
        else:
            from eic_sat.certificates.weighted_writer import WeightedWriter

            writer = WeightedWriter(certificate, best, runner.warnings)
            if resume is not None:
                writer.reuse()
            # Writing a certificate takes about as long as setting the run up did.
            earlier = replace(runner, deadline=runner.deadline - self._setting_up)
            try:
                minimize(best, earlier, proved=writer.write)
            except KeyboardInterrupt:
                writer.write()
                raise
        if runner.exact and best.score[0] > best.bound().value:
            runner.warnings.append(
                f"no exact method is known for {best.template.objective}, "
                "so the search ended with the plan above its bound"
            )

    def _resumed(self, given: Solution | Mapping[str, Any]) -> Plan:
        """A stored plan for these sizes, or a stored code on whole blocks, padded."""
        best, model = self.best, self.best.template.model
        stored = given if isinstance(given, Solution) else solution_from_dict(given)
        if stored.split != 1:
            raise InstanceError(f"cannot resume: its split is {stored.split}, not 1")
        if stored.field != 2:
            raise InstanceError(f"cannot resume: it is over GF({stored.field}), not GF(2)")
        stored = replace(stored, model=model, decoding=None, value=None)
        problems = solution_problems(best.instance, stored)
        if (
            not problems
            and stored.weighted
            and not best.template.sizes.items() <= stored.sizes.items()
        ):
            problems = ["the solution is for other sizes, and the instance gives none"]
        if problems:
            raise InstanceError(f"cannot resume in the {model} model: {problems[0]}")
        return numbered(stored, best.instance.nodes, best.names, best.weights.sizes)
