"""Draw an instance, with or without a plan, in a view that suits its size."""

from __future__ import annotations

from typing import TYPE_CHECKING

from eic_sat.base.labels import described
from eic_sat.check.solutions import solution_problems
from eic_sat.errors import InstanceError
from eic_sat.formats.objects import InstanceLike, SolutionLike, as_instance, as_solution
from eic_sat.pictures.canvas import require_matplotlib
from eic_sat.problem.instance import Instance
from eic_sat.problem.solution import Solution

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_VIEWS = "auto", "graph", "matrix"
MOST_GRAPH_REQUESTS = 60
_CLEAR_GRAPH_REQUESTS, _CLEAR_GRAPH_LINES = 30, 75
_TABLE_NODES, _TABLE_BLOCKS = 60, 80


def draw(
    instance: InstanceLike, solution: SolutionLike | None = None, view: str = "auto"
) -> Figure:
    """Draw an instance, and a plan on it. It needs the `plot` extra.

    Args:
        instance: An instance, or anything that `load` takes.
        solution: A solution, to show who sends what, and for whom.
        view: "graph", "matrix", or "auto" for the graph as long as it is easy to read.

    Returns:
        A matplotlib figure. A notebook shows it, and its `savefig` writes a file.

    Raises:
        InstanceError: The solution is not valid for the instance, or matplotlib is missing.

    Examples:
        >>> graph = networkx.cycle_graph(5)
        >>> eic_sat.draw(graph, eic_sat.solve(graph)).savefig("pentagon.png")
    """
    if view not in _VIEWS:
        raise InstanceError(f"unknown view {described(view)}; choose from {', '.join(_VIEWS)}")
    require_matplotlib()
    from eic_sat.pictures.graph_view import graph_view
    from eic_sat.pictures.overview import overview
    from eic_sat.pictures.scene import Scene
    from eic_sat.pictures.table_view import table_view

    instance = as_instance(instance)
    if solution is not None:
        solution = as_solution(solution)
        _require_valid(instance, solution)
        instance = solution.cut(instance)
    scene = Scene(instance, solution)
    requests = instance.numbered.request_count
    if view == "graph" and instance.coded:
        raise InstanceError("coded blocks have no problem graph; use the view matrix")
    if view == "graph" and not 0 < requests <= MOST_GRAPH_REQUESTS:
        raise InstanceError(
            f"the graph view takes 1 to {MOST_GRAPH_REQUESTS} requests, and this instance has "
            f"{requests:,}; use --view matrix, or in Python view='matrix'"
        )
    few_messages = len(scene.messages) <= MOST_GRAPH_REQUESTS
    if view == "graph" or (view == "auto" and few_messages and _is_clear(instance, requests)):
        return graph_view(scene)
    if len(instance.nodes) <= _TABLE_NODES and len(instance.blocks) <= _TABLE_BLOCKS:
        return table_view(scene)
    return overview(scene)


def _is_clear(instance: Instance, requests: int) -> bool:
    if instance.coded or not 0 < requests <= _CLEAR_GRAPH_REQUESTS:
        return False
    return len(set(map(frozenset, instance.problem_graph().edges))) <= _CLEAR_GRAPH_LINES


def _require_valid(instance: Instance, solution: Solution) -> None:
    if problems := solution_problems(instance, solution):
        others = f" (verify lists {len(problems) - 1:,} more)" if len(problems) > 1 else ""
        raise InstanceError(f"the solution is not valid for this instance: {problems[0]}{others}")
