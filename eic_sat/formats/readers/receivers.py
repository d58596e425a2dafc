"""Receiver notation: `(1|2,3)` is a node that needs block 1 and has blocks 2 and 3."""

import re
from collections.abc import Iterator

from eic_sat.base import limits
from eic_sat.base.labels import quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.readers import receiver_sets
from eic_sat.formats.readers.false_labels import as_meant
from eic_sat.formats.readers.graphs.building import require_substance
from eic_sat.formats.readers.latex import without_layout
from eic_sat.formats.readers.lists import ANY_GAP, Lists
from eic_sat.formats.readers.text import Document, body, is_numbering
from eic_sat.instance import Instance

_INNER = r"[(\[{](?:[^()\[\]{}|]++|[(\[{][^()\[\]{}|]*+[)\]}])*+[)\]}]"
_SIDE, _BARE = (rf"((?:[^()\[\]{{}}|{ends}]++|{_INNER})*+)" for ends in ("", ';"\n'))
_NAME = r"(?:(\w(?:[\w .-]|\{\w++\}){0,40}?) *+:(?=[\s(])\s*+)?"
_RECEIVER = re.compile(rf"{_NAME}(?:[(\[{{]{_SIDE}\|{_SIDE}[)\]}}]|{_BARE}\|{_BARE}(?![()|\[{{]))")
_GAP = re.compile(r"[\s,;.\"]++")


def read(document: Document) -> Instance:
    if receiver_sets.are_sets(document.text):
        return receiver_sets.read(document)
    text = without_layout(body(document))
    limits.require_at_most(text.count("|"), limits.MAX_NODES, "nodes")
    limits.require_at_most(text.count(","), limits.MAX_ENTRIES, "held and needed blocks")
    if not (found := list(_receivers(document, text))):
        raise InstanceError("expected a receiver such as (1|2,3), found none")
    if text.rstrip().endswith(",") and not text.partition("\n")[0].rstrip().endswith(",,"):
        document.notes.append("the list of receivers ends with a comma; is it cut short?")
    names, wanted, held = zip(*found, strict=True)
    if len(set(names) - {None}) < len(names):
        names = tuple(f"n{number}" for number in range(1, len(names) + 1))
    lists = Lists(held + wanted, "", ANY_GAP)
    has, needs = (
        {name: lists.labels(cell, document.notes) for name, cell in zip(names, side, strict=True)}
        for side in (held, wanted)
    )
    has, needs = as_meant(has, needs, document.notes, loosely=True)
    instance = Instance(has, needs)
    if not document.format_given:
        if "(" not in text:
            require_substance(instance, "--input-format receivers")
        if not any(re.match(r"[^\s,]*+\s*+,", cell) for cell in wanted):
            _refuse_names(has, needs)
    return instance


def _receivers(document: Document, text: str) -> Iterator[tuple[str | None, str, str]]:
    """The name, the needs and the holdings of each. Brackets around them all are passed over."""
    offset = 0
    while offset < len(text):
        if gap := _GAP.match(text, offset):
            offset = gap.end()
        elif receiver := _RECEIVER.match(text, offset):
            wanted, held = (side.strip() for side in receiver.groups()[1:] if side is not None)
            yield receiver[1], wanted, held
            offset = receiver.end()
        elif text[offset] in "[]{}":
            offset += 1
        else:
            found = quoted(text[offset : offset + 30].partition("\n")[0])
            raise InstanceError(
                f"{document.place(text, offset)}: expected a receiver such as (1|2,3), "
                f"found {found}"
            )


def _refuse_names(has: dict[str, list[str]], needs: dict[str, list[str]]) -> None:
    """In `R1 x1 | x2` and `1 | x2`, the first words count the receivers and are no blocks."""
    firsts = [row[0] for row in needs.values() if row]
    stems = {re.sub(r"\d+.*", "", label) for label in firsts}
    others = {label for row in has.values() for label in row}
    numbers = ["".join(re.findall(r"\d+", label)[:1]) for label in firsts]
    counting = len(needs) == len(firsts) > 1 and is_numbering(numbers)
    numbered = {re.sub(r"\D", "", label) for label in others}.intersection(numbers)
    if counting and len(stems) == 1 and numbered and others.isdisjoint(firsts):
        raise InstanceError(
            f"{quoted(firsts[0])} looks like the name of a receiver; write it as R1: x1 | x2, "
            "or if it is a block that nobody holds, use --input-format receivers"
        )
