import json
import random
from fractions import Fraction

import pytest

import eic_sat
from eic_sat import Instance
from eic_sat.errors import InternalError
from eic_sat.families import clique, cycle
from eic_sat.problem.masks import Problem
from eic_sat.problem.weights import Weights
from eic_sat.proofs import certificate as file
from eic_sat.proofs.kinds.weighted_cuts import ByteCut, WeightedCuts
from eic_sat.proofs.scope import Scope
from eic_sat.proofs.witness import bound_of
from eic_sat.search import tuning
from eic_sat.search.weighted import bounding
from running import FROZEN
from samples import MODELS
from weighing import HUB, OBJECTIVES, least, scaled, sized, weighed

STORED = FROZEN / "sizes"


def weighing(instance, model, objective):
    problem = Problem.of(instance)
    sizes = [instance.sizes[instance.blocks[block]] for block in problem.origin]
    central, peak = model == "centralized", objective == "peak"
    return problem, Weights.of(instance, problem, sizes, central, peak)


def bound(instance, model, objective):
    problem, weights = weighing(instance, model, objective)
    found = [bounding.first_proof(problem, weights), *bounding.proofs(problem, weights)]
    return max(proof.value for proof in found) * weights.unit


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("model", MODELS)
def test_no_code_on_single_bytes_is_below_the_bound(model, objective, tune):
    met = tried = 0
    for seed in range(90):
        tune(tuning.ByteCuts, all_subsets=8 if seed % 4 else 0)
        instance = sized(seed, (0, 1, 1, 2, 3), most_blocks=4)
        if 2 <= sum(instance.sizes.values()) <= 4 + (seed % 5 == 0):
            optimum, found = least(instance, model, objective), bound(instance, model, objective)
            assert found <= optimum, seed
            assert bound(scaled(instance, 10**12), model, objective) <= 10**12 * optimum, seed
            met, tried = met + (found == optimum), tried + 1
    assert tried > 25 and met > 0.8 * tried


def test_a_bound_is_rounded_only_to_what_whole_bytes_can_cost():
    def triangle(size, cost, objective):
        instance = weighed(clique(3), [size] * 3, dict.fromkeys(clique(3).nodes, cost))
        return bound(instance, "decentralized", objective)

    assert triangle(1000, 1, "bytes") == 1500  # though two messages are the fewest
    assert triangle(1001, 1, "bytes") == 1502
    assert triangle(1001, 0.1, "bytes") == Fraction(1502, 10)
    assert triangle(1001, 0.1, "peak") == Fraction(501, 10)
    assert triangle(2**70 + 1, 1, "bytes") == 3 * 2**69 + 2


def test_the_heaviest_chain_need_not_be_the_longest():
    star = Instance([["b", "c"], ["a"], ["a"]], [["a"], ["b"], ["c"]])
    assert bound(weighed(star, [10**12 + 1, 10**12 - 1, 1]), "centralized", "bytes") == 10**12 + 1


@pytest.mark.parametrize(
    "model, cut",
    [
        ("centralized", ByteCut(0, None)),
        ("decentralized", ByteCut(0, [(1, 0), (2, 1)])),
        ("decentralized", ByteCut(0b100, [(1, 0)])),
        ("decentralized", ByteCut(0, None, Fraction(-1))),
    ],
)
def test_an_unsound_cut_is_refused(model, cut):
    problem, weights = weighing(HUB, model, "bytes")
    with pytest.raises(InternalError):
        bound_of(WeightedCuts([cut]), Scope(problem, model, weights=weights))


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_frozen_solutions_and_certificates_still_check(objective):
    stated = json.loads((STORED / f"{objective}.json").read_text())
    instance = eic_sat.load(STORED / "instance.json")
    verdict = eic_sat.verify(instance, stated, STORED / f"{objective}-certificate.json")
    found = verdict.to_dict()
    assert verdict.valid and verdict.optimal == (objective == "bytes")
    assert (found["value"], found["certified_lower_bound"]) == (
        stated["value"],
        stated["lower_bound"],
    )
    assert eic_sat.load_solution(STORED / f"{objective}.json").to_dict() == stated


@pytest.fixture
def certified(tmp_path):
    """The verdict on a plan for HUB, once its certificate is changed and sealed again."""
    path = tmp_path / "proof.json"
    solution = eic_sat.solve(HUB, minimize="bytes", certificate=path)

    def verdict(change):
        content = file.read(path)
        change(content)
        (tmp_path / "forged.json").write_text(file.sealed(content))
        return eic_sat.verify(HUB, solution, tmp_path / "forged.json")

    assert verdict(lambda content: None).optimal
    return verdict


def one_cut(claim, requests, silent=(), numerator=1):
    cut = {"silent": list(silent), "numerator": numerator, "denominator": 1}
    cuts = [cut | {"witness": {"kind": "chain", "requests": requests}}]
    return {"lower_bound": claim, "witness": {"kind": "weighted-cuts", "cuts": cuts}}


@pytest.mark.parametrize(
    "change, cause",
    [
        ({"lower_bound": 8001}, "establishes 8,000"),
        ({"lower_bound": None}, "establishes 8,000"),
        ({"objective": "peak"}, "objective 'peak'"),
        ({"format": file.FORMAT}, "objective 'messages'"),
        ({"model": "task"}, "model 'task'"),
        ({"model": "centralized", "costs": file.digest({})}, "only a chain"),
        ({"witness": {"kind": "counting"}}, "proves nothing about bytes"),
        (one_cut(10_000, [["u", "A"], ["w", "B"]]), "an earlier node holds"),
        (one_cut(12_000, [["u", "A"], ["u", "A"]]), "twice"),
        (one_cut(9000, [["u", "A"]], silent=["w"]), "a silent node, which is said to lack it"),
        (one_cut(6000, [["u", "A"]], numerator=-1), "negative"),
    ],
)
def test_a_forged_certificate_is_rejected(certified, change, cause):
    verdict = certified(lambda content: content.update(change))
    assert verdict.certified_lower_bound is None and cause in verdict.problems[0]


def test_no_multipliers_claim_more_than_the_optimum(certified):
    rng = random.Random(0)

    def reweighed(content):
        for cut in content["witness"]["cuts"]:
            cut.update(numerator=rng.randint(0, 9), denominator=rng.randint(1, 9))
        content["lower_bound"] = 0

    for _ in range(20):
        shown = certified(reweighed).problems[0].rpartition(" ")[2].replace(",", "")
        assert 0 < Fraction(shown) <= 8000


def test_a_certificate_binds_sizes_costs_and_objective(tmp_path):
    path, counted = tmp_path / "bytes.json", tmp_path / "messages.json"
    solution = eic_sat.solve(HUB, minimize="bytes", certificate=path)
    fewest = eic_sat.solve(HUB, certificate=counted)
    for other, cause in [
        (weighed(HUB, [6000, 4001], HUB.costs), "other sizes"),
        (weighed(HUB, [6000, 4000], {"hub": 1.25}), "other costs"),
    ]:
        assert (
            cause in eic_sat.verify(other, eic_sat.solve(other, minimize="bytes"), path).problems[0]
        )
    assert "not messages" in eic_sat.verify(HUB, fewest, path).problems[0]
    assert "not bytes" in eic_sat.verify(HUB, solution, counted).problems[0]
    reordered = Instance(
        dict(reversed(HUB.has.items())),
        HUB.needs,
        blocks=["B", "A"],
        sizes=HUB.sizes,
        costs=HUB.costs,
    )
    assert eic_sat.verify(reordered, solution, path).optimal


def test_a_centralized_certificate_is_priced_for_the_nodes(tmp_path):
    cheap = weighed(HUB, HUB.sizes.copy(), dict.fromkeys(HUB.nodes, 0.25))
    eic_sat.solve(cheap, "centralized", minimize="bytes", certificate=tmp_path / "proof.json")
    verdict = eic_sat.verify(cheap, eic_sat.solve(cheap, minimize="bytes"), tmp_path / "proof.json")
    assert verdict.optimal and verdict.certified_lower_bound == 1500


def test_resuming_keeps_a_stronger_certificate(tmp_path):
    instance, path = weighed(cycle(5), [7, 1, 9, 2, 30]), tmp_path / "proof.json"

    def stop_at_a_better_bound(best):
        if best.lower_bound > at_once.lower_bound:
            raise KeyboardInterrupt

    at_once = eic_sat.solve(instance, minimize="peak", time_limit=0)
    with pytest.raises(eic_sat.Interrupted) as stop:
        eic_sat.solve(
            instance, minimize="peak", certificate=path, on_improve=stop_at_a_better_bound
        )
    first = stop.value.solution
    text, options = path.read_text(), {"minimize": "peak", "time_limit": 0}
    again = eic_sat.solve(instance, certificate=path, resume=first, **options)
    assert (again.certified_lower_bound, path.read_text()) == (first.lower_bound, text)
