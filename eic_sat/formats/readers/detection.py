"""Which notation a file uses. Content decides; the extension settles what content leaves open.

A notation with words or marks of its own is certain of a file that has them. Bare rows of cells
are left to the claims in `shapes`. Either way the reader then accounts for the whole file.
"""

import re
from dataclasses import replace
from itertools import islice

from eic_sat.errors import InstanceError
from eic_sat.formats.choices import InputFormat
from eic_sat.formats.readers import cell_array
from eic_sat.formats.readers.graphs import nauty
from eic_sat.formats.readers.text import HEAD, Document, is_title, mended, numbered, uncommented
from eic_sat.formats.readers.vocabulary import role

NAUTY = (InputFormat.graph6, InputFormat.sparse6, InputFormat.digraph6)
NAUTY_EXTENSIONS = (".g6", ".s6", ".d6")
QUOTES = frozenset("'\"‘“")
_PAIR_EXTENSIONS = (".edgelist", ".edges", ".arcs", ".el")
_JSON = re.compile(r"\s*+(?:\[\s*+)?\{\s*+(?:[\"'“}/#]|(?!np\.)[A-Za-z_]|\Z)")
_EDGES = re.compile(r"E *+= *+\{\s*+[{(}]")  # no cell array has these inside
_DIMACS = r"(?i)\s*+p\s++[a-z]++\s++\S++\s|\s*+e\s++\d++\s++\d"


class UnknownNotation(InstanceError):
    """No notation says that the text may be its own."""


def is_above_lines(first: str, second: str) -> bool:
    """Whether the first line is a title above instances that stand one on each line."""
    if not is_title(first) or nauty.is_graph6(first):
        return False
    if second.startswith("{"):
        return not re.match(r"(?i)(strict\s+)?(di)?graph\b", first) or not re.search(
            "->|--", second
        )
    return QUOTES.isdisjoint(first) and _is_quoted_graph(second, "")


def line_format(first: str, second: str, extension: str) -> InputFormat | None:
    """The notation with one instance on each line that these two first lines use, if any."""
    if first.startswith((">>graph6", ">>sparse6", ">>digraph6")) or nauty.is_graph6(first):
        alone = not second or re.fullmatch(r"\S*[^\s\d,;|.]|[:&]?[?-~]+", second)
        if alone or first.startswith(">>"):
            return InputFormat.graph6
    if first.startswith("V") and _EDGES.match(second):
        return None
    if cell_array.OPENING.match(first) and "|" not in uncommented(first):
        return InputFormat.cells if is_whole_cell_array(first) and not _is_code(first) else None
    if _JSON.match(first) and first.startswith("{"):
        signs = (
            second.startswith("{"),
            extension in (".jsonl", ".ndjson"),
            not first.endswith(("[", "{", ",", ":")),
        )
        return InputFormat.jsonl if sum(signs) >= 2 else None
    if extension in NAUTY_EXTENSIONS or re.fullmatch(r"[:&+;.][?-~]+", first):
        return InputFormat.graph6
    if extension in (".jsonl", ".ndjson") and second.startswith("{") and not first.startswith("["):
        return InputFormat.jsonl
    return InputFormat.graph6 if _is_quoted_graph(first, second) else None


def is_whole_cell_array(line: str) -> bool:
    line = uncommented(line).rstrip(" \t,;")
    return line.endswith("}") and line.count("{") == line.count("}")


def _is_code(line: str) -> bool:
    """A C array, a Python dictionary and a set K_1 have the braces of a cell array."""
    from eic_sat.formats.readers.program_text import respelled
    from eic_sat.formats.readers.receiver_sets import are_sets

    return (
        are_sets(line) or respelled(line) != line or bool(re.search(r"[\d)]\s*+:\s*+[\[({]", line))
    )


def _is_quoted_graph(first: str, second: str) -> bool:
    if not QUOTES.intersection(first[:200] + second[:200]):
        return False
    from eic_sat.formats.readers.graphs.quoted_graph6 import opens_with_graphs

    return opens_with_graphs(first, second)


def document_format(document: Document, extension: str) -> InputFormat:
    """The notation of a file that is read as a whole."""
    if re.search(r'"logDirs"\s*+:', document.text[:2000]) and '"brokers"' in document.text[:2000]:
        raise InstanceError("this is what kafka-log-dirs prints; give it as --sizes")
    if _JSON.match(document.text):
        return InputFormat.json
    from eic_sat.formats.readers.assignments import are_assignments
    from eic_sat.formats.readers.program_text import respelled
    from eic_sat.formats.readers.receiver_sets import are_sets
    from eic_sat.formats.readers.signatures import declared_format

    start = mended(document.text[: 2**20])
    if declared := declared_format(start):
        return declared
    if are_sets(start):
        return InputFormat.receivers
    if are_assignments(document):
        return InputFormat.lists
    start = respelled(start)
    lines = [uncommented(line) for _, line in islice(numbered(start), 20 * HEAD)]
    if not lines:
        raise UnknownNotation("the file is empty, or holds only comments")
    if any(re.match(_DIMACS, line) for line in lines) and re.match(
        r"\s*+([cpe]\b|$)", _data(lines)[0], re.I
    ):
        return InputFormat.dimacs
    if marked := _marked(_data(lines)[:HEAD], start):
        return marked
    if document.reading.rest and {"node", "block"} <= set(map(role, re.split("[,;\t]", lines[0]))):
        return InputFormat.table
    if extension == ".json" and not re.match(r"\s*+\[\s*+\[", document.text):
        return InputFormat.json
    return _claimed(lines, replace(document, text=start), extension)


def _marked(lines: list[str], start: str) -> InputFormat | None:
    from eic_sat.formats.readers.tables.header import table_delimiter

    text = "\n".join(lines)
    if _JSON.match(text):
        return InputFormat.json
    if re.match(
        r"[\w\s=.(]*+\{\s*+(?:\d++|[\w.]*+\([^:]*?\)|(?<=\(\{)['\"][^\n:]*+|'\w++')\s*+:\s*+[\[({]",
        text,
    ):
        return InputFormat.adjacency
    if table_delimiter(start) and not cell_array.OPENING.match(text):
        return InputFormat.table
    if "=" in text or "graph(" in start:
        from eic_sat.formats.readers.graphs.parallel_lists import is_parallel

        if is_parallel(uncommented(start)):
            return InputFormat.arcs
    if cell_array.OPENING.match(text) and "|" not in lines[0]:
        return InputFormat.cells
    return InputFormat.receivers if re.search(r"\||\\mid", lines[0]) else None


def _claimed(lines: list[str], document: Document, extension: str) -> InputFormat:
    from eic_sat.formats.readers import foreign, shapes

    foreign.refuse(document.text)
    if extension in _PAIR_EXTENSIONS:
        return InputFormat.arcs
    data = _data(lines)[:HEAD]
    claims = shapes.claims(shapes.Sample.of(data, document, extension))
    if len(claims) == 1 and claims[0].certain:
        return claims[0].format
    if claims:
        ways = "; ".join(f"if it is {claim.what}, use {claim.option}" for claim in claims)
        raise InstanceError(f"the content does not settle how to read the file: {ways}")
    from eic_sat.formats.readers.tables.header import EXPECTED

    raise UnknownNotation(
        f"the notation was not recognised from {data[0].strip()[:40]!a}; "
        + (f"{EXPECTED}; else " if re.search("[,;\t]", data[0]) else "")
        + f"name it with --input-format: {', '.join(InputFormat)}"
    )


def _data(lines: list[str]) -> list[str]:
    """The lines from the first that is not a title."""
    for index, line in enumerate(lines):
        if re.match(_DIMACS, line) or not (is_title(line) or line.lower().startswith("sep=")):
            return lines[index:]
    return lines
