"""Worker processes that can be killed at once and never outlive their parent.

multiprocessing is not used: it forks, which is unsafe beside threads, or imports the caller's
main module again, which needs a `__main__` guard.
"""

from __future__ import annotations

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import IO, Any

_BOOT = (
    "import signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); sys.path[:] = sys.argv[1:];"
    "from eic_sat.engines.process import serve; serve()"
)
_PR_SET_PDEATHSIG = 1
_WAKE_SECONDS = 0.2  # on Windows, Ctrl-C is noticed only between waits


@dataclass(frozen=True)
class Ended:
    """A child's last message. `reason` is None when its work returned normally."""

    reason: str | None


def usable_cores() -> int:
    """How many cores this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Child:
    """The parent's end of one worker. Threads do the piping, so that no call here blocks."""

    def __init__(self, inbox: queue.SimpleQueue[tuple[Child, Any]]) -> None:
        home = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _BOOT, *map(str, sys.path), home],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
        )
        self._outbox: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        threading.Thread(target=self._read, args=(self.process.stdout, inbox), daemon=True).start()
        threading.Thread(target=self._write, args=(self.process.stdin,), daemon=True).start()

    def send(self, message: object) -> None:
        self._outbox.put(pickle.dumps(message))

    def kill(self) -> None:
        self.process.kill()
        self._outbox.put(None)
        self.process.wait()

    def _write(self, pipe: IO[bytes]) -> None:
        with contextlib.suppress(OSError), pipe:
            while (data := self._outbox.get()) is not None:
                pipe.write(data)
                pipe.flush()

    def _read(self, pipe: IO[bytes], inbox: queue.SimpleQueue[tuple[Child, Any]]) -> None:
        with pipe:
            try:
                while not isinstance(message := pickle.load(pipe), Ended):
                    inbox.put((self, message))
            except Exception:  # a pickle that is cut short can raise nearly anything
                with contextlib.suppress(subprocess.TimeoutExpired):
                    self.process.wait(1)
                self.process.kill()
                status = self.process.wait()
                cause = f"signal {-status}" if status < 0 else f"exit status {status}"
                message = Ended(f"it ended with {cause}")
        self._outbox.put(None)
        inbox.put((self, message))


class Children:
    """Workers that are all killed when the `with` block ends. Use it from one thread."""

    def __init__(self) -> None:
        self._children: list[Child] = []
        self._inbox: queue.SimpleQueue[tuple[Child, Any]] = queue.SimpleQueue()

    def __enter__(self) -> Children:
        return self

    def __exit__(self, *_: object) -> None:
        for child in self._children:
            child.process.kill()
        for child in self._children:
            child.kill()

    def start(self, target: Callable[..., object], *arguments: object) -> Child:
        """Run `target(link, *arguments)`, a module-level function, in a fresh interpreter."""
        child = Child(self._inbox)
        self._children.append(child)
        child.send((target, arguments))
        return child

    def next(self, timeout: float | None = None) -> tuple[Child, Any] | None:
        """The next message from any child, or None after `timeout` seconds."""
        end = time.monotonic() + (float("inf") if timeout is None else timeout)
        while True:
            left = end - time.monotonic()
            with contextlib.suppress(queue.Empty):
                return self._inbox.get(timeout=max(0.0, min(left, _WAKE_SECONDS)))
            if left <= _WAKE_SECONDS:
                return None


class Link:
    """The child's end of the pipes."""

    def __init__(self) -> None:
        self._pipe = os.fdopen(os.dup(1), "wb")
        os.dup2(2, 1)  # whatever a native library prints must stay out of the pipe
        self._lock = threading.Lock()
        self._inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    def send(self, message: object) -> None:
        data = pickle.dumps(message)
        with self._lock:
            self._pipe.write(data)
            self._pipe.flush()

    def receive(self) -> Any:
        return self._inbox.get()

    def poll(self) -> bool:
        return not self._inbox.empty()

    def _listen(self) -> None:
        try:
            while True:
                self._inbox.put(pickle.load(sys.stdin.buffer))
        finally:  # the pipe closes when the parent dies, on every system
            os._exit(1)


def serve() -> None:
    """The life of a child."""
    _die_with_parent()
    link = Link()
    reason = None
    try:
        target, arguments = link.receive()
        target(link, *arguments)
    except MemoryError:
        reason = "it ran out of memory"
    except Exception as error:
        reason = f"{type(error).__name__}: {error}"
    link.send(Ended(reason))
    os._exit(0)


def _die_with_parent() -> None:
    """Have Linux do it at once; elsewhere `Link` does it as soon as the solver frees the GIL."""
    if sys.platform == "linux":
        with contextlib.suppress(ImportError, OSError, AttributeError):
            import ctypes

            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))
