"""Pruning, strays, modules and repeats: each reaches a known length by itself."""

from random import Random

import pytest

import literature as lit
from eic_sat import core, families
from eic_sat.algebra.gf2 import transpose
from eic_sat.problem.chains import chain_of
from eic_sat.problem.masks import Problem
from eic_sat.proofs.kinds.tight_chain import usable_arcs
from eic_sat.search.heuristics.modules import modules
from eic_sat.search.machinery.scheduler import loaded
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.steps import finish, limited
from eic_sat.search.strategies.portfolio import PORTFOLIO, bounds_alone
from samples import MODELS, is_valid, needs_core

C, D, T = MODELS
pytestmark = needs_core


def reached(row, instance, model, length, field=2):
    state = SearchState(Problem.of(instance, field), model)
    finish(limited(bounds_alone(state, Worker()), 0.03))
    strategy = loaded(next(entry for entry in PORTFOLIO if entry.name == row).strategy)
    for _ in limited(strategy(state, Worker()), 20):
        if state.upper <= length:
            break
    assert is_valid(instance, model, state.code, field)
    return state.upper


@pytest.mark.parametrize(
    ("row", "model", "field", "family", "arguments"),
    [
        ("pruning", C, 2, lit.excess_shuffle, (8, 3, 1)),
        ("pruning", C, 3, lit.excess_shuffle, (5, 2, 1)),
        ("modules", C, 2, lit.lexicographic_product, (5, 2, 7, 3, 3, 1)),
        ("modules", C, 3, lit.lexicographic_product, (3, 1, 5, 2)),
        ("factors", C, 2, lit.strong_product, (7, 3, 4, 1, 5, 2)),
        ("factors", C, 3, lit.strong_product, (5, 2, 6, 2)),
        ("low rank", C, 2, lit.odd_intersections, (12, 3, 0.01)),
        ("full teams", C, 2, lit.noisy_caching, (8, 3, 3, 0.03)),
        ("full teams", D, 2, lit.noisy_device_caching, (7, 2, 2, 0.03)),
        ("full teams", T, 3, lit.noisy_device_caching, (7, 2, 7, 0.03)),
        ("tries at the bound", C, 2, lit.strong_product, (5, 2, 7, 3)),
    ],
)
def test_a_row_reaches_the_known_length(row, model, field, family, arguments):
    instance, length = lit.made(family, arguments, Random(0))
    assert reached(row, instance, model, length, field) <= length


def test_repeats_stack_the_best_codes_for_few_layers():
    """The pentagon takes 3 messages whole and 5 in halves. In D, the triangle takes 2 and 3."""
    assert reached("repeats", families.cycle(5).split(7), C, 18) == 18
    assert reached("repeats", families.cycle(5).split(100), C, 250) == 250
    assert reached("repeats", families.clique(3).split(5), D, 8) == 8


def test_other_models_and_tasks_give_codes():
    instance = families.clique(6)
    assert reached("stricter model", instance, C, 2) == 2
    assert reached("two-approx", instance, D, 2) == 2
    assert reached("modules", instance, D, 2) == 2


def test_the_kernel_prunes_as_the_witness_does():
    for seed in range(30):
        rng = Random(seed)
        problem = Problem.of(
            families.random_digraph(rng.choice([9, 70, 140]), rng.choice([0.1, 0.4]), seed)
        )
        order = rng.sample(range(problem.size), problem.size)
        kernel, chain = (
            core.native.Pruning(problem.has, problem.needs, problem.size),
            chain_of(problem, order),
        )
        left = usable_arcs(problem, chain)
        assert kernel.prune(order, 0) == (len(chain), 0)
        assert kernel.prune(order, len(chain)) == (len(chain), problem.arc_count - left.arc_count)
        assert transpose(kernel.arcs(), problem.size) == list(left.holders)


def test_modules_are_disjoint_and_look_alike_from_outside():
    count = 0
    for seed in range(200):
        problem = Problem.of(families.random_digraph(6, [0.15, 0.85][seed % 2], seed))
        found = finish(modules(problem, Random(seed)))
        assert len({block for own in found for block in own}) == sum(map(len, found))
        for own in found:
            for other in set(range(6)).difference(own):
                arcs = {(problem.has[b] >> other & 1, problem.has[other] >> b & 1) for b in own}
                assert len(arcs) == 1
        count += len(found)
    assert count > 50
