"""Each strategy alone, so that no other can cover for it."""

from fractions import Fraction
from random import Random

import pytest

import eic_sat
from eic_sat import families
from eic_sat.problem import Problem
from eic_sat.search import covers, prover, set_cover, task_groups
from eic_sat.search.board import COVER, Board, Lane
from eic_sat.search.finder import find_shorter
from eic_sat.search.fractional import plans
from eic_sat.search.portfolio import explore
from eic_sat.search.regroup import regroup
from eic_sat.search.scheduler import Strategy, interleave
from eic_sat.search.task_assignment import solve_by_assignment
from eic_sat.steps import finish, limited
from oracle import Oracle
from samples import general, is_valid, optimum, small_cases


def settle(model, strategy, cases):
    for instance, problem in cases:
        board = Board(problem, model)
        finish(strategy(board))
        assert board.lower == board.upper == optimum(instance, model), instance.name
        assert is_valid(instance, model, board.code)


@pytest.mark.parametrize("model", ["centralized", "decentralized"])
@pytest.mark.parametrize("index", [0, 1])
def test_the_prover_whole_and_by_cases(model, index):
    lane = Lane(index=index, count=2)
    settle(model, lambda b: prover.Prover(b, lane, b.central).steps(), small_cases(90))


@pytest.mark.parametrize("model", ["centralized", "decentralized"])
def test_the_finder(model):
    settle(
        model,
        lambda b: interleave(b, [Strategy(find_shorter(b, Lane(), Random(0)))]),
        small_cases(90),
    )


def test_two_lanes_share_the_cases(monkeypatch):
    monkeypatch.setattr(prover, "_WHOLE_EFFORT", 0)
    for instance, problem in small_cases(40):
        for model in ("centralized", "decentralized"):
            board = Board(problem, model)
            provers = [prover.Prover(board, Lane(index=i, count=2), board.central) for i in (0, 1)]
            finish(interleave(board, [Strategy(each.steps()) for each in provers]))
            assert board.lower == board.upper == optimum(instance, model)


@pytest.fixture(params=["descent", "lp and descent", "lp and cp-sat"])
def cover_search(request, monkeypatch):
    if "lp" in request.param:
        monkeypatch.setattr(task_groups, "_WITHOUT_LP", 0)
    if "cp-sat" in request.param:
        monkeypatch.setattr(set_cover, "_DESCENT_ITEMS", 0)
    return Lane(brief=request.param == "descent")


def helped(seed):
    """A graph with helpers that hold nearly all, so that chains underprice some groups."""
    rng, ring = Random(seed), families.cycle(5)
    has = {node: [*held, *rng.sample("ab", rng.randrange(2))] for node, held in ring.has.items()}
    has |= {f"h{i}": rng.sample([*ring.blocks, "a"], 5 + (i == 0)) for i in range(2)}
    has = {node: [block for block in held if block != "b"] for node, held in has.items()}
    instance = eic_sat.Instance({**has, "z": rng.sample(ring.blocks, 2)}, {**ring.needs, "z": "a"})
    return instance, Problem.of(instance)


TASK_CASES = small_cases(60) + [helped(seed) for seed in range(4)]


def test_t_by_groups(cover_search):
    settle("task", lambda board: task_groups.solve_by_groups(board, cover_search), TASK_CASES)


def test_t_by_assignment():
    settle("task", lambda board: solve_by_assignment(board, Lane()), TASK_CASES)


def test_both_task_methods_agree_past_brute_force():
    for seed in range(6):
        problem = Problem.of(families.random_digraph(13, 0.55, seed))
        boards = Board(problem, "task"), Board(problem, "task")
        finish(task_groups.solve_by_groups(boards[0], Lane()))
        finish(solve_by_assignment(boards[1], Lane()))
        assert boards[0].lower == boards[0].upper == boards[1].lower == boards[1].upper


def test_the_least_cover(cover_search):
    for instance, problem in small_cases(60):
        board = Board(problem, COVER)
        finish(covers.least_cover(board, cover_search))
        assert board.lower == board.upper == Oracle(instance).cover()
        assert is_valid(instance, "task", board.code)


def test_a_cover_from_some_of_the_cliques_proves_nothing(monkeypatch):
    monkeypatch.setattr(covers, "MOST_CLIQUES", 3)
    board = Board(Problem.of(families.random_graph(12, 0.7, 0)), COVER)
    finish(covers.least_cover(board, Lane()))
    assert board.lower == 1 < board.upper


@pytest.mark.parametrize("model", ["centralized", "decentralized", "task"])
def test_regrouping_shortens_a_large_code(model):
    instance = families.replica_layout(6, 120, 3, 0)
    board = Board(Problem.of(instance), model)
    finish(limited(regroup(board, Random(0), lambda b: explore(b, Lane(brief=True))), 0.3))
    assert board.upper < 100 and is_valid(instance, model, board.code)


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
