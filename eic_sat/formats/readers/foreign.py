"""Files of other programs that are not read, each with a way to bring its content in."""

import re

from eic_sat.errors import InstanceError

_SAVE_AS = "save the graph as GraphML or GML"
_KINDS = {
    r"\A\s*+<[?!A-Za-z][^\n]*>": f"this XML is neither GraphML nor GEXF; {_SAVE_AS}",
    r"^\s*+LEDA\.GRAPH|\A\s*+(?:dl\s++n\s*+=|nodedef>|\(tlp\s)": (
        f"this kind of graph file is not read; {_SAVE_AS}"
    ),
    r"\A\s*+(?:graph|flowchart)\s++(?:TD|TB|BT|LR|RL)\b": (
        "Mermaid is not read; keep only its arrows, written a -> b"
    ),
    r"(?:graph|6_bytes)\(\s*+[rb]*+['\"]": "code is never run; keep only the graph's string",
    r"\A\s*+IGRAPH\s": f"this is igraph's printout; {_SAVE_AS}",
    r"^\s*+\(\d++, ?\d++\)[ \t]++[\d.]++[ \t]*+\n\s*+\(\d++, ?\d++\)[ \t]++[\d.]": (
        "a sparse matrix is not read as printed; save it as .mtx, .npz or .mat"
    ),
    r"^\s*+\\begin\{tabular\}": "a LaTeX table is not read; save it as CSV",
    r"^# type: (?:bool matrix|u?int\d++ matrix|cell)|(?:^# name: (?s:.*?)){2}": (
        "Octave's text format is read only for one matrix of doubles; save it again with -v7"
    ),
    r"^\s*+PG(?:_STAT)?\s(?=.*\bUP\b).*\bACTING\b": (
        "this lists Ceph's placement groups, whose copies are equal only in a replicated pool; "
        "for such a pool, head the columns PG_STAT, ACTING and UP with block, before and after"
    ),
}
_OCTAVE_SPARSE = re.compile(r"# type: sparse.*+\n# nnz.*+\n# rows: (\d++)")
_TRIVIAL_GRAPH = re.compile(r"\A((?:\s*+\d++ \S.*+\n)++)#[ \t]*+\n((?:\s*+\d++ \d++.*+)++)")


def refuse(text: str) -> None:
    for pattern, advice in _KINDS.items():
        if re.search(pattern, text[:20_000], re.MULTILINE | re.IGNORECASE):
            raise InstanceError(advice)
    if sparse := _OCTAVE_SPARSE.search(text, 0, 2000):
        used = {end for pair in re.findall(r"(?m)^(\d+) (\d+)", text) for end in pair}
        if sparse[1] != str(len(used)):
            raise InstanceError("read as pairs, this would lose a vertex; save it again with -v7")
    if parts := _TRIVIAL_GRAPH.match(text):
        listed = re.findall(r"(?m)^\s*+(\d+)", parts[1])
        paired = {end for pair in re.findall(r"(?m)^\s*+(\d+) (\d+)", parts[2]) for end in pair}
        if len(set(listed)) == len(listed) and paired.issubset(listed):
            raise InstanceError(
                "this may be TGF, which names its vertices above the #; if so, keep only their "
                "numbers there, and otherwise use --input-format arcs"
            )
