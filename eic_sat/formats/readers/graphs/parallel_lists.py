"""MATLAB's two lists of sources and targets, with or without the call `digraph(s, t)`."""

import re

from eic_sat.base import limits
from eic_sat.base.labels import quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.readers import graph_building as building
from eic_sat.formats.readers.graph_building import Pairs
from eic_sat.formats.readers.lists import ANY_GAP, split
from eic_sat.formats.readers.text import Document, body, is_number, plain, whole_number

ENDS = (
    ("s", "t"), ("source", "target"), ("sources", "targets"), ("src", "dst"), ("from", "to"),
    ("tail", "head"), ("tails", "heads"), ("u", "v"),
)  # fmt: skip
_VALUE = r"(?:\[[^\[\]]*+\]|\{[^{}]*+\})'?|\d++:\d++|'[^'\n]*+'|\w++"
_ASSIGNMENT = rf"(?P<name>\w++)\s*+=\s*+(?P<value>{_VALUE})(?!\()"
_CALL = re.compile(rf"(?<!\w)(?:\w++\s*+=\s*+)?(di)?graph\(\s*+((?:(?:{_VALUE})\s*+,?\s*+)++)\)")
_IDLE = r"[\s;,]++|(?:\w++ *+= *+)?(?:plot|figure|clc|clear|close)\b[^;\n]*+"
_EXPECTED = "only the two lists and one call of graph or digraph"
_NAMED = re.compile(r"(?:^|;)[ \t]*+(\w++)\s*+=\s*+(?:[\[{](?!\s*+\[)|\d++:)", re.MULTILINE)


def is_parallel(text: str) -> bool:
    names = {name.lower() for name in _NAMED.findall(text)}
    called = any("," in call[2] for call in _CALL.finditer(text)) if "graph(" in text else False
    return called or any(names.issuperset(ends) for ends in ENDS)


def read_pairs(document: Document) -> Pairs:
    text = re.sub(r"\.\.\.(?=[ \t]*+\n)", "   ", body(document, lambda line, _: "(" in line))
    found = list(
        document.statements(text, f"(?!{_IDLE})(?:{_CALL.pattern}|{_ASSIGNMENT})", _IDLE, _EXPECTED)
    )
    values = {each["name"].lower(): each["value"] for each in found if each["name"]}
    call = next((each for each in found if not each["name"]), None)
    if len(values) + bool(call) < len(found):
        raise InstanceError(f"a list or the graph is given twice; keep {_EXPECTED}")
    if call:
        given = [values.get(word.lower(), word) for word in re.findall(_VALUE, call[2])]
    else:
        ends = next((ends for ends in ENDS if values.keys() >= set(ends)), ())
        given = [values[end] for end in ends]
        if others := sorted(values.keys() - set(ends)):
            raise InstanceError(
                f"it is not clear what {quoted(others[0])} is for; remove it, "
                "or add a call such as G = digraph(s, t, [], n)"
            )
    given = [value for value in given if value.lower() != "'omitselfloops'"]
    if len(given) < 2 or not all(value[0] in "[{" or value[0].isdigit() for value in given):
        raise InstanceError("expected a list of sources and a list of targets")
    tails, heads = map(_items, given[:2])
    if len(tails) != len(heads):
        raise InstanceError(f"found {len(tails)} sources but {len(heads)} targets")
    arcs = list(zip(tails, heads, strict=True))
    stated = given[3] if len(given) > 3 else None
    vertices, arcs = _vertices(arcs, stated, document.notes)
    return Pairs(vertices, arcs, bool(call[1]) if call else None)


def _items(value: str) -> list[str]:
    inside = value.rstrip("'")[1:-1] if value[0] in "[{" else value
    items: list[str] = []
    for word in filter(None, split(inside, ANY_GAP, quotes=True)):
        if word[0] in "'\"":
            items.append(word[1:-1])
            continue
        first, colon, last = word.partition(":")
        start, end = (whole_number(end, "a list") for end in (first, last if colon else first))
        limits.require_at_most(len(items) + end - start, limits.MAX_ENTRIES, "arcs")
        items += map(str, range(start, end + 1)) if colon else [plain(word)]
    return items


def _vertices(
    arcs: list[building.Arc], stated: str | None, notes: list[str]
) -> tuple[list[str], list[building.Arc]]:
    """MATLAB numbers the vertices from 1, whether or not each is in a pair."""
    used = {vertex for arc in arcs for vertex in arc}
    numbers = all(is_number(v) and v[0] != "0" and len(v) < 20 for v in used)
    if stated is None and not numbers:
        return building.mentioned(arcs, notes, "count from 1 to keep it"), arcs
    if stated is None:
        vertices = building.counted(max(map(int, used), default=0), 1)
    elif is_number(stated):
        vertices = building.counted(whole_number(stated, "the number of vertices"), 1)
    else:
        vertices = _items(stated)
        if numbers:
            name = dict(zip(building.counted(len(vertices), 1), vertices, strict=True))
            arcs = [(name.get(tail, tail), name.get(head, head)) for tail, head in arcs]
    building.require_listed(vertices, arcs)
    return vertices, arcs
