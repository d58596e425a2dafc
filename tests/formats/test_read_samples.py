"""Files that earlier releases read must keep their meaning, however they are saved."""

import bz2
import gzip
import lzma

import pytest

from eic_sat import Instance
from eic_sat.formats.loading import load, records
from running import FROZEN

SAMPLES = FROZEN / "instances"
DEPOTS = Instance(
    {"Århus": ["k1", "k2"], "León": ["k3"], "Nîmes": ["k2", "k3"], "Oslo": []},
    {"Århus": ["k3"], "León": ["k1", "k2"], "Oslo": ["k2"]},
    listeners=["León"],
)
DIGRAPH = [[1, 2], [2], [0, 3], [1]]
GRAPH = [[1, 2], [0, 2], [0, 1, 3], [2], []]
SWAP, RING = [[1], [0]], [[1], [2], [0]]


def named(neighbours, node="", block="", first=1):
    return Instance(
        {
            f"{node}{v + first}": [f"{block}{w + first}" for w in row]
            for v, row in enumerate(neighbours)
        },
        {f"{node}{v + first}": f"{block}{v + first}" for v in range(len(neighbours))},
    )


MEANINGS = {
    "nodes.json node-list.json wide.csv long.csv spreadsheet.csv grid.tsv": [DEPOTS],
    "lists.json receivers.txt cells.txt": [named(DIGRAPH, "n")],
    "matrices.json fitting.txt matlab.txt numpy.txt adjacency.csv pair.txt": [
        named(DIGRAPH, "n", "x")
    ],
    "pandas.csv arcs.edgelist arcs.csv node-link.json": [named(DIGRAPH)],
    "digraph.d6": [named(DIGRAPH, first=0)],
    "graph.json graph.g6 graph.s6": [named(GRAPH, first=0)],
    "graph.col": [named(GRAPH)],
    "many.jsonl many-cells.txt": [named(SWAP, "n"), named(RING, "n")],
    "many.d6": [named(SWAP, first=0), named(RING, first=0)],
}
EXPECTED = {name: meaning for names, meaning in MEANINGS.items() for name in names.split()}
ENCODINGS = {"node-list.json": "utf-16", "spreadsheet.csv": "cp1252"}
SAVINGS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252") + b"\x1a",
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "no last line end": lambda text: text.rstrip("\n").encode(),
    "empty lines": lambda text: f"\n\n{text}\n \n".encode(),
    "trailing spaces": lambda text: text.replace("\n", "  \n").encode(),
    "no-break spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "code fence": lambda text: f"```text\n{text}```\n".encode(),
}


def instances(path):
    return [record.parse() for record in records(path)]


def test_every_sample_has_a_meaning():
    assert {path.name for path in SAMPLES.glob("[!.]*")} == set(EXPECTED)


@pytest.mark.parametrize("name", EXPECTED)
def test_sample(name):
    assert instances(SAMPLES / name) == EXPECTED[name]


@pytest.mark.parametrize("name", EXPECTED)
def test_sample_saved_in_other_ways_and_without_its_extension(name, tmp_path):
    text = (SAMPLES / name).read_text(ENCODINGS.get(name, "utf-8"))
    for saving, encode in SAVINGS.items():
        (tmp_path / "file").write_bytes(encode(text))
        assert instances(tmp_path / "file") == EXPECTED[name], saving


@pytest.mark.parametrize("name", [n for n in EXPECTED if n.endswith(("sv", "txt", "list", "col"))])
def test_sample_under_a_title(name, tmp_path):
    text = (SAMPLES / name).read_text(ENCODINGS.get(name, "utf-8"))
    (tmp_path / name).write_text(f"Example from the lecture\n\n{text}", "utf-8")
    assert instances(tmp_path / name) == EXPECTED[name]


INTERCHANGE = FROZEN / "interchange"
MOVES = Instance(
    {"1": ["logs-0"], "2": ["logs-0", "mail-0"], "3": ["logs-1", "mail-0"]},
    {"1": ["logs-1"], "3": ["logs-0"]},
)
OTHER_TEXTS = {
    "digraph.gml digraph.graphml digraph.gexf digraph.net digraph.gv": named(DIGRAPH),
    "lists.txt source-target.m mathematica.wl sets.tex vertices-edges.txt": named(DIGRAPH),
    "digraph.mtx braces.c nan.txt named.tex sized.m": named(DIGRAPH, "n", "x"),
    "graph.adjlist sage.txt nested.json values.txt": named(GRAPH, first=0),
    "moves.csv kafka.txt records.json": MOVES,
}
BINARIES = {
    "digraph.npy pair.npz sparse.npz digraph.mat": named(DIGRAPH, "n", "x"),
    "cells.mat": named(DIGRAPH, "n"),
    "moves.xlsx": MOVES,
}


def each(meanings):
    return [(name, meaning) for names, meaning in meanings.items() for name in names.split()]


def test_every_file_of_another_program_has_a_meaning():
    assert {p.name for p in INTERCHANGE.glob("[!.]*")} == dict(each(OTHER_TEXTS | BINARIES)).keys()


@pytest.mark.parametrize(("name", "meaning"), each(OTHER_TEXTS | BINARIES))
def test_file_of_another_program_also_when_compressed(read, name, meaning):
    assert load(INTERCHANGE / name) == meaning
    for packing in (gzip, bz2, lzma):
        assert read(packing.compress((INTERCHANGE / name).read_bytes())) == meaning


@pytest.mark.parametrize(("name", "meaning"), each(OTHER_TEXTS))
def test_text_of_another_program_saved_in_other_ways(read, name, meaning):
    text = (INTERCHANGE / name).read_text("utf-8")
    for saving, encode in SAVINGS.items():
        assert read(encode(text)) == meaning, saving
    if not name.endswith(".json"):
        assert read(f"Example from the lecture\n\n{text}") == meaning


def test_a_guessed_code_page_is_reported():
    warning = load(SAMPLES / "spreadsheet.csv").warnings[0]
    assert "spreadsheet.csv" in warning
    assert "Windows-1252" in warning
