"""Labels, sentences and tables in LaTeX that compiles with amsmath alone."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence

from eic_sat.base.labels import printable
from eic_sat.problem.argument import END_FORMULA, END_LABEL, FORMULA, LABEL
from eic_sat.problem.coded import summands

_LONGEST = 80  # letters of a label
_ESCAPES = {c: "\\" + c for c in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r'\texttt{"}',
    "`": r"\`{}",
    "[": "{[}",
    "*": "{*}",
    "…": r"\ldots{}",
}
_ESCAPES |= {
    c: rf"\{name}{{}}"
    for c, name in zip("ØøÆæŒœŁłß", ["O", "o", "AE", "ae", "OE", "oe", "L", "l", "ss"], strict=True)
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_SIGNS = {"⊕": "oplus", "·": "cdot", "×": "times", "≥": "ge", "≤": "le", "→": "to"}
_SIGNS |= {
    letter: unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    for letter in "αβγδεζηθικλμνξπρστυφχψω"
}
_INDEX = r"(?:[A-Za-z]|[0-9]++|\{(?:[A-Za-z0-9,]++|\\\{[A-Za-z0-9,]*+\\\}|\([A-Za-z0-9,]++\))++\})"
_SYMBOL = re.compile(
    rf"([A-Za-zα-ξπρσ-ω])(?:([0-9]++(?:_[0-9]++)*+)|_({_INDEX}))?(?:\^({_INDEX})|#([0-9]++))?"
)


def text(words: str) -> str:
    """Any text. A letter that LaTeX's own fonts lack is spelled by its number."""
    return re.sub(r"(?<=[-'])(?=[-'])", "{}", "".join(map(_letter, printable(words))))


def _letter(letter: str) -> str:
    base, *marks = list(unicodedata.normalize("NFD", letter))
    if letter in _SIGNS:
        return rf"\ensuremath{{\{_SIGNS[letter]}}}"
    if letter.isascii() or letter in _ESCAPES:
        return _ESCAPES.get(letter, letter)
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return rf"\{_ACCENTS[marks[0]]}{{{base}}}"
    return f"(U+{ord(letter):04X})"


def _symbol(label: str) -> str | None:
    """A letter with subscripts, such as x1, W_{1,2} or part A#2, as mathematics."""
    if not (found := _SYMBOL.fullmatch(label)) or len(label) > _LONGEST:
        return None
    letter, digits, below, above, part = found.groups()
    below, above = digits.replace("_", ",") if digits else below, f"({part})" if part else above
    scripts = (
        (sign, own[1:-1] if own[0] == "{" else own)
        for sign, own in (("_", below), ("^", above))
        if own
    )
    return (rf"\{_SIGNS[letter]} " if letter in _SIGNS else letter) + "".join(
        f"{s}{{{own}}}" for s, own in scripts
    )


class Labels:
    """How some labels are set. Two that would look alike as mathematics stay text."""

    def __init__(self, *kinds: Iterable[str]) -> None:
        self._symbols: dict[str, str | None] = {}
        for labels in kinds:
            symbols = {printable(label): _symbol(label) for label in labels}
            times = Counter(symbols.values())
            self._symbols |= {
                label: own if times[own] == 1 else None for label, own in symbols.items()
            }

    def math(self, label: str) -> str:
        if symbol := self._symbols.get(printable(label)):
            return symbol
        own = rf"\text{{{_short(label)}}}"
        return f"({own})" if summands(label) else own

    def indexed(self, letter: str, number: str) -> str:
        """A label that is a number, which in a sum would look like arithmetic."""
        return _symbol(letter + number) or self.math(number)

    def inline(self, label: str) -> str:
        symbol = self._symbols.get(printable(label))
        return f"${symbol}$" if symbol else _short(label)

    def listed(self, labels: Iterable[str]) -> str:
        return ", ".join(map(self.inline, labels))

    def sentence(self, marked: str) -> str:
        """A line of an argument."""
        pieces = re.split(f"[{FORMULA}{END_FORMULA}]", marked)
        return "".join(
            self._formula(own) if place % 2 else self._words(own)
            for place, own in enumerate(pieces)
        )

    def _words(self, marked: str) -> str:
        pieces = re.split(f"[{LABEL}{END_LABEL}]", marked)
        return "".join(
            self.inline(own) if place % 2 else text(own) for place, own in enumerate(pieces)
        )

    def _formula(self, marked: str) -> str:
        signs = str.maketrans(
            {sign: rf"\{name} " for sign, name in _SIGNS.items()}
            | {"−": "-", ",": r",\allowbreak "}
        )
        pieces = re.split(f"[{LABEL}{END_LABEL}]", marked)
        set_ = (self.math(own) if n % 2 else own.translate(signs) for n, own in enumerate(pieces))
        return f"${''.join(set_)}$"

    def argument(self, lines: Sequence[str]) -> str:
        """Each level of its lines is indented further."""
        set_ = []
        for line in filter(None, lines):
            depth = (len(line) - len(line.lstrip(" "))) // 2
            set_.append(
                rf"\par\noindent\leftskip={1.5 * depth:g}em {self.sentence(line.strip(' '))}"
            )
        return "\n".join([r"\begingroup\raggedright", *set_, r"\par\endgroup"])


def _short(label: str) -> str:
    return text(label if len(label) <= _LONGEST else f"{label[: _LONGEST - 20]}…{label[-19:]}")


def paragraphs(lines: Iterable[str]) -> str:
    return "\n\n".join(rf"\noindent {text(line)}" for line in lines)


def table(alignments: str, rows: Sequence[Sequence[str]]) -> str:
    """Of plain text. An alignment is < or >, and the first row is the header."""
    columns = alignments.replace("<", "l").replace(">", "r")
    return tabular(columns, [list(map(text, row)) for row in rows])


def tabular(columns: str, rows: Sequence[Sequence[str]]) -> str:
    header, *others = (" & ".join(row) + r" \\" for row in rows)
    lines = [rf"\begin{{tabular}}{{{columns}}}", header, r"\hline", *others, r"\end{tabular}"]
    return "\n".join([r"\begin{center}", *lines, r"\end{center}"])
