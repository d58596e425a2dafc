"""Run a study: read the instances, deal them out, and pass on their rows in order."""

import contextlib
import itertools
import pickle
import threading
import time
from collections import OrderedDict, deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Protocol

from eic_sat.base.process import usable_cores
from eic_sat.errors import InstanceError
from eic_sat.problem.instance import Instance
from eic_sat.search.engines.cluster import connect
from eic_sat.search.engines.process import Children
from eic_sat.study.bench import Bench
from eic_sat.study.design import Design, Source, Step
from eic_sat.study.rows import ERROR, InstanceInfo, Outcome, Result, describe
from eic_sat.study.table import Table, open_table
from eic_sat.study.workers import Batch, ClusterPool, LocalPool, WorkerDied

_BATCH_SECONDS = 0.15
_LARGEST_BATCH = 500
_POLL_SECONDS = 0.02
READ_AHEAD_BYTES = 4 * 2**20
_BYTES_A_JOB = 2000  # besides its instance
_PATIENCE_SECONDS = 1.5  # a finished row waits at most twice this long for earlier ones
_MOST_WAITING = 5000  # instances that may wait in memory for an earlier one
_UNTRUSTED = "some task rows from eic-sat 0.1.0 may have too high a bound, and are computed again"


class Observer(Protocol):
    """Calls may come from different threads."""

    def outcome(self, outcome: Outcome) -> None: ...

    def remark(self, text: str) -> None: ...

    def status(self, text: str) -> None: ...


@dataclass
class Job:
    """An instance with the `steps` that remain, its `known` results, and those yet `unsaved`."""

    position: int
    info: InstanceInfo
    steps: list[Step]
    known: list[Result]
    unsaved: list[Result] = field(default_factory=list)
    pickled: bytes = b""  # the instance, for as long as a worker may need it
    kept: bytes = b""  # the same, for the outcome
    retrying: bool = False  # a worker died while holding it

    def record(self, result: Result | None) -> None:
        """Finish the next step; None when its method does not apply."""
        del self.steps[0]
        if result is not None:
            self.known.append(result)
            self.unsaved.append(result)
        if not self.steps:
            self.pickled = b""

    def fail(self, cause: str) -> None:
        self.record(Result(*self.steps[0], ERROR, note=cause))


def run_study(
    sources: Iterable[Source],
    design: Design,
    observer: Observer,
    *,
    csv: str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> None:
    """Give `observer` each instance's outcome, reusing the rows in `csv` and adding the rest.

    After Ctrl-C, every finished row has been saved and passed on.
    """
    cores = jobs or usable_cores()
    stream = iter(sources)
    head = list(itertools.islice(stream, 2))
    if not head:
        raise InstanceError("there are no instances in the input")
    lone = head[0].content if len(head) == 1 else None
    if isinstance(lone, InstanceError):
        raise lone
    with contextlib.ExitStack() as stack:
        pool = (
            LocalPool(stack.enter_context(Children()), cores)
            if scheduler is None
            else ClusterPool(stack.enter_context(connect(scheduler, observer.remark)))
        )
        table = None if csv is None else stack.enter_context(open_table(csv))
        output = OrderedOutput(design, table, observer.outcome)
        if lone is None or scheduler is not None:
            numbered = enumerate(itertools.chain(head, stream))
            Dispatcher(design, pool, output).run(
                _job(*n, design, table, observer) for n in numbered
            )
            return
        # A lone instance has all the cores for each of its rows.
        stack.callback(output.close)
        output.add(job := _job(0, head[0], design, table, observer))
        bench = stack.enter_context(contextlib.closing(Bench()))
        results = bench.measure(lone, job.steps[:], job.known, design, cores)
        while job.steps:
            model, method = job.steps[0]
            number = len(design.steps) - len(job.steps) + 1
            observer.status(f"row {number} of {len(design.steps)}: {method}, {model}")
            job.record(next(results))
            output.advance()


def _job(
    position: int, source: Source, design: Design, table: Table | None, observer: Observer
) -> Job:
    """Start from the rows that the table already has. A broken source fails every step."""
    info = describe(source, design)
    info, known, untrusted = table.resume(source, info, design) if table else (info, [], set())
    done = {result.step for result in known}
    job = Job(position, info, [step for step in design.steps if step not in done], known)
    if untrusted.intersection(job.steps):
        observer.remark(_UNTRUSTED)
    if isinstance(source.content, Instance):
        for warning in source.content.warnings:
            observer.remark(warning)
        job.pickled = pickle.dumps(source.content) if job.steps else b""
        if design.keeps_instances:
            job.kept = job.pickled or pickle.dumps(source.content)
    else:
        while job.steps:
            job.fail(str(source.content))
    return job


class OrderedOutput:
    """Saves rows and emits outcomes in input order, unless a slow instance holds up the rest."""

    def __init__(
        self, design: Design, table: Table | None, emit: Callable[[Outcome], None]
    ) -> None:
        self._design, self._table, self._emit = design, table, emit
        self._open: OrderedDict[int, Job] = OrderedDict()
        self._last_sweep, self._swept_up_to = time.monotonic(), -1

    def add(self, job: Job) -> None:
        self._open[job.position] = job

    def advance(self) -> None:
        """Pass on whatever is next in order, or has waited too long."""
        due, crowded = [], len(self._open) > _MOST_WAITING
        for job in self._open.values():
            due.append(job)
            if job.steps and not crowded:
                break
        self._save(due)
        self._release([job for job in due if not job.steps])
        if time.monotonic() - self._last_sweep > _PATIENCE_SECONDS:
            self._save(job for job in self._open.values() if job.position <= self._swept_up_to)
            self._last_sweep, self._swept_up_to = time.monotonic(), next(reversed(self._open), -1)

    def close(self) -> None:
        """Pass on everything, including what an interrupted instance has so far."""
        self._save(self._open.values())
        self._release([job for job in self._open.values() if job.known or not job.steps])

    def _save(self, jobs: Iterable[Job]) -> None:
        rows = []
        for job in jobs:
            rows += [(job.info, result) for result in job.unsaved]
            job.unsaved.clear()
        if rows and self._table is not None:
            self._table.append(rows)

    def _release(self, jobs: Iterable[Job]) -> None:
        for job in jobs:
            del self._open[job.position]
            found = {result.step: result.informed(job.known) for result in job.known}
            results = [found[step] for step in self._design.steps if step in found]
            self._emit(Outcome(job.info, results, job.position, job.kept))


class Dispatcher:
    """Deals jobs out to a pool in batches of the right size, and takes the results back."""

    def __init__(
        self, design: Design, pool: LocalPool | ClusterPool, output: OrderedOutput
    ) -> None:
        self._design, self._pool, self._output = design, pool, output
        self._unseen: deque[Job] = deque()
        self._bytes_read = self._bytes_seen = 0  # each has one writer, so they need no lock
        self._waiting: deque[Job] = deque()
        self._out: dict[int, dict[int, Job]] = {}
        self._numbers = itertools.count()
        self._size = 1
        self._reading, self._stopped, self._ended = True, False, threading.Event()
        self._failure: BaseException | None = None

    def run(self, jobs: Iterable[Job]) -> None:
        """This thread only reads, so a stalled input delays no row, and Ctrl-C tears none."""
        threading.Thread(target=self._work, daemon=True).start()
        try:
            for job in jobs:
                self._bytes_read += _BYTES_A_JOB + len(job.pickled)
                self._unseen.append(job)
                self._wait_while(lambda: self._bytes_read - self._bytes_seen > READ_AHEAD_BYTES)
                if self._ended.is_set():
                    break
            self._reading = False
            self._wait_while(lambda: True)
        finally:
            self._stopped = True
            self._ended.wait()
        if self._failure is not None:
            raise self._failure

    def _wait_while(self, condition: Callable[[], bool]) -> None:
        while condition() and not self._ended.wait(_POLL_SECONDS):
            pass  # on Windows, Ctrl-C is noticed only between waits

    def _work(self) -> None:
        try:
            with contextlib.closing(self._output):
                while self._reading or self._unseen or self._waiting or self._out:
                    if self._stopped:
                        break
                    self._collect(0 if self._deal() else _POLL_SECONDS)
                    self._output.advance()
                while self._stopped and self._collect(0):
                    pass
        except BaseException as error:
            self._failure = error
        finally:
            self._ended.set()

    def _deal(self) -> bool:
        """Give each free worker a batch. True when new jobs came in."""
        seen_before = self._bytes_seen
        for _ in range(self._pool.capacity - len(self._out)):
            if not self._waiting:
                for _ in range(min(len(self._unseen), _LARGEST_BATCH)):
                    self._output.add(job := self._unseen.popleft())
                    self._bytes_seen += _BYTES_A_JOB + len(job.pickled)
                    if job.steps:
                        self._waiting.append(job)
            if self._waiting:
                self._submit()
        return self._bytes_seen > seen_before

    def _submit(self) -> None:
        # A retry goes alone, a step at a time, so that a second death names the row at fault.
        jobs = [self._waiting.popleft()]
        size, steps = (1, 1) if jobs[0].retrying else (self._size, None)
        while len(jobs) < size and self._waiting and not self._waiting[0].retrying:
            jobs.append(self._waiting.popleft())
        number = next(self._numbers)
        self._out[number] = {job.position: job for job in jobs}
        work = {job.position: (job.pickled, job.steps[:steps], job.known[:]) for job in jobs}
        self._pool.submit(Batch(number, self._design, work))

    def _collect(self, timeout: float) -> bool:
        if (message := self._pool.next(timeout)) is None:
            return False
        jobs = self._out.pop(message.batch)
        if isinstance(message, WorkerDied):
            for job in jobs.values():
                if job.retrying and job.steps:
                    job.fail(f"its worker died, also on a retry: {message.cause}")
                job.retrying = True
        else:
            for position, result in message.results:
                jobs[position].record(result)
            finished = sum(not job.steps for job in jobs.values())
            fitting = int(finished * _BATCH_SECONDS / max(message.seconds, 1e-6))
            self._size = max(1, min(fitting, 2 * self._size, _LARGEST_BATCH))
            if message.busy_with is not None:
                self._out[message.batch] = {message.busy_with: jobs.pop(message.busy_with)}
        self._waiting.extendleft(job for job in reversed(jobs.values()) if job.steps)
        return True
