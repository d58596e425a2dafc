"""Workers on a Dask cluster."""

from __future__ import annotations

import contextlib
import functools
import logging
import pickle
import queue
import threading
from collections.abc import Callable, Iterator
from typing import Any

from eic_sat.errors import InstanceError
from eic_sat.labels import printable, quoted
from eic_sat.study.batches import Batch, Lost, Report, Shift
from eic_sat.version import __version__

_CONNECT_SECONDS = 5
_CLOSE_SECONDS = 0.5
_WATCH_SECONDS = 1
_BATCHES_A_THREAD = 2  # one waits at the worker, which hides the round trip


class ClusterPool:
    """Dask itself gives the batch of a dead worker to another."""

    def __init__(self, client: Any, address: str) -> None:
        self.capacity = 1
        self._client, self._address = client, address
        self._futures: dict[int, Any] = {}
        self._inbox: queue.SimpleQueue[tuple[int, Report | BaseException]] = queue.SimpleQueue()

    def submit(self, batch: Batch) -> None:
        try:
            # As bytes, since Dask would search every list in the batch for futures.
            future = self._client.submit(solve_batch, pickle.dumps(batch), __version__, pure=False)
        except Exception as error:
            raise self._failure(error) from error
        self._futures[batch.number] = future
        future.add_done_callback(functools.partial(self._collect, batch.number))

    def next(self, timeout: float) -> Report | Lost | None:
        from distributed import KilledWorker

        try:
            number, answer = self._inbox.get(timeout=timeout)
        except queue.Empty:
            return None
        del self._futures[number]
        if isinstance(answer, KilledWorker):
            return Lost(number, "so did each one that Dask tried")
        if isinstance(answer, BaseException):
            raise self._failure(answer) from answer
        return answer

    def watch(self, closed: threading.Event, remark: Callable[[str], None]) -> None:
        """Follow the size of the cluster as workers come and go."""
        before = None
        while not closed.is_set():
            with contextlib.suppress(Exception):  # a lost scheduler shows in the futures
                threads = sum(self._client.nthreads().values())
                self.capacity = max(1, _BATCHES_A_THREAD * threads)
                if threads == 0 and before != 0:
                    remark(f"the scheduler at {quoted(self._address)} has no workers; waiting")
                before = threads
            closed.wait(_WATCH_SECONDS)

    def _collect(self, number: int, future: Any) -> None:
        try:
            self._inbox.put((number, future.result()))
        except BaseException as error:  # a cancelled future may raise outside Exception
            self._inbox.put((number, error))

    def _failure(self, error: BaseException) -> InstanceError:
        connected = self._client.status == "running"
        cause = _first_line(error) if connected else "the connection was lost"
        return InstanceError(
            f"the cluster at {quoted(self._address)} failed ({cause}); check that the scheduler "
            f"is running, and that it and every worker have eic-sat {__version__}"
        )


@contextlib.contextmanager
def cluster_pool(address: str, remark: Callable[[str], None]) -> Iterator[ClusterPool]:
    client = _connect(address)
    pool, closed = ClusterPool(client, address), threading.Event()
    threading.Thread(target=pool.watch, args=(closed, remark), daemon=True).start()
    try:
        yield pool
    finally:
        closed.set()
        with contextlib.suppress(Exception):
            client.close(timeout=_CLOSE_SECONDS)


def solve_batch(batch: bytes, version: str) -> Report:
    """The task that runs on a worker."""
    if version != __version__:
        raise RuntimeError(f"a worker has eic-sat {__version__}")
    shift = Shift(pickle.loads(batch))
    shift.work()
    return shift.report(final=True)


def _connect(address: str) -> Any:
    try:
        import distributed
    except ImportError as error:
        raise InstanceError(
            "--scheduler needs Dask, from the cluster extra: "
            'run pip install ".[cluster]" in a checkout of eic-sat'
        ) from error
    if not address.strip():
        raise InstanceError("--scheduler needs an address, such as tcp://127.0.0.1:8786")
    # Dask logs a traceback for each failure that is reported here in one line.
    for name in ("distributed", "distributed.client"):
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)

    class Client(distributed.Client):
        def __del__(self) -> None:
            """Dask's own waits for an absent scheduler, long after Ctrl-C."""

    client: Any = Client
    try:
        return client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except Exception as error:
        raise InstanceError(
            f"cannot reach a Dask scheduler at {quoted(address)} ({_first_line(error)}); "
            "start one with: dask scheduler"
        ) from error


def _first_line(error: BaseException) -> str:
    return printable(str(error).partition("\n")[0][:200] or type(error).__name__)
