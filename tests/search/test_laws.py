"""The search obeys what the optimum obeys. benchmarks/laws.py has the laws, and larger cases."""

from random import Random

import pytest

import eic_sat
import literature as lit
from eic_sat import Instance, families
from eic_sat.problem.code import pieces
from eic_sat.problem.masks import Problem
from eic_sat.search import tuning
from eic_sat.search.machinery.budget import Budget
from eic_sat.search.machinery.reporter import Reporter
from eic_sat.search.machinery.runner import Runner
from eic_sat.search.machinery.state import HURRIED, SearchState, Worker
from eic_sat.search.repairs.search import Search
from eic_sat.search.repairs.situation import Situation, reported
from eic_sat.search.steps import finish, limited
from eic_sat.search.strategies import dense
from eic_sat.search.strategies.portfolio import explore
from laws import LAWS, SMALL, Trial
from samples import MODELS, is_valid, needs_core

C, D, T = MODELS


@needs_core
@pytest.mark.parametrize(("seed", "name"), list(enumerate(SMALL)))
def test_the_laws_hold(seed, name):
    trial = Trial(SMALL[name](seed), seed, 0.4, patience=60)
    pairs = [(law, *pair) for law in LAWS for pair in getattr(trial, law)()]
    assert pairs and not [pair for pair in pairs if pair[1] > pair[2]]


def test_a_small_caching_instance_gets_the_standard_delivery():
    assert eic_sat.solve(families.device_caching(5, 2, 2), time_limit=0.5).length == 25


@pytest.mark.parametrize("model", [D, T])
def test_full_servers_share_the_messages_of_a_cycle(model):
    has = {"a": ["B"], "b": ["C"], "c": ["A"]} | {f"s{n}": ["A", "B", "C"] for n in range(7)}
    instance = Instance(has, {"a": ["A"], "b": ["B"], "c": ["C"]}, sizes=dict.fromkeys("ABC", 700))
    assert eic_sat.solve(instance, model, minimize="peak", time_limit=1).value == 200


@needs_core
def test_with_little_time_generations_are_smaller_and_the_state_says_so(tune):
    tune(tuning.Dense, least_cubes=1e6)
    instance, lengths = families.lossy_broadcast(8, 600, 0.2, 0), []
    for seconds in 0.01, 100:
        state = SearchState(Problem.of(instance), D)
        finish(limited(dense.shorter_codes(state, Worker(seconds=seconds)), 0.03))
        assert is_valid(instance, D, state.code) and (HURRIED in state.facts) == (seconds < 1)
        lengths.append(state.upper)
    assert lengths[1] <= lengths[0] <= 1.15 * lengths[1] < 200


def test_a_run_with_no_time_says_that_time_held_it_back():
    solution = eic_sat.solve(families.lossy_broadcast(8, 600, 0.2, 0), time_limit=0)
    assert ["time limit held the search back" in line for line in solution.warnings] == [True]


@needs_core
def test_a_decoding_that_there_is_no_time_to_list_comes_on_demand(tune):
    tune(tuning.Reporting, a_listed_request=1.0)
    instance = families.lossy_broadcast(14, 600, 0.2, 0)
    solution = eic_sat.solve(instance)
    assert solution.optimal and not isinstance(solution.decoding, tuple)
    assert len(solution.decoding) == len(instance.requests)
    assert eic_sat.verify(instance, solution.to_dict()).valid


def test_the_known_lengths_of_the_composed_families_are_optimal_where_they_are_small():
    for family, arguments in [
        (lit.excess_shuffle, (6, 2, 3)),
        (lit.excess_shuffle, (5, 2, 1)),
        (lit.strong_product, (3, 1, 5, 2)),
        (lit.lexicographic_product, (3, 1, 5, 2)),
    ]:
        instance, length = lit.made(family, arguments, Random(0))
        assert eic_sat.solve(instance, C, exact=True).length == length


@needs_core
def test_a_repair_in_a_hurry_keeps_the_generations_apart(tune):
    tune(tuning.Repair, generation=10)
    instance, rng = families.lossy_broadcast(14, 600, 0.2, 0), Random(0)
    halves = set(instance.blocks[:300]), set(instance.blocks[300:])
    needs = ({u: half.intersection(own) for u, own in instance.needs.items()} for half in halves)
    codes = (eic_sat.solve(Instance(instance.has, own), C).messages for own in needs)
    plan = eic_sat.Solution(C, sum(codes, ()))
    lost = {node: rng.sample(range(plan.length), 15) for node in instance.nodes}
    situation = Situation(instance, plan, reported(instance, plan, (), lost))
    counts = []
    for checking in 0, 100:
        search = Search(situation, 0, checking, 10)
        search.run(Runner(explore, Budget().share(seconds=2)))
        assert search.hurried == bool(checking) and Reporter(search).solution().repairs
        counts.append(len(pieces(situation.code + search.best)))
    assert counts[0] < counts[1] and len(search.best) < 50
