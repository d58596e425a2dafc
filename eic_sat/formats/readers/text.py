"""What the plain-text notations share: mended characters, comments, titles, words and numbers."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from eic_sat.base.labels import quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.choices import MatrixReading, Reading

HEAD = 50  # lines that may come before the data
FOR_THE_REST = "if each node needs all that it lacks, as in a data exchange, give --needs rest"
NOTHING = frozenset({"", "-", "–", "—", "∅"})
MISSING = frozenset({"none", "n/a", "#n/a", "nan", "null", "(none)"})

_MENDED = str.maketrans(
    dict.fromkeys("\xa0\u2002\u2003\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\ufeff\u200b\u200e\u200f\u2060", "")
    | dict.fromkeys("\u2028\u2029", "\n")
    | dict.fromkeys("“”„", '"')
    | {chr(0xFF10 + digit): str(digit) for digit in range(10)}
    | {"…": "...", "∗": "*", "∣": "|", "｜": "|", "，": ",", "；": ";"}
)
# A spreadsheet's error values, such as #N/A and #REF!, must not hide the rest of their row.
_COMMENT = re.compile(r"(?:^|(?<=[\s;\])}]))(?:#(?!N/A|[A-Z/0]{3,5}[!?])|%|//).*", re.MULTILINE)
_WHOLE = re.compile(r"([0-9]{1,15})\.0*|[0-9](?:\.[0-9]{1,30})?[eE]\+[0-9]{2}")
_WORD = re.compile(r"[^\W\d_]{3,}")
_DATA_WORDS = frozenset({"nan", "true", "false", "array", "matrix"})


@dataclass(frozen=True, eq=False, repr=False)
class Document:
    """The text of one instance, how to read it, and the remarks made while doing so."""

    text: str
    matrix: MatrixReading | None = None
    format_given: bool = False
    first_line: int = 1
    notes: list[str] = field(default_factory=list)
    applied: set[MatrixReading | None] = field(default_factory=set)
    reading: Reading = field(default_factory=Reading)

    def apply_matrix(self) -> None:
        """A reader that follows `matrix` says so. Otherwise the option earns a remark."""
        self.applied.add(self.matrix)

    def place(self, text: str, offset: int) -> str:
        """Line and column of `offset` in a text that has this document's lines."""
        line = self.first_line + text.count("\n", 0, offset)
        column = offset - text.rfind("\n", 0, offset)
        return f"line {line}, column {column}"

    def statements(self, text: str, one: str, gap: str, expected: str) -> Iterator[re.Match[str]]:
        """The matches of `one`, which with those of `gap` must make up the whole text."""
        statement, between, offset = re.compile(one), re.compile(gap), 0
        while offset < len(text):
            found = statement.match(text, offset)
            if not (step := found or between.match(text, offset)):
                rest = quoted(text[offset : offset + 30].partition("\n")[0])
                place = self.place(text, offset)
                raise InstanceError(f"{place}: expected {expected}, found {rest}")
            if found:
                yield found
            offset = step.end()


class Exact(str):
    """A cell that came from JSON. Its labels are never cut or respelled."""

    labels: list[str]

    @classmethod
    def of(cls, labels: list[str]) -> "Exact":
        cell = cls(",".join(labels))
        cell.labels = labels
        return cell


def remark_once(note: str, notes: list[str]) -> None:
    if note not in notes:
        notes.append(note)


def mended(text: str) -> str:
    """Replace what word processors put in place of plain characters."""
    return text if text.isascii() else text.translate(_MENDED)


def uncommented(text: str) -> str:
    """Remove comments and keep every line where it was."""
    return _COMMENT.sub("", text) if "#" in text or "%" in text or "//" in text else text


def is_blank(line: str) -> bool:
    """Whether a line is empty, an empty spreadsheet row or a comment."""
    content = line.lstrip(" \t\n\f\v,;\xa0")
    return not content or bool(_COMMENT.match(content))


def numbered(text: str, first: int = 1) -> Iterator[tuple[int, str]]:
    """The lines that hold something, with their numbers."""
    for number, line in enumerate(re.finditer(r"^.*", text, re.MULTILINE), first):
        if not is_blank(line[0]):
            yield number, line[0]


def is_title(line: str) -> bool:
    """Whether a line is a single run of prose, unlike the data of any notation."""
    content = line.strip(' \t\n,;"')
    if len(content) > 200 or re.search(r"[|=\[{\t;]|,\S|\s\s|^[(\d]", content):
        return False
    return any(
        word.lower() not in _DATA_WORDS and word.strip("xX") for word in _WORD.findall(content)
    )


def body(document: Document, is_data: Callable[[str, str], bool] = lambda line, text: False) -> str:
    """The text without comments and titles. `is_data` keeps a line that looks like a title."""
    text = uncommented(document.text)
    for number, line in numbered(text, document.first_line):
        titled = is_title(line) and not is_data(line, text)
        if not (titled or line.lower().startswith("sep=")) or number > HEAD:
            *titles, rest = text.split("\n", number - document.first_line)
            if title := next((title for title in titles if is_title(title)), None):
                document.notes.append(f"took {quoted(title.strip())} for a title")
            return "\n" * len(titles) + rest
    return text


def folded(word: str) -> str:
    """A key or header without its letter case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", word)).casefold()


def plain(token: str) -> str:
    """A label as typed, but with 1.0 and 1.000e+00 spelled 1."""
    if ("." in token or "+" in token) and type(token) is not Exact:
        number = _WHOLE.fullmatch(token)
        if number and number[1]:
            return number[1]
        if number and float(token).is_integer() and float(token) < 2**53:
            return str(int(float(token)))
    return token


def is_number(token: str) -> bool:
    return token.isascii() and token.isdigit()


def is_numbering(names: list[str]) -> bool:
    return any(names == list(map(str, range(first, first + len(names)))) for first in (0, 1))


def whole_number(token: str, place: str) -> int:
    token = plain(token)
    if not is_number(token):
        raise InstanceError(f"{place}: {quoted(token)} is not a whole number")
    if len(token) > 30:
        raise InstanceError(f"{place}: the number {quoted(token)} is too large")
    return int(token)
