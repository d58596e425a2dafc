"""Each method for structured instances alone, against lengths that theorems give."""

from itertools import combinations
from math import comb, gcd
from random import Random

import networkx as nx
import pytest

import eic_sat
from eic_sat import Instance, families
from eic_sat.algebra.gf2 import Span, mask_of
from eic_sat.problem.chains import chain_of, is_chain
from eic_sat.problem.code import Row, recombined
from eic_sat.problem.masks import Problem
from eic_sat.search import tuning
from eic_sat.search.heuristics import delivery
from eic_sat.search.heuristics.baselines import cycle_cover
from eic_sat.search.machinery.state import COVER
from eic_sat.search.steps import finish
from eic_sat.search.strategies import covers, windows
from samples import MODELS, after, is_valid, needs_core, small_cases

C, D, T = MODELS


def shuffled(instance, seed=0):
    rng = Random(seed)
    nodes, blocks = (rng.sample(side, len(side)) for side in (instance.nodes, instance.blocks))
    return Instance({node: instance.has[node] for node in nodes}, instance.needs, blocks=blocks)


@pytest.mark.parametrize("field", [2, 3, 4, 5])
@pytest.mark.parametrize(("users", "copies", "files"), [(6, 2, 6), (6, 2, 2), (7, 3, 3), (5, 1, 1)])
def test_the_standard_delivery_has_its_published_length(users, copies, files, field):
    def length(instance, model):
        options = {"method": "caching-delivery", "field": field}
        found = eic_sat.solve(shuffled(instance), model, **options).length
        assert after(shuffled(instance), model, covers.by_teams, field=field).upper <= found
        return found

    central = comb(users, copies + 1) - comb(users - files, copies + 1)
    assert length(families.coded_caching(users, copies, files), C) == central
    others = [len({w % files for w in range(users) if w != u}) for u in range(users)]
    between = sum(comb(users - 1, copies) - comb(users - 1 - count, copies) for count in others)
    instance = families.device_caching(users, copies, files)
    assert length(instance, D) <= length(instance, T) == between


def test_only_dependent_messages_are_left_out(tune):
    for seed in range(30):
        rng = Random(seed)
        code = [Row(seed % 3 and n % 2, tuple(sorted(rng.sample(range(14), 2)))) for n in range(16)]
        for by_sender in False, True:
            kept = finish(delivery.independent(code, 2, by_sender))
            scopes = [{0}, {1}] if by_sender else [{0, 1}]
            ranks = [
                [len(Span(mask_of(b) for s, b, _ in rows if s in scope)) for scope in scopes]
                for rows in (code, kept)
            ]
            assert ranks[0] == ranks[1] and len(kept) == sum(ranks[0])
    tune(tuning.Cliques, most_bytes=0)
    assert len(finish(delivery.independent(code, 2, False))) == len(code)


def multi_access(caches, reach, copies):
    packets, users = (list(combinations(range(caches), k)) for k in (copies, reach))
    has = [[f"{w}{p}" for w in users for p in packets if {*u} & {*p}] for u in users]
    return Instance(has, [[f"{u}{p}" for p in packets if not {*u} & {*p}] for u in users])


@needs_core
@pytest.mark.parametrize(
    ("instance", "length"), [(families.delivery_array(3, 3), 54), (multi_access(7, 2, 3), 21)]
)
def test_grown_cliques_find_a_hidden_array(instance, length):
    assert after(shuffled(instance), C, covers.by_growth).upper == length


@needs_core
@pytest.mark.parametrize("goal", [*MODELS, COVER])
@pytest.mark.parametrize("breadth", [1, 1000])
def test_grown_cliques_are_valid_however_few_are_looked_at(goal, breadth, tune):
    tune(tuning.Cliques, growths=[(breadth, True)])
    crowded = families.mixed_demands(5, 150, 0.4, 0.6, 0)
    assert after(crowded, goal, covers.by_growth).upper < 100
    for instance, _ in small_cases(60):
        cover = after(instance, goal, covers.by_growth).cover
        assert is_valid(instance, C if goal == C else T, cover)


@needs_core
def test_annealing_finds_the_longest_chain():
    for instance, _ in small_cases(40):
        longest = after(instance, C, "chains:by_beams").lower
        assert after(instance, C, "chains:by_annealing", effort=0.004).lower == longest
    grid = shuffled(
        Instance.from_graph(nx.convert_node_labels_to_integers(nx.grid_2d_graph(30, 30)))
    )
    assert after(grid, C, "chains:by_annealing", effort=0.01).lower == 450
    sparse = families.random_digraph(400, 0.02, 0)
    state = after(sparse, C, "chains:by_annealing", effort=0.1)
    assert state.lower > after(sparse, C, "chains:by_beams", effort=0.1).lower
    assert is_chain(state.problem, chain_of(state.problem, state.turns))


@pytest.mark.parametrize(("model", "field", "length"), [(C, 2, 6), (C, 4, 6), (D, 2, 12)])
def test_a_planted_rank_is_found_from_a_sample(model, field, length):
    instance = families.planted_rank(200, 6, 0.1, 0)
    state = after(instance, model, "quick:bound", "sampling:find_short", effort=3, field=field)
    assert state.upper <= length


def test_a_circle_gets_its_optimum_in_any_order():
    for n, k in combinations(range(23, 0, -2), 2):
        ring = shuffled(families.consecutive(n, k), n + k)
        assert after(ring, C, "circular:around_a_circle").upper == n - k or k == 1
    for n, later in (40, 5), (45, 9), (31, 6):
        lacked = range(1 - gcd(n, later + 1), later + 1)
        has = [set(range(n)) - {(u + step) % n for step in lacked} for u in range(n)]
        instance = shuffled(Instance(has, [[u] for u in range(n)]))
        assert after(instance, C, "circular:around_a_circle").upper == later + 1


def test_cycles_of_like_blocks_are_packed_shortest_first():
    moves = [(0, 1)] * 5 + [(1, 0)] * 2 + [(1, 2), (2, 0)] * 2 + [(1, 3), (3, 4), (4, 5), (5, 0)]
    has, needs = (
        [[b for b, move in enumerate(moves) if move[end] == u] for u in range(6)] for end in (0, 1)
    )
    instance = Instance(has, needs)
    code = cycle_cover(Problem.of(instance))
    assert len(code) == len(moves) - 5 and is_valid(instance, C, code)


def test_recombining_takes_the_better_of_each_piece():
    def code(*messages):
        return [Row(-1, blocks) for blocks in messages]

    first, second = code((0, 1), (2,), (3,), (4, 5)), code((0,), (1,), (2, 3), (4, 5))
    assert sorted(recombined(first, second)) == code((0, 1), (2, 3), (4, 5))


@needs_core
@pytest.mark.parametrize(
    ("strategy", "goal"),
    [(windows.covers, goal) for goal in (C, T, COVER)]
    + [(windows.codes, goal) for goal in (C, D)]
    + [(windows.cycles, goal) for goal in MODELS],
)
@pytest.mark.parametrize("most_whole", [0, 1000])
def test_a_code_is_shortened_a_window_at_a_time(strategy, goal, most_whole, tune):
    sizes = dict.fromkeys(["cover_requests", "code_requests", "cycle_requests"], (80,))
    tune(tuning.Windows, most_whole=most_whole, **sizes)
    instance = families.replica_layout(12, 200, 3, 0)
    assert after(instance, goal, strategy, effort=0.2).upper < 170
