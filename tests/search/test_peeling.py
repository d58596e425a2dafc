"""Peeling keeps every optimum, proves the classical graphs, and is certified."""

from itertools import combinations
from random import Random

import networkx as nx
import pytest

import eic_sat
from certifying import certified_bound, witnessed
from eic_sat import Instance
from eic_sat.problem.chains import beyond, chain_of
from eic_sat.problem.masks import Problem
from eic_sat.proofs import certificate as file
from eic_sat.search.peeling import peeled
from field_oracle import FieldOracle
from oracle import Oracle
from running import FROZEN
from samples import MODELS, as_instance, general, is_valid, optimum

C, D, T = MODELS


def helped(graph, *stores):
    """A graph's instance, with helpers that hold these sets of vertices."""
    has = {v: list(graph[v]) for v in graph} | {f"h{i}": list(s) for i, s in enumerate(stores)}
    return Instance(has, {v: [v] for v in graph})


def small_instances(count, size):
    for seed in range(count):
        rng, graph = Random(seed), nx.gnp_random_graph(size, 0.5, seed)
        yield helped(graph, rng.sample(range(size), size - seed % 2), *([v] for v in graph))
        yield general(seed, size)


@pytest.mark.parametrize("goal", [*MODELS, "cover"])
@pytest.mark.parametrize(("field", "size"), [(2, 5), (3, 4)])
def test_peeling_keeps_the_optimum(goal, field, size):
    def least(instance):
        if not instance.requests:
            return 0
        if goal == "cover":
            return Oracle(instance).cover()
        return optimum(instance, goal) if field == 2 else FieldOracle(instance, field).optimum(goal)

    coded = 0
    for instance in small_instances(24, size):
        if peeling := peeled(Problem.of(instance, field=field), goal == C):
            assert len(peeling.chain) == len(peeling.messages)
            assert len(peeling.chain) + least(as_instance(peeling.rest)) == least(instance)
            coded += any(len(row.blocks) > 1 for row in peeling.messages)
    assert coded > 10


@pytest.mark.parametrize("model", MODELS)
def test_any_chain_and_what_lies_beyond_it_give_a_bound(model):
    for seed in range(90):
        problem, rng = Problem.of(general(seed)), Random(seed)
        chain = chain_of(problem, rng.sample(range(problem.node_count), rng.randint(1, 2)))
        rest = beyond(problem, chain)
        further = optimum(as_instance(rest), model) if rest.size else 0
        assert len(chain) + further <= optimum(general(seed), model)


def independence(graph):
    return nx.max_weight_clique(nx.complement(graph), None)[1]


@pytest.mark.parametrize("model", MODELS)
def test_bipartite_and_chordal_graphs_are_settled_whole(model):
    for seed in range(40):
        bipartite = nx.bipartite.random_graph(12, 12 + seed % 3, 0.1 + seed % 4 / 8, seed)
        chordal, _ = nx.complete_to_chordal_graph(nx.gnp_random_graph(24, 0.12, seed))
        for graph in bipartite, chordal, nx.cycle_graph(2 * seed + 4):
            instance = helped(graph, graph)
            peeling = peeled(Problem.of(instance), model == C)
            assert not peeling.rest.size and is_valid(instance, model, peeling.messages)
            assert len(graph) > 30 or len(peeling.chain) == independence(graph)


def test_nothing_is_peeled_that_no_node_can_send_or_that_there_is_no_time_for():
    problem = Problem.of(Instance.from_graph(nx.path_graph(30)))
    assert len(peeled(problem, central=True).chain) == 15
    assert peeled(problem, central=False) is None
    assert peeled(problem, central=True, deadline=0) is None


def with_tails(core):
    """A graph that does not peel, with a chain of triangles on it."""
    graph, size = nx.Graph(core), len(core)
    for first in range(size, size + 18, 3):
        graph.add_edges_from([*combinations(range(first, first + 3), 2), (first - 2, first)])
    return graph


@pytest.mark.parametrize(("model", "field"), [(C, 2), (D, 2), (T, 2), (C, 3)])
def test_a_peeled_instance_is_solved_resumed_and_certified(tmp_path, model, field):
    graph, proof = with_tails(nx.cycle_graph(5)), tmp_path / "proof.json"
    instance = helped(graph, graph)
    solution = eic_sat.solve(instance, model, exact=True, field=field, certificate=proof)
    assert solution.length == 9 and eic_sat.verify(instance, solution, proof).optimal
    assert file.read(proof)["witness"]["kind"] == "peeling"
    assert eic_sat.solve(instance, model, field=field, resume=solution, time_limit=0).length == 9


def test_a_large_grid_is_proved_for_messages_bytes_and_rates(tmp_path):
    graph, proof = nx.convert_node_labels_to_integers(nx.grid_2d_graph(15, 15)), tmp_path / "proof"
    instance = Instance.from_graph(graph, sizes=dict.fromkeys(graph, 10))
    solution = eic_sat.solve(instance, C, certificate=proof)
    assert (solution.length, solution.all_codes, certified_bound(instance, proof)) == (
        113,
        True,
        113,
    )
    weighed = eic_sat.solve(instance, C, minimize="bytes")
    assert weighed.lower_bound == weighed.value == 1130
    rate = eic_sat.rate(instance, C, certificate=proof)
    assert eic_sat.verify(instance, rate.solution, proof).certified_rate == rate.upper == 113


def test_a_false_peeling_is_rejected():
    instance = Instance.from_graph(nx.cycle_graph(5))

    def shown(chain, further):
        inner = {"kind": "chain", "requests": [[v, v] for v in further]}
        witness = {"kind": "peeling", "chain": [[v, v] for v in chain], "witness": inner}
        return witnessed(instance, witness, C)

    assert shown("0", "2") == 2
    for chain, further, cause in (
        ("01", "", "earlier node holds"),
        ("0", "1", "not one of"),
        ("0", "0", "not one of"),
    ):
        with pytest.raises(file.Rejected, match=cause):
            shown(chain, further)


def test_the_frozen_certificate_still_checks():
    instance = eic_sat.load(FROZEN / "peeling" / "instance.json")
    assert certified_bound(instance, FROZEN / "peeling" / "certificate.json") == 9
