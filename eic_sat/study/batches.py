"""The unit of work that goes to a worker, here or on a cluster.

Quick instances travel in large batches. A worker stops at the first row after `SHIFT_SECONDS`,
and what is left is dealt out again, so slow instances spread over the workers.
"""

import pickle
import threading
import time
from collections.abc import Sequence
from typing import NamedTuple, Protocol

from eic_sat.study.measure import measure
from eic_sat.study.plan import Plan, Step
from eic_sat.study.rows import Result

SHIFT_SECONDS = 0.5


class Job(NamedTuple):
    case: int
    pickled: bytes
    steps: Sequence[Step]
    known: Sequence[Result]


class Batch(NamedTuple):
    number: int
    plan: Plan
    jobs: Sequence[Job]


class Report(NamedTuple):
    """A result for each finished step. The worker is free, unless it is `busy_with` a case."""

    batch: int
    results: Sequence[tuple[int, Result | None]]
    seconds: float
    busy_with: int | None


class Lost(NamedTuple):
    """The worker died."""

    batch: int
    cause: str


class Pool(Protocol):
    @property
    def capacity(self) -> int:
        """How many batches may be out at once."""

    def submit(self, batch: Batch) -> None: ...

    def next(self, timeout: float) -> Report | Lost | None: ...


class Shift:
    """One worker's turn at a batch."""

    def __init__(self, batch: Batch) -> None:
        self._batch = batch
        self._start = time.monotonic()
        self._lock = threading.Lock()
        self._results: list[tuple[int, Result | None]] = []
        self._current = batch.jobs[0].case
        self._handed_back = False

    def work(self) -> None:
        for job in self._batch.jobs:
            if not (self._begin(job) and self._finish_in_time(job)):
                break

    def report(self, *, final: bool) -> Report:
        """Hand back the new results and every job not yet begun. Any thread may call this."""
        with self._lock:
            self._handed_back = True
            results, self._results = self._results, []
            seconds = time.monotonic() - self._start
            return Report(self._batch.number, results, seconds, None if final else self._current)

    def _begin(self, job: Job) -> bool:
        with self._lock:
            if not self._handed_back:
                self._current = job.case
            return self._current == job.case

    def _finish_in_time(self, job: Job) -> bool:
        instance = pickle.loads(job.pickled)
        for result in measure(instance, job.steps, job.known, self._batch.plan, cores=1):
            with self._lock:
                self._results.append((job.case, result))
            if time.monotonic() - self._start > SHIFT_SECONDS:
                return False
        return True
