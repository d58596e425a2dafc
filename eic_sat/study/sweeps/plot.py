"""Draw placements as rate against memory, beside the best that uncoded caches can do."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import comb
from typing import TYPE_CHECKING, NamedTuple

from eic_sat.errors import InstanceError
from eic_sat.pictures.canvas import new_figure, plain
from eic_sat.problem.placement import Placement
from eic_sat.problem.solution import CENTRALIZED

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MARKERS = "osD^v<>P"
_MOST_NAMED = 12  # placements in the legend
_MOST_NODES = 300  # for which the curve is drawn


class Point(NamedTuple):
    """Each rate comes as its lower bound, the code's, and that of the uncoded delivery."""

    placement: Placement
    model: str
    worst: Sequence[Fraction]
    mean: Sequence[Fraction]
    whole: bool  # every demand was solved


def known_rates(nodes: int, files: int) -> list[tuple[Fraction, Fraction, Fraction]]:
    """The memory, worst rate and mean rate at each corner of Yu, Maddah-Ali and Avestimehr's curve.

    It is the optimum over all uncoded placements, with a server (arXiv 1609.07817).
    """
    ways = [1]  # by the number of distinct files, the demands of the nodes so far
    for _ in range(nodes):
        padded = [0, *ways, 0]
        ways = [
            padded[e + 1] * e + padded[e] * (files - e + 1)
            for e in range(min(len(ways), files) + 1)
        ]
    corners = []
    for t in range(nodes + 1):
        sent = [comb(nodes, t + 1) - comb(nodes - distinct, t + 1) for distinct in range(len(ways))]
        mean = Fraction(sum(map(int.__mul__, ways, sent)), files**nodes * comb(nodes, t))
        corners.append((Fraction(t * files, nodes), Fraction(sent[-1], comb(nodes, t)), mean))
    return corners


def rate_figure(points: Sequence[Point]) -> Figure:
    if not points:
        raise InstanceError("there is no rate to draw, as each placement has an infeasible demand")
    figure = new_figure(9, 4.6)
    panels = figure.subplots(1, 2, sharey=True)
    sizes = {
        (len(p.placement.nodes), len(p.placement.files)) for p in points if p.model == CENTRALIZED
    }
    for column, (axes, title) in enumerate(
        zip(panels, ("worst rate", "mean rate"), strict=True), 1
    ):
        for number, (nodes, files) in enumerate(sorted(s for s in sizes if s[0] <= _MOST_NODES)):
            curve = list(zip(*known_rates(nodes, files), strict=True))
            name = f"best uncoded caches, {nodes} nodes and {files} files (Yu et al.)"
            style = ("-", "--", "-.")[number % 3]
            axes.plot(curve[0], curve[column], style, color="0.35", linewidth=1, label=name)
        _draw(axes, points, [point.worst if column == 1 else point.mean for point in points])
        axes.set(title=title, xlabel="memory, in files", ylim=(0, None))
        axes.set_xlim(0, 1.05 * max(axes.dataLim.xmax, 0.1))
        axes.grid(alpha=0.3)
    panels[0].set_ylabel("rate, in files")
    panels[0].set_ylim(0, 1.05 * max(max(axes.dataLim.ymax for axes in panels), 0.1))
    figure.legend(
        *panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=2, frameon=False
    )
    return figure


def _draw(axes: Axes, points: Sequence[Point], rates: Sequence[Sequence[Fraction]]) -> None:
    """A line leads down from a code to its bound. A hollow mark is only an estimate."""
    memories = [float(point.placement.memory) for point in points]
    uncoded = [float(own[2]) for own in rates]
    axes.plot(memories, uncoded, "x", color="0.35", label="uncoded delivery", clip_on=False)
    for number, (point, memory, own) in enumerate(zip(points, memories, rates, strict=True)):
        name = plain(str(point.placement.name or f"placement {number + 1}")[-50:])
        name += f", {point.model}" * (point.model != CENTRALIZED) + ", estimated" * (
            not point.whole
        )
        colour = f"C{number}"
        axes.plot([memory] * 2, [float(own[0]), float(own[1])], color=colour)
        axes.plot(
            memory,
            float(own[1]),
            _MARKERS[number % len(_MARKERS)],
            color=colour,
            markerfacecolor=colour if point.whole else "none",
            label=name if number < _MOST_NAMED else None,
            clip_on=False,
        )
