"""The labels of pandas objects. Nothing here imports pandas."""

from collections.abc import Mapping
from numbers import Integral
from typing import Any

from eic_sat.base.labels import label, quoted
from eic_sat.errors import InstanceError


def offers(value: object, name: str) -> bool:
    """As `hasattr`, but a label of a pandas object, which is an attribute too, does not count."""
    return hasattr(type(value) if hasattr(type(value), "iloc") else value, name)


def is_frame(value: object) -> bool:
    return offers(value, "iloc") and offers(value, "columns")


def is_series(value: object) -> bool:
    return offers(value, "iloc") and not offers(value, "columns")


def is_numbered(axis: Any) -> bool:
    """Whether it is 0, 1, 2 and so on, as pandas labels an axis by default."""
    return all(isinstance(key, Integral) and key == place for place, key in enumerate(axis))


def names_on(axis: Any, place: str) -> list[str]:
    """The labels of an axis. One that is no string or whole number is spelled by `str`."""
    names = [label(key if isinstance(key, str | float) else str(key), place) for key in axis]
    if len(set(names)) < len(names):
        twice = next(name for position, name in enumerate(names) if name in names[:position])
        raise InstanceError(f"{place}: {quoted(twice)} is named twice")
    return names


def matched(first: Any, second: Any, place: str) -> tuple[list[str], list[str]] | None:
    """The labels by which to match two axes, or None when only their positions say anything.

    An axis with no labels of its own, which may be given as a range, takes those of the other.
    """
    plain = [is_numbered(axis) for axis in (first, second)]
    if all(plain) or (list(first) == list(second) and len(set(first)) < len(first)):
        return None
    if any(plain) and len(first) == len(second):
        numbered, named = (first, second) if plain[0] else (second, first)
        alike = all(str(key).isdecimal() for key in named)  # then the numbers are labels too
        if isinstance(numbered, range) or not alike:
            return names_on(named, place), names_on(named, place)
    if isinstance(first, range) or isinstance(second, range):
        return None
    return names_on(first, place), names_on(second, place)


def as_mappings(has: Any, needs: Any) -> tuple[Any, Any]:
    """The two arguments of an instance, with any series that names its nodes as a mapping."""
    sides = [has, needs]
    if any(map(is_frame, sides)):
        raise InstanceError("a data frame goes to Instance.from_matrices, or to eic_sat.load")
    if not any(map(is_series, sides)):
        return has, needs
    if any(isinstance(side, Mapping) for side in sides):
        return as_mapping(has), as_mapping(needs)
    rows = [list(side) if hasattr(side, "__iter__") else [] for side in sides]
    axes = [
        s.index if is_series(s) else range(len(own)) for s, own in zip(sides, rows, strict=True)
    ]
    if (names := matched(axes[0], axes[1], "the index")) is None:
        return rows[0], rows[1]
    return dict(zip(names[0], rows[0], strict=True)), dict(zip(names[1], rows[1], strict=True))


def as_mapping(value: Any) -> Any:
    """A series by its labels, and anything else as it is."""
    if not is_series(value):
        return value
    return dict(zip(names_on(value.index, "the index"), value.tolist(), strict=True))
