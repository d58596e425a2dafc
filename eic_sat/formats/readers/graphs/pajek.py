"""Pajek's .net files. networkx's reader would run two sections together."""

import re
from collections.abc import Iterator
from itertools import product

from eic_sat.base import limits
from eic_sat.base.labels import quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.choices import InputFormat
from eic_sat.formats.readers import graph_building as building
from eic_sat.formats.readers.graph_building import Arc
from eic_sat.formats.readers.libraries import parsing
from eic_sat.formats.readers.rows import Row
from eic_sat.formats.readers.signatures import from_signature
from eic_sat.formats.readers.text import Document, numbered, plain, whole_number
from eic_sat.problem.instance import Instance

_LABEL = re.compile(r'\s*+\S++\s++(?:"([^"]*+)"|(\S++))')
_LINKS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")


def read(document: Document) -> Instance:
    sections = _sections(from_signature(document, InputFormat.pajek))
    if not sections or sections[0][1][0] != "*vertices" or len(sections[0][1]) < 2:
        raise InstanceError("a Pajek network starts with '*Vertices N'")
    (number, (_, declared, *modes), lines), *sections = sections
    if modes:
        raise InstanceError(f"line {number}: a network of two modes does not say who needs what")
    names = building.counted(whole_number(declared, f"line {number}"), 1)
    labels: dict[str, str | None] = dict.fromkeys(names)
    for number, line in lines:
        found = _LABEL.match(line)
        labels[_vertex(line.split()[0], labels, number)] = found and (found[1] or found[2])
    if not sections:
        raise InstanceError("found no *Arcs or *Edges; is the file cut short?")
    arcs: list[Arc] = []
    for number, (kind, *_), lines in sections:
        if kind not in _LINKS:
            raise InstanceError(
                f"line {number}: expected *Arcs, *Edges or *Matrix, found {quoted(kind)}; "
                "keep one network in the file"
            )
        rows = [(number, line.split()) for number, line in lines]
        if kind == "*matrix":
            pairs = _matrix(rows, names, number)
        else:
            pairs = list(_pairs(rows, labels, listed=kind.endswith("list")))
        arcs += pairs + [(head, tail) for tail, head in pairs if kind.startswith("*edges")]
    return building.from_labelled(labels, arcs)


def _sections(text: str) -> list[tuple[int, list[str], list[tuple[int, str]]]]:
    """The line number, heading and lines of each section."""
    limits.require_at_most(text.count("\n"), limits.MAX_ENTRIES, "lines")
    sections: list[tuple[int, list[str], list[tuple[int, str]]]] = []
    for number, line in numbered(text):
        words = line.lower().split()
        if not words or (not sections and words[0] == "*network"):
            continue
        if words[0].startswith("*") or not sections:
            sections.append((number, words, []))
        else:
            sections[-1][2].append((number, line))
    return sections


def _vertex(word: str, vertices: dict[str, str | None], number: int) -> str:
    if (vertex := plain(word)) not in vertices:
        raise InstanceError(
            f"line {number}: vertex {quoted(word)} is not between 1 and {len(vertices)}"
        )
    return vertex


def _pairs(rows: list[Row], vertices: dict[str, str | None], *, listed: bool) -> Iterator[Arc]:
    for number, words in rows:
        if len(words) < 2 and not listed:
            raise InstanceError(f"line {number}: half a pair; is the file cut short?")
        tail, *heads = (_vertex(word, vertices, number) for word in words[: None if listed else 2])
        yield from ((tail, head) for head in heads)


def _matrix(rows: list[Row], names: list[str], number: int) -> list[Arc]:
    if {len(rows), *(len(words) for _, words in rows)} != {len(names)}:
        raise InstanceError(f"line {number}: expected {len(names)} rows of {len(names)} entries")
    cells = zip(product(names, names), (word for _, words in rows for word in words), strict=True)
    with parsing("Pajek"):
        return [pair for pair, word in cells if int(plain(word))]
