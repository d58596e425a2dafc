"""What a study is asked to do: which steps to run, and on which instances."""

import dataclasses
import os
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import TYPE_CHECKING, NamedTuple

from eic_sat.algebra.fields import checked_size
from eic_sat.base.labels import described, printable
from eic_sat.base.locations import Location, is_open, name_of
from eic_sat.errors import InstanceError
from eic_sat.formats.choices import Reading
from eic_sat.problem.instance import Instance
from eic_sat.problem.rate import RATE
from eic_sat.problem.solution import MODELS
from eic_sat.search.methods import METHODS, SUPPORT

if TYPE_CHECKING:
    from eic_sat.formats.loading import Record

EXACT = "exact"
_METHODS = {**METHODS, RATE: SUPPORT[RATE].models}


class Step(NamedTuple):
    """One row's worth of work."""

    model: str
    method: str


class OwnMethod(NamedTuple):
    """A user's function, pickled. Its imports may need the `folders`."""

    name: str
    payload: bytes
    fingerprint: str
    folders: tuple[str, ...]


@dataclass(frozen=True)
class Design:
    """The steps in order, the options that every step runs with, and the user's methods by name.

    With `keeps_instances`, each outcome comes with its instance. Without `optimum`, no solve is
    made only to find that. With `marks_bounds`, a row's note says if its bound holds for all codes.
    """

    steps: tuple[Step, ...]
    time_limit: float
    seed: int = 0
    field: int = 2
    own: Mapping[str, OwnMethod] = dataclasses.field(default_factory=dict)
    keeps_instances: bool = False
    optimum: bool = True
    marks_bounds: bool = False

    def __post_init__(self) -> None:
        checked_size(self.field)
        if not (isinstance(self.time_limit, Real) and 0 < self.time_limit < float("inf")):
            given = (
                f"{self.time_limit:g}"
                if type(self.time_limit) is float
                else described(self.time_limit)
            )
            raise InstanceError(f"the time limit must be a positive number of seconds, not {given}")

    @property
    def of_interest(self) -> list[Step]:
        """The steps whose worst cases are wanted when no method is named."""
        own = [step for step in self.steps if step.method in self.own]
        return own or [step for step in self.steps if step.method != EXACT]


def is_ours(method: str) -> bool:
    return method in _METHODS


def chosen_steps(
    models: Sequence[str], methods: Sequence[str], own: Collection[str] = ()
) -> tuple[Step, ...]:
    """Each method in each model that has it; naming none means all of ours but `rate`.

    `exact` goes first in its model, since the other rows are measured against it.
    """
    for what, names, known in ("model", models, MODELS), ("method", methods, _METHODS):
        for name in names:
            if not isinstance(name, str) or name not in known:
                yours = ", or give FILE.py:NAME for your own" * (what == "method")
                raise InstanceError(
                    f"there is no {what} {described(name)}; choose from {', '.join(known)}{yours}"
                )
    chosen = methods or (() if own else METHODS)
    ours = [
        method for method in sorted(_METHODS, key=lambda name: name != EXACT) if method in chosen
    ]
    steps = tuple(
        Step(model, method)
        for model in MODELS
        for method in (*ours, *own)
        if model in _METHODS.get(method, MODELS) and model in (models or MODELS)
    )
    if not steps:
        offers = (f"{method} is for {' and '.join(_METHODS[method])}" for method in methods)
        raise InstanceError(f"no chosen method applies to a chosen model: {'; '.join(offers)}")
    return steps


class Source(NamedTuple):
    """An instance, or the reason why this part of the input is not one."""

    name: str
    content: Instance | InstanceError


@dataclass(frozen=True)
class Files:
    """Instance files: paths, "-" for standard input, or open files."""

    paths: Sequence[Location]
    input_format: str | None = None
    matrix: str | None = None
    reading: Reading | None = None

    def __post_init__(self) -> None:
        """A mistyped path is refused now, not found among the rows in the morning."""
        if self.paths.count("-") > 1:
            raise InstanceError("standard input (-) can be read only once")
        for path in self.paths:
            if path != "-" and not is_open(path) and not os.path.exists(name_of(path)):
                raise InstanceError(
                    f"{printable(name_of(path))}: cannot read: there is no such file"
                )

    def __iter__(self) -> Iterator[Source]:
        for found in self._records():
            if isinstance(found, Source):
                yield found
                continue
            try:
                instance = found.parse()
            except InstanceError as error:
                yield Source(found.name, error)
            else:
                yield Source(instance.name or found.name, instance)

    def count(self) -> int | None:
        """How many instances there are, unless finding out would use up a stream."""
        if all(
            path != "-" and not is_open(path) and os.path.isfile(name_of(path))
            for path in self.paths
        ):
            return sum(1 for _ in self._records())
        return None

    def _records(self) -> "Iterator[Record | Source]":
        from eic_sat.formats.loading import records  # workers import this module, and read no files

        for path in self.paths:
            try:
                yield from records(
                    path, input_format=self.input_format, matrix=self.matrix, reading=self.reading
                )
            except InstanceError as error:
                yield Source(name_of(path), error)
