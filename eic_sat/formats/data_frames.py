"""A pandas data frame as the text of a table, so that it means what its CSV file would."""

import csv
import io
from collections.abc import Collection
from itertools import chain
from numbers import Integral, Real
from typing import Any

from eic_sat.base.labels import label, quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.readers.text import folded
from eic_sat.formats.readers.vocabulary import role
from eic_sat.problem.instance import Instance

NAME = "the data frame"
_ENDS = "source", "target", "from", "to"


class FrameFile(io.StringIO):
    """The frame as an open file."""

    name = NAME

    def __init__(self, frame: Any) -> None:
        super().__init__()
        self._listed: set[str] = set()
        if frame.index.nlevels > 1 and any(frame.index.names):  # else its labels are tuples
            frame = frame.reset_index()
        headings = [self._cell(column, named=True) for column in frame.columns]
        rows = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
        if (corner := _index_heading(frame, headings)) is not None:
            headings = [corner, *headings]
            rows = [[key, *row] for key, row in zip(frame.index, rows, strict=True)]
        named = [role(h) in ("node", "block") or folded(h) in _ENDS for h in headings]
        named = [
            own and not h.lower().endswith("s") for own, h in zip(named, headings, strict=True)
        ]
        named[:1] = [named[0] or corner is not None] if named else []
        csv.writer(self).writerows([headings, *(map(self._cell, row, named) for row in rows)])
        self.seek(0)
        square = len(frame) and list(frame.index) == list(frame.columns)
        self.notation = "matrix" if square and isinstance(frame.index[0], tuple) else None

    def require_kept(self, instance: Instance) -> None:
        """A label from a list in a cell must have come through the text unchanged."""
        if lost := self._listed.difference(instance.blocks, instance.nodes):
            raise InstanceError(
                f"{NAME}: the label {quoted(min(lost))} cannot stand in a table's cell; "
                "give the two columns to Instance(has, needs) instead"
            )

    def _cell(self, value: Any, named: bool = False) -> str:
        """A tuple is one label where something is `named`, and inside a list. Else it is a list."""
        if value is None:
            return ""
        if named and isinstance(value, tuple):
            return _spelled(value)
        if isinstance(value, Collection) and not isinstance(value, str | bytes):
            names = [
                _spelled(item) if isinstance(item, tuple) else label(item, NAME) for item in value
            ]
            self._listed.update(names)
            return ",".join(chain(names, [""]))  # the last comma keeps a name with a space whole
        if hasattr(value, "item"):
            value = value.item()
        whole = isinstance(value, Integral) or (isinstance(value, Real) and value % 1 == 0)
        return str(int(value) if whole else value)


def _spelled(items: tuple[Any, ...]) -> str:
    """As a graph's vertex is, whatever kind of number numpy has made of its items."""
    return str(tuple(item.item() if hasattr(item, "item") else item for item in items))


def _index_heading(frame: Any, headings: list[str]) -> str | None:
    """The heading of the index as a column, or None when it only numbers the rows."""
    if frame.index.name is not None:
        return None if frame.index.name in frame.columns else str(frame.index.name)
    roles = set(map(role, headings))
    if {"has", "needs"} <= roles and not roles & {"node", "block"}:
        return None if list(frame.index) == list(range(len(frame))) else "node"
    numbered = all(isinstance(key, Integral) for key in frame.index)
    return None if numbered and any(isinstance(c, str) for c in frame.columns) else ""
