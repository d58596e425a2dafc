"""Round trips through each notation, and damaged files."""

import csv
import io
import json
import os
import random

import networkx as nx
import numpy as np
import pytest

from eic_sat import Instance, InstanceError
from eic_sat.formats.choices import InputFormat, MatrixReading
from eic_sat.formats.loading import records
from running import FROZEN

NAMES = ["D1", "7", "Zoë", "a-b", "数据", "it's", "x_y", "=1+1", 'q"t', "10.5", "has1", "#4"]
FRAGMENTS = [
    *(bytes([byte]) for byte in b'\n\t ,;"|[](){}:=~&*-0129\0\xff'),
    *(word.encode() for word in ("...", "null", "1e999", "has", "node", "²", "\\ud800", "9" * 40)),
]


def random_instance(rng):
    nodes, blocks = rng.sample(NAMES, rng.randint(2, 6)), rng.sample(NAMES, rng.randint(3, 6))
    state = {(node, block): rng.choice("hn-") for node in nodes for block in blocks}
    state[nodes[0], blocks[0]] = "h"
    has, needs = ({u: [a for a in blocks if state[u, a] == s] for u in nodes} for s in "hn")
    return Instance(has, needs, listeners=[u for u in nodes if rng.random() < 0.2], blocks=blocks)


def shape(instance):
    return instance.B.tolist(), instance.R.tolist()


def table(rng, rows, movable):
    order = rng.sample(range(movable), movable) + list(range(movable, len(rows[0])))
    text = io.StringIO()
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    writer = csv.writer(text, delimiter=rng.choice(",;\t"), quoting=quoting)
    writer.writerows([row[column] for column in order] for row in rows)
    return text.getvalue()


@pytest.mark.parametrize("seed", range(25))
def test_named_instances_come_back(read, seed):
    rng = random.Random(seed)
    instance = random_instance(rng)
    has, needs, nodes = instance.has, instance.needs, instance.nodes
    sends = {u: u in instance.senders for u in nodes}
    join = rng.choice([",", ", ", " "]).join
    state = {(u, a): "has" for u in nodes for a in has[u]} | dict.fromkeys(
        instance.requests, "needs"
    )
    wide = [[u, join(has[u]), join(needs[u]), sends[u]] for u in nodes]
    long = [[u, "", "", sends[u]] for u in nodes] + [[*pair, s, ""] for pair, s in state.items()]
    grid = [[u, sends[u], *(state.get((u, a), "") for a in instance.blocks)] for u in nodes]
    for text in (
        json.dumps(instance.to_dict(), indent=rng.choice([None, 2]), ensure_ascii=seed % 2),
        table(rng, [["node", "has", "needs", "sends"], *wide], 4),
        table(rng, [["node", "block", "state", "sends"], *long], 4),
        table(rng, [["node", "sends", *instance.blocks], *grid], 2),
    ):
        assert read(text) == instance, text


@pytest.mark.parametrize("seed", range(25))
def test_matrices_come_back(read, seed):
    instance = random_instance(random.Random(seed))
    B, R = instance.B, instance.R
    saved = io.StringIO()
    np.savetxt(saved, np.where(B, np.nan, R))
    for text in (
        json.dumps({"B": B.tolist(), "R": R.tolist()}),
        f"B = {B!r}\nR =\n{R}",
        "\n".join(" ".join(row) for row in np.where(B, "*", R.astype(str))),
        saved.getvalue(),
    ):
        assert shape(read(text)) == shape(instance), text


@pytest.mark.parametrize("size", [1, 2, 3, 4, 7, 8, 16, 31, 62, 63, 64])
def test_graphs_come_back(read, size):
    for seed in range(3):
        graph = nx.gnp_random_graph(size, 0.3 * seed, seed)
        edges = "".join(f"e {v + 1} {w + 1}\n" for v, w in graph.edges)
        for text in (
            nx.to_graph6_bytes(graph, header=seed % 2),
            nx.to_sparse6_bytes(graph, header=seed % 2),
            f"p edge {size} {graph.size()}\n{edges}",
            json.dumps({"n": size, "directed": False, "edges": list(graph.edges)}),
        ):
            assert shape(read(text)) == shape(Instance.from_graph(graph)), text


@pytest.mark.parametrize("size", [3, 4, 5, 9, 30])
def test_digraphs_come_back(read, size):
    for seed in range(6):
        graph = nx.gnp_random_graph(size, 0.4, seed, directed=True)
        nx.add_path(graph, range(size))
        matrix = nx.to_numpy_array(graph)
        saved = io.StringIO()
        np.savetxt(saved, matrix, delimiter=" ,;"[seed % 3])
        lists = [",".join(str(w + 1) for w in graph[v]) for v in graph]
        for text in (
            str(matrix),
            repr(matrix.astype(int)),
            saved.getvalue(),
            "\n".join(nx.generate_edgelist(graph, data=bool(seed % 2))),
            str(graph.edges),
            ", ".join(f"({v}|{held or '-'})" for v, held in enumerate(lists, 1)),
            "{" + ",".join(f"[{held}]" for held in lists) + "}",
        ):
            assert shape(read(text)) == shape(Instance.from_graph(graph)), text


def damaged(rng, data):
    for _ in range(rng.randint(1, 4)):
        start = rng.randint(0, len(data))
        end = start + rng.choice([0, 0, 1, 1, 5, 20, len(data)])
        other = rng.randint(0, len(data))
        filling = rng.choice(
            [b"", rng.choice(FRAGMENTS), rng.randbytes(1), data[other : other + 9]]
        )
        if rng.random() < 0.3:  # a binary file stops making sense at once when bytes shift
            end = start + len(filling)
        data = data[:start] + filling + data[end:]
    return data


SAMPLES = sorted(FROZEN.glob("instances/[!.]*")) + sorted(FROZEN.glob("interchange/[!.]*"))
ROUNDS = int(os.environ.get("EIC_FUZZ_ROUNDS", "80"))


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.name)
def test_any_bytes_give_an_instance_or_one_message(sample, tmp_path):
    rng = random.Random(sample.name)
    path = tmp_path / sample.name
    for _ in range(ROUNDS):
        path.write_bytes(damaged(rng, sample.read_bytes()))
        forced = rng.choice(list(InputFormat)) if rng.random() < 0.3 else None
        reading = rng.choice(list(MatrixReading)) if rng.random() < 0.1 else None
        try:
            for record in records(path, input_format=forced, matrix=reading):
                assert all(warning.isprintable() for warning in record.parse().warnings)
        except InstanceError as error:
            assert str(error).startswith(str(path))
            assert str(error).isprintable()
