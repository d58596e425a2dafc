"""Receiver notation: `(1|2,3)` is a node that needs block 1 and has blocks 2 and 3."""

import re

from eic_sat.base import limits
from eic_sat.base.labels import quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.readers import receiver_sets
from eic_sat.formats.readers.false_labels import as_meant
from eic_sat.formats.readers.graph_building import require_substance
from eic_sat.formats.readers.latex import without_layout
from eic_sat.formats.readers.lists import ANY_GAP, lists_for
from eic_sat.formats.readers.text import Document, body, is_numbering
from eic_sat.problem.instance import Instance

_INNER = r"[(\[{](?:[^()\[\]{}|]++|[(\[{][^()\[\]{}|]*+[)\]}])*+[)\]}]"
_SIDE, _BARE = (rf"((?:[^()\[\]{{}}|{ends}]++|{_INNER})*+)" for ends in ("", ';"\n'))
_NAME = r"(?:(\w(?:[\w .-]|\{\w++\}){0,40}?) *+(?::(?=[\s(])|=(?=\s*+\())\s*+)?"
_RECEIVER = rf"(?![\s,;.\"]){_NAME}(?:[(\[{{]{_SIDE}\|{_SIDE}[)\]}}]|{_BARE}\|{_BARE}(?![()|\[{{]))"
_GAP = r"[\s,;.\"]++|[\[\]{}]"


def read(document: Document) -> Instance:
    if receiver_sets.are_sets(document.text):
        return receiver_sets.read(document)
    text = without_layout(body(document))
    limits.require_at_most(text.count("|"), limits.MAX_NODES, "nodes")
    limits.require_at_most(text.count(","), limits.MAX_ENTRIES, "held and needed blocks")
    found = [
        (receiver[1], *(side.strip() for side in receiver.groups()[1:] if side is not None))
        for receiver in document.statements(text, _RECEIVER, _GAP, "a receiver such as (1|2,3)")
    ]
    if not found:
        raise InstanceError("expected a receiver such as (1|2,3), found none")
    if text.rstrip().endswith(",") and not text.partition("\n")[0].rstrip().endswith(",,"):
        document.notes.append("the list of receivers ends with a comma; is it cut short?")
    names, wanted, held = zip(*found, strict=True)
    if None in names and len(set(names)) > 2:
        raise InstanceError(f"receiver {names.index(None) + 1} has no name, though others do")
    if len(set(names) - {None}) < len(names):
        names = tuple(f"n{number}" for number in range(1, len(names) + 1))
    lists = lists_for(document)(held + wanted, "", ANY_GAP)
    has, needs = (
        {name: lists.labels(cell, document.notes) for name, cell in zip(names, side, strict=True)}
        for side in (held, wanted)
    )
    has, needs = as_meant(has, needs, document, loosely=True)
    instance = Instance(has, needs)
    if not (document.format_given or document.reading.literal):
        if "(" not in text:
            require_substance(instance, "--input-format receivers")
        if not any(re.match(r"[^\s,]*+\s*+,", cell) for cell in wanted):
            _refuse_names(has, needs, bare="(" not in text and None in found[0])
    return instance


def _refuse_names(has: dict[str, list[str]], needs: dict[str, list[str]], bare: bool) -> None:
    """In `R1 x1 | x2`, `1 | x2` and `Alice a | b`, the first words name the receivers."""
    firsts, held = [row[0] for row in needs.values() if row], set().union(*has.values())
    numbers = ["".join(re.findall(r"\d+", label)[:1]) for label in firsts]
    counting = len(needs) == len(firsts) > 1 and is_numbering(numbers) and held.isdisjoint(firsts)
    rests = [row[1:] for row in needs.values()]
    apart = len(set(firsts) - held) == len(needs) > 1 and not any(map(str.isdigit, firsts))
    naming = bare and apart and all(rests) and any(map(held.intersection, rests))
    if naming or (counting and any(re.sub(r"\D", "", label) in numbers for label in held)):
        raise InstanceError(
            f"{quoted(firsts[0])} looks like the name of a receiver; put a colon after each name, "
            "as in R1: x1 | x2, "
            "or if it is a block that nobody holds, use --input-format receivers"
        )
