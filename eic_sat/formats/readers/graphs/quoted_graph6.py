"""graph6 and its kin inside program text: `'Dhc'`, `Graph("Dhc")` or `[b'Dhc\\n', ...]`."""

import re

from eic_sat.formats.readers.graphs import nauty

_STRING = re.compile(
    r"""(DiGraph\(\s*+)?([rb]{0,2})(['"])(?:>>\w++<<)?([:&]?[?-~]++)\3""", re.ASCII
)
_KEYWORD = re.compile(r""",\s*+\w++\s*+=\s*+(?:'[^']*+'|"[^"]*+"|True|False)""")
_STRAIGHT = str.maketrans("‘’“”\xa0", "''\"\" ")
# What may stand around the strings, once each is replaced by a zero byte. Any other call, such as
# complement(), may change the graph.
_WRAPPING = re.compile(
    r"""\s*+(?:sage:|>>>)?\s*+(?:\w++\s*+:?=\s*+)?"""
    r"""(?:[\s,;()\[\]\0]++|(?:\w++\.)*+(?i:(?:di)?graph|\w*(?:graph|sparse)6\w*+)\()*+""",
    re.ASCII,
)


def unquoted(line: str) -> list[str] | None:
    """The graphs on a line, as nauty writes them, or None when anything else is there."""
    line = _KEYWORD.sub("", line.translate(_STRAIGHT))
    if not _WRAPPING.fullmatch(_STRING.sub("\0", line)):
        return None
    return [_value(*found.group(1, 2, 4)) for found in _STRING.finditer(line)]


def opens_with_graphs(first: str, second: str) -> bool:
    """Whether a file's first two lines are quoted graphs, and not merely quoted words."""
    if re.match(r'"[^"]*+"[\s,;]++"', first):  # a row of a table
        return False
    lines = [unquoted(first), unquoted(second)]
    graphs = [graph for line in lines for graph in line or ()]
    return bool(graphs) and None not in lines and all(map(_is_graph, graphs))


def _is_graph(text: str) -> bool:
    return text[0] in ":&" or nauty.is_graph6(text) or nauty.is_graph6(text, directed=True)


def _value(digraph: str | None, prefix: str, typed: str) -> str:
    """Python doubles a backslash when it prints a string; a spreadsheet does not."""
    escaped = re.sub(r"\\(\\|n\Z)", lambda found: "\\" * (found[1] != "n"), typed)
    spellings = [typed] if "r" in prefix else [escaped, typed]
    for text in spellings:
        if text[:1] in (":", "&") or (not digraph and nauty.is_graph6(text)):
            return text
        if nauty.is_graph6(text, directed=True):  # Sage leaves out the &
            return f"&{text}"
    return "&" * bool(digraph) + spellings[0]
