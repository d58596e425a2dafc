"""Receivers as sets: `K_1 = {2, 4}` is what node 1 knows, and `W_1 = {1}` what it wants."""

import re
import unicodedata

from eic_sat.base import limits
from eic_sat.base.labels import natural_order, quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.choices import MatrixReading
from eic_sat.formats.readers.false_labels import as_meant
from eic_sat.formats.readers.latex import without_fonts, without_layout
from eic_sat.formats.readers.lists import ANY_GAP, GROUP, lists_for
from eic_sat.formats.readers.program_text import without_scalars
from eic_sat.formats.readers.text import FOR_THE_REST, Document, body, uncommented
from eic_sat.formats.readers.twins import meant
from eic_sat.problem.instance import Instance

# Side information is also called H, A or S, and I is what a receiver lacks.
# Without a subscript, A1 and S1 name cell arrays.
_HEAD = r"(?<!\w)([KWH]|[ASI](?=_))(?:_?+[{(\[]?+(\d{1,9})[})\]]?)\s*+:?=\s*+"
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
    rest = document.reading.rest and not wanted
    lacking = letter == "I" and document.matrix is MatrixReading.lacks
    if letter == "I" and document.matrix not in (MatrixReading.has, MatrixReading.lacks):
        raise InstanceError(
            "if the sets I_i are the interference at each receiver, which it lacks, "
            "give --matrix lacks; if they are what it has, give --matrix has"
        )
    if letter == "I":
        document.apply_matrix()
    elif letter != "K" and not rest:
        implied = f", and block i for what it needs; {FOR_THE_REST}" * (not wanted)
        document.notes.append(f"took the sets {letter}_i for what each receiver has{implied}")
    lists = lists_for(document)([*held.values(), *wanted.values()], "", ANY_GAP)
    has, needs = (
        {node: lists.labels(side[node], document.notes) for node in sorted(side, key=int)}
        for side in (held, wanted)
    )
    if rest and not lacking:
        return Instance(*as_meant(has, {}, document, loosely=True))
    if not wanted:
        used = {meant(block) for row in has.values() for block in row}
        stem = min((re.sub(r"\d++\Z", "", b) for b in used if b[-1].isdigit()), default="")
        needs = {node: [stem + node] for node in has}
    has, needs = as_meant(has, needs, document, loosely=True)
    if unpaired := has.keys() ^ needs.keys():
        node = min(unpaired, key=int)
        raise InstanceError(
            f"receiver {node} needs both {letter}_{node} and W_{node}, if only {{}}"
        )
    if not wanted and (unowned := set().union(*has.values()).difference(*needs.values())):
        raise InstanceError(
            f"block {quoted(min(unowned))} has no set {letter}_i of its own; add an empty one, "
            f"or say with sets W_i what each receiver wants; {FOR_THE_REST}"
        )
    if lacking:
        blocks = natural_order(set().union(*has.values(), *needs.values()))
        limits.require_size(len(has), len(blocks), len(has) * len(blocks))
        lacked = {node: {*has[node], *needs[node]} for node in has}
        has = {node: [block for block in blocks if block not in lacked[node]] for node in has}
    elif not wanted and (own := next((u for u in has if needs[u][0] in has[u]), None)):
        raise InstanceError(f"receiver {own} has the block that it would need; {FOR_THE_REST}")
    return Instance(has, needs)


def _plain(text: str) -> str:
    return without_layout(without_fonts(unicodedata.normalize("NFKC", text)))
