"""Lossy broadcasts, mixed demands, caches and wide clusters."""

import json
from functools import cache
from math import inf
from random import Random

import pytest

import eic_sat
from certifying import certified_bound, strongest, value_of, witnessed
from eic_sat import Instance, families
from eic_sat.algebra.gf2 import bits, mask_of
from eic_sat.problem.code import Row
from eic_sat.problem.masks import Problem
from eic_sat.proofs import certificate as file
from eic_sat.proofs.kinds.counting import Counting
from eic_sat.proofs.kinds.cut_sets import CutSets
from eic_sat.proofs.kinds.merged_counting import MergedCounting
from eic_sat.proofs.kinds.sender_chains import SenderChains
from eic_sat.search import tuning
from eic_sat.search.heuristics import multicast
from eic_sat.search.machinery.division import Division
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.methods import METHODS
from eic_sat.search.steps import finish, limited
from eic_sat.search.strategies import cut_sets, dense, portfolio
from running import FROZEN
from samples import MODELS, after, needs_core, optimum, small_cases

C, D, T = MODELS
WORKLOADS = [
    families.lossy_broadcast(12, 40, 0.3, 0),
    families.mixed_demands(15, 40, 0.3, 0.5, 0),
    families.random_caching(8, 20, 0.5, 0),
    families.replica_layout(20, 300, 3, 0),
    families.replica_layout(40, 200, 2, 0),
    families.random_digraph(70, 0.05, 0),
    families.consecutive(70, 20),
]


def first_code(state, worker):
    batches, cubes = multicast.paying_batches(state.problem), tuning.Dense.most_cubes
    return dense._from_blocks(state, batches, dense.Attempt(), cubes, worker.random())


@needs_core
@pytest.mark.parametrize("model", [C, D])
@pytest.mark.parametrize("loss", [0.1, 0.3, 0.6])
def test_a_lossy_broadcast_is_repaired_optimally(model, loss):
    for nodes, blocks in [(6, 100), (14, 150), (40, 40), (70, 130)]:
        instance = families.lossy_broadcast(nodes, blocks, loss, 1)
        cuts = ["cut_sets:bound"] * (model == D)
        assert after(instance, model, "quick:bound", first_code, *cuts).closed


@needs_core
def test_a_repair_is_sparse_and_certified(tmp_path):
    instance, proof = families.lossy_broadcast(12, 300, 0.6, 0), tmp_path / "proof.json"
    solution = eic_sat.solve(instance, exact=True, certificate=proof)
    assert solution.length > max(map(len, instance.needs.values()))
    assert eic_sat.verify(instance, solution, proof).optimal
    assert sum(len(message.blocks) for message in solution.messages) < 6 * solution.length


@needs_core
def test_a_poor_node_and_separate_needs_do_not_spoil_the_rest():
    lossy = families.lossy_broadcast(10, 60, 0.2, 0)
    best, (first, second, *_) = max(map(len, lossy.needs.values())), lossy.blocks
    poor = Instance({**lossy.has, "poor": []}, {**lossy.needs, "poor": [first, second]})
    assert after(poor, C, first_code).upper <= best + 2

    def twice(side):
        return {k + u: [k + block for block in row] for k in "xy" for u, row in side.items()}

    assert after(Instance(twice(lossy.has), twice(lossy.needs)), C, first_code).upper == 2 * best


@needs_core
def test_generations_cost_little(tune):
    instance = families.lossy_broadcast(8, 400, 0.3, 0)
    tune(tuning.Dense, most_cubes=1e6)
    problem = Problem.of(instance)
    parts = list(multicast.generations(problem, problem.everything, 1e6))
    assert len(parts) > 2 and sum(map(mask_of, parts)) == problem.everything
    assert after(instance, C, first_code).upper <= 1.1 * max(map(len, instance.needs.values()))


@needs_core
@pytest.mark.parametrize("model", MODELS)
def test_alignment_beats_teaching_every_node_all_that_it_lacks(model):
    instance = families.mixed_demands(30, 120, 0.3, 0.5, 0)
    first = after(instance, model, first_code).upper
    assert after(instance, model, "dense:shorter_codes", effort=0.3).upper < 0.9 * first


@needs_core
@pytest.mark.parametrize("model", MODELS)
def test_dense_codes_are_valid_on_any_instance(model):
    for instance, _ in small_cases(60):
        state = after(instance, model, "covers:by_dsatur", "dense:shorter_codes", effort=0.02)
        assert state.upper >= optimum(instance, model)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("tried", [1, tuning.Pairs.most_tried])
def test_pairs_and_cycles_are_valid(model, tried, tune):
    tune(tuning.Pairs, most_tried=tried)
    for instance in [*WORKLOADS, *(instance for instance, _ in small_cases(60))]:
        after(instance, model, "pairs:pairs_and_cycles")


@pytest.mark.parametrize("model", [D, T])
def test_cycles_beat_the_matching_on_a_wide_cluster(model):
    instance = families.replica_layout(50, 1500, 3, 0)
    paired = eic_sat.solve(instance, model, method="matching").length
    assert after(instance, model, "pairs:pairs_and_cycles").upper < 0.95 * paired


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("instance", WORKLOADS, ids=lambda instance: instance.name)
def test_the_search_starts_from_or_beats_every_quick_baseline(instance, model):
    searched = SearchState(Problem.of(instance), model)
    for _ in limited(portfolio.explore(searched, Worker()), 5):
        if searched.upper <= shortest_baseline(instance, model):
            break
    assert searched.upper <= shortest_baseline(instance, model)


@cache
def shortest_baseline(instance, model):
    quick = METHODS.keys() - {"exact", "search", "cover", "two-approx"}
    with tuning.changed(tuning.Methods, inline_requests=inf):
        return min(
            eic_sat.solve(instance, model, method=m).length for m in quick if model in METHODS[m]
        )


def test_of_two_equally_short_codes_the_sparser_is_kept():
    state = SearchState(Problem.of(families.clique(4)), C)
    dense, sparse = [Row(-1, (0, 1)), Row(-1, (0, 1, 2, 3))], [Row(-1, (0, 1)), Row(-1, (2, 3))]
    assert [state.take(code) for code in (dense, sparse, dense, sparse)] == [
        True,
        True,
        False,
        False,
    ]
    assert state.code == sparse


def test_any_merging_and_any_orders_give_true_bounds():
    rng, raised = Random(0), set()
    for instance, problem in small_cases(150):
        nodes = range(problem.node_count)
        for _ in range(5):
            first, second, third, *_ = *rng.sample(nodes, len(nodes)), 0
            groups = [1 << first | 1 << second | rng.randrange(2) << third]
            value = value_of(MergedCounting(groups), problem)
            orders = {
                s: [rng.sample(nodes, len(nodes)) for _ in range(3)] for s in bits(problem.senders)
            }
            chains = value_of(SenderChains(orders), problem)
            assert value <= optimum(instance, D) and chains <= optimum(instance, T)
            raised |= {
                name
                for name, bound in [(D, value), (T, chains)]
                if bound > value_of(Counting(), problem)
            }
    assert raised == {D, T}


def test_cuts_that_are_grown_are_as_good_as_all_cuts():
    for seed in range(6):
        problem = Problem.of(families.lossy_broadcast(8, 200, 0.6, seed))
        every = value_of(CutSets(finish(cut_sets.find_cutsets(problem))), problem)
        with tuning.changed(tuning.CutSets, all_subsets=0):
            assert value_of(CutSets(finish(cut_sets.find_cutsets(problem))), problem) == every


@pytest.mark.parametrize(
    ("model", "strategy", "kind"),
    [(D, "merged_counting:bound", "merged-counting"), (T, "sender_chains:bound", "sender-chains")],
)
def test_a_wide_cluster_gets_a_higher_bound_and_a_certificate(tmp_path, model, strategy, kind):
    instance, path = families.replica_layout(40, 2400, 3, 1), tmp_path / "proof.json"
    state = after(instance, model, strategy, effort=0.3)
    target, division = state.lower, Division([state], order=[state])
    assert target > after(instance, model, "quick:bound", "cut_sets:bound").lower
    path.write_text(strongest(instance, model, target, 2, division))
    assert json.loads(path.read_text())["witness"]["kind"] == kind
    assert certified_bound(instance, path, model, 1) == target


@pytest.mark.parametrize(
    ("model", "witness", "cause"),
    [
        (
            D,
            {"kind": "merged-counting", "groups": [["0", "1"], ["1", "2"]]},
            "in two of its groups",
        ),
        (D, {"kind": "merged-counting", "groups": ["01"]}, "malformed"),
        (C, {"kind": "merged-counting", "groups": []}, "proves nothing"),
        (D, {"kind": "sender-chains", "orders": {}}, "proves nothing"),
        (
            T,
            {"kind": "sender-chains", "orders": {"0": [["1"]], "1": [[], []]}},
            "different numbers",
        ),
        (T, {"kind": "sender-chains", "orders": {"0": [["9"]]}}, "not one of the nodes"),
    ],
)
def test_a_false_premise_is_rejected(model, witness, cause):
    instance = families.cycle(5)
    content = {
        "instance": file.fingerprint(instance),
        "model": model,
        "split": 1,
        "witness": witness,
    }
    with pytest.raises(file.Rejected, match=cause):
        witnessed(instance, content["witness"], model)


@pytest.mark.parametrize(("kind", "bound"), [("merged-counting", 8), ("sender-chains", 10)])
def test_a_stored_certificate_still_checks(kind, bound):
    instance = eic_sat.load(FROZEN / "wide" / "instance.json")
    assert certified_bound(instance, FROZEN / "wide" / f"{kind}.json") == bound
