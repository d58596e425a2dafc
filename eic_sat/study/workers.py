"""Compute the rows of a batch of instances, in a local process or on a cluster.

Quick instances travel in large batches. A worker stops at the first row after `_MOST_SECONDS`,
and what is left is dealt out again, so slow instances spread over the workers.
"""

import pickle
import queue
import threading
import time
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from eic_sat.search.engines.process import Child, Children, Ended, Link
from eic_sat.search.engines.spare import Spare
from eic_sat.study.bench import Bench
from eic_sat.study.design import Design, Step
from eic_sat.study.rows import Result

if TYPE_CHECKING:
    from eic_sat.search.engines.cluster import Cluster

_MOST_SECONDS = 0.5
_BATCHES_A_THREAD = 2  # one waits at a cluster's worker, which hides the round trip
_benches = Spare(Bench.close)  # on a Dask worker


class Batch(NamedTuple):
    """By position in the input: a pickled instance, the steps to run and the results so far."""

    number: int
    design: Design
    jobs: dict[int, tuple[bytes, list[Step], list[Result]]]


class Report(NamedTuple):
    """A result for each finished step. The worker is free, unless it is `busy_with` a job."""

    batch: int
    results: Sequence[tuple[int, Result | None]]
    seconds: float
    busy_with: int | None


class WorkerDied(NamedTuple):
    batch: int
    cause: str


class BatchRunner:
    """Works through a batch until it is done, or its time is up, or it has been reported on."""

    def __init__(self, batch: Batch) -> None:
        self._batch = batch
        self._start = time.monotonic()
        self._lock = threading.Lock()
        self._results: list[tuple[int, Result | None]] = []
        self._current = next(iter(batch.jobs))
        self._handed_back = False

    def work(self, bench: Bench) -> None:
        for position, (pickled, steps, known) in self._batch.jobs.items():
            with self._lock:
                if self._handed_back and position != self._current:
                    return
                self._current = position
            for result in bench.measure(pickle.loads(pickled), steps, known, self._batch.design, 1):
                with self._lock:
                    self._results.append((position, result))
                if time.monotonic() - self._start > _MOST_SECONDS:
                    return

    def report(self, *, final: bool) -> Report:
        """Hand back the new results and every job not yet begun. Any thread may call this."""
        with self._lock:
            self._handed_back = True
            results, self._results = self._results, []
            seconds = time.monotonic() - self._start
            return Report(self._batch.number, results, seconds, None if final else self._current)


class LocalPool:
    """Up to `capacity` processes, started as they are needed and replaced when they die."""

    def __init__(self, children: Children, capacity: int) -> None:
        self.capacity = capacity
        self._children = children
        self._idle: list[Child] = []
        self._batch_of: dict[Child, int] = {}

    def submit(self, batch: Batch) -> None:
        child = self._idle.pop() if self._idle else self._children.start(_serve)
        self._batch_of[child] = batch.number
        child.send(batch)

    def next(self, timeout: float) -> Report | WorkerDied | None:
        if (arrival := self._children.next(timeout)) is None:
            return None
        child, message = arrival
        if isinstance(message, Ended):
            child.kill()
            if child in self._batch_of:
                return WorkerDied(self._batch_of.pop(child), message.reason or "it stopped")
            self._idle.remove(child)
            return None
        report: Report = message
        if report.busy_with is None:
            del self._batch_of[child]
            self._idle.append(child)
        return report


class ClusterPool:
    """The workers of a Dask cluster."""

    def __init__(self, cluster: "Cluster") -> None:
        self._cluster = cluster
        self._batch_of: dict[Any, int] = {}
        self._inbox: queue.SimpleQueue[tuple[Any, Report | BaseException]] = queue.SimpleQueue()

    @property
    def capacity(self) -> int:
        return max(1, _BATCHES_A_THREAD * self._cluster.threads)

    def submit(self, batch: Batch) -> None:
        future = self._cluster.submit(_run_batch, batch)
        self._batch_of[future] = batch.number
        future.add_done_callback(self._fetch)

    def next(self, timeout: float) -> Report | WorkerDied | None:
        from distributed import KilledWorker

        try:
            future, answer = self._inbox.get(timeout=timeout)
        except queue.Empty:
            return None
        number = self._batch_of.pop(future)
        if isinstance(answer, KilledWorker):
            return WorkerDied(number, "so did each one that Dask tried")
        if isinstance(answer, BaseException):
            raise self._cluster.failure(answer) from answer
        return answer

    def _fetch(self, future: Any) -> None:
        try:
            self._inbox.put((future, future.result()))
        except BaseException as error:  # a cancelled future may raise outside Exception
            self._inbox.put((future, error))


def _run_batch(batch: Batch) -> Report:
    runner, bench = BatchRunner(batch), _benches.take() or Bench()
    try:
        runner.work(bench)
    finally:
        _benches.put(bench)
    return runner.report(final=True)


def _serve(link: Link) -> None:
    def send_report(runner: BatchRunner, final: bool) -> None:
        link.send(runner.report(final=final))

    bench = Bench()  # its processes end with this one
    while True:
        runner = BatchRunner(link.receive())
        # A slow row must not hold up the rows before it, nor the instances after it.
        timer = threading.Timer(_MOST_SECONDS, send_report, (runner, False))
        timer.start()
        runner.work(bench)
        timer.cancel()
        timer.join()
        send_report(runner, final=True)
