"""The one way through a run: check, resume, search, certify, and give a result even on Ctrl-C."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from typing import Generic, TypeVar

from eic_sat.errors import InstanceError
from eic_sat.formats.objects import InstanceLike, as_instance, as_solution
from eic_sat.problem.instance import Instance
from eic_sat.problem.rate import Rate
from eic_sat.problem.solution import CENTRALIZED, MESSAGES, Solution
from eic_sat.runs.options import Options
from eic_sat.search.machinery.budget import Budget
from eic_sat.search.machinery.runner import Runner, Watcher
from eic_sat.search.strategies.portfolio import explore

R = TypeVar("R", Solution, Rate)
_IGNORED = "sizes and costs are ignored when counting messages; minimize bytes or peak to use them"


class Run(ABC, Generic[R]):
    """One kind of run. Setting it up checks the instance, and `result` works from then on."""

    watcher: Watcher | None = None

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
        """Work until the result is proved, or only the time to certify it is left."""

    @abstractmethod
    def certify(self, runner: Runner, interrupted: bool) -> None:
        """Write the certificate. After Ctrl-C, take no more than a moment over it."""

    @abstractmethod
    def result(self, runner: Runner, hurry: bool) -> R:
        """The best so far, verified. In a `hurry`, it may be the last that was verified."""


def carry_out(
    kind: type[Run[R]],
    given: InstanceLike,
    options: Options,
    listener: Callable[[R], None] | None,
    progress: bool = False,
) -> tuple[R, bool]:
    """The result, and whether Ctrl-C ended the run."""
    if progress:
        from eic_sat.notebook.progress import SearchStanding, shown

        standing = SearchStanding(options.seconds)

        def heard(found: R) -> None:
            standing.found = found
            if listener is not None:
                listener(found)

        with shown(standing.read):
            return carry_out(kind, given, options, heard)
    start = time.monotonic()
    instance = as_instance(given)
    if options.model != CENTRALIZED:
        instance.require_sendable()
    runner = Runner(
        explore,
        Budget(start + options.seconds),
        options.seed,
        options.jobs,
        exact=options.method == "exact",
        lasting=options.checkpoint is not None or options.scheduler is not None,
        scheduler=options.scheduler,
    )
    for remark in () if instance is given else instance.warnings:
        runner.warn(remark)
    if options.objective == MESSAGES and (instance.sizes or instance.costs):
        runner.warn(_IGNORED)
    run = kind(instance, options, runner, listener)
    if run.watcher is not None:
        runner = runner.watched_by(run.watcher)
        runner.statistics.standing = run.watcher.standing
    try:
        _work(run, runner)
        result, interrupted = run.result(runner, runner.budget.is_over()), False
    except KeyboardInterrupt:
        if options.certificate is not None:
            run.certify(runner, interrupted=True)
        result, interrupted = run.result(runner, hurry=True), True
    stats, warnings = runner.statistics.rows(), tuple(runner.warnings)
    return replace(
        result, warnings=warnings, seconds=time.monotonic() - start, stats=stats
    ), interrupted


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
