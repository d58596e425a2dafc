"""The one check of labels that were cut out of text: none is syntax, and none is spelled twice.

Almost any text can be a name, so most signs count only for a label that does not behave as one:
it is held and never needed, or needed and never held. Strings in JSON never come here.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from eic_sat.base.labels import quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.readers.latex import without_fonts
from eic_sat.formats.readers.lists import BRACKET, outside
from eic_sat.formats.readers.text import plain

Side = Mapping[str, Sequence[str]]
Finding = tuple[str, bool]  # what a label looks like, if anything, and whether that is certain

_ALL = r"\*|(?:all|everything|everyone)(?: (?:but|except|the|other|of|else|missing|\w+s\b).*)?"
_STAND_IN = (
    r"(?:the )?(?:rest|others?|remaining|missing)|any|both|same|nothing|nobody|empty|nil|<?na>?|ø"
    r"|no|unknown|\$?\\(?:emptyset|varnothing|phi|N)\$?|(?:character|integer|numeric)\(0\)|[-?/]++"
)
_LINK = r"and|or|to|but|except|not|has|needs|wants|knows|[!-/:-@\\^|~⊕∪→]++"
_WORD = f"{_ALL}|{_STAND_IN}|{_LINK}"
_OPERATOR = r"\\(?:oplus|cup|cap|setminus|backslash|in|to|rightarrow)(?![a-z])"
_OMISSION = r"[. ]{2,}|⋯|etc\.?|.*(?:\\[lcv]?dots|\d ?\.\.).*|(?:np\.a)?range\(.*\)"
_RANGE = r"(\D*+)(\d{1,9}) ?(?:[-–—:~]|to) ?(?:\1)?(\d{1,9})|()([A-Z])(?:[-–:]|\.\.+)([A-Z])"
SCALAR = r"(?:(?:np|numpy)\.\w++|tensor|Integer)\(([^()\[\],]++)\)"
# The labels that need a closer look, one on each line.
_UNUSUAL = rf"(?im)^(?:.*?(?:[^\w\n./-]|\.\.).*|{_WORD}|etc\.?|{_RANGE})$"
_IN_SHORT = "a list in short, so write out its labels, or - for none"
_EXACTLY = "if it is a name, give the instance as JSON"


def as_meant(
    has: Side, needs: Side, notes: list[str], *, loosely: bool = False
) -> tuple[dict[str, list[str]], dict[str, list[str]]]:
    """Both sides, checked, with one spelling for each label."""
    names = respellings(has, needs, notes, loosely=loosely)
    held, needed = (
        {key: list(map(names.get, row, row) if names else row) for key, row in side.items()}
        for side in (has, needs)
    )
    return held, needed


def respellings(
    has: Side, needs: Side, notes: list[str], *, loosely: bool = False
) -> dict[str, str]:
    """Refuse syntax, and give each further spelling of a label its shortest one.

    With `loosely`, as in a paper, `x1` is a spelling of `x_1` too.
    """
    held, needed = (set(chain.from_iterable(side.values())) for side in (has, needs))
    text = "\n".join(held | needed)
    unusual = sorted(found[0] for found in re.finditer(_UNUSUAL, text))
    if not unusual and "_" not in text and "." not in text and text.isascii():
        return {}
    keys = {label: label for label in held | needed} | {label: meant(label) for label in unusual}
    loose = {label: _loose(key) for label, key in keys.items()}
    rows = [*has.values(), *needs.values()]
    names = {}
    for first, other in _twins(loose if loosely else keys):
        # Two spellings in one list were told apart on purpose.
        if not any(first in row and other in row for row in rows):
            names[other] = first
    if names:
        other, first = next(iter(names.items()))
        notes.append(f"took {quoted(other)} for another spelling of {quoted(first)}")
        held, needed = ({names.get(label, label) for label in side} for side in (held, needed))
    for first, other in _twins({label: loose[label] for label in held | needed}):
        twins = f"{quoted(first)} and {quoted(other)} differ only in notation"
        if all(len(side & {first, other}) == 1 for side in (held, needed)):
            raise InstanceError(f"{twins}; spell them alike, or give the instance as JSON")
        notes.append(f"{twins}, but were kept apart")
        break
    check = _Check(has, needs, held ^ needed, set(keys.values()))
    doubts = [doubt for label in unusual if label not in names and (doubt := check.doubt(label))]
    notes += doubts[:1]
    return names


def meant(label: str) -> str:
    """What is left of `np.int64(1)`, `x_{1}`, `'a'` or `(1, 2)` without its notation."""
    label = re.sub(SCALAR, lambda found: plain(found[1]), without_fonts(label))
    if re.search(r"[_\\]|\$.+\$", label):
        label = re.sub(r"(?<=[_^])\{(\w++)\}", r"\1", label.replace("$", ""))
    label = re.sub(r"""(?<![^\s,(\[{])[bu]?(['"])([^'"]++)\1(?![^\s,)\]}])""", r"\2", label)
    return re.sub(r"(?<=[,(\[{]) ++| (?=[,)\]}])", "", label) if BRACKET.search(label) else label


def _loose(key: str) -> str:
    key = key if key.isascii() else key.translate(str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789"))
    key = re.sub(r"(?<=[^\W\d])_(?=\d)", "", key) if "_" in key else key
    return key.strip("()[]{}$").removesuffix(".") or key


def _twins(keys: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    """Each label that has the key of a shorter one, after that one."""
    if len(set(keys.values())) < len(keys):
        spellings = defaultdict(list)
        for label in sorted(keys, key=lambda label: (len(label), label)):
            spellings[keys[label]].append(label)
        yield from ((first, other) for first, *others in spellings.values() for other in others)


@dataclass
class _Check:
    """`strays` are only held or only needed. `known` has the meaning of every label."""

    has: Side
    needs: Side
    strays: set[str]
    known: set[str]

    def doubt(self, label: str) -> str:
        """A remark on a label that may be syntax. It raises where the signs are enough."""
        key, stray = meant(label), label in self.strays
        what, certain = (
            self._span(key, stray) or self._word(label, stray) or self._piece(key, stray)
        )
        if certain:
            raise InstanceError(f"{quoted(label)} looks like {what}; {_EXACTLY}")
        return what and f"took {quoted(label)} for a name, though it looks like {what}"

    @cached_property
    def _numbered(self) -> bool:
        """Whether the labels are like p1 or A, so that a word stands out."""
        return all(re.fullmatch(rf".|.*\d.*|{_WORD}", key, re.I) for key in self.known)

    @cached_property
    def _all_spans(self) -> bool:
        ends = (re.fullmatch(r"(\d{1,9})(?:[-–:](\d{1,9}))?", key) for key in self.known)
        return all(found and int(found[1]) <= int(found[2] or found[1]) for found in ends)

    def _word(self, label: str, stray: bool) -> Finding | None:
        if not re.fullmatch(_WORD, label, re.I):
            return None
        lengths = {len(row) for row in (*self.has.values(), *self.needs.values()) if label in row}
        if re.fullmatch(_ALL, label, re.I):
            if self.needs.get(label) == [label]:  # a vertex
                certain = all(key.isdigit() for key in self.known - {label})
            else:  # who has all and still needs something means a name by it
                named = any(label in row and self.needs.get(key) for key, row in self.has.items())
                certain = stray or (lengths == {1} and not named)
            return _IN_SHORT * certain, certain
        if re.fullmatch(_STAND_IN, label, re.I):
            doubted = stray or lengths == {1}
            return _IN_SHORT * doubted, doubted and (self._numbered or not label.isalpha())
        certain = (self._numbered and 1 not in lengths) or (stray and not label.isalpha())
        return "syntax, so keep only the labels" * certain, certain

    def _span(self, key: str, stray: bool) -> Finding | None:
        if re.fullmatch(_OMISSION, key.strip("$")) or re.search(_OPERATOR, key):
            return _IN_SHORT, True
        if span := re.fullmatch(_RANGE, key, re.I):
            stem, first, last = (part for part in span.groups() if part is not None)
            low, high = (int(end) if end.isdigit() else ord(end) for end in (first, last))
            near = [first, last, *([low + 1, high - 1] if first.isdigit() else [])]
            if low < high and any(f"{stem}{end}" in self.known for end in near):
                return _IN_SHORT, stray
            if low < high and self._all_spans:
                return _IN_SHORT, len(self.strays) == len(self.known)
        return None

    def _piece(self, key: str, stray: bool) -> Finding:
        if BRACKET.search(outside(key)):
            return "half a bracket, so close it", stray or outside(key)[0] in "([{"
        bare = key.lstrip("'\"<>=").rstrip(",;:<>=")
        if (key != bare and bare in self.known) or (stray and key.endswith(":")):
            return "a label with syntax attached, so remove that", True
        parts = set(re.findall(r"[^\s,;|/+&⊕()\[\]{}'\"]++", key)) - {"and", "or"}
        listed = len(parts) > 1 and parts & self.known and all(map(str.isdigit, parts - self.known))
        if (listed and (stray or key[0] in "[{")) or re.fullmatch(r"\(.*\|.*\)", key):
            return "several labels, so separate them as in the other lists", True
        if re.fullmatch(r"c\(.*,.*\)", key) and not re.search(r"\b[^\Wc]\(", " ".join(self.known)):
            return "a vector of R, so write it as [a, b]", True
        return "", False
