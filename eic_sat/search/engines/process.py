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

from eic_sat.errors import InternalError
from eic_sat.search import tuning

_BOOT = (
    "import signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); sys.path[:] = sys.argv[1:];"
    "from eic_sat.search.engines.process import serve; serve()"
)
_GUARD = """import os, sys, time
while os.getppid() == int(sys.argv[1]): time.sleep(0.1)
os.killpg(0, 9)"""
_PR_SET_PDEATHSIG = 1
_SIZE_BYTES, _LONGEST_REMARK = 8, 500
_WAKE_SECONDS = 0.2  # on Windows, Ctrl-C is noticed only between waits


@dataclass(frozen=True)
class Ended:
    """A child's last message. `reason` is None when its work returned normally."""

    reason: str | None
    unsound: bool = False  # a check on its own reasoning failed


class Child:
    """The parent's end of one worker. Threads do the piping, so that no call here blocks."""

    def __init__(self, inbox: queue.SimpleQueue[tuple[Child, Any]]) -> None:
        home = os.path.abspath(os.path.join(__file__, *[os.pardir] * (__name__.count(".") + 1)))
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _BOOT, *map(str, sys.path), home],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
        )
        self._outbox: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._last_words = ""
        self._overhearing = threading.Thread(
            target=self._overhear, args=(self.process.stderr,), daemon=True
        )
        self._overhearing.start()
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
                pipe.write(len(data).to_bytes(_SIZE_BYTES))
                pipe.write(data)
                pipe.flush()

    def _overhear(self, pipe: IO[bytes]) -> None:
        """A worker that dies before it can report, or inside a library, says why only here."""
        with pipe:
            while line := pipe.readline(_LONGEST_REMARK):
                self._last_words = line.decode(errors="replace").strip() or self._last_words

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
                self._overhearing.join(1)
                said = self._last_words and f", after saying: {self._last_words}"
                message = Ended(f"it ended with {cause}{said}")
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
        self.close()

    def close(self) -> None:
        for child in self._children:
            if hasattr(os, "killpg") and child.process.returncode is None:
                with contextlib.suppress(OSError):  # it has a group only if it asked for one
                    os.killpg(child.process.pid, signal.SIGKILL)
            child.process.kill()
        for child in self._children:
            child.kill()

    def start(self, target: Callable[..., object], *arguments: object) -> Child:
        """Run `target(link, *arguments)`, a module-level function, in a fresh interpreter."""
        child = Child(self._inbox)
        self._children.append(child)
        child.send((target, arguments, tuning.changes))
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
        # On Windows, loading numpy hangs while another thread reads standard input.
        orders = os.fdopen(os.dup(0), "rb")
        with open(os.devnull, "rb") as nothing:
            os.dup2(nothing.fileno(), 0)
        self._lock = threading.Lock()
        self._inbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        threading.Thread(target=self._listen, args=(orders,), daemon=True).start()

    def send(self, message: object) -> None:
        data = pickle.dumps(message)
        with self._lock:
            self._pipe.write(data)
            self._pipe.flush()

    def receive(self) -> Any:
        """Unpickling imports modules, so it happens here, where a failure can be reported."""
        return pickle.loads(self._inbox.get())

    def poll(self) -> bool:
        return not self._inbox.empty()

    def _listen(self, pipe: IO[bytes]) -> None:
        try:
            while size := int.from_bytes(pipe.read(_SIZE_BYTES)):
                self._inbox.put(pipe.read(size))
        finally:  # the pipe closes when the parent dies, on every system
            os._exit(1)


def serve() -> None:
    """The life of a child."""
    _die_with_parent()
    link = Link()
    end = Ended(None)
    try:
        target, arguments, changes = link.receive()
        tuning.adopt(changes)
        target(link, *arguments)
    except MemoryError:
        end = Ended("it ran out of memory")
    except InternalError as error:
        end = Ended(str(error), unsound=True)
    except Exception as error:
        end = Ended(f"{type(error).__name__}: {error}")
    link.send(end)
    os._exit(0)


def take_descendants_along() -> None:
    """Whatever processes this child starts from now on end with it, however it ends."""
    if hasattr(os, "setpgid"):
        os.setpgid(0, 0)
        subprocess.Popen(
            [sys.executable, "-I", "-S", "-c", _GUARD, str(os.getpid())],
            stderr=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
        )


def _die_with_parent() -> None:
    """Have Linux do it at once; elsewhere `Link` does it as soon as the solver frees the GIL."""
    if sys.platform == "linux":
        with contextlib.suppress(ImportError, OSError, AttributeError):
            import ctypes

            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))
