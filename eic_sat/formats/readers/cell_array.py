"""MATLAB cell arrays: `{[2 3],[1],[]}` lists what each node has; node i needs block i."""

import re

from eic_sat.base import limits
from eic_sat.base.labels import quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.readers import graph_building as building
from eic_sat.formats.readers.text import Document, body, whole_number
from eic_sat.problem.instance import Instance

OPENING = re.compile(r"\s*+(?:\w++(?:[({]\d++[)}])?\s*+=\s*+)?\{(?=\s*+(?:\.\.\.\s*+)?[\[{\d])")
_CELL = re.compile(r"[\s,;]*+(?:\[([^\[\]{}]*+)\]|\{([^\[\]{}]*+)\}|([\d.:]++))")
_CLOSING = re.compile(r"[\s,;]*+\}[\s,;]*+")


def read(document: Document) -> Instance:
    text = re.sub(r"\.\.\.(?=[ \t]*+\n)", "   ", body(document))
    opening = OPENING.match(text)
    if not opening:
        raise InstanceError("expected a cell array such as {[2 3],[1],[]}")
    cells, offset = [], opening.end()
    while cell := _CELL.match(text, offset):
        cells.append(cell[1] or cell[2] or cell[3] or "")
        limits.require_at_most(len(cells), limits.MAX_NODES, "nodes")
        offset = cell.end()
    if not _CLOSING.fullmatch(text, offset):
        rest = quoted(text[offset : offset + 30].strip())
        raise InstanceError(
            f"{document.place(text, offset)}: expected a list such as [2 3] or the closing }}, "
            f"found {rest if text[offset:].strip() else 'the end'}"
        )
    spans = [
        [_span(item, node, len(cells)) for item in re.split(r"[\s,;]+", cell) if item]
        for node, cell in enumerate(cells, 1)
    ]
    limits.require_size(len(cells), len(cells), sum(len(span) for row in spans for span in row))
    if not document.format_given and re.search(r"\{\s*+\{", text) and set(map(len, spans)) == {2}:
        advice = "if this is a set of edges, use --input-format edges"
        if any(node in span for node, row in enumerate(spans, 1) for span in row):
            raise InstanceError(
                f"as a cell array, a node would have the block that it needs; {advice}"
            )
        document.notes.append(f"read this as a cell array of what each node has; {advice}")
    blocks = building.counted(len(cells), 1)
    has = [[blocks[block - 1] for span in row for block in span] for row in spans]
    return Instance(has, blocks, blocks=blocks)


def _span(item: str, node: int, count: int) -> range:
    """A block, or a range of them such as 2:5."""
    first, colon, last = item.partition(":")
    ends = [whole_number(end, f"cell {node}") for end in (first, last if colon else first)]
    for end in ends:
        if not 1 <= end <= count:
            raise InstanceError(
                f"cell {node}: block {end} is not between 1 and {count}; cell arrays count from 1"
            )
    return range(ends[0], ends[1] + 1)
