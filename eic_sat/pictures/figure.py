"""The class of every figure. Importing this module needs matplotlib."""

import io

from matplotlib.figure import Figure

_DPI, _MOST_PIXELS = 100, 2000


class NotebookFigure(Figure):
    """A notebook shows a plain figure only after pyplot has been loaded, and this one always."""

    def _repr_png_(self) -> bytes:
        picture, dpi = io.BytesIO(), min(_DPI, _MOST_PIXELS / max(self.get_size_inches()))
        self.savefig(picture, format="png", dpi=dpi)
        return picture.getvalue()
