"""From whatever a caller holds to an instance or a solution."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

from eic_sat.base.frames import is_frame
from eic_sat.base.labels import described
from eic_sat.base.locations import Location, is_location
from eic_sat.errors import InstanceError
from eic_sat.problem.graphs import is_graph
from eic_sat.problem.instance import Instance
from eic_sat.problem.solution import Solution

if TYPE_CHECKING:
    import networkx as nx
    from pandas import DataFrame

InstanceLike: TypeAlias = "Instance | nx.Graph[Any] | DataFrame | Location"
SolutionLike: TypeAlias = Solution | Mapping[str, Any]


def is_loadable(value: object) -> bool:
    return is_location(value) or is_graph(value) or is_frame(value)


def as_instance(value: InstanceLike) -> Instance:
    if isinstance(value, Instance):
        return value
    if not is_loadable(value):
        raise InstanceError(
            "expected an Instance, a networkx graph, a data frame or a file, "
            f"not {described(value)}"
        )
    from eic_sat.formats.loading import load

    return load(value)


def as_solution(value: SolutionLike) -> Solution:
    if isinstance(value, Solution):
        return value
    from eic_sat.formats.solution_data import solution_from_dict

    return solution_from_dict(value)
