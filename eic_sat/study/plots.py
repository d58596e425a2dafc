"""Draw a study: a row of panels for each model, and a line for each method."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from eic_sat.pictures.canvas import new_figure, plain
from eic_sat.problem.solution import MODELS
from eic_sat.search.methods import METHODS

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from eic_sat.study.summary import Curve, ModelCurves

_MARKERS = "osD^v<>PX*"
_SHORTEST_SECONDS = 1e-6  # a logarithmic axis has no zero


def study_figure(curves: Mapping[str, ModelCurves]) -> Figure:
    """The panels against p are left out when no instance has a p."""
    models = [model for model in MODELS if model in curves]
    with_p = any(model.ratio_by_p for model in curves.values())
    columns = 3 if with_p else 2
    figure = new_figure(4 * columns + 1.5, 3.1 * len(models))
    drawn = {method for model in curves.values() for method in model.seconds_by_requests}
    # A method keeps its colour from one picture to the next.
    methods = [*METHODS, *sorted(drawn.difference(METHODS))]
    panels = figure.subplots(len(models), columns, squeeze=False)
    for model, row in zip(models, panels, strict=True):
        data = curves[model]
        omitted = f" ({data.unproved:,} unproved rows left out)" if data.unproved else ""
        _ratios(row[0], data.ratio_by_n, methods, "n")
        if with_p:
            _ratios(row[1], data.ratio_by_p, methods, "p")
        _lines(row[-1], data.seconds_by_requests, methods)
        row[-1].set(xlabel="requests", ylabel="mean seconds", yscale="log")
        row[0].set_title(model + omitted, loc="left", fontsize="medium")
        for axes in (row[0], row[-1]):
            axes.xaxis.get_major_locator().set_params(integer=True, min_n_ticks=1)
    handles = {line.get_label(): line for axes in figure.axes for line in axes.get_lines()}
    labels = [plain(method) for method in methods if method in drawn]
    figure.legend([handles[x] for x in labels], labels, loc="outside right upper", frameon=False)
    return figure


def _ratios(axes: Axes, curves: Mapping[str, Curve], methods: list[str], against: str) -> None:
    _lines(axes, curves, methods)
    axes.set(xlabel=against, ylabel="mean length / optimum")


def _lines(axes: Axes, curves: Mapping[str, Curve], methods: list[str]) -> None:
    for number, method in enumerate(methods):
        if method in curves:
            points = curves[method].points()
            axes.plot(
                [x for x, _ in points],
                [max(y, _SHORTEST_SECONDS) for _, y in points],
                color=f"C{number}",
                marker=_MARKERS[number % len(_MARKERS)],
                markerfacecolor="none",  # equal curves stay visible through each other
                markersize=5,
                label=plain(method),
            )
    axes.grid(alpha=0.3)
