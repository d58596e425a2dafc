"""Exact embedded index coding. Only the names in `__all__` are public.

Each name loads on first use, so that a worker process imports only the solver.
"""

import importlib
from typing import TYPE_CHECKING

from eic_sat.version import __version__

if TYPE_CHECKING:
    from eic_sat.api import Interrupted, cover, minrank, rate, solve
    from eic_sat.errors import InstanceError
    from eic_sat.formats.loading import load, load_solution
    from eic_sat.instance import Instance
    from eic_sat.rates.result import Rate
    from eic_sat.solution import Solution
    from eic_sat.verdict import Verdict, verify

__all__ = [
    "Instance",
    "InstanceError",
    "Interrupted",
    "Rate",
    "Solution",
    "Verdict",
    "__version__",
    "cover",
    "load",
    "load_solution",
    "minrank",
    "rate",
    "solve",
    "verify",
]
_HOMES = {
    "api": ("Interrupted", "cover", "minrank", "rate", "solve"),
    "errors": ("InstanceError",),
    "formats.loading": ("load", "load_solution"),
    "instance": ("Instance",),
    "rates.result": ("Rate",),
    "solution": ("Solution",),
    "verdict": ("Verdict", "verify"),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(importlib.import_module(f"eic_sat.{home}"), name)
        raise AttributeError(f"module 'eic_sat' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(__all__)
