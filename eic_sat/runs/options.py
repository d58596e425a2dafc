"""What a run is asked to do. Options that exist have been checked."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from math import inf
from numbers import Integral, Real
from typing import Any

from eic_sat.algebra.fields import checked_size
from eic_sat.base.labels import described
from eic_sat.errors import InstanceError, NotApplicableError
from eic_sat.problem.instance import Instance
from eic_sat.problem.solution import CENTRALIZED, MESSAGES, MODELS, OBJECTIVES, Solution
from eic_sat.search.methods import DEFAULT_MAX_SPLIT, DEFAULT_SECONDS, SUPPORT

_LEAST = {"seed": None, "jobs": 1, "split": 1, "max_split": 1}  # of the whole numbers


@dataclass(frozen=True, eq=False, repr=False)
class Options:
    """`method` is a name in the table `SUPPORT`. The other fields are those of the functions."""

    model: str
    method: str
    time_limit: float | None = None
    seed: int = 0
    jobs: int | None = None
    objective: str = MESSAGES
    field: int = 2
    split: int = 1
    max_split: int = DEFAULT_MAX_SPLIT
    resume: Solution | Mapping[str, Any] | None = None
    certificate: str | os.PathLike[str] | None = None
    checkpoint: str | os.PathLike[str] | None = None
    scheduler: str | None = None
    enough: int = 0  # the search may end at a code of this length

    def __post_init__(self) -> None:
        self._check_values()
        self._check_support()
        for name in "certificate", "checkpoint":
            if (path := getattr(self, name)) is not None:
                if not isinstance(path, str | os.PathLike):
                    raise InstanceError(f"{name} must be a path, not {described(path)}")
                from eic_sat.base.atomic import require_writable  # it is slow to load

                require_writable(path)

    @property
    def seconds(self) -> float:
        if self.time_limit is not None:
            return self.time_limit
        return inf if self.method == "exact" else DEFAULT_SECONDS

    @property
    def template(self) -> Solution:
        """A solution with no messages, whose other fields every result of the run shares."""
        own = {name: getattr(self, name) for name in ("method", "split", "field", "objective")}
        return Solution(self.model, (), **own)

    def require_fitting(self, instance: Instance) -> None:
        """Raise unless such a run can serve the instance."""
        if instance.coded:
            self._require_coded()
            instance.require_field(self.field)
        if self.model != CENTRALIZED:
            instance.require_sendable(self.model, self.field)

    def _require_coded(self) -> None:
        if not SUPPORT[self.method].coded:
            able = ", ".join(name for name in SUPPORT if SUPPORT[name].coded)
            raise NotApplicableError(
                f"{self.method} does not take coded blocks; solve does, with the methods {able}"
            )
        if self.objective != MESSAGES:
            raise NotApplicableError(
                f"with coded blocks only the messages are minimized, not {self.objective}"
            )
        if self.checkpoint is not None or self.scheduler is not None:
            raise NotApplicableError(
                "a proof for coded blocks takes no checkpoint and no scheduler"
            )

    def _check_values(self) -> None:
        if self.model not in MODELS:
            choices = ", ".join(MODELS)
            raise InstanceError(f"unknown model {described(self.model)}; choose from {choices}")
        if self.objective not in OBJECTIVES:
            choices = ", ".join(OBJECTIVES)
            raise InstanceError(
                f"cannot minimize {described(self.objective)}; choose from {choices}"
            )
        if not isinstance(self.seconds, Real) or not self.seconds >= 0:
            given = described(self.time_limit)
            raise InstanceError(f"the time limit must be 0 or more seconds, not {given}")
        if not isinstance(self.scheduler, str | None):
            raise InstanceError(f"scheduler must be an address, not {described(self.scheduler)}")
        for name, least in _LEAST.items():
            if (value := getattr(self, name)) is None and name == "jobs":
                continue
            if not isinstance(value, Integral) or (least is not None and int(value) < least):
                floor = "" if least is None else f" from {least}"
                raise InstanceError(f"{name} must be a whole number{floor}, not {described(value)}")
            object.__setattr__(self, name, int(value))  # it may have been one of numpy's
        object.__setattr__(self, "field", checked_size(self.field))

    def _check_support(self) -> None:
        model, method, objective, own = (
            self.model,
            self.method,
            self.objective,
            SUPPORT[self.method],
        )
        if model not in own.models:
            models = " and ".join(own.models)
            raise NotApplicableError(
                f"{method} does not apply to the {model} model, only to {models}"
            )
        if self.resume is not None and not own.resumes:
            able = " and ".join(name for name in SUPPORT if SUPPORT[name].resumes)
            raise InstanceError(f"only {able} can resume from a solution, not {method}")
        if self.checkpoint is not None or self.scheduler is not None:
            for what, given, choices in (
                ("method", method, [name for name in SUPPORT if SUPPORT[name].long_proofs]),
                ("model", model, own.long_proofs),
                ("objective", objective, [MESSAGES]),
            ):
                if given not in choices:
                    needed = f"the {what} {' or '.join(choices)}"
                    raise NotApplicableError(
                        f"a checkpoint or a scheduler needs {needed}, not {given}"
                    )
        if objective not in own.objectives:
            able = ", ".join(name for name in SUPPORT if objective in SUPPORT[name].objectives)
            raise NotApplicableError(
                f"{method} only counts messages; to minimize {objective}, choose from {able}"
            )
        if self.field not in own.fields:
            raise NotApplicableError(f"{method} is for GF(2), not GF({self.field})")
        if objective != MESSAGES and self.field != 2:
            raise NotApplicableError(
                f"{objective} is minimized over GF(2) only, not GF({self.field})"
            )
        if objective != MESSAGES and self.split != 1:
            raise NotApplicableError(
                f"minimizing {objective} cuts the blocks where it pays, so it takes no split"
            )
