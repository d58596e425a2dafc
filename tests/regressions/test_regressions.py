"""Instances on which a release was wrong, with their right values."""

from pathlib import Path

import pytest

import eic_sat
from eic_sat import families
from eic_sat.errors import TooLargeError
from eic_sat.problem.masks import Problem
from eic_sat.search.machinery.runner import Runner
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.steps import finish, limited
from eic_sat.search.strategies import portfolio, task_groups
from eic_sat.search.strategies.prover import prove

HERE = Path(__file__).parent


def test_a_sender_with_more_messages_than_blocks_makes_no_cut():
    solution = eic_sat.solve(eic_sat.load(HERE / "spare-messages.json"), "task", exact=True)
    assert (solution.length, solution.lower_bound) == (13, 13)


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_formula_that_does_not_fit_leaves_the_other_strategies_at_work(jobs):
    solution = eic_sat.solve(eic_sat.load(HERE / "many-wide-senders.json"), exact=True, jobs=jobs)
    assert (solution.length, solution.lower_bound, solution.warnings) == (28, 28, ())


def test_no_large_formula_is_built_where_the_time_limit_cannot_stop_it():
    state = SearchState(Problem.of(eic_sat.load(HERE / "many-wide-senders.json")), "decentralized")
    with pytest.raises(TooLargeError, match="the limit is 150,000"):
        finish(Runner(prove).run_inline([state]))


def test_an_exact_run_hears_that_its_lp_failed(monkeypatch):
    def fail(*_):
        raise FloatingPointError("the LP solver failed")

    monkeypatch.setattr(task_groups, "solve", fail)
    state = SearchState(Problem.of(families.random_digraph(24, 0.35, 0)), "task")
    finish(limited(portfolio.explore(state, Worker()), 0.05))
    assert state.unprovable == "the LP solver failed"
