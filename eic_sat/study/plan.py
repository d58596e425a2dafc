"""What a study does to each instance."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from eic_sat.errors import InstanceError
from eic_sat.labels import quoted
from eic_sat.methods import METHODS
from eic_sat.solution import MODELS

EXACT = "exact"


class Step(NamedTuple):
    """One row's worth of work."""

    model: str
    method: str


@dataclass(frozen=True)
class Plan:
    """The steps in order, and the options that every step runs with."""

    steps: tuple[Step, ...]
    time_limit: float
    seed: int = 0

    def __post_init__(self) -> None:
        if not 0 < self.time_limit < float("inf"):
            raise InstanceError(
                f"the time limit must be a positive number of seconds, not {self.time_limit:g}"
            )


def chosen_steps(models: Sequence[str], methods: Sequence[str]) -> tuple[Step, ...]:
    """Each method in each model that has it; naming none means all.

    `exact` goes first in its model, since the other rows are measured against it.
    """
    for method in methods:
        if method not in METHODS:
            raise InstanceError(
                f"there is no method {quoted(method)}; choose from {', '.join(METHODS)}"
            )
    steps = tuple(
        Step(model, method)
        for model in MODELS
        for method in sorted(METHODS, key=lambda name: name != EXACT)
        if model in METHODS[method] and model in (models or MODELS)
        if method in (methods or METHODS)
    )
    if not steps:
        offers = (f"{method} is for {' and '.join(METHODS[method])}" for method in methods)
        raise InstanceError(f"no chosen method applies to a chosen model: {'; '.join(offers)}")
    return steps
