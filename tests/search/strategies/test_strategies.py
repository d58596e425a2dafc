"""Each strategy alone, so that no other can cover for it."""

from fractions import Fraction
from random import Random

import pytest

import eic_sat
from eic_sat import families
from eic_sat.errors import TooLargeError
from eic_sat.problem.masks import Problem
from eic_sat.search import tuning
from eic_sat.search.machinery.scheduler import Entry, interleaved
from eic_sat.search.machinery.state import COVER, SearchState, Worker
from eic_sat.search.methods.fractional import plans
from eic_sat.search.steps import finish, limited
from eic_sat.search.strategies import least_cover, task_assignment, task_groups
from eic_sat.search.strategies.finder import find_shorter
from eic_sat.search.strategies.portfolio import detour
from eic_sat.search.strategies.prover import prove
from oracle import Oracle
from samples import MODELS, by_cubes, general, is_valid, optimum, small_cases


def settle(model, strategy, cases, **worker):
    for instance, problem in cases:
        state = SearchState(problem, model)
        finish(
            interleaved([Entry("alone", strategy, MODELS, inline=MODELS)], state, Worker(**worker))
        )
        assert state.lower == state.upper == optimum(instance, model), instance.name
        assert is_valid(instance, model, state.code)


@pytest.mark.parametrize("model", ["centralized", "decentralized"])
@pytest.mark.parametrize("number", [0, 1])
def test_the_prover_whole_and_by_cases(model, number):
    settle(model, prove, small_cases(90), number=number, total=2)


@pytest.mark.parametrize("model", ["centralized", "decentralized"])
def test_the_finder(model):
    settle(model, find_shorter, small_cases(90))


@pytest.mark.parametrize("model", ["centralized", "decentralized"])
def test_two_workers_share_the_cubes(model):
    settle(model, by_cubes, small_cases(40))


@pytest.mark.parametrize("essential", [False, True])
def test_a_strategy_that_does_not_fit_steps_aside(essential):
    def too_large(state, worker):
        yield 0
        raise TooLargeError("too many clauses")

    state = SearchState(Problem.of(families.cycle(5)), "centralized")
    entries = [
        Entry("large", too_large, MODELS, essential=essential),
        Entry("prover", prove, MODELS),
    ]
    finish(interleaved(entries, state, Worker()))
    assert (state.lower, state.upper, bool(state.unprovable)) == (3, 3, essential)


@pytest.fixture(params=["depth first", "lp and depth first", "lp and cp-sat"])
def cover_search(request, tune):
    if "cp-sat" in request.param:
        tune(tuning.Covering, most_cells=-1)
    return Worker(inline=request.param == "depth first")


def helped(seed):
    """A graph with helpers that hold nearly all, so that chains underprice some groups."""
    rng, ring = Random(seed), families.cycle(5)
    has = {node: [*held, *rng.sample("ab", rng.randrange(2))] for node, held in ring.has.items()}
    has |= {f"h{i}": rng.sample([*ring.blocks, "a"], 5 + (i == 0)) for i in range(2)}
    has = {node: [block for block in held if block != "b"] for node, held in has.items()}
    instance = eic_sat.Instance({**has, "z": rng.sample(ring.blocks, 2)}, {**ring.needs, "z": "a"})
    return instance, Problem.of(instance)


TASK_CASES = small_cases(60) + [helped(seed) for seed in range(4)]


def test_t_by_groups(cover_search, tune):
    if not cover_search.inline:
        tune(tuning.Tasks, without_lp=0)
    settle("task", task_groups.solve, TASK_CASES, inline=cover_search.inline)


def test_t_by_assignment():
    settle("task", task_assignment.solve, TASK_CASES)


def test_both_task_methods_agree_past_brute_force():
    for seed in range(6):
        problem = Problem.of(families.random_digraph(13, 0.55, seed))
        states = SearchState(problem, "task"), SearchState(problem, "task")
        finish(task_groups.solve(states[0], Worker()))
        finish(task_assignment.solve(states[1], Worker()))
        assert states[0].lower == states[0].upper == states[1].lower == states[1].upper


def test_the_least_cover(cover_search):
    for instance, problem in small_cases(60):
        state = SearchState(problem, COVER)
        finish(least_cover.least_cover(state, cover_search))
        assert state.lower == state.upper == Oracle(instance).cover()
        assert is_valid(instance, "task", state.code)


def test_a_cover_from_some_of_the_cliques_proves_nothing(tune):
    tune(tuning.Covering, most_cliques=3)
    state = SearchState(Problem.of(families.random_graph(12, 0.7, 0)), COVER)
    finish(least_cover.least_cover(state, Worker()))
    assert state.lower == 1 < state.upper


@pytest.mark.parametrize("model", ["centralized", "decentralized", "task"])
def test_large_neighbourhood_search_shortens_a_large_code(model):
    instance = families.replica_layout(6, 120, 3, 0)
    state = SearchState(Problem.of(instance), model)
    finish(limited(detour("large_neighbourhood:improve", 8)(state, Worker()), 0.3))
    assert state.upper < 100 and is_valid(instance, model, state.code)


def test_the_fractional_cover_of_k5():
    solution = eic_sat.cover(families.clique(5), fractional=True)
    assert solution.rate == solution.cover.lp_value == Fraction(5, 4)
    assert solution.cover.lp_optimal and eic_sat.verify(families.clique(5), solution).valid
    coarse = eic_sat.cover(families.clique(5), fractional=True, max_split=3)
    assert (coarse.rate, coarse.cover.lp_value) == (Fraction(4, 3), Fraction(5, 4))


def test_the_fractional_cover_matches_an_lp_over_brute_force_cliques():
    from ortools.linear_solver import pywraplp

    for seed in range(60):
        instance, lp = general(seed), pywraplp.Solver.CreateSolver("GLOP")
        oracle = Oracle(instance)
        weights = {clique: lp.NumVar(0, 1, "") for clique in oracle.cliques()}
        for request in oracle.everyone:
            lp.Add(sum(w for clique, w in weights.items() if request in clique) >= 1)
        lp.Minimize(sum(weights.values()))
        lp.Solve()
        problem = Problem.of(instance)
        *_, plan = plans(problem, 24)
        assert plan.lp_optimal and float(plan.lp_value) == pytest.approx(lp.Objective().Value())
        assert is_valid(instance.split(plan.split), "task", plan.code)
        if problem.request_count == problem.size:
            assert Fraction(len(plan.code), plan.split) == plan.lp_value
