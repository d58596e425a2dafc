"""Two assignments as in Python: `has = [[2, 3], ...]` and `needs = ...`, or `V` and `E`."""

import ast
import re
import warnings
from dataclasses import replace
from typing import Any

from eic_sat.base.labels import label_list
from eic_sat.errors import InstanceError
from eic_sat.formats.readers import graph_building as building
from eic_sat.formats.readers.text import Document, body, mended
from eic_sat.formats.readers.vocabulary import role
from eic_sat.problem.instance import Instance

_START = re.compile(r"(?m)^(?:V|has|needs|wants) *+= *+[\[{]")
_ENTRIES = "0", "1", "0.0", "1.0", "True", "False", "true", "false"
_MOST_CHARACTERS = 2**24  # Python's parser takes a hundred bytes for each


def are_assignments(document: Document) -> bool:
    """Two matrices of 0 and 1 under these names are left to the reader of matrices."""
    if not _START.search(mended(document.text[: 2**16])):
        return False
    if (values := _values(body(replace(document, notes=[])))) is None:
        return False
    if values.keys() == {"V", "E"}:
        return True
    sides = [_plain(value) for value in values.values()]
    if not all(isinstance(side, list) for side in sides):
        return all(isinstance(side, dict) for side in sides)
    rows = [row for side in sides for row in side]
    if not all(isinstance(row, list) for row in rows):
        return False
    return len(set(map(len, rows))) > 1 or any(str(x) not in _ENTRIES for row in rows for x in row)


def read(document: Document) -> Instance:
    if (values := _values(body(document))) is None:
        raise InstanceError("expected has = [[...], ...] and needs = [[...], ...], or V and E")
    if "V" not in values:
        return Instance(_plain(values["has"]), _plain(values["needs"]))
    pairs = [label_list(pair, "E") for pair in _plain(values["E"])]
    if any(len(pair) != 2 for pair in pairs):
        raise InstanceError("E: each edge is a pair of vertices")
    vertices, arcs = label_list(_plain(values["V"]), "V"), [(v, w) for v, w in pairs]
    building.require_listed(vertices, arcs)
    directed = not all(isinstance(pair, ast.Set) for pair in getattr(values["E"], "elts", ()))
    if directed and building.two_way(arcs)[1]:
        document.notes.append(
            "read each pair (v, w) as an arc, v has w; write an undirected edge as {v, w}"
        )
    return building.as_read(building.from_arcs(vertices, arcs, directed=directed), document)


def _values(text: str) -> dict[str, ast.expr] | None:
    """Nothing is run: the text is only parsed."""
    try:
        with warnings.catch_warnings(action="ignore"):
            statements = ast.parse(mended(text)).body if len(text) <= _MOST_CHARACTERS else []
        values: dict[str, ast.expr] = {}
        for statement in statements:
            match statement:
                case ast.Assign([ast.Name(name)], ast.List() | ast.Set() | ast.Dict() as value):
                    _plain(value)
                    values[role(name) or name] = value
                case _:
                    return None
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None
    known = values.keys() in ({"has", "needs"}, {"V", "E"})
    return values if known and len(statements) == 2 else None


def _plain(value: ast.expr | None) -> Any:
    match value:
        case ast.List(items) | ast.Set(items) | ast.Tuple(items):
            return list(map(_plain, items))
        case ast.Dict(keys, items) if all(isinstance(key, ast.Constant | ast.Name) for key in keys):
            if len(found := dict(zip(map(_plain, keys), map(_plain, items), strict=True))) == len(
                keys
            ):
                return found
        case ast.Constant(str() | int() | float() as constant) | ast.Name(constant):
            return constant
    raise ValueError("not a list of labels")
