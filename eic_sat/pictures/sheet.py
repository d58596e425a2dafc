"""A titled page to draw on, measured in inches from its top left corner."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import FancyBboxPatch, Rectangle

from eic_sat.pictures.canvas import new_figure
from eic_sat.pictures.lettering import width
from eic_sat.pictures.scene import GREY, INK, Scene

MARGIN, HEADING = 0.3, 0.95


class Sheet:
    """The body is `body_width` by `body_height`, and its top left corner is at (0, 0)."""

    def __init__(self, scene: Scene, body_width: float, body_height: float) -> None:
        subtitle = "  ·  ".join(scene.subtitle)
        self.width = max(body_width, width(scene.title, 14, True), width(subtitle, 10)) + 2 * MARGIN
        self.height = HEADING + body_height + MARGIN
        self.figure = new_figure(self.width, self.height)
        self.figure.set_layout_engine("none")
        self.page = self.figure.add_axes((0, 0, 1, 1))
        self.page.set(xlim=(-MARGIN, self.width - MARGIN), ylim=(self.height - HEADING, -HEADING))
        self.page.set_axis_off()
        self.text(0, 0.35 - HEADING, scene.title, 14, weight="bold")
        self.text(0, 0.62 - HEADING, subtitle, 10, GREY)

    def text(
        self, x: float, y: float, text: str, points: float, colour: str = INK, **style: Any
    ) -> None:
        """A line of text, centred on the height `y` whichever letters it has."""
        self.page.text(x, y + points / 200, text, size=points, color=colour, zorder=5, **style)

    def box(self, x: float, y: float, wide: float, high: float, fill: Any, **style: Any) -> None:
        self.page.add_artist(Rectangle((x, y), wide, high, facecolor=fill, zorder=4, **style))

    def card(self, x: float, y: float, wide: float, high: float, fill: Any, edge: Any) -> None:
        shape = "round,pad=0,rounding_size=0.06"
        self.page.add_artist(
            FancyBboxPatch((x, y), wide, high, boxstyle=shape, fc=fill, ec=edge, lw=1.2, zorder=3)
        )

    def axes(self, x: float, y: float, wide: float, high: float) -> Axes:
        left, bottom = MARGIN + x, self.height - HEADING - y - high
        axes = self.figure.add_axes(
            (left / self.width, bottom / self.height, wide / self.width, high / self.height)
        )
        axes.tick_params(labelsize=8, length=2, color=GREY)
        axes.spines[:].set(color=GREY, linewidth=0.6)
        return axes
