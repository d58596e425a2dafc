"""One label in several notations: `x_{1}` and `x_1`, or `np.int64(1)` and `1`."""

import re

from eic_sat.formats.readers.latex import without_fonts
from eic_sat.formats.readers.lists import BRACKET
from eic_sat.formats.readers.text import plain

SCALAR = r"(?:(?:np|numpy)\.\w++|tensor|Integer)\(([^()\[\],]++)\)"
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")


def meant(typed: str) -> str:
    """The label without what is surely notation."""
    label = re.sub(SCALAR, lambda found: plain(found[1]), without_fonts(typed))
    if re.search(r"[_^\\]|\$.+\$", label):
        label = re.sub(r"(?<=[_^])\{(\w++)\}", r"\1", label.replace("$", ""))
    label = re.sub(r"""(?<![^\s,(\[{])[bu]?(['"])([^'"]++)\1(?![^\s,)\]}])""", r"\2", label)
    if BRACKET.search(label):
        label = re.sub(r"(?<=[,(\[{]) ++| (?=[,)\]}])", "", label)
    return label or typed


def loose(key: str) -> str:
    """It also goes without what may be notation, so `x_1`, `x₁`, `(x1)` and `x1.` are `x1`."""
    if key.isascii() and key.isalnum():
        return key
    key = key if key.isascii() else key.translate(_SUBSCRIPTS)
    key = re.sub(r"(?<=[^\W\d])_(?=\d)", "", key) if "_" in key else key
    return key.strip("()[]{}").removesuffix(".") or key
