"""Other fields, against their own brute force."""

import json
import pickle
from itertools import combinations, product
from random import Random

import numpy as np
import pytest

import eic_sat
from eic_sat import Instance, InstanceError, families
from eic_sat.algebra import fields
from eic_sat.base import limits
from eic_sat.check import sums
from eic_sat.errors import InternalError
from eic_sat.problem.masks import Problem
from eic_sat.proofs import certificate as file
from eic_sat.proofs.formulas.centralized import Centralized, centralized_size
from eic_sat.proofs.formulas.decentralized import Decentralized, decentralized_size
from eic_sat.proofs.kinds.contraction import Contraction
from eic_sat.search.encodings.pins import Pins
from eic_sat.search.encodings.task import TaskBased
from eic_sat.search.engines.backtracking import backtrack
from eic_sat.search.heuristics.chain_search import find_chain, lacked_chains
from eic_sat.search.methods import METHODS
from eic_sat.search.steps import finish
from field_oracle import FieldOracle, span, tables
from running import FROZEN, run
from samples import MODELS, general, satisfiable

C, D, T = MODELS


def pairs(count, helpers=0):
    """A node for each two blocks, which needs them and holds the rest. Two messages suffice
    exactly when the projective line has `count` points."""
    needs = list(combinations(range(count), 2))
    has = [[b for b in range(count) if b not in own] for own in needs]
    return Instance(has + [range(count)] * helpers, needs + [()] * helpers)


def crowded(seed, width):
    """Many nodes on few blocks, where the field matters more often."""
    rng = Random(seed)
    lacked = [rng.sample(range(width), rng.choice([1, 2, 2, 2, 2])) for _ in range(3 * width)]
    has = [[b for b in range(width) if b not in own] for own in lacked]
    return Instance([*has, *([b] for b in range(width))], [*lacked, *[()] * width])


@pytest.mark.parametrize("size", fields.SIZES)
def test_the_tables_are_those_of_the_stated_polynomials(size):
    field = fields.field_of(size)
    assert [field.plus, field.times] == tables(size)
    for a, b, c in product(range(size), repeat=3):
        assert field.added(bytes([0, a]), c, bytes([0, b]))[1] == field.plus[a][field.times[c][b]]


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(("size", "width"), [(3, 4), (4, 4), (5, 3), (7, 3), (8, 3), (9, 3)])
def test_the_optimum_and_each_formula_agree_with_brute_force(size, width, model):
    instances = [*(general(seed, width) for seed in range(6)), pairs(width, 1), pairs(width)]
    for instance in instances + [crowded(seed, width) for seed in range(4)]:
        best, problem = FieldOracle(instance, size).optimum(model), Problem.of(instance, field=size)
        found = eic_sat.solve(instance, model, exact=True, field=size)
        assert found.length == found.lower_bound == best
        for length in best - 1, best:
            chain = find_chain(problem)[: min(length, 1 + size % 2)]
            if model == T:
                formula = TaskBased(problem, length).formula
            elif model == D:
                formula = Decentralized(
                    problem, length, chain, lacked := lacked_chains(problem)
                ).formula
                assert len(formula.clauses) <= decentralized_size(problem, length, chain, lacked)
            else:
                formula = Centralized(problem, length, chain).formula
                assert len(formula.clauses) <= centralized_size(problem, length, chain)
            assert (satisfiable(formula) is not None) == (length == best)


@pytest.mark.parametrize("size", [3, 4, 5, 7])
def test_the_projective_line_has_one_point_more_than_the_field(size):
    lengths = [
        eic_sat.solve(pairs(size + more), C, exact=True, field=size).length for more in (1, 2)
    ]
    assert lengths == [2, 3]


def test_minrank_takes_a_field():
    graph = families.kneser(7, 2).problem_graph()
    assert [eic_sat.minrank(graph, field=size) for size in (2, 3)] == [7, 6]


@pytest.mark.parametrize("size", [3, 4, 9])
def test_the_verifier_accepts_exactly_the_codes_that_decode(size, monkeypatch):
    rng, verdicts = Random(size), set()
    for seed in range(60):
        monkeypatch.setattr(sums, "MOST_TERMS", 300 * (seed % 2))
        instance = crowded(seed, 3)
        rows = [tuple(rng.choices(range(size), k=3)) for _ in range(2)]
        oracle = FieldOracle(instance, size)
        messages = [{"blocks": instance.blocks, "coefficients": row} for row in rows]
        valid = eic_sat.verify(instance, {"model": C, "field": size, "messages": messages}).valid
        assert valid == (oracle.served(span(size, 3, rows)) == oracle.everyone)
        verdicts.add(valid)
    assert verdicts == {True, False}


def test_a_solution_keeps_its_coefficients_in_every_form(monkeypatch):
    instance = pairs(6, helpers=1)
    found = eic_sat.solve(instance, T, exact=True, field=5)
    data = json.loads(json.dumps(found.to_dict()))
    assert (data["format"], data["field"], found.length) == ("eic-sat-solution/2", 5, 2)
    assert eic_sat.verify(instance, data).valid and pickle.loads(pickle.dumps(found)) == found
    stacked = np.vstack([found.beta(), np.eye(6, dtype=int)])
    for node, block in instance.requests:
        assert list(found.alpha(node, block) @ stacked % 5) == [b == block for b in instance.blocks]
    assert len(span(5, 30, map(tuple, found.fitting_matrix().tolist()))) == 25
    assert eic_sat.solve(instance, T, field=5, resume=data, time_limit=0).length == 2
    data["decoding"][0]["coefficients"][0] = data["decoding"][0]["coefficients"][0] % 4 + 1
    assert "sum of the stated" in eic_sat.verify(instance, data).problems[0]
    monkeypatch.setattr(limits, "MAX_DECODING_ENTRIES", 0)
    lean = eic_sat.solve(instance, T, exact=True, field=5).to_dict()
    assert "decoding" not in lean and eic_sat.verify(instance, lean).valid


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"field": 6}, "no field of size 6"),
        ({"field": "3"}, "field: expected a whole number"),
        ({"field": 2, "messages": [{"blocks": ["0"], "coefficients": [2]}]}, "2 is no element"),
        ({"messages": [{"blocks": ["0"], "coefficients": [3]}]}, r"3 is no element of GF\(3\)"),
        ({"messages": [{"blocks": ["0"], "coefficients": [1, 1]}]}, "expected 1 coefficients"),
    ],
)
def test_a_malformed_solution_is_refused(change, cause):
    with pytest.raises(InstanceError, match=cause):
        eic_sat.verify(pairs(3), {"model": C, "field": 3, "messages": [], **change})


def test_nothing_proved_over_gf2_reaches_another_field(tmp_path):
    instance, proof, kept = pairs(4), tmp_path / "proof.json", tmp_path / "checkpoint.json"
    binary = eic_sat.solve(instance, C, exact=True, certificate=proof, checkpoint=kept)
    longer = eic_sat.solve(instance, C, method="uncoded", field=3)
    assert "for GF(2), not GF(3)" in eic_sat.verify(instance, longer, proof).problems[0]
    with pytest.raises(InstanceError, match="another field"):
        eic_sat.solve(instance, C, field=3, checkpoint=kept)
    with pytest.raises(InstanceError, match=r"not within GF\(3\)"):
        eic_sat.solve(instance, C, field=3, resume=binary)
    content = file.read(proof) | {
        "format": file.EXTENDED_FORMAT,
        "objective": "messages",
        "field": 3,
    }
    (forged := tmp_path / "forged.json").write_text(file.sealed(content))
    assert "proof against length 2 fails" in eic_sat.verify(instance, longer, forged).problems[0]
    resumed = eic_sat.solve(instance, C, exact=True, field=4, resume=binary, certificate=proof)
    assert (binary.length, resumed.length) == (3, 2)
    ring = Problem.of(families.cycle(5), field=3)
    for binary_only in Contraction, lambda p: finish(backtrack(Pins(p, [], False), 2, True)):
        with pytest.raises(InternalError):
            binary_only(ring)


@pytest.mark.parametrize("model", MODELS)
def test_a_refutation_in_a_field_is_certified(tmp_path, model):
    instance, proof = pairs(5, helpers=1), tmp_path / "proof.json"
    found = eic_sat.solve(instance, model, exact=True, field=3, certificate=proof)
    assert found.length == 3 and eic_sat.verify(instance, found, proof).optimal


def test_a_checkpoint_keeps_the_coefficients(tmp_path):
    options = {"field": 3, "checkpoint": tmp_path / "checkpoint.json"}
    found = eic_sat.solve(pairs(4), C, exact=True, **options)
    assert eic_sat.solve(pairs(4), C, time_limit=0, **options) == eic_sat.solve(
        pairs(4), C, **options
    )
    assert eic_sat.solve(pairs(4), C, time_limit=0, **options).messages == found.messages


@pytest.mark.parametrize("size", [3, 8])
def test_every_method_gives_a_code_and_large_instances_are_coded(size):
    instance = families.random_digraph(9, 0.5, size)
    for method, models in METHODS.items():
        for model in models if method != "two-approx" else ():
            assert eic_sat.solve(instance, model, method=method, field=size).field == size
    lossy = families.lossy_broadcast(8, 60, 0.3, 0)
    baseline = eic_sat.solve(lossy, method="random-linear", field=size)
    assert baseline.lower_bound <= baseline.length < 40
    assert max(max(message.coefficients) for message in baseline.messages) == size - 1


def test_the_commands_take_a_field(tmp_path):
    (source := tmp_path / "pairs.json").write_text(json.dumps(pairs(4, helpers=1).to_dict()))
    plan, table, options = tmp_path / "plan.json", tmp_path / "t.csv", ("--field", 3, "--exact")
    assert "2·" in run("solve", source, *options, "-o", plan).stdout
    assert " 2" in run("solve", source, *options, "--format", "matrices").stdout.split("# beta")[1]
    assert "GF(3)" in run("solve", source, *options, "--format", "latex").stdout
    assert "over GF(3)" in run("verify", source, plan).stdout
    refusal = run("encode", plan, "--node", "n7", "--blocks", tmp_path, "--out", tmp_path / "air")
    assert refusal.returncode == 2 and "GF(3)" in refusal.stderr
    assert "GF(3)" in run("export", source, "--field", 3, "--length", 2, "-o", "/dev/stdout").stdout
    study = "compare", source, "--method", "exact", "--csv", table, "--format", "json", "--field"
    assert [json.loads(run(*study, size).stdout)[0]["length"] for size in (2, 3)] == [3, 2]


def test_the_frozen_solution_and_certificate_still_check():
    instance, solution, proof = (
        FROZEN / "field" / f"{n}.json" for n in ("instance", "solution", "certificate")
    )
    assert eic_sat.verify(eic_sat.load(instance), eic_sat.load_solution(solution), proof).optimal
