import itertools
import json
from collections import Counter

import networkx as nx
import pytest

import eic_sat
from eic_sat import Instance, InstanceError, families
from eic_sat.errors import TooLargeError
from eic_sat.families.grid import FAMILIES, grid, values
from running import run


def arcs(instance):
    return frozenset((int(v), int(w)) for v, held in instance.has.items() for w in held)


@pytest.mark.parametrize(
    ("made", "graph"),
    [
        (families.cycle(7), nx.cycle_graph(7)),
        (families.clique(5), nx.complete_graph(5)),
        (families.consecutive(6, 1), nx.cycle_graph(6, nx.DiGraph)),
        (families.consecutive(4, 3), nx.complete_graph(4)),
        (families.kneser(5, 3), nx.empty_graph(10)),
        (families.paley(13), nx.paley_graph(13)),
        (families.paley(7), nx.paley_graph(7)),
        *((families.mycielski(k), nx.mycielski_graph(k)) for k in range(1, 6)),
        (families.random_digraph(4, 1, 0), nx.complete_graph(4)),
        (families.random_graph(4, 0, 0), nx.empty_graph(4)),
    ],
)
def test_graphs_equal_those_of_networkx(made, graph):
    assert made == Instance.from_graph(graph)


def test_kneser_5_2_is_the_petersen_graph():
    assert nx.is_isomorphic(nx.Graph(list(arcs(families.kneser(5, 2)))), nx.petersen_graph())


@pytest.mark.parametrize(("n", "p"), [(2, 0.01), (3, 0.1), (20, 0.05), (100, 0.1), (1000, 0.05)])
def test_every_node_has_a_block_and_every_block_a_holder(n, p):
    tails, heads = zip(*arcs(families.random_digraph(n, p, 0)), strict=True)
    assert set(tails) == set(heads) == set(range(n))


def test_random_digraphs_are_distributed_as_if_resampled_whole():
    p, samples = 0.3, 3000
    pairs = list(itertools.permutations(range(3), 2))
    weights = {
        frozenset(chosen): p**size * (1 - p) ** (6 - size)
        for size in range(7)
        for chosen in itertools.combinations(pairs, size)
        if len({v for v, _ in chosen}) == len({w for _, w in chosen}) == 3
    }
    seen = Counter(arcs(families.random_digraph(3, p, seed)) for seed in range(samples))
    for digraph, weight in weights.items():
        assert seen[digraph] / samples == pytest.approx(weight / sum(weights.values()), abs=0.025)


def test_a_random_graph_is_symmetric_and_as_dense_as_asked():
    found = arcs(families.random_graph(200, 0.3, 1))
    assert found == {(w, v) for v, w in found}
    assert len(found) / (200 * 199) == pytest.approx(0.3, abs=0.01)


def test_seeds_give_the_same_instances_everywhere():
    digraph = [(0, 1), (0, 3), (1, 0), (1, 3), (2, 0), (2, 3), (3, 1), (3, 2)]
    assert sorted(arcs(families.random_digraph(4, 0.5, 7))) == digraph
    graph = [(0, 1), (0, 3), (1, 0), (1, 2), (2, 1), (2, 3), (3, 0), (3, 2)]
    assert sorted(arcs(families.random_graph(4, 0.5, 7))) == graph
    needs = {"n1": (), "n2": ("b1", "b4"), "n3": ("b2", "b3")}
    assert families.replica_layout(3, 4, 1, 7).needs == needs


def placements(instance):
    def nodes(side, block):
        return tuple(node for node in instance.nodes if block in side[node])

    return Counter((nodes(instance.has, b), nodes(instance.needs, b)) for b in instance.blocks)


def test_a_coded_shuffle_has_every_placement_equally_often():
    found = placements(families.coded_shuffle(8, 3))
    assert found.total() == 840
    assert {(len(holders), len(needers), n) for (holders, needers), n in found.items()} == {
        (3, 1, 3)
    }


def test_a_replica_layout_reaches_every_placement():
    found = placements(families.replica_layout(4, 300, 2, 0))
    assert found.total() == 300
    assert Counter((len(holders), len(needers)) for holders, needers in found) == {(2, 1): 12}


@pytest.mark.parametrize(
    ("family", "arguments", "message"),
    [
        ("random-digraph", (1, 0.5, 0), "n must be a whole number from 2"),
        ("random-digraph", (5, 0, 0), "without a holder"),
        ("random-digraph", (200, 0.001, 0), "try p = 0.027"),
        ("random-graph", (5, float("nan"), 0), "p must be between 0 and 1"),
        ("cycle", (10**12,), "to 20,000"),
        ("consecutive", (5, 5), "k must be a whole number from 0 to 4"),
        ("device-caching", (4, 2, 0), "files must be a whole number from 1 to 1,000"),
        ("paley", (9,), "odd prime"),
        ("mycielski", (10**9,), "from 1 to 14"),
        ("replica-layout", (3, 5, 3, 0), "copies must be"),
    ],
)
def test_bad_parameters_are_named(family, arguments, message):
    with pytest.raises(InstanceError, match=message):
        FAMILIES[family](*arguments)


@pytest.mark.parametrize(
    ("family", "arguments"),
    [
        ("clique", (20_000,)),
        ("random-digraph", (20_000, 0.5, 0)),
        ("kneser", (2000, 1000)),
        ("paley", (19_997,)),
        ("coded-shuffle", (2000, 1000)),
        ("coded-caching", (1000, 500, 2)),
        ("delivery-array", (1000, 30)),
        ("planted-rank", (20_000, 5, 0.1, 0)),
        ("replica-layout", (8, 10**12, 3, 0)),
    ],
)
def test_huge_instances_are_refused_before_they_are_built(family, arguments):
    with pytest.raises(TooLargeError):
        FAMILIES[family](*arguments)


def test_lists_and_ranges():
    assert values("n", ["3,5..7", "10..20..5"]) == [3, 5, 6, 7, 10, 15, 20]
    assert values("p", [".1..0.7..0.3,1,1e-3"]) == [0.1, 0.4, 0.7, 1.0, 0.001]
    assert values("p", ["0..0.3"]) == [0, 0.1, 0.2, 0.3]


@pytest.mark.parametrize("text", ["", "x", "2.5", "-1", "5..3", "1..5..0", "1..999999999999"])
def test_bad_lists_name_their_option(text):
    with pytest.raises(InstanceError, match="--n"):
        values("n", [text])


@pytest.mark.parametrize(
    ("family", "lists", "count", "message"),
    [
        ("cicle", {"n": [5]}, 1, "choose from clique"),
        ("kneser", {"n": [5]}, 1, "needs --n and --k"),
        ("cycle", {"n": [5], "p": [0.5]}, 1, "not --p"),
        ("cycle", {"n": [5]}, 3, "not random"),
    ],
)
def test_options_must_suit_the_family(family, lists, count, message):
    with pytest.raises(InstanceError, match=message):
        list(grid(family, lists, count=count))


def test_generate_records_what_makes_each_instance_again():
    done = run("generate", "random-digraph", "--n", "4,5", "--p", ".3,.6", "--count", 2)
    lines = [json.loads(line) for line in done.stdout.splitlines()]
    assert len({line["name"] for line in lines}) == 8
    for line in lines:
        parameters = dict(line["parameters"])
        assert FAMILIES[parameters.pop("family")](**parameters).to_dict() == line


def test_a_failed_generate_leaves_the_output_file_alone(tmp_path):
    output = tmp_path / "out.jsonl"
    output.write_text("precious")
    done = run("generate", "paley", "--q", "5,9", "-o", output)
    assert (done.returncode, output.read_text()) == (2, "precious")
    assert done.stderr == "eic-sat: paley: q must be an odd prime, not 9\n"


def test_the_inner_product_graph_is_regular_and_has_minrank_k():
    for k, vertices, degree in (2, 6, 4), (3, 28, 21):
        graph = nx.Graph(list(arcs(instance := families.inner_product(k))))
        assert len(graph) == vertices and {d for _, d in graph.degree} == {degree}
        assert len(arcs(instance)) == 2 * len(graph.edges)
    assert eic_sat.minrank(graph) == 3
