"""Draw a study: a row of panels for each model, and a line for each method."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from eic_sat.base.labels import described
from eic_sat.errors import InstanceError
from eic_sat.pictures.canvas import new_figure, plain
from eic_sat.problem.solution import MODELS
from eic_sat.search.methods import METHODS

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from eic_sat.study.summary import Curve, ModelCurves

_TITLES = {"ratio": "mean length / optimum", "length": "mean length ± standard deviation"}
_BOUND = "lower bound"
_MARKERS = "osD^v<>PX*"
_SHORTEST_SECONDS = 1e-6  # a logarithmic axis has no zero


def study_figure(curves: Mapping[str, ModelCurves], y: str | None = None) -> Figure:
    """The panels against p are left out when no instance has a p."""
    if y not in (None, "ratio", "length"):
        raise InstanceError(f"y is {described(y)}; choose from ratio, length")
    proved = any(model.of["ratio", "n"] for model in curves.values())
    if y == "ratio" and not proved:
        raise InstanceError("no optimum was proved, so there is no ratio; draw the length instead")
    y = y or ("ratio" if proved else "length")
    models = [model for model in MODELS if model in curves]
    against = ["n", "p"] if any(model.of[y, "p"] for model in curves.values()) else ["n"]
    figure = new_figure(4 * len(against) + 5.5, 3.1 * len(models))
    drawn = {method for model in curves.values() for method in model.of["seconds", "requests"]}
    # A method keeps its colour from one picture to the next.
    methods = [*METHODS, *sorted(drawn.difference(METHODS))]
    panels = figure.subplots(len(models), len(against) + 1, squeeze=False)
    for model, row in zip(models, panels, strict=True):
        data = curves[model]
        for axes, x in zip(row, against, strict=False):
            _lines(axes, data.of[y, x], methods, spread=y == "length")
            axes.set(xlabel=x, ylabel=_TITLES[y])
            if y == "length":
                _bound(axes, data.of["bound", x].values())
        _lines(row[-1], data.of["seconds", "requests"], methods)
        row[-1].set(xlabel="requests", ylabel="mean seconds", yscale="log")
        omitted = f" ({data.unproved:,} unproved rows left out)" * (
            y == "ratio" and data.unproved > 0
        )
        row[0].set_title(model + omitted, loc="left", fontsize="medium")
        for axes in (row[0], row[-1]):
            axes.xaxis.get_major_locator().set_params(integer=True, min_n_ticks=1)
    handles = {line.get_label(): line for axes in figure.axes for line in axes.get_lines()}
    labels = [plain(method) for method in methods if method in drawn] + [_BOUND] * (y == "length")
    figure.legend([handles[x] for x in labels], labels, loc="outside right upper", frameon=False)
    return figure


def _bound(axes: Axes, curves: Iterable[Curve]) -> None:
    """At each place, the best of the methods' mean bounds."""
    best = dict(sorted(point for curve in curves for point in curve.points()))
    axes.plot(list(best), list(best.values()), "k_--", linewidth=1, markersize=9, label=_BOUND)


def _lines(
    axes: Axes, curves: Mapping[str, Curve], methods: list[str], spread: bool = False
) -> None:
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
            if spread:
                places, means = zip(*points, strict=True)
                axes.errorbar(
                    places,
                    means,
                    curves[method].deviations(),
                    fmt="none",
                    color=f"C{number}",
                    capsize=2,
                )
    axes.grid(alpha=0.3)
