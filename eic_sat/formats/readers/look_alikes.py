"""Remarks on labels that are distinct but were probably meant to be the same."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import islice

from eic_sat.base.labels import quoted, twins
from eic_sat.formats.readers.text import mended, plain
from eic_sat.problem.coded import summands
from eic_sat.problem.instance import Instance

_MOST = 5
_SEPARATOR = re.compile(r"[\s,;|]+")


def remarks(instance: Instance) -> list[str]:
    found = list(islice(_pairs(instance.blocks, "blocks"), _MOST))
    if instance.nodes != instance.blocks:
        found += islice(_pairs(instance.nodes, "nodes"), _MOST)
    return [*found, *islice(_lists(instance.blocks), _MOST)]


def _pairs(labels: Sequence[str], what: str) -> Iterator[str]:
    joined = "".join(labels)
    if joined.isascii() and joined.islower() and all(map(str.isidentifier, labels)):
        return  # each is its own skeleton
    for pair in twins({label: _skeleton(label) for label in labels}):
        alike = len({unicodedata.normalize("NFC", label) for label in pair}) == 1
        shown = " and ".join(ascii(label[:80]) if alike else quoted(label) for label in pair)
        yield f"the {what} {shown} differ only in case, spacing or form, and were kept apart"


def _skeleton(label: str) -> str:
    if label.isascii() and label.isidentifier():
        return label.lower()
    if not label.isascii():
        label = unicodedata.normalize("NFKC", mended(label).casefold())
    label = plain(label.strip()).lower()
    return label.lstrip("0") if label.isdigit() else label


def _lists(blocks: Sequence[str]) -> Iterator[str]:
    """A label such as "D1, D4" beside a block D1 is a list that was typed as one string."""
    if not _SEPARATOR.search("".join(blocks)):
        return
    known = set(blocks)
    for block in blocks:
        parts = [part for part in _SEPARATOR.split(block) if part]
        if len(parts) > 1 and not known.isdisjoint(parts) and not summands(block):
            yield f"{quoted(block)} was read as one block, though it looks like a list of blocks"
