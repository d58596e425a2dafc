"""Contraction keeps C, and its codes and certificates map back."""

from random import Random

import pytest

import eic_sat
from certifying import witnessed
from eic_sat import Instance, families
from eic_sat.problem.masks import Problem
from eic_sat.proofs import certificate as file
from eic_sat.proofs.kinds.contraction import Contraction
from eic_sat.search import contraction, tuning
from eic_sat.search.contraction import fully_contracted
from eic_sat.search.machinery import division
from running import FROZEN
from samples import as_instance, optimum


def digraph(size, degree, seed):
    rng = Random(seed)
    has = [[w for w in range(size) if w != v and rng.random() < degree / size] for v in range(size)]
    return Instance(has, [[v] for v in range(size)])


def after(graph):
    return graph.messages + (optimum(as_instance(graph.rest()), "centralized") if graph.out else 0)


def test_contraction_keeps_c_and_any_steps_bound_it(tune):
    tune(tuning.Reductions, least_requests=1)
    lossy = 0
    for seed in range(200):
        instance = digraph(5, 1.5 + seed % 3, seed)
        problem, best = Problem.of(instance), optimum(instance, "centralized")
        assert after(fully_contracted(problem)) == best
        solution = eic_sat.solve(instance, "centralized", exact=True)
        assert solution.length == solution.lower_bound == best
        (careless := Contraction(problem)).take(seed % 5)
        assert after(careless) <= best
        lossy += after(careless) < best
    assert lossy


def test_larger_digraphs_agree_with_the_search_on_the_whole(tune):
    for seed in range(12):
        instance, lengths = digraph(24, 2 + seed % 3, seed), []
        for least in (1, 100):
            tune(tuning.Reductions, least_requests=least)
            lengths.append(eic_sat.solve(instance, "centralized", exact=True).length)
        assert lengths[0] == lengths[1]


@pytest.mark.parametrize(("size", "degree"), [(300, 1.5), (100, 2), (30, 0.5)])
def test_a_sparse_digraph_is_proved_and_certified(tmp_path, size, degree):
    instance, proof = digraph(size, degree, 1), tmp_path / "proof.json"
    solution = eic_sat.solve(instance, "centralized", exact=True, certificate=proof)
    assert ("after contraction" in solution.proof) == (degree > 1)  # or peeling takes it all
    assert eic_sat.verify(instance, solution, proof).optimal


def test_the_frozen_certificate_still_checks():
    folder = FROZEN / "contraction"
    solution = eic_sat.load_solution(folder / "solution.json")
    instance = eic_sat.load(folder / "instance.json")
    assert eic_sat.verify(instance, solution, folder / "certificate.json").optimal


@pytest.mark.parametrize(
    ("needs", "steps", "cause"),
    [([[0], [1], []], ["0", "1"], "gone by then"), ([[0], [1], [1]], [], "several requests")],
)
def test_a_false_step_is_rejected(needs, steps, cause):
    instance = Instance([[1], [0], []], needs)
    witness = {"kind": "contraction", "steps": steps, "witness": {"kind": "chain", "requests": []}}
    with pytest.raises(file.Rejected, match=cause):
        witnessed(instance, witness, "centralized")


def test_few_holders_do_not_pass_for_few_arcs(monkeypatch):
    monkeypatch.setattr(
        contraction, "fully_contracted", lambda *_: pytest.fail("it has a million arcs")
    )
    assert (
        division.contracted(
            Problem.of(families.replica_layout(8, 2000, 3, 0)), "centralized", None
        ).contraction
        is None
    )
