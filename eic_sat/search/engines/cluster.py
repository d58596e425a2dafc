"""A connection to a Dask cluster that runs any function of eic-sat."""

import contextlib
import logging
import pickle
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from functools import cache
from typing import Any

from eic_sat.base.labels import printable, quoted
from eic_sat.errors import InstanceError
from eic_sat.version import __version__

_CONNECT_SECONDS = 5
_CLOSE_SECONDS = 0.5
_WATCH_SECONDS = 1
_until_exit = contextlib.ExitStack()


class Cluster:
    """`threads` counts the threads of running workers. Dask moves the calls of a dead worker."""

    def __init__(self, client: Any, address: str) -> None:
        self.threads = 0
        self._client, self._address = client, address

    def submit(self, function: Callable[[Any], object], argument: object) -> Any:
        """The future of a call. Dask cancels it when no reference to it is left."""
        call = pickle.dumps((function, argument))  # or Dask would search every list for futures
        try:
            return self._client.submit(run_call, call, __version__, pure=False)
        except Exception as error:
            raise self.failure(error) from error

    def watch(self, closed: threading.Event, remark: Callable[[str], None]) -> None:
        """Follow the size of the cluster as workers come and go."""
        before = None
        while not closed.is_set():
            with contextlib.suppress(Exception):  # a lost scheduler shows in the futures
                workers = self._client.scheduler_info(n_workers=-1)["workers"].values()
                self.threads = sum(w["nthreads"] for w in workers if w["status"] != "paused")
                lack = (
                    "only workers that are paused for want of memory" if workers else "no workers"
                )
                if not self.threads and lack != before:
                    remark(f"the scheduler at {quoted(self._address)} has {lack}; waiting")
                before = None if self.threads else lack
            closed.wait(_WATCH_SECONDS)

    def is_loss(self, error: BaseException) -> bool:
        """Whether a call failed only because workers died under it."""
        from distributed import KilledWorker

        return isinstance(error, KilledWorker | CancelledError) and self._client.status == "running"

    def require_connected(self) -> None:
        if self._client.status != "running":
            raise self.failure(ConnectionError())

    def failure(self, error: BaseException) -> InstanceError:
        connected = self._client.status == "running"
        cause = _first_line(error) if connected else "the connection was lost"
        return InstanceError(
            f"the cluster at {quoted(self._address)} failed ({cause}); check that the scheduler "
            f"is running, and that it and every worker have eic-sat {__version__}"
        )


@contextlib.contextmanager
def connect(address: str, remark: Callable[[str], None]) -> Iterator[Cluster]:
    with _silenced():
        client = _client(address)
        cluster, closed = Cluster(client, address), threading.Event()
        threading.Thread(target=cluster.watch, args=(closed, remark), daemon=True).start()
        try:
            yield cluster
        finally:
            closed.set()
            with contextlib.suppress(Exception):
                client.close(timeout=_CLOSE_SECONDS)


@cache
def lasting_connection(address: str) -> Cluster:
    """One connection for all the work of a process that is killed when it is no longer needed."""
    return _until_exit.enter_context(connect(address, remark=lambda _: None))


@contextlib.contextmanager
def _silenced() -> Iterator[None]:
    """Dask logs a traceback for each failure that is reported here in one line."""
    with contextlib.suppress(ImportError):
        import distributed  # noqa: F401 - loading it sets the levels

    loggers = [logging.getLogger(name) for name in ("distributed", "distributed.client")]
    levels = [logger.level for logger in loggers]
    try:
        for logger in loggers:
            logger.setLevel(logging.CRITICAL + 1)
        yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)


def run_call(call: bytes, version: str) -> object:
    """What Dask runs on a worker."""
    if version != __version__:
        raise RuntimeError(f"a worker has eic-sat {__version__}")
    function, argument = pickle.loads(call)
    return function(argument)


def _client(address: str) -> Any:
    try:
        import distributed
    except ImportError as error:
        raise InstanceError(
            "--scheduler needs Dask, from the cluster extra: "
            'run pip install ".[cluster]" in a checkout of eic-sat'
        ) from error
    if not address.strip():
        raise InstanceError("--scheduler needs an address, such as tcp://127.0.0.1:8786")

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
