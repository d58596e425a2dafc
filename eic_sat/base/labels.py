"""Names of nodes and blocks: what counts as one, their order, and how to show one safely."""

import re
from collections import defaultdict
from collections.abc import Collection, Container, Iterable, Iterator, Mapping
from numbers import Integral, Real
from typing import Any

from eic_sat.base.limits import MAX_LABEL_LENGTH
from eic_sat.errors import InstanceError

_DIGITS = re.compile(r"[0-9]+")


def label(value: object, place: str) -> str:
    """Spell a string or a whole number as a label."""
    if isinstance(value, str):
        if not value or len(value) > MAX_LABEL_LENGTH:
            raise InstanceError(f"{place}: a label must have 1 to {MAX_LABEL_LENGTH} characters")
        if not value.isascii() and any("\ud800" <= letter <= "\udfff" for letter in value):
            raise InstanceError(f"{place}: the label {quoted(value)} is not valid Unicode")
        return str(value)
    if not isinstance(value, bool):
        if isinstance(value, Integral):
            if int(value).bit_length() <= MAX_LABEL_LENGTH:
                return str(int(value))
        # Past 2^53 a float no longer says which integer was typed.
        elif isinstance(value, Real) and value % 1 == 0 and int(float(value)).bit_length() <= 53:
            return str(int(float(value)))
    raise InstanceError(f"{place}: {described(value)} is not a label (a string or an integer)")


def are_labels(values: Collection[Any]) -> bool:
    """A quick test for the usual case: labels in ASCII, which need no spelling."""
    if not (set(map(type, values)) <= {str} and all(values)):
        return False
    joined = "".join(values)
    short = len(joined) <= MAX_LABEL_LENGTH or max(map(len, values)) <= MAX_LABEL_LENGTH
    return short and joined.isascii()


def label_list(values: object, place: str) -> list[str]:
    """Spell a collection of labels, in order. A lone label stands for a list of one."""
    if type(values) is not list:
        if isinstance(values, Mapping | bytes):
            raise InstanceError(f"{place}: expected a list of labels, found {described(values)}")
        if isinstance(values, str) or not isinstance(values, Iterable):
            return [label(values, place)]
    items = list(values)
    if are_labels(items):
        return items
    if set(map(type, items)) == {int} and max(map(abs, items), default=0) < 2**64:
        return list(map(str, items))
    return [label(item, place) for item in items]


def natural_order(labels: Iterable[str], many: int = 1000) -> list[str]:
    """Sort as people do, with D2 before D10. More than `many` may take a quicker way."""
    names = sorted(labels)
    if len(names) > many and _are_numbered(names):
        return sorted(names, key=len)
    return sorted(names, key=lambda name: f"{_DIGITS.sub(_padded, name)}\0{name}")


def _are_numbered(names: list[str]) -> bool:
    """Whether all have one prefix and then a number, with no zero in front."""
    prefix, lines = re.escape(_DIGITS.split(names[0])[0]), "\n".join([*names, ""])
    matched = re.fullmatch(f"(?:{prefix}(?:0|[1-9][0-9]{{0,19}})\n)*+", lines)
    return matched is not None and lines.count("\n") == len(names)


def _padded(digits: re.Match[str]) -> str:
    return digits[0].zfill(20)


def twins(keys: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    """Each label that has the key of a shorter one, after that one."""
    if len(set(keys.values())) < len(keys):
        spellings = defaultdict(list)
        for label in sorted(keys, key=lambda label: (len(label), label)):
            spellings[keys[label]].append(label)
        yield from ((first, other) for first, *others in spellings.values() for other in others)


def printable(text: str) -> str:
    """Escape line breaks, terminal controls and invisible characters."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def quoted(text: str) -> str:
    """A label as it appears in a message: quoted, printable and short."""
    return f"'{printable(text if len(text) <= 80 else text[:77] + '...')}'"


def described(value: object) -> str:
    """Any value as it appears in a message."""
    if value is None:
        return "null"
    if isinstance(value, str):
        return quoted(value)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int) and value.bit_length() > 128:
        return "a huge number"
    if isinstance(value, Real):
        return str(value)
    if isinstance(value, Mapping):
        return "an object"
    return (
        "a list" if isinstance(value, list | tuple) else f"a value of type {type(value).__name__}"
    )


def known_node(name: str, nodes: Container[str]) -> str:
    if name not in nodes:
        raise InstanceError(f"there is no node {quoted(name)}")
    return name
