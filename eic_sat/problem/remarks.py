"""Remarks on an instance that is well formed, but probably not the one that was meant."""

import re
from collections.abc import Iterator
from itertools import chain, islice

from eic_sat.base.labels import quoted
from eic_sat.problem.coded import multiple, summands
from eic_sat.problem.instance import Instance

AS_SUMS = "to read it as a coded block, give --sums, or in Python sums=True to load or Instance"
NO_MINUS = "write a difference as a sum, such as A+B over GF(2) or A+2B over GF(3)"
_PLACEMENT = "judge all of its demands with sweep, or solve one with --demand"
_PIECE = re.compile(r"(.+?)(?:[_#.-]\{?|(?<=\D))\d[\d,]*+\}?")


def remarks_on(instance: Instance) -> list[str]:
    if isinstance(instance.metadata.get("files"), dict) and not instance.numbered.request_count:
        return [f"this is a placement, so nobody needs anything yet; {_PLACEMENT}"]
    return [
        own for kind in (_sums, _differences, _whole_files) for own in islice(kind(instance), 1)
    ]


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


def _differences(instance: Instance) -> Iterator[str]:
    dashed = [b for b in instance.blocks if ("-" in b or "−" in b) and b not in instance.coded]
    blocks = set(instance.blocks if dashed else ())
    for block in dashed:
        first, _, second = map(str.strip, block.replace("−", "-").partition("-"))
        if first in blocks and second in blocks and not second.isdigit():
            yield f"took {quoted(block)} for a name; {NO_MINUS}, and give --sums"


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
