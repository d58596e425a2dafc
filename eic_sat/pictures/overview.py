"""Instances of any size: where the held and the needed blocks lie, and each sender's load."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, MaxNLocator
from numpy.typing import NDArray

from eic_sat.pictures.lettering import short, width
from eic_sat.pictures.scene import GREY, PALETTE, Scene
from eic_sat.pictures.sheet import Sheet
from eic_sat.problem.numbered import Rows
from eic_sat.problem.words import counted

_MOST_CELLS = 120  # along a side; neighbours are pooled beyond that, so that none is too small
_PANEL, _HEIGHT, _BARS, _GAP, _TOP = 3.7, 4.2, 1.25, 0.25, 0.3
_SHADES = {"Has": ("#c6dbef", "#08468c"), "Needs": ("#f7b98a", "#8c2d04")}


def overview(scene: Scene) -> Figure:
    nodes, blocks = scene.instance.nodes, scene.instance.blocks
    steps = _step(len(nodes)), _step(len(blocks))
    node_ticks, block_ticks = _ticks(nodes, 30), _ticks(blocks, 8)
    left = max((width(name, 8) for name in node_ticks.values()), default=0) + 0.35
    below = max((width(name, 8) for name in block_ticks.values()), default=0) + 0.35
    loaded = any(sender is not None for sender in scene.senders)
    wide = left + 2 * _PANEL + _GAP + 2 * (_BARS + _GAP) * loaded
    sheet = Sheet(scene, wide, _TOP + _HEIGHT + below + 0.6)
    pooled = f"{counted(steps[0], 'node')} × {counted(steps[1], 'block')}"
    for rank, (title, rows) in enumerate(
        [("Has", scene.instance.numbered.held), ("Needs", scene.instance.numbered.needed)]
    ):
        x = left + rank * (_PANEL + _GAP)
        sheet.text(x, _TOP - 0.16, title, 10, weight="bold")
        axes = sheet.axes(x, _TOP, _PANEL, _HEIGHT)
        counts = _pool(rows, blocks, steps)
        shades = LinearSegmentedColormap.from_list(title, _SHADES[title])
        most = int(counts.max())
        image = axes.imshow(
            np.ma.masked_equal(counts, 0),
            cmap=shades,
            vmin=1 if most > 1 else 0,
            vmax=max(most, 1),
            aspect="auto",
            interpolation="none",
            extent=(0, counts.shape[1] * steps[1], counts.shape[0] * steps[0], 0),
        )
        axes.set(xlim=(0, max(len(blocks), 1)), ylim=(max(len(nodes), 1), 0), yticks=[])
        axes.set_xticks(list(block_ticks), list(block_ticks.values()), rotation=90)
        axes.set_xlabel("blocks", size=9, color=GREY)
        if rank == 0:
            axes.set_yticks(list(node_ticks), list(node_ticks.values()))
            axes.set_ylabel("nodes", size=9, color=GREY)
        y = _TOP + _HEIGHT + below + 0.15
        if most > 1:
            scale = sheet.axes(x, y, 1.1, 0.12)
            ticks = MaxNLocator(4, integer=True)
            sheet.figure.colorbar(image, scale, orientation="horizontal", ticks=ticks)
            sheet.text(x + 1.2, y + 0.06, f"in each cell of {pooled}", 8, GREY)
        elif steps != (1, 1):
            sheet.box(x, y, 0.12, 0.12, _SHADES[title][1])
            sheet.text(x + 0.2, y + 0.06, f"one in a cell of {pooled}", 8, GREY)
    if loaded:
        for rank, (title, totals) in enumerate([("Sends", scene.load), ("Serves", scene.served)]):
            x = left + 2 * (_PANEL + _GAP) + rank * (_BARS + _GAP)
            sheet.text(x, _TOP - 0.16, title, 10, weight="bold")
            axes = sheet.axes(x, _TOP, _BARS, _HEIGHT)
            _draw_bars(axes, [float(totals[node]) for node in nodes], steps[0])
            if rank == 0 and scene.unit == "byte":
                axes.xaxis.set_major_formatter(EngFormatter(sep=""))
            unit = (f"{scene.unit}s", "requests")[rank]
            pooling = f" a node:\nmean and peak\nin groups of {steps[0]}" if steps[0] > 1 else ""
            axes.set_xlabel(unit + pooling, size=9, color=GREY)
    return sheet.figure


def _step(count: int) -> int:
    return max(1, -(-count // _MOST_CELLS))


def _ticks(labels: Sequence[str], most: int) -> dict[float, str]:
    """All the labels if they fit, else a few evenly spaced ones, by position."""
    count = len(labels) if len(labels) <= most else min(most, 11)
    positions = np.linspace(0, len(labels) - 1, count).round().astype(int)
    return {position + 0.5: short(labels[position]) for position in positions.tolist()}


def _pool(rows: Rows, blocks: Sequence[str], steps: tuple[int, int]) -> NDArray[np.int_]:
    shape = max(1, -(-len(rows) // steps[0])), max(1, -(-len(blocks) // steps[1]))
    counts = np.zeros(shape, np.int_)
    for index, row in enumerate(rows):
        columns = np.array(row, np.intp) // steps[1]
        counts[index // steps[0]] += np.bincount(columns, minlength=shape[1])
    return counts


def _draw_bars(axes: Axes, values: list[float], step: int) -> None:
    starts = range(0, len(values), step)
    groups = [values[start : start + step] for start in starts]
    thickness = step * (0.8 if len(groups) <= 60 else 1)
    middles = [start + step / 2 for start in starts]
    if step > 1:
        axes.barh(middles, [max(group) for group in groups], thickness, color="#b5ddd3")
    axes.barh(middles, [sum(g) / len(g) for g in groups], thickness, color=PALETTE[2])
    axes.set(ylim=(len(values), 0), yticks=[])
    axes.xaxis.set_major_locator(MaxNLocator(3, integer=True))
    axes.spines[["top", "right"]].set_visible(False)
