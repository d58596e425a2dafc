"""The argument for a bound, in sentences whose labels and formulas are marked for LaTeX."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

from eic_sat.base.labels import printable
from eic_sat.problem.words import SummaryText

LABEL, END_LABEL, FORMULA, END_FORMULA = MARKS = "\1\2\3\4"  # no printable label has them
Lines = Iterable[str]  # two spaces in front make a line part of the one above
FROM_A_FILE = (
    "This solution keeps no argument, as one from a file does not. That is in its certificate: "
    "run eic-sat verify with --certificate and --explain, or verify(...).explain()."
)
_WHOLE = "a certificate has the whole argument"
_LABELS, _ITEMS, _LINES = (
    12,
    40,
    400,
)  # that are shown of a list, of an argument's steps, and in all


class Argument:
    """It is put into words when it is first asked for. A pickle keeps only those."""

    def __init__(self, make: Callable[[bool], Lines]) -> None:
        """`make` is told whether it may take a moment to look for a lighter argument."""
        self._make, self._lines = make, list[str]()

    def lines(self, thorough: bool = True) -> Sequence[str]:
        if not self._lines:
            self._lines = list(self._make(thorough))
            if len(self._lines) > _LINES:
                self._lines[_LINES - 1 : -1] = [
                    f"... and {len(self._lines) - _LINES:,} more lines; {_WHOLE}."
                ]
        return self._lines

    def text(self) -> SummaryText:
        return SummaryText("\n".join(self.lines()).translate(dict.fromkeys(map(ord, MARKS))))

    def __reduce__(self) -> tuple[object, ...]:
        return Argument, (partial(_stored, self._lines or Argument(self._make).lines(False)),)


def _stored(lines: Sequence[str], thorough: bool) -> Lines:
    return lines


def named(label: str) -> str:
    return f"{LABEL}{printable(label)}{END_LABEL}"


def formula(text: str) -> str:
    return f"{FORMULA}{text}{END_FORMULA}"


def listed(labels: Sequence[str]) -> str:
    more = f" and {len(labels) - _LABELS:,} more" * (len(labels) > _LABELS)
    return ", ".join(map(named, labels[:_LABELS])) + more


def below(lines: Lines) -> Iterator[str]:
    return (f"  {line}" for line in lines)


def steps(items: Iterable[Lines], count: int, what: str, most: int = _ITEMS) -> Iterator[str]:
    """The first of so many items, each below the line before them, and then what is left out."""
    for _, lines in zip(range(most), items, strict=False):
        yield from below(lines)
    if count > most:
        yield f"  ... and {count - most:,} more {what}; {_WHOLE}."
