"""The one way through a run: check, resume, search, certify, and give a result even on Ctrl-C."""

from __future__ import annotations

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import replace
from math import inf
from typing import Any, Generic, TypeVar

from eic_sat.errors import InstanceError
from eic_sat.formats.objects import InstanceLike, as_instance, as_solution
from eic_sat.problem.instance import Instance
from eic_sat.problem.rate import Rate
from eic_sat.problem.remarks import remarks_on
from eic_sat.problem.solution import Solution
from eic_sat.runs.options import Options
from eic_sat.search.machinery.budget import Budget
from eic_sat.search.machinery.reporter import Reporter
from eic_sat.search.machinery.runner import Runner
from eic_sat.search.strategies.portfolio import explore

R = TypeVar("R", Solution, Rate)
HELD_BACK = "the time limit held the search back; a longer one may give a shorter code"
_MOST_TYPED = 2000  # blocks
_IGNORED = "sizes and costs are ignored when counting messages; solve can minimize bytes or peak"


class Run(ABC, Generic[R]):
    """One kind of run. Setting it up checks the instance, and `result` works from then on."""

    reporter: Reporter[Any] | None = None
    weighs = False  # it has a use for sizes and costs

    def __init__(
        self,
        instance: Instance,
        options: Options,
        runner: Runner,
        listener: Callable[[R], None] | None,
    ) -> None:
        self.instance, self.options = instance, options
        self.listener: Callable[[R], None] | None = listener
        self.set_up(runner)

    @abstractmethod
    def set_up(self, runner: Runner) -> None: ...

    def resume(self, stored: Solution, runner: Runner) -> None:
        """Start from a stored solution, and from the certificate that is there if it checks."""
        raise InstanceError(f"{self.options.method} cannot resume")

    @abstractmethod
    def search(self, runner: Runner) -> None:
        """Work until the result is proved, or only the time to finish it is left."""

    def certify(self, runner: Runner, interrupted: bool) -> None:
        """Write the certificate. After Ctrl-C, write only what is at hand."""
        raise InstanceError(f"{self.options.method} writes no certificate")

    @abstractmethod
    def result(self, runner: Runner, hurry: bool) -> R:
        """The best so far, verified. In a `hurry`, it may be the last that was verified."""


def carry_out(
    kind: Callable[[Instance, Options, Runner, Callable[[R], None] | None], Run[R]],
    given: InstanceLike,
    options: Options,
    listener: Callable[[R], None] | None,
    progress: bool = False,
    start: float | None = None,
) -> R:
    """The result. After Ctrl-C it is raised with `Interrupted`. The time counts from `start`."""
    if progress:
        from eic_sat.runs.progress import SearchStanding, shown

        standing = SearchStanding(options.seconds)

        def heard(found: R) -> None:
            standing.found = found
            if listener is not None:
                listener(found)

        with shown(standing.read):
            return carry_out(kind, given, options, heard)
    start = time.monotonic() if start is None else start
    instance = as_instance(given)
    options.require_fitting(instance)
    runner = Runner(
        explore,
        Budget(start + options.seconds),
        options.seed,
        options.jobs,
        inf if options.method == "exact" else options.seconds,
        exact=options.method == "exact",
        lasting=options.checkpoint is not None or options.scheduler is not None,
        scheduler=options.scheduler,
    )
    for remark in _remarks(instance, instance is given):
        runner.warn(remark)
    run = kind(instance, options, runner, listener)
    if not run.weighs and (instance.sizes or instance.costs):
        runner.warn(_IGNORED)
    if (reporter := run.reporter) is not None:
        runner = runner.watched_by(reporter)
        runner.statistics.standing = lambda: reporter.best.describe()
    try:
        _work(run, runner)
        result, interrupted = run.result(runner, runner.budget.is_over()), False
    except KeyboardInterrupt:
        if options.certificate is not None:
            run.certify(runner, interrupted=True)
        result, interrupted = run.result(runner, hurry=True), True
    stats, warnings = runner.statistics.rows(), tuple(runner.warnings)
    result = replace(result, warnings=warnings, seconds=time.monotonic() - start, stats=stats)
    if interrupted:
        raise (
            Interrupted(result.solution, result)
            if isinstance(result, Rate)
            else Interrupted(result)
        )
    return result


def _remarks(instance: Instance, given: bool) -> Sequence[str]:
    """Whoever loaded the instance has had its remarks. One that was typed in has had none."""
    if not given:
        return instance.warnings
    return () if instance.is_read or len(instance.blocks) > _MOST_TYPED else remarks_on(instance)


def _work(run: Run[R], runner: Runner) -> None:
    options = run.options
    if options.resume is not None:
        run.resume(as_solution(options.resume), runner)
    with ExitStack() as stack:
        if options.scheduler is not None:
            from eic_sat.search.engines.cluster import connect

            # This connection only watches. The process that proves has one of its own.
            stack.enter_context(connect(options.scheduler, runner.warn))
        run.search(runner)
    if options.certificate is not None:
        run.certify(runner, interrupted=False)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a long call. It carries what had been found by then.

    Attributes:
        solution: The best solution. After `compare` and `sweep` it is None.
        rate: After `rate`, the bracket so far.
        study: After `compare`, the study with its finished rows.
        sweep: After `sweep`, the same. The other rows have the status "unsolved".
    """

    solution: Solution

    def __init__(
        self, solution: Any, rate: Rate | None = None, study: Any = None, sweep: Any = None
    ) -> None:
        super().__init__()
        self.solution, self.rate, self.study, self.sweep = solution, rate, study, sweep

    def __reduce__(self) -> tuple[Any, ...]:
        return Interrupted, (self.solution, self.rate, self.study, self.sweep)
