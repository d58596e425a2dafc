"""This process: its cores, its log, and its collector of cycles."""

import contextlib
import gc
import os
import sys
from collections.abc import Callable, Iterator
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
