from random import Random

import networkx as nx
import pytest

import eic_sat
from eic_sat import families
from eic_sat.algebra import gf2
from eic_sat.algebra.gf2 import bits
from eic_sat.problem.masks import Problem
from eic_sat.problem.structure import components, islands, transposed, without_dominated
from eic_sat.search.heuristics.greedy import uncoded
from running import INSTANCES
from samples import MODELS, as_instance, general, is_valid, optimum, small_cases


def test_dominated_requests_change_no_optimum():
    shrunk = 0
    for instance, problem in small_cases(90):
        reduced = without_dominated(problem)
        if reduced.request_count < problem.request_count:
            shrunk += 1
            assert all(optimum(as_instance(reduced), m) == optimum(instance, m) for m in MODELS)
    assert shrunk > 20


def test_c_and_t_are_sums_over_the_strong_components():
    split = 0
    for instance, problem in small_cases(90):
        parts = components(problem)
        cyclic = {frozenset(blocks) for blocks, has_cycle in parts if has_cycle}
        number = {instance.blocks[block]: index for index, block in enumerate(problem.origin)}
        strong = nx.strongly_connected_components(instance.problem_graph())
        expected = {frozenset(number[block] for _, block in part) for part in strong}
        assert cyclic == {part for part in expected if len(part) > 1}
        split += len(parts) > 1
        for model in ("centralized", "task"):
            costs = [optimum(as_instance(problem.with_blocks(b)), model) for b, _ in parts]
            assert sum(costs) == optimum(instance, model)
        for index, (blocks, _) in enumerate(parts):
            askers = {node for block in blocks for node in bits(problem.needers[block])}
            later = [block for others, _ in parts[index + 1 :] for block in others]
            assert not any(problem.holders[b] >> node & 1 for b in later for node in askers)
    assert split > 20


def test_d_is_not_a_sum_over_the_strong_components():
    instance = eic_sat.load(INSTANCES / "components-interact.json")
    problem = Problem.of(instance)
    parts = [as_instance(problem.with_blocks(blocks)) for blocks, _ in components(problem)]
    assert sum(optimum(part, "decentralized") for part in parts) == 3
    assert eic_sat.solve(instance, exact=True).length == 2


def test_d_is_a_sum_over_islands_and_is_certified_so(tmp_path):
    for seed in range(0, 24, 2):
        pair = general(seed), general(seed + 1)
        has, needs = (
            {
                f"{i}{u}": [f"{i}{b}" for b in getattr(part, side)[u]]
                for i, part in enumerate(pair)
                for u in part.nodes
            }
            for side in ("has", "needs")
        )
        silent = [f"{i}{u}" for i, part in enumerate(pair) for u in part.listeners]
        both, proof = eic_sat.Instance(has, needs, listeners=silent), tmp_path / "proof.json"
        assert len(islands(Problem.of(both))) >= 2
        solution = eic_sat.solve(both, exact=True, certificate=proof)
        assert solution.length == sum(optimum(part, "decentralized") for part in pair)
        assert eic_sat.verify(both, solution, proof).optimal


def test_reversing_the_arcs_keeps_c():
    reversible = [(i, r) for i, p in small_cases(90) if (r := transposed(p))]
    assert len(reversible) > 20
    for instance, reverse in reversible:
        assert optimum(as_instance(reverse), "centralized") == optimum(instance, "centralized")


@pytest.mark.parametrize("spelled", [0, 2000, 10**9])
@pytest.mark.parametrize("ones", [0.0003, 0.3])
def test_every_way_of_transposing_agrees_with_the_definition(spelled, ones):
    rng = Random(0)
    for height, width in (1, 1), (8, 8), (3, 70), (70, 3), (41, 39), (90, 131):
        rows = [sum((rng.random() < ones) << c for c in range(width)) for _ in range(height)]
        columns = [sum((row >> c & 1) << r for r, row in enumerate(rows)) for c in range(width)]
        assert gf2.transpose(rows, width, spelled) == columns


def test_a_compact_part_has_the_same_codes():
    ring = families.cycle(5)
    crowd = {f"idle{number}": [] for number in range(20)}
    instance = eic_sat.Instance(crowd | ring.has, ring.needs)
    part = Problem.of(instance).with_blocks(range(5)).compact()
    code = uncoded(part, central=False)
    assert part.node_count == 5 and part.lower(part.lift(code)) == code
    assert is_valid(instance, "task", part.lift(code))
