"""Remarks on an instance that is well formed, but probably not the one that was meant."""

import re
from collections.abc import Iterator
from itertools import chain, islice

from eic_sat.base.labels import quoted
from eic_sat.problem.coded import multiple, summands
from eic_sat.problem.instance import Instance

AS_SUMS = "to read it as a coded block, give --sums, or in Python sums=True"
_PLACEMENT = "give one demand with --demand, or judge all demands with sweep"
_PIECE = re.compile(r"(.+?)(?:[_#.-]\{?|(?<=\D))\d[\d,]*+\}?")


def remarks_on(instance: Instance) -> list[str]:
    if isinstance(instance.metadata.get("files"), dict) and not instance.numbered.request_count:
        return [f"this is a placement, so nobody needs anything yet; {_PLACEMENT}"]
    return [*islice(_sums(instance), 1), *islice(_whole_files(instance), 1)]


def _sums(instance: Instance) -> Iterator[str]:
    """Names that look like sums of blocks which occur elsewhere too."""
    text = "".join(instance.blocks)
    if any(sign in text for sign in ("+", "⊕", "^", "\\oplus")):
        seen = set(instance.blocks)
        for block in (block for block in instance.blocks if block not in instance.coded):
            terms = {multiple(term)[0] for term in summands(block)}
            if terms and ("⊕" in block or not seen.isdisjoint(terms)):
                yield f"took {quoted(block)} for a name, though it looks like a sum; {AS_SUMS}"
            seen |= terms


def _whole_files(instance: Instance) -> Iterator[str]:
    """Needed blocks that nobody holds, beside held ones that are named like their pieces."""
    numbered, name = instance.numbered, instance.blocks
    if numbered.request_count > 10 * len(numbered.nodes):
        return
    unheld = set(chain.from_iterable(numbered.needed)).difference(*numbered.held)
    wanted, pieces = {name[b] for b in unheld} - instance.coded.keys(), dict[str, list[str]]()
    for block in sorted(set().union(*numbered.held)) if wanted else ():
        if (found := _PIECE.fullmatch(name[block])) and found[1] in wanted:
            pieces.setdefault(found[1], []).append(name[block])
    for file, own in pieces.items():
        if len(own) > 1 and not file.isdigit():
            yield (
                f"took {quoted(file)} for a block that has nothing to do with {quoted(own[0])} and "
                f'{quoted(own[1])}; if those are its parts, write a placement, with its "files" '
                f"and no needs, and {_PLACEMENT}"
            )
