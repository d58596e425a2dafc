"""Receivers as sets: `K_1 = {2, 4}` is what node 1 knows, and `W_1 = {1}` what it wants."""

import re
import unicodedata

from eic_sat.base import limits
from eic_sat.base.labels import quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.readers.false_labels import as_meant
from eic_sat.formats.readers.latex import without_fonts, without_layout
from eic_sat.formats.readers.lists import ANY_GAP, GROUP, Lists
from eic_sat.formats.readers.program_text import without_scalars
from eic_sat.formats.readers.text import Document, body, uncommented
from eic_sat.formats.readers.twins import meant
from eic_sat.problem.instance import Instance

# Side information is also called H, A or S. Without a subscript, A1 and S1 name cell arrays.
_HEAD = r"(?<!\w)([KWH]|[AS](?=_))(?:_?+[{(\[]?+(\d{1,9})[})\]]?)\s*+:?=\s*+"
_EMPTY = r"∅|[øØ]|\\[pP]hi\b"
_GAP = r"(?:[\s,;.]|(?:and|[Ll]et)\b|[A-Za-z]++[ _]?\{?\d++\}?:)++"
_SET = rf"{_HEAD}(?:{_EMPTY}|({GROUP}|[\w{{}}-]++))"


def are_sets(text: str) -> bool:
    start = uncommented(text[:2000])
    opening = rf"{_HEAD}(?:\{{(?!\s*+(?:[\[{{]|\.\.\.))|{_EMPTY})"
    return "=" in start and bool(re.search(opening, _plain(start)))


def read(document: Document) -> Instance:
    text = without_scalars(_plain(body(document)), document.notes)
    sets: dict[str, dict[str, str]] = {}
    for found in document.statements(text, _SET, _GAP, "a set such as K_1 = {2, 4}"):
        family, node = sets.setdefault(found[1], {}), str(int(found[2]))
        if node in family:
            raise InstanceError(f"{found[1]}_{node} is given twice")
        family[node] = found[3] or ""
        limits.require_at_most(len(family), limits.MAX_NODES, "nodes")
    wanted = sets.pop("W", {})
    if len(sets) != 1:
        raise InstanceError("expected one set K_i of side information for each receiver")
    ((letter, held),) = sets.items()
    if letter != "K":
        document.notes.append(f"took the sets {letter}_i for what each receiver has")
    lists = Lists([*held.values(), *wanted.values()], "", ANY_GAP)
    has, needs = (
        {node: lists.labels(side[node], document.notes) for node in sorted(side, key=int)}
        for side in (held, wanted)
    )
    if not wanted:
        used = {meant(block) for row in has.values() for block in row}
        stem = min((re.sub(r"\d++\Z", "", b) for b in used if b[-1].isdigit()), default="")
        needs = {node: [stem + node] for node in has}
    has, needs = as_meant(has, needs, document.notes, loosely=True)
    if unpaired := has.keys() ^ needs.keys():
        node = min(unpaired, key=int)
        raise InstanceError(
            f"receiver {node} needs both {letter}_{node} and W_{node}, if only {{}}"
        )
    if not wanted and (unowned := set().union(*has.values()).difference(*needs.values())):
        raise InstanceError(
            f"block {quoted(min(unowned))} has no set {letter}_i of its own; add an empty one, "
            "or say with sets W_i what each receiver wants"
        )
    return Instance(has, needs)


def _plain(text: str) -> str:
    return without_layout(without_fonts(unicodedata.normalize("NFKC", text)))
