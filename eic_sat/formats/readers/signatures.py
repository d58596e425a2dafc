"""The words by which a file declares its own format."""

import re

from eic_sat.base.labels import quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.choices import InputFormat
from eic_sat.formats.readers.text import Document, is_title, numbered

_REACH = 2**16  # characters in which a signature must begin
_GAP = r"(?:\s|/\*(?s:.){0,2000}?\*/|//.*+)*+"
_SIGNATURES = {
    InputFormat.graphml: r"(?:<\?xml[^>]*+>\s*+)?+(?:<![^>]*+>\s*+)*+<graphml\b",
    InputFormat.gexf: r"(?:<\?xml[^>]*+>\s*+)?+(?:<![^>]*+>\s*+)*+<gexf\b",
    InputFormat.gml: r'(?:\w++\s++(?:"[^"\n]*+"|[\d.]++)[ \t]++)*+'
    r"graph\s*+\[(?!\s*+(?:[\[({\d]|Range\[))",
    InputFormat.arcs: r"(?:(?:In|Out)\[\d++\][/\w:]*+=\s*+)?(?:\w++ *+:?=\s*+)?"
    r"(?-i:Graph)\[\s*+(?:\{|Range\[)",  # Mathematica
    # What follows the brace tells DOT from an edge's data, and from cells or JSON under a title.
    InputFormat.dot: rf'(?:strict\s++)?(?:di)?graph\b{_GAP}(?:"[^"\n]*+"|[\w.-]++)?{_GAP}'
    r'\{(?![}\']|\s*+(?:\[|[\d,\s]++[\[}]\s*+(?:\d|\])|"[^"\n]*+"\s*+:\s*+[\[{]))',
    InputFormat.pajek: r"\*(?:network\b|vertices\s)",
    InputFormat.mtx: r"%%?[ \t]*+MatrixMarket\s++matrix\b",
    InputFormat.kafka: r".{0,200}?(?:Current partition replica assignment"
    r"|Proposed partition reassignment configuration)",
}
_BLOCK_COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)", re.DOTALL)
_PREAMBLE = re.compile(r'\s*+(?:Creator|Version|comment)\s++(?:"[^"]*+"|[\d.]++)\s*+', re.I)


def _find(text: str, notation: InputFormat) -> re.Match[str] | None:
    start = _BLOCK_COMMENT.sub(lambda found: re.sub(".", " ", found[0]), text[:_REACH])
    return re.search(rf"(?im)^[^\S\n]*+({_SIGNATURES[notation]})", start)


def declared_format(text: str) -> InputFormat | None:
    """The format whose signature comes first, since a label may hold that of another."""
    starts = {name: found.start(1) for name in _SIGNATURES if (found := _find(text, name))}
    return min(starts, key=starts.__getitem__, default=None)


def from_signature(document: Document, notation: InputFormat) -> str:
    """The text from its signature on, with its lines in place. Only titles may come before."""
    text = document.text.replace("\xa0", " ")
    if not (found := _find(text, notation)):
        return text
    before = text[: found.start(1)]
    for _, line in numbered(_BLOCK_COMMENT.sub("", before)):
        if line.strip() and not _PREAMBLE.fullmatch(line):
            if not is_title(line):
                raise InstanceError(f"unexpected {quoted(line.strip())} above the {notation} data")
            document.notes.append(f"took {quoted(line.strip())} for a title")
    return "\n" * before.count("\n") + text[found.start(1) :]
