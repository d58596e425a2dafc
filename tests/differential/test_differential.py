"""A seeded slice of what run.py does at length."""

import time

import pytest

import claims
import layouts
import run
import sources
from eic_sat.problem.masks import Problem
from eic_sat.problem.structure import kinds, widest_neighbourhood, without_dominated
from eic_sat.proofs.kinds.group_prices import MOST_REQUESTS
from eic_sat.proofs.witness import Unlogged


@pytest.mark.parametrize("seed", range(1, 4))
def test_no_bound_passes_a_code(seed):
    assert claims.fault(layouts.layout(seed), seed) is None


def test_the_instances_have_what_brute_force_never_sees():
    instances = [layouts.as_instance(layouts.layout(seed)) for seed in range(40)]
    problems = [without_dominated(Problem.of(instance)) for instance in instances]
    assert all(8 <= p.size <= 25 and p.request_count <= 60 and p.is_sendable for p in problems)
    for features in (
        [p.request_count > p.size for p in problems],
        [widest_neighbourhood(p) > MOST_REQUESTS for p in problems],
        [len(kinds(p)) < p.size for p in problems],
        [i.listeners for i in instances],
        [not all(i.needs.values()) for i in instances],
    ):
        assert 5 <= sum(map(bool, features)) < 40


def test_a_planted_false_bound_is_found_and_shrunk(monkeypatch):
    def boastful(state, worker):
        state.post(Unlogged(state.upper, "nothing"))
        yield 0

    honest = [source for source in sources.SOURCES if source.name == "least_cover:least_cover"]
    planted = sources.Source("boastful", claims.MODELS, boastful)
    monkeypatch.setattr(sources, "SOURCES", [*honest, planted])
    nodes = layouts.layout(0)
    fault = claims.fault(nodes, 0, ["centralized"])
    assert "boastful" in fault.text
    nodes, fault = run.shrunk(nodes, 0, fault, time.monotonic() + 60)
    assert "boastful" in fault.text and len(layouts.blocks_of(nodes)) <= 3
