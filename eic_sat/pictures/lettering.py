"""Labels cut to a length that fits, and the room that text takes."""

from collections.abc import Sequence
from functools import lru_cache

from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from eic_sat.pictures.canvas import plain


def short(label: str, most: int = 16) -> str:
    """A safe label. A long one loses its middle, since names often differ only at their ends."""
    shown, kept = plain(label[:most]), min(most, len(label))
    too_long = len(label) > most
    while too_long or len(shown) > 2 * most:  # escapes make a label longer
        kept, too_long = kept - 1, False
        shown = plain(f"{label[: kept // 2]}…{label[kept // 2 - kept :]}")
    return shown


def listed(labels: Sequence[str], room: int, separator: str = " ") -> str:
    """As many labels as fit in about `room` letters, then the number left out."""
    shown: list[str] = []
    for label in labels:
        room -= min(len(label), 16) + len(separator)
        if shown and room < 0 and len(shown) < len(labels) - 1:
            return f"{separator.join(shown)}{separator}({len(labels) - len(shown):,} more)"
        shown.append(short(label))
    return separator.join(shown)


@lru_cache(maxsize=4096)
def width(text: str, points: float, bold: bool = False) -> float:
    """The width in inches of a line of text."""
    font = FontProperties(size=points, weight="bold" if bold else "normal")
    return text_to_path.get_text_width_height_descent(text, font, ismath=False)[0] / 72
