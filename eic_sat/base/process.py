"""This process: its cores, its memory, its log, and its collector of cycles."""

import contextlib
import gc
import os
import sys
from collections.abc import Callable, Iterator
from math import inf
from typing import Literal


@contextlib.contextmanager
def collector_paused() -> Iterator[None]:
    """Searching them for cycles would take a third of the time on a large instance."""
    running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if running:
            gc.enable()


def log(level: Literal["INFO", "WARNING"], text: Callable[[], str]) -> None:
    """Nobody listens unless logging is loaded, and loading it would slow every small run."""
    if logging := sys.modules.get("logging"):
        logger, number = logging.getLogger("eic_sat"), getattr(logging, level)
        if logger.hasHandlers() and logger.isEnabledFor(number):
            logger.log(number, text())


def usable_cores() -> int:
    """How many cores this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def free_memory() -> float:
    """The bytes that this machine, and any container around this process, can still give."""
    free = [inf]
    with contextlib.suppress(OSError, ValueError, AttributeError):
        free.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    if (available := _number("/proc/meminfo", "MemAvailable:")) is not None:
        free.append(1024 * available)
    return min(free + list(left_in_groups("/proc/self/cgroup", "/sys/fs/cgroup")))


def resident_memory(process: int) -> int:
    """The bytes that a process has to itself, or 0 where the system does not say."""
    return 1024 * (_number(f"/proc/{process}/status", "RssAnon:") or 0)


def left_in_groups(listing: str, root: str) -> Iterator[int]:
    """Each control group up to the root may set a limit. Cached files give way, so do not count."""
    with contextlib.suppress(OSError, ValueError), open(listing) as lines:
        for _, controllers, path in (line.strip().split(":", 2) for line in lines):
            old = "memory" in controllers.split(",")
            names = path.strip("/").split("/")
            for depth in range(len(names) + 1) if old or not controllers else ():
                folder = os.path.join(root, "memory" * old, *names[:depth], "memory.")
                if (limit := _number(folder + ("limit_in_bytes" if old else "max"))) is not None:
                    yield limit - (_number(folder + "stat", "total_rss" if old else "anon") or 0)


def _number(path: str, key: str = "") -> int | None:
    """The number after this key in a file of the system, or else the one that the file holds."""
    with contextlib.suppress(OSError, ValueError, IndexError), open(path) as file:
        words = file.read().split()
        return int(words[words.index(key) + 1 if key else 0])
    return None
