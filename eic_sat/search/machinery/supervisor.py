"""Start workers on some states, pass their updates around, and replace those that die."""

import time
from collections.abc import Callable, Sequence
from math import inf

from eic_sat.base.process import free_memory, resident_memory, usable_cores
from eic_sat.search import tuning
from eic_sat.search.engines.process import Child, Children, Ended
from eic_sat.search.machinery.context import Context
from eic_sat.search.machinery.cube_facts import CubeFact
from eic_sat.search.machinery.state import SearchState, Unprovable, Worker
from eic_sat.search.machinery.worker import Post, Report, overheard, work
from eic_sat.search.steps import Steps

_GIVEN_UP = "a worker failed again and again, and was given up"


class Supervisor:
    """Until its `own` steps end, this process stands in for the first worker."""

    def __init__(self, runner: Context, states: Sequence[SearchState], own: Steps[None] | None):
        self._runner, self._states, self._own = runner, states, own
        self._children, tuned = Children(), tuning.Memory
        entries = sum(state.problem.entry_count for state in states)
        self._memory, least = tuned.share * free_memory(), tuned.least + tuned.an_entry * entries
        self._count = int(max(1, min(runner.jobs or usable_cores(), self._memory / least)))
        if self._count < (runner.jobs or 0):
            runner.warn(f"there is memory for only {self._count} of the {runner.jobs} jobs")
        self._room = max(tuned.least / 2, self._memory / self._count - least / 2)
        self._stood_in = own is not None and self._count > 1
        self._workers: dict[Child, Worker] = {}
        self._reported: dict[Child, dict[str, float]] = {}  # the seconds that are counted already
        for state in states:
            state.statistics = runner.statistics

    def work_while(self, unfinished: Callable[[], bool]) -> None:
        runner, children, tuned = self._runner, self._children, tuning.Runner
        budget, chores_due = runner.budget, 0.0
        with children, overheard(self._states, self._relay):
            for number in range(self._own is not None, self._count):
                self._start(number, runner.seed)
            while (self._workers or self._own) and unfinished() and not budget.is_over():
                if arrived := children.next(0):  # news comes first, even in the reserved time
                    self._receive(*arrived)
                elif self._own is None or time.monotonic() >= chores_due:
                    runner.do_chores()
                    self._keep_within_memory()
                    if budget.end == inf and any(state.unprovable for state in self._states):
                        budget = budget.share(seconds=tuned.unprovable_seconds)
                    left, chores_due = budget.left(), time.monotonic() + tuned.chore_seconds
                    waiting = min(left, tuned.waiting_seconds) * (self._own is None)
                    if arrived := children.next(max(0.0, waiting)):
                        self._receive(*arrived)
                    elif left <= 0:
                        return
                elif next(self._own, None) is None and unfinished():
                    self._own = None
                    self._start(0, runner.seed)

    def _start(self, number: int, seed: int) -> None:
        runner, copies = self._runner, [state.copy() for state in self._states]
        worker = Worker(
            seed,
            number,
            self._count,
            first_is_inline=self._stood_in,
            seconds=runner.seconds,
            room=self._room,
            lasting=runner.lasting,
            scheduler=runner.scheduler,
        )
        self._workers[self._children.start(work, runner.explore, copies, worker)] = worker

    def _keep_within_memory(self) -> None:
        """Past the limit, the largest worker starts again with less room."""
        used = {child: resident_memory(child.process.pid) for child in self._workers}
        if sum(used.values()) > self._memory and self._room > tuning.Memory.least / 8:
            worker = self._workers.pop(largest := max(used, key=used.__getitem__))
            largest.kill()
            self._room /= 2
            self._runner.warn("memory is short, so the search does less")
            self._start(worker.number, worker.seed)

    def _relay(self, post: Post, source: Child | None = None) -> None:
        if isinstance(post.update, CubeFact):  # only this process collects the logs
            post = post._replace(update=post.update._replace(log=None))
        for child in self._workers.keys() - {source}:
            child.send(post)

    def _receive(self, child: Child, message: Report | Ended) -> None:
        runner = self._runner
        if isinstance(message, Ended):
            if (worker := self._workers.pop(child, None)) is None:
                return  # it was stopped on purpose
            if runner.was_lost(message) and worker.seed < runner.seed + tuning.Runner.restarts:
                self._start(worker.number, worker.seed + 1)
            elif message.reason is not None:
                self._states[0].unprovable = _GIVEN_UP
            return
        for name, seconds in message.seconds.items():
            runner.statistics.spend(name, seconds - self._reported.get(child, {}).get(name, 0.0))
        self._reported[child] = message.seconds
        if (post := message.post) is not None and post.deliver(self._states):
            self._relay(post, child)
            if isinstance(post.update, Unprovable) and runner.scheduler is not None:
                runner.warn(post.update.reason)
