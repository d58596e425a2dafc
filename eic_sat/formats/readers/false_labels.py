"""The one check of labels that were cut out of text: none is syntax, and none is spelled twice.

Almost any text can be a name. So most signs count only against a stray, a label that is held but
never needed, or needed but never held. Strings in JSON never come here.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from eic_sat.base.labels import quoted, twins
from eic_sat.errors import InstanceError
from eic_sat.formats.readers.graph_building import from_arcs
from eic_sat.formats.readers.lists import BRACKET, outside, split
from eic_sat.formats.readers.text import Document
from eic_sat.formats.readers.twins import SCALAR, loose, meant
from eic_sat.problem.coded import summands
from eic_sat.problem.instance import Instance
from eic_sat.problem.remarks import AS_SUMS

Side = Mapping[str, Sequence[str]]
Finding = tuple[str, bool]  # what a label looks like, if anything, and whether that is certain

_ALL = (
    r"\*|same|unchanged|no ?change|ditto|(?:all|every(?:thing|one)?)"
    r"(?: (?:but|except|the|of) .*|[ _](?:else|missing|others|blocks|packets|files|nodes))?"
)
_STAND_IN = (
    r"(?:the )?(?:rest|others?|remaining|missing)|any|no(?:ne|thing|body)|empty|nil|null|nan?"
    r"|unknown|[ø·]|\\(?:emptyset|varnothing|phi|cdot|N)|(?:character|integer|numeric)\(0\)|[-–—?/]++"
)
_LINK = r"and|or|etc\.?|to|but|except|not|has|needs|wants|knows|[!-/:-@\\^|~⊕∪→]++"
_WORD = f"{_ALL}|{_STAND_IN}|{_LINK}"
_FORMULA = (
    r"[. ]{2,}|⋯|(?:np\.a)?range\(.*\)|.*\d ?\.{2,} ?[^\d.]*+\d*+\}?|.*(?:\\[lcv]?dots"
    r"|\\(?:oplus|setminus|backslash|rightarrow)|(?<![\w:])\\(?:cup|cap|in|to)\b|\}\\c[au]p).*"
)
_RANGE = (
    r"([^\d\n]*+)(\d{1,9}) ?(?:--|[-–—:~^]|to) ?(?:\1)?(\d{1,9})|()([A-Z])(?:[-–]|\.\.+)([A-Z])"
)
# The labels that need a closer look, one on each line.
_UNUSUAL = rf"(?im)^(?:.*?(?:[^\w\n ./-]|\. ?\.).*|{_WORD}|{_RANGE})$"
_SHORTHAND = "shorthand for a list; write out its labels, or - for none"
_LITERALLY = (
    "if it is a name, give --literal, which takes every label for a name, as release 0.2.0 did"
)
_SEVERAL = "several labels; separate them as elsewhere, best with commas"


def as_meant(
    has: Side, needs: Side, document: Document, *, loosely: bool = False
) -> tuple[dict[str, list[str]], dict[str, list[str]]]:
    """Both sides, checked, with one spelling for each label."""
    names, wanted = {}, has if document.reading.holdings_only and not any(needs.values()) else needs
    if not document.reading.literal:
        names = _respellings(has, wanted, document.notes, loosely=loosely)
    held, needed = (
        {key: list(map(names.get, row, row) if names else row) for key, row in side.items()}
        for side in (has, needs)
    )
    return held, needed


def checked_graph(graph: Instance, document: Document) -> Instance:
    """A graph whose vertices were cut out of text, with one spelling for each."""
    if document.reading.literal:
        return graph
    first, linked = quoted("".join(graph.nodes[:1])), any(graph.has.values())
    if not linked and not re.fullmatch(r"\w*", "".join(graph.nodes)):
        raise InstanceError(f"found no pair of vertices in {first}; write each as v w")
    if not (name := _respellings(graph.has, graph.needs, document.notes)):
        return graph
    arcs = ((name.get(v, v), name.get(w, w)) for v, others in graph.has.items() for w in others)
    return from_arcs(list({name.get(v, v): v for v in graph.nodes}), arcs, directed=True)


def _respellings(
    has: Side, needs: Side, notes: list[str], *, loosely: bool = False
) -> dict[str, str]:
    """Refuse syntax, and give each further spelling of a label its shortest one.

    With `loosely`, as in a paper, `x1` is a spelling of `x_1` too.
    """
    held, needed = (set(chain.from_iterable(side.values())) for side in (has, needs))
    keys = {label: label for label in held | needed}
    spaced = {k for k in keys if " " in k and (k[0].isdigit() or keys.keys() & k.split())}
    unusual = sorted(spaced.union(found[0] for found in re.finditer(_UNUSUAL, "\n".join(keys))))
    keys |= {label: meant(label) for label in unusual}
    looser = dict(zip(keys, map(loose, keys.values()), strict=True))
    both = held & needed
    names = {
        other: first
        for first, other in twins(looser if loosely else keys)
        # What is in full use under both spellings is two labels, if a font tells them apart.
        if (keys[first] == keys[other] and "\\" not in other) or not {first, other} <= both
    }
    if names:
        notes.append("took {} for another spelling of {}".format(*map(quoted, min(names.items()))))
        bare = {name: keys[name] for name in unusual if re.fullmatch(SCALAR, name)}
        names = {other: bare.get(first, first) for other, first in names.items()} | bare
        held, needed = ({names.get(label, label) for label in side} for side in (held, needed))
    doubts = []
    for first, other in twins({label: looser.get(label, label) for label in held | needed}):
        pair = f"{quoted(first)} and {quoted(other)} differ only in notation"
        if all(len(side & {first, other}) == 1 for side in (held, needed)):
            raise InstanceError(f"{pair}; spell them alike, or if they are two, give --literal")
        doubts.append(f"{pair}, but were kept apart")
    check = _Check(has, needs, held, needed, set(keys.values()))
    doubts += filter(None, (check.doubt(k, keys[k]) for k in unusual if k not in names))
    notes += doubts[:1] or check.odd_one_out()
    return names


@dataclass
class _Check:
    """`known` has every label without its notation."""

    has: Side
    needs: Side
    held: set[str]
    needed: set[str]
    known: set[str]

    def doubt(self, label: str, key: str) -> str:
        """A remark on a label that may be syntax. It raises where the signs are enough."""
        stray = label in self._strays
        what, certain = (
            self._span(key, stray)
            or self._word(label, key, stray)
            or self._piece(label, key, stray)
        )
        if summands(key) and what:
            what = f"a sum; {AS_SUMS}"
        elif key in ("+", "⊕", "^", "\\oplus") and what:
            what = f"the sign of a sum; {AS_SUMS}"
        if certain:
            raise InstanceError(f"{quoted(label)} looks like {what}; {_LITERALLY}")
        if summands(key) and what:
            return ""  # the instance gets that remark in any notation
        return what and f"took {quoted(label)} for a name, though it looks like {what}"

    def odd_one_out(self) -> list[str]:
        """A remark on a stray word among labels with numbers, in any language."""
        words = [w for w in self._strays if len(w) > 1 and not _is_numbered(w)]
        odd = len(words) == 1 and sum(map(_is_numbered, self.known)) == len(self.known) - 1 > 1
        return [f"took {quoted(w)} for a name, though it is unlike the rest" for w in words if odd]

    @cached_property
    def _strays(self) -> set[str]:
        return self.held ^ self.needed

    @cached_property
    def _numbered(self) -> bool:
        """Whether the labels are like p1 or A, so that a word stands out."""
        words = [key for key in self.known if len(key) > 1 and not _is_numbered(key)]
        few = 2 * len(words) <= len(self.known)
        return few and all(re.fullmatch(_WORD, word.strip("()<>"), re.I) for word in words)

    @cached_property
    def _all_spans(self) -> bool:
        ends = (re.fullmatch(r"(\d{1,9})(?:[-–:](\d{1,9}))?", key) for key in self.known)
        return all(found and int(found[1]) <= int(found[2] or found[1]) for found in ends)

    @cached_property
    def _bracketed(self) -> list[set[str]]:
        """The names in front of brackets, among the held and among the needed."""
        return [
            set(re.findall(r"(?<!\w)(\w*+)[(\[{]", " ".join(s))) for s in (self.held, self.needed)
        ]

    def _span(self, key: str, stray: bool) -> Finding | None:
        if re.fullmatch(_FORMULA, key):
            return _SHORTHAND, True
        if span := re.fullmatch(_RANGE, re.sub(r"(?<=_)\{\[?(.*?)\]?\}", r"\1", key), re.I):
            stem, first, last = (part for part in span.groups() if part is not None)
            low, high = (int(end) if end.isdigit() else ord(end) for end in (first, last))
            near = [first, last, *([low + 1, high - 1] if first.isdigit() else [])]
            covers = "-" not in stem and any(f"{stem}{end}" in self.known for end in near)
            if low + first.isalpha() < high and covers:  # logs-0-1 is a partition of logs-0
                return _SHORTHAND, stray
            if low < high and self._all_spans:
                return _SHORTHAND, self.held.isdisjoint(self.needed)
        return None

    def _word(self, label: str, key: str, stray: bool) -> Finding | None:
        word = key[1:-1] if key[:1] + key[-1:] in ("()", "<>") else key
        if not re.fullmatch(_WORD, word, re.I):
            return None
        rows = [row for row in (*self.has.values(), *self.needs.values()) if label in row]
        lengths, sign = set(map(len, rows)), not any(map(str.isalnum, word))
        if re.fullmatch(_ALL, word, re.I):
            if list(self.needs.get(label, ())) == [label]:  # a vertex
                certain = all(map(str.isdigit, self.known - {key}))
                return _SHORTHAND * certain, certain
            # It is a name where it stands beside a block, or its holder still needs something.
            named = any(label in row and self.needs.get(node) for node, row in self.has.items())
            alone = sign or any(self._strays.issuperset(set(row) - {label}) for row in rows)
            certain = (alone and stray) or (lengths == {1} and not named)
            return _SHORTHAND * (stray or certain), certain
        if re.fullmatch(_STAND_IN, word, re.I):
            doubted = stray or lengths == {1} or (sign and self._numbered)
            return _SHORTHAND * doubted, doubted and (self._numbered or not word.isalpha())
        joins = self._numbered or ("all" in self.known and word in ("but", "except"))
        certain = (joins and 1 not in lengths) or (stray and sign)
        return "syntax; keep only the labels" * certain, certain

    def _piece(self, label: str, key: str, stray: bool) -> Finding:
        if BRACKET.search(outside(key)) or re.fullmatch(r"<\w++", key):
            return "half a bracket; close it", stray or outside(key)[0] in "([{<"
        bare = key.lstrip("'\"<>=!~¬").rstrip(",;:<>=")
        if (key != bare and bare in self.known) or (stray and key.endswith(":")):
            return "a label with syntax attached; remove that", stray or key[0] not in "!~¬"
        items = key[1:-1] if key[0] in "([{" else key
        parts = set(split(items, r"\s,;|/+&⊕'")) - {"", "and", "or"}
        numbers = bool(re.fullmatch(r"[\d\s,;|]++", key))
        used, rest = bool(parts & self.known), parts - self.known
        if len(parts) > 1 and (numbers or used) and all(map(str.isdigit, rest)):
            return _SEVERAL, stray or key[0] in "[{" or (numbers and used)
        if stray and (call := re.fullmatch(r"[^(\[{]++[(\[{](.*)[)\]}]", key)):
            # Any[1, 2] wraps labels, and the other side has nothing like it; c(1, 2) is R's list.
            held, needed = self._bracketed
            unlike = not (needed if label in self.held else held)
            vector = "," in key and held | needed == {"c"}
            if vector or (unlike and self.known.intersection(split(call[1], ","))):
                return "code; write it as [a, b]", True
        return (_SEVERAL, True) if re.fullmatch(r"\(.*\|.*\)", key) else ("", False)


def _is_numbered(label: str) -> bool:
    return any(map(str.isdigit, label))
