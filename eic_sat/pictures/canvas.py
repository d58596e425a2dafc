"""Make and save figures without pyplot, so that no window opens and no setting changes."""

from __future__ import annotations

import importlib
import os
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from eic_sat.base.atomic import replacing
from eic_sat.base.labels import printable
from eic_sat.errors import InstanceError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Without its date, the same picture is the same bytes.
_METADATA: dict[str, dict[str, None]] = {
    "svg": {"Date": None},
    "png": {},
    "pdf": {"CreationDate": None},
}
_DPI, _MOST_PIXELS = 150, 6000


def require_matplotlib() -> None:
    """Say how to install the `plot` extra when it is missing."""
    try:
        importlib.import_module("matplotlib.figure")
    except ImportError as error:
        raise InstanceError(
            "pictures need matplotlib, from the plot extra: "
            'run pip install ".[plot]" in a checkout of eic-sat'
        ) from error


def new_figure(width: float, height: float) -> Figure:
    """An empty figure of this size in inches, which keeps its axes from overlapping."""
    require_matplotlib()
    from eic_sat.pictures.figure import NotebookFigure

    return NotebookFigure(figsize=(width, height), layout="constrained", facecolor="white")


def picture_format(path: str | os.PathLike[str]) -> str:
    """The format that the extension of `path` picks."""
    extension = Path(path).suffix.lower().removeprefix(".")
    if extension not in _METADATA:
        name = printable(os.fspath(path))
        raise InstanceError(f"{name}: the name of a picture must end in .svg, .png or .pdf")
    return extension


def save(figure: Figure, path: str | os.PathLike[str]) -> None:
    """Replace `path` with the figure, whole or not at all."""
    import matplotlib

    extension = picture_format(path)
    dpi = min(_DPI, _MOST_PIXELS / max(figure.get_size_inches()))
    with (
        # Unsalted, the identifiers inside an SVG are random.
        matplotlib.rc_context({"svg.hashsalt": "eic-sat"}),
        warnings.catch_warnings(),
        replacing(path) as file,
    ):
        warnings.filterwarnings("ignore", message="Glyph .* missing from")
        figure.savefig(file, format=extension, dpi=dpi, metadata=_METADATA[extension])


def plain(text: str) -> str:
    """A label that matplotlib shows as it is: never as mathematics, nor hidden from a legend.

    Letters that the font lacks are spelled as escapes, since they would all look alike.
    """
    safe = printable(text).replace("$", r"\$")
    if not safe.isascii():
        from matplotlib.font_manager import FontProperties, findfont, get_font

        font = get_font(findfont(FontProperties()))
        safe = "".join(c if font.get_char_index(ord(c)) else ascii(c)[1:-1] for c in safe)
    return "\u200b" + safe if safe.startswith("_") else safe
