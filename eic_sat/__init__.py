"""Exact embedded index coding. Only the names in `__all__` are public.

Each name loads on first use, so that a worker process imports only the solver.
"""

import importlib
import sys
from typing import TYPE_CHECKING

from eic_sat.moved import FormerModules
from eic_sat.version import __version__

if TYPE_CHECKING:
    from eic_sat.api import cover, minrank, rate, solve
    from eic_sat.base.amounts import Unusable
    from eic_sat.errors import (
        DecodeError,
        InfeasibleError,
        InstanceError,
        InternalError,
        LibraryClashError,
        NotApplicableError,
        TooLargeError,
    )
    from eic_sat.exporting import export
    from eic_sat.families.grid import generate
    from eic_sat.formats.loading import load, load_placement, load_solution
    from eic_sat.pictures.drawing import draw
    from eic_sat.problem.instance import Instance
    from eic_sat.problem.messages import Clique, Cover, Decoding, Message, Repair
    from eic_sat.problem.placement import Placement
    from eic_sat.problem.rate import Rate
    from eic_sat.problem.solution import Progress, Solution, StrategyRow
    from eic_sat.problem.words import SummaryText
    from eic_sat.runs.life_cycle import Interrupted
    from eic_sat.runs.repair import repair
    from eic_sat.showing import show, to_latex
    from eic_sat.study.api import compare
    from eic_sat.study.result import Study
    from eic_sat.study.shrinking import obstruction, shrink
    from eic_sat.study.sweeps.api import sweep
    from eic_sat.study.sweeps.result import Sweep
    from eic_sat.study.worst import Counterexample
    from eic_sat.transfer.memory import decode, encode
    from eic_sat.verdict import Verdict, verify

__all__ = [
    "Clique",
    "Counterexample",
    "Cover",
    "DecodeError",
    "Decoding",
    "InfeasibleError",
    "Instance",
    "InstanceError",
    "InternalError",
    "Interrupted",
    "LibraryClashError",
    "Message",
    "NotApplicableError",
    "Placement",
    "Progress",
    "Rate",
    "Repair",
    "Solution",
    "StrategyRow",
    "Study",
    "SummaryText",
    "Sweep",
    "TooLargeError",
    "Unusable",
    "Verdict",
    "__version__",
    "compare",
    "cover",
    "decode",
    "draw",
    "encode",
    "export",
    "generate",
    "load",
    "load_placement",
    "load_solution",
    "minrank",
    "obstruction",
    "rate",
    "repair",
    "show",
    "shrink",
    "solve",
    "sweep",
    "to_latex",
    "verify",
]
_HOMES = {
    "runs.life_cycle": ("Interrupted",),
    "api": ("cover", "minrank", "rate", "solve"),
    "base.amounts": ("Unusable",),
    "problem.messages": ("Clique", "Cover", "Decoding", "Message", "Repair"),
    "runs.repair": ("repair",),
    "errors": (
        "DecodeError",
        "InfeasibleError",
        "InstanceError",
        "InternalError",
        "LibraryClashError",
        "NotApplicableError",
        "TooLargeError",
    ),
    "exporting": ("export",),
    "showing": ("show", "to_latex"),
    "families.grid": ("generate",),
    "formats.loading": ("load", "load_placement", "load_solution"),
    "problem.placement": ("Placement",),
    "study.shrinking": ("obstruction", "shrink"),
    "study.sweeps.api": ("sweep",),
    "study.sweeps.result": ("Sweep",),
    "problem.instance": ("Instance",),
    "pictures.drawing": ("draw",),
    "problem.rate": ("Rate",),
    "problem.solution": ("Progress", "Solution", "StrategyRow"),
    "study.api": ("compare",),
    "study.result": ("Study",),
    "problem.words": ("SummaryText",),
    "study.worst": ("Counterexample",),
    "transfer.memory": ("decode", "encode"),
    "verdict": ("Verdict", "verify"),
}

sys.meta_path.append(FormerModules())

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(importlib.import_module(f"eic_sat.{home}"), name)
        raise AttributeError(f"module 'eic_sat' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(__all__)
