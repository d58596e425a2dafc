"""Receiver notation: `(1|2,3)` is a node that needs block 1 and has blocks 2 and 3."""

import re

from eic_sat.base import limits
from eic_sat.base.labels import quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.readers.graphs.building import require_substance
from eic_sat.formats.readers.text import NOTHING, Document, body, plain
from eic_sat.instance import Instance

_LATEX = {
    r"\\(?:left|right|[,;:! ])|\$": " ",
    r"\\(?:mid|vert)\b": "|",
    r"\\(?:emptyset|varnothing)\b": "-",
    r"\\(?=[{}])": "",
}
_GAP = re.compile(r"[\s,;.{}\[\]\"]*+")
_RECEIVER = re.compile(r"\(([^()|]*+)\|([^()|]*+)\)|([^()|;\n]*+)\|([^()|;\n]*+)(?![()|])")


def read(document: Document) -> Instance:
    text = body(document)
    for pattern, replacement in _LATEX.items():
        text = re.sub(pattern, replacement, text)
    limits.require_at_most(text.count("|"), limits.MAX_NODES, "nodes")
    limits.require_at_most(text.count(","), limits.MAX_ENTRIES, "held and needed blocks")
    has: list[list[str]] = []
    needs: list[list[str]] = []
    offset = 0
    while (gap := _GAP.match(text, offset)) and (offset := gap.end()) < len(text):
        receiver = _RECEIVER.match(text, offset)
        if not receiver:
            found = quoted(text[offset : offset + 30].partition("\n")[0])
            raise InstanceError(
                f"{document.place(text, offset)}: expected a receiver such as (1|2,3), "
                f"found {found}"
            )
        wanted, held = (side for side in receiver.groups() if side is not None)
        needs.append(_blocks(wanted))
        has.append(_blocks(held))
        offset = receiver.end()
    if not has:
        raise InstanceError("expected a receiver such as (1|2,3), found none")
    if text.rstrip().endswith(",") and not text.partition("\n")[0].rstrip().endswith(",,"):
        document.notes.append("the list of receivers ends with a comma; is it cut short?")
    instance = Instance(has, needs)
    if "(" not in text and not document.format_given:
        require_substance(instance, "--input-format receivers")
    return instance


def _blocks(side: str) -> list[str]:
    side = side.strip()
    if side[:1] + side[-1:] in ("{}", "[]"):
        side = side[1:-1]
    return [plain(block) for block in re.split(r"[\s,;]+", side) if block not in NOTHING]
