"""Refutations are logged while they are found, and nothing is solved again."""

from contextlib import contextmanager
from dataclasses import replace

import pytest

import eic_sat
from certifying import STORED, stored
from eic_sat import families
from eic_sat.base import limits
from eic_sat.problem.masks import Problem
from eic_sat.proofs.logs import Refuter, packed_length
from eic_sat.proofs.scope import Scope
from eic_sat.proofs.witness import read, shown, written
from eic_sat.runs import certifying
from eic_sat.search import tuning
from eic_sat.search.completion import completed
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.steps import finish
from eic_sat.search.strategies.prover import eliminate, prove
from eic_sat.verdict import judge
from samples import MODELS, by_cubes, needs_core

C, D, _ = MODELS


def logged(instance, model, strategy, field=2):
    state = SearchState(Problem.of(instance, field), model)
    state.logs = True
    finish(strategy(state, Worker()))
    return state


@pytest.mark.parametrize(
    ("model", "strategy", "field"),
    [
        (C, prove, 2),
        (C, prove, 3),
        (D, prove, 2),
        (C, by_cubes, 2),
        (D, by_cubes, 2),
        pytest.param(C, eliminate, 2, marks=needs_core),
        pytest.param(C, eliminate, 3, marks=needs_core),
    ],
)
def test_the_search_ends_with_a_complete_witness_that_checks(model, strategy, field, tune):
    tune(tuning.Pins, tiny=0)
    tune(tuning.Elimination, efforts=(0.001,))
    refuted, size = 0, 13 if field == 2 else 9
    others = [families.cycle(7), *[families.paley(13)] * (field == 2 and model == C)]
    for instance in [*(families.random_digraph(size, 0.5, seed) for seed in range(12)), *others]:
        state = logged(instance, model, strategy, field)
        scope = replace(Scope.of(instance, model, state.problem), refuter=Refuter())
        data = {"witness": written(state.complete.witness, scope)}
        assert shown(read(data, scope), scope) == state.upper
        assert scope.refuter.checked == packed_length(data)
        refuted += scope.refuter.checked > 0
    assert refuted


@pytest.mark.parametrize(("model", "jobs"), [(C, 2), (D, 2), (C, 5)])
def test_workers_hand_in_their_logs(model, jobs, tmp_path, tune, monkeypatch):
    tune(tuning.Runner, inline_requests=0)
    tune(tuning.Backtracking, quick=0)
    monkeypatch.setattr(certifying.Runner, "stream", lambda *_: pytest.fail("it solves again"))
    instance, path = families.paley(17 if model == C else 13), tmp_path / "proof.json"
    solution = eic_sat.solve(instance, model, exact=True, jobs=jobs, certificate=path)
    assert "refutation" in solution.proof and eic_sat.verify(instance, solution, path).optimal


def test_a_refutation_whose_log_was_lost_is_not_tried_again(monkeypatch):
    monkeypatch.setattr(limits, "MAX_LOG_BYTES", 10)
    state = logged(instance := families.paley(17), C, prove)
    assert state.complete.value < state.lower == 6
    with pytest.raises(eic_sat.InstanceError, match="grew past"):
        list(completed(Scope.of(instance, C), state))


def test_a_long_check_shows_its_progress():
    instance, solution, _ = stored("cubes")
    standings = []

    @contextmanager
    def showing(read):
        standings.append(read(0))
        yield
        standings.append(read(1))

    assert judge(instance, solution, {}, STORED / "cubes" / "certificate.json", showing).optimal
    assert [standing.share for standing in standings] == [0, 1]
