"""What all families share: checked parameters, a name, and repeatable randomness."""

import math
import random
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from eic_sat.base import limits
from eic_sat.base.labels import described
from eic_sat.errors import InstanceError
from eic_sat.problem.instance import Instance

Uniform = Callable[[], float]


class Recipe:
    """A family with its arguments: all that is needed to make one instance again."""

    def __init__(self, family: str, **parameters: float) -> None:
        self.family = family
        self.parameters = parameters

    @property
    def name(self) -> str:
        return "-".join([self.family, *(f"{k}{v}" for k, v in self.parameters.items())])

    def error(self, cause: str) -> InstanceError:
        return InstanceError(f"{self.family}: {cause}")

    def require_whole(self, key: str, least: int, most: int | None = None) -> None:
        value = self.parameters[key]
        whole = isinstance(value, int) and not isinstance(value, bool)
        if not whole or value < least or (most is not None and value > most):
            span = f"from {least:,}" if most is None else f"from {least:,} to {most:,}"
            raise self.error(f"{key} must be a whole number {span}, not {described(value)}")

    def require_probability(self, key: str) -> None:
        value = self.parameters[key]
        if not 0 <= value <= 1:
            raise self.error(f"{key} must be between 0 and 1, not {described(value)}")
        self.parameters[key] = float(value)  # so that 1 and 1.0 name the same instance

    def uniform(self) -> Uniform:
        """Draws from [0, 1). Python keeps only `random()` the same from version to version."""
        source = random.Random()
        source.seed(self.name, version=2)
        return source.random

    def instance(self, has: Any, needs: Any, blocks: Iterable[Any], coded: Any = None) -> Instance:
        metadata = {"parameters": {"family": self.family, **self.parameters}}
        return Instance(has, needs, blocks=blocks, name=self.name, metadata=metadata, coded=coded)

    def graph(self, neighbours: Sequence[Iterable[int]]) -> Instance:
        """Vertex v, counted from 0, needs block v and has the blocks `neighbours[v]`."""
        vertices = range(len(neighbours))
        return self.instance(dict(enumerate(neighbours)), {v: [v] for v in vertices}, vertices)


def require_graph_size(vertices: int, degree: float) -> None:
    """Refuse a graph with this mean out-degree before it is built."""
    limits.require_at_most(vertices, limits.MAX_NODES, "nodes")
    limits.require_size(vertices, vertices, math.ceil(vertices * (degree + 1)))
