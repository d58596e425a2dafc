"""The public solver against brute force, and against the examples' known optima."""

from random import Random

import networkx as nx
import numpy as np
import pytest

import eic_sat
from eic_sat import Instance, families
from eic_sat.problem.masks import Problem
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.methods import METHODS
from eic_sat.search.steps import finish, limited
from eic_sat.search.strategies.portfolio import explore
from oracle import Oracle, span
from running import INSTANCES
from samples import MODELS, general, optimum


@pytest.mark.parametrize("first", range(0, 240, 60))
def test_optima_match_brute_force_and_are_ordered(first):
    for seed in range(first, first + 60):
        instance = general(seed, 6 if seed % 20 == 0 else 5)
        solutions = [eic_sat.solve(instance, model, exact=True) for model in MODELS]
        covered = eic_sat.cover(instance)
        c, d, t = (solution.length for solution in solutions)
        assert [c, d, t] == [optimum(instance, model) for model in MODELS], seed
        assert all(s.optimal and eic_sat.verify(instance, s).valid for s in solutions)
        assert (covered.cover.size, covered.cover.optimal) == (Oracle(instance).cover(), True)
        assert c <= d <= t <= covered.length <= covered.cover.size
        assert covered.lower_bound == t
        assert instance.is_neighbourhood_partition(covered.cover.partition)
        assert instance.is_neighbourhood_partition(solutions[2].partition)
        if not any(instance.needs[node] for node in instance.listeners):
            assert d <= eic_sat.solve(instance, method="two-approx").length <= 2 * c


@pytest.mark.parametrize(("method", "model"), [(m, x) for m in METHODS for x in METHODS[m]])
def test_every_method_brackets_the_optimum(method, model):
    for seed in range(0, 60, 1 + (method == "two-approx")):
        instance = general(seed)
        solution = eic_sat.solve(instance, model, method=method)
        assert eic_sat.verify(instance, solution.to_dict()).valid
        assert solution.lower_bound <= optimum(instance, model) <= solution.length
        assert not {message.sender for message in solution.messages} & set(instance.listeners)


@pytest.mark.parametrize("path", sorted(INSTANCES.glob("*.json")), ids=lambda path: path.stem)
def test_examples_have_their_stated_optima(path):
    instance = eic_sat.load(path)
    solutions = [eic_sat.solve(instance, model, exact=True) for model in MODELS]
    found = dict(zip("CDT", (s.length for s in solutions if s.optimal), strict=True))
    found["cover"] = eic_sat.cover(instance).cover.size
    assert found == instance.metadata["expected"]


@pytest.mark.parametrize(
    ("instance", "model", "length"),
    [
        (families.cycle(15), "centralized", 8),
        (families.consecutive(12, 7), "centralized", 5),
        (families.kneser(7, 2), "centralized", 7),
        (families.mycielski(4), "centralized", 6),
        (families.coded_shuffle(8, 3), "decentralized", 280),
        (families.coded_shuffle(5, 3), "task", 20),
    ],
    ids=lambda value: getattr(value, "name", value),
)
def test_published_values(instance, model, length):
    solution = eic_sat.solve(instance, model, exact=True, time_limit=100)
    assert (solution.length, solution.optimal) == (length, True)


@pytest.mark.parametrize("model", MODELS[1:])
def test_a_small_shuffle_needs_no_search(model):
    state = SearchState(Problem.of(families.coded_shuffle(5, 3)), model)
    finish(limited(explore(state, Worker(inline=True)), 0.001))
    assert state.lower == state.upper == 20


@pytest.mark.parametrize("helpers", [150, 400])
def test_few_requests_among_many_senders(helpers):
    ring, rng = families.cycle(15), Random(0)
    has = {f"h{number}": rng.sample(ring.blocks, 6) for number in range(helpers)}
    crowd = Instance({**ring.has, **has}, ring.needs)
    for model in MODELS[1:]:
        solution = eic_sat.solve(crowd, model, exact=True, time_limit=100)
        assert (solution.length, solution.optimal, solution.warnings) == (8, True, ())


@pytest.mark.parametrize("model", MODELS)
def test_no_needs_take_no_messages(model):
    for instance in (Instance([[1], []], [[], []]), Instance([], [])):
        for method in (name for name in METHODS if model in METHODS[name]):
            solution = eic_sat.solve(instance, model, method=method)
            assert (solution.length, solution.optimal) == (0, True)


def test_a_block_that_no_sender_holds_is_served_only_centrally():
    instance = Instance({"a": ["y"], "b": ["x"]}, {"a": ["x"], "b": ["y"]}, listeners=["b"])
    assert eic_sat.solve(instance, "centralized").length == 1
    for model in MODELS[1:]:
        with pytest.raises(eic_sat.InstanceError, match="node 'a' needs block 'x'"):
            eic_sat.solve(instance, model)


def test_beta_alpha_and_the_fitting_matrix_meet_the_definitions():
    for seed in range(30):
        instance = general(seed)
        solution = eic_sat.solve(instance, exact=True)
        for node, held in zip(instance.nodes, instance.B, strict=True):
            assert not (solution.beta(node) * (1 - held)).any()
            stacked = np.vstack([*map(solution.beta, instance.nodes), np.diag(held)])
            for block in instance.needs[node]:
                unit = [int(other == block) for other in instance.blocks]
                assert list(solution.alpha(node, block) @ stacked % 2) == unit
        matrix = solution.fitting_matrix()
        arcs = nx.to_numpy_array(instance.problem_graph(), nodelist=instance.requests)
        assert matrix.diagonal().all() and (matrix <= arcs + np.eye(len(matrix))).all()
        assert len(span(int("".join(map(str, row)), 2) for row in matrix)) <= 2**solution.length


def test_plain_minrank_bounds_the_restricted_one():
    assert eic_sat.minrank(nx.cycle_graph(5)) == 3
    pairs = [
        (eic_sat.minrank(general(seed).problem_graph()), optimum(general(seed), "centralized"))
        for seed in range(60)
    ]
    assert all(plain <= restricted for plain, restricted in pairs)
    assert all(plain == restricted for plain, restricted in pairs[::3])  # one request a block
    with pytest.raises(TimeoutError, match="from"):
        eic_sat.minrank(nx.gnp_random_graph(80, 0.5, seed=1, directed=True), time_limit=0)


@pytest.mark.parametrize(
    ("name", "model", "length"), [("pentagon", "centralized", 5), ("triangle", "decentralized", 3)]
)
def test_splitting_lowers_the_rate(name, model, length):
    instance = eic_sat.load(INSTANCES / f"{name}.json")
    solution = eic_sat.solve(instance, model, exact=True, split=2)
    assert (solution.length, solution.optimal, solution.to_dict()["split"]) == (length, True, 2)
    assert eic_sat.verify(instance, solution.to_dict()).valid
    assert not eic_sat.verify(instance, {**solution.to_dict(), "split": 1}).valid


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"model": "central"}, "unknown model"),
        ({"method": "best"}, "unknown method"),
        ({"method": "ldg"}, "does not apply"),
        ({"method": "uncoded", "exact": True}, "cannot go with"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"jobs": 0}, "jobs"),
        ({"split": 0}, "split"),
        ({"split": 10**9}, "too many parts"),
    ],
)
def test_bad_options_are_named(options, cause):
    with pytest.raises(eic_sat.InstanceError, match=cause):
        eic_sat.solve(general(0), **options)
