"""The rate over all codes. Its bounds are set against codes at every split and in other fields."""

import dataclasses
import json
from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest

import eic_sat
from eic_sat import Instance, InstanceError, families
from eic_sat.problem.masks import Problem
from eic_sat.proofs import certificate as file
from eic_sat.proofs.kinds.shannon import Variables, shannon_rate
from eic_sat.proofs.scope import Scope
from eic_sat.proofs.witness import proved_elsewhere, read, shown, written
from eic_sat.runs import rate as rate_run
from eic_sat.search import tuning
from eic_sat.search.engines.continuous import BoxedProgram
from eic_sat.search.heuristics.chain_search import find_chain
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.rates import entropy_lp
from eic_sat.search.rates import shannon_search as lower
from eic_sat.search.steps import finish, limited
from eic_sat.search.strategies.portfolio import explore
from running import FROZEN, INSTANCES, run
from samples import MODELS, general, optimum

C, D, T = MODELS
RING = families.cycle(5)


def plain_lp(instance, central):
    """Every elemental inequality on every set, with no closure and no symmetry."""
    bit = {block: 1 << index for index, block in enumerate(instance.blocks)}
    has = {node: sum(bit[b] for b in held) for node, held in instance.has.items()}
    blocks = sum(bit.values())
    stores = [blocks] if central else sorted({has[sender] for sender in instance.senders})
    sent = [1 << len(bit) + index for index in range(len(stores))]
    singles, sets = [*bit.values(), *sent], range(1 << len(bit) + len(sent))
    rows = [{sets[-1]: 1, sets[-1] ^ single: -1} for single in singles]
    for s in sets:
        outside = [single for single in singles if not s & single]
        rows += [{s | a: 1, s | b: 1, s | a | b: -1, s: -1} for a, b in combinations(outside, 2)]
    rows += [{store: 1, store | own: -1} for store, own in zip(stores, sent, strict=True)]
    rows += [{sum(sent) | has[u]: 1, sum(sent) | has[u] | bit[a]: -1} for u, a in instance.requests]
    ends = ([s.bit_count() if s <= blocks else end for s in sets] for end in (0, 99))
    return BoxedProgram([s in sent for s in sets], *ends).vertex(rows).value


def lp_value(instance, central):
    variables = Variables(Problem.of(instance), central)
    *_, proof = entropy_lp.EntropyLP(variables, 10**6).proofs(Fraction(0))
    return shannon_rate(variables, proof)


@pytest.mark.parametrize("model", [C, D])
@pytest.mark.parametrize("lowered", [{}, {"most_at_once": 0, "first_rows": 4}, {"simple": 1}])
def test_closure_and_symmetry_keep_the_value_of_the_lp(model, lowered, tune):
    tune(tuning.Shannon, **lowered)
    symmetric = [families.clique(3), families.consecutive(4, 2)] + [RING] * (model == C)
    for instance in symmetric + [general(seed, 5 if model == C else 3) for seed in range(12)]:
        value = lp_value(instance, model == C)
        assert value == Fraction(plain_lp(instance, model == C)).limit_denominator(100)


def test_a_dual_that_cannot_be_made_exact_still_bounds_from_below(monkeypatch, tune):
    tune(tuning.Shannon, simple=1)
    monkeypatch.setattr(entropy_lp, "solve_equations", lambda *_: None)
    assert (
        0
        <= Fraction(7, 3) - lp_value(Instance.from_graph(nx.complement(nx.cycle_graph(7))), True)
        < 1e-8
    )


@pytest.mark.parametrize("model", [C, D])
def test_the_bracket_holds_every_code_and_is_certified(tmp_path, model):
    for instance in [general(seed) for seed in range(25)]:
        found = eic_sat.rate(instance, model, certificate=tmp_path / "proof.json", time_limit=1)
        verdict = eic_sat.verify(instance, found.solution.to_dict(), tmp_path / "proof.json")
        assert verdict.valid and verdict.certified_rate == found.lower <= found.upper
        assert found.lower <= optimum(instance, model)


def test_a_bound_that_only_the_search_for_codes_found_is_certified(tmp_path, monkeypatch):
    monkeypatch.setattr(rate_run, "quick_bound", lambda *_: proved_elsewhere(0, "nothing", True))
    monkeypatch.setattr(rate_run, "posts", lambda *_: iter([]))
    instance = Instance([[1], [2], [0]], [[0], [1], [2]])
    found = eic_sat.rate(instance, C, certificate=tmp_path / "proof.json")
    verdict = eic_sat.verify(instance, found.solution, tmp_path / "proof.json")
    assert verdict.certified_rate == found.lower == 2 and not found.warnings


@pytest.mark.parametrize(
    ("instance", "model", "value"),
    [
        (RING, C, "5/2"),
        (Instance.from_graph(nx.complement(nx.cycle_graph(7))), C, "7/3"),
        (families.kneser(5, 2), C, "5"),
        (families.mycielski(4), C, "11/2"),
        (families.clique(4), D, "4/3"),
        (Instance([[]], [[]]), D, "0"),
        (Instance.from_graph(nx.disjoint_union(nx.cycle_graph(5), nx.cycle_graph(7))), C, "6"),
    ],
)
def test_known_rates(instance, model, value):
    found = eic_sat.rate(instance, model, time_limit=120).to_dict()
    assert (found["lower"], found["upper"], found["status"]) == (value, value, "optimal")


@pytest.mark.parametrize("model", [C, D])
def test_past_the_reach_of_the_lp_sub_instances_still_gain(model, tune):
    tune(tuning.Shannon, window_blocks=7, most_lps=3, sample_variables=10)
    gains = 0
    for seed in range(10):
        instance = families.random_digraph(9 if model == C else 7, 0.4, seed)
        if model == C:  # a pentagon, with some arcs to and from it
            graph = nx.disjoint_union(instance.problem_graph(), nx.cycle_graph(5).to_directed())
            instance = Instance.from_graph(nx.DiGraph([*graph.edges, (0, 9), (11, 1)]))
        scope = dataclasses.replace(Scope.of(instance, model), rate=True)
        problem, best = scope.problem, eic_sat.solve(instance, model, exact=True).length
        chain = Fraction(len(find_chain(problem, 64)))
        for witness in lower._windows(problem) if model == C else lower._samples(problem, chain):
            stored = read({"witness": written(witness, scope)}, scope)
            assert chain < shown(witness, scope) == shown(stored, scope) <= best
            gains += 1
    assert gains


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"symmetries": [[1, 0, 2, 3, 4, 5]]}, "symmetries is none"),
        ({"symmetries": [[5, 1, 2, 3, 4, 0]]}, "symmetries is none"),
        ({"symmetries": []}, "but establishes"),
        ({"terms": [[0, 0, 1, -1]]}, "whole numbers"),
        ({"terms": [[64, 0, 1, 1]]}, "out of range"),
        ({"denominator": 0}, "out of range"),
        ({"denominator": 1000}, "but establishes"),
        ({"model": D}, "proves nothing"),
        ({"kind": "counting"}, "proves nothing"),
        ({"kind": "centralized-refutation"}, "proves nothing"),
        ({"kind": "tight-chain"}, "proves nothing"),
    ],
)
def test_a_false_witness_is_rejected(tmp_path, change, cause):
    content = file.read(FROZEN / "rate" / "certificate.json")
    content["witness"] |= change
    (forged := tmp_path / "proof.json").write_text(file.sealed(content))
    solution = eic_sat.load_solution(FROZEN / "rate" / "solution.json")
    assert cause in eic_sat.verify(RING, solution, forged).problems[0]


def test_the_frozen_certificate_bounds_codes_of_any_split_and_field():
    proof = FROZEN / "rate" / "certificate.json"
    for split, field, least in (1, 2, 3), (1, 3, 3), (2, 2, 5):
        solution = eic_sat.solve(RING, C, exact=True, split=split, field=field)
        verdict = eic_sat.verify(RING, solution, proof)
        assert (verdict.certified_rate, verdict.certified_lower_bound) == (Fraction(5, 2), least)


def test_a_bound_is_said_to_hold_for_all_codes_only_when_it_does():
    assert eic_sat.solve(families.cycle(6), C).to_dict()["all_codes"]
    assert not eic_sat.solve(families.clique(3), D).all_codes  # 3/2, rounded up
    assert eic_sat.solve(families.clique(3), D, split=2).all_codes
    assert not eic_sat.solve(RING, C).all_codes
    tight = 0
    for seed in range(40):
        for model in MODELS:
            if (whole := eic_sat.solve(general(seed), model)).all_codes:
                halved = SearchState(Problem.of(general(seed).split(2)), model)
                finish(limited(explore(halved, Worker()), 0.02))  # effort, whatever the clock says
                assert 2 * whole.lower_bound <= halved.upper
                tight += 2 * whole.lower_bound == halved.upper
    assert tight > 20


def test_ctrl_c_keeps_the_bracket_and_its_certificate(tmp_path):
    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(eic_sat.Interrupted) as stop:
        eic_sat.rate(RING, C, on_improve=interrupt, certificate=tmp_path / "proof.json")
    verdict = eic_sat.verify(RING, stop.value.solution, tmp_path / "proof.json")
    assert verdict.certified_rate == stop.value.rate.lower == 2


def test_the_commands(tmp_path):
    source, table = INSTANCES / "triangle.json", tmp_path / "t.csv"
    found = json.loads(run("rate", source, "--format", "json", "-o", tmp_path / "plan.json").stdout)
    assert (found["upper"], found["solution"]["split"]) == ("3/2", 2)
    assert json.loads((tmp_path / "plan.json").read_text()) == found["solution"]
    study = "compare", source, "--model", D, "--csv", table, "--format", "json"
    for _ in "computed", "resumed":
        rows = json.loads(run(*study, "--method", "rate", "--method", "exact").stdout)
        assert [(row["length"], row["optimum"]) for row in rows] == [(2, 2), ("3/2", "3/2")]
    assert len(table.read_text().splitlines()) == 3
    with pytest.raises(InstanceError, match="not apply to the task model"):
        eic_sat.rate(RING, T)
