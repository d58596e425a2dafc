"""The compiled loops. A package that was installed without a compiler has none.

A kernel is an object whose `run` does a bounded amount of work, without the GIL, and returns.
So whoever calls it can stop within milliseconds, and the result never depends on the clock.
"""

import contextlib
import importlib
import os
import sys
from typing import TYPE_CHECKING

SLICE = 0.003  # the effort of one call
WORK = int(SLICE * 1e9)  # the same, in the kernels' unit

# Python prefers a checkout in the current folder to the installed package, where the core is.
__path__ += [os.path.join(folder, *__name__.split(".")) for folder in sys.path]

if TYPE_CHECKING:
    from eic_sat.core import _native as native
else:
    native = None
    with contextlib.suppress(ImportError):
        native = importlib.import_module(f"{__name__}._native")

AVAILABLE = native is not None

__all__ = ["AVAILABLE", "SLICE", "WORK", "native"]
