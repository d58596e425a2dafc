"""Every row that may run on coded blocks, alone and all together, against brute force."""

from functools import cache

import pytest

import eic_sat
from coded_oracle import optima, random_coded, serves
from eic_sat.problem.labels import Labels
from eic_sat.problem.masks import Problem
from eic_sat.proofs.scope import Scope
from eic_sat.proofs.witness import read, shown, written
from eic_sat.search.machinery.division import undivided
from eic_sat.search.machinery.scheduler import interleaved
from eic_sat.search.machinery.state import Worker
from eic_sat.search.steps import finish, limited
from eic_sat.search.strategies.portfolio import PORTFOLIO
from samples import MODELS

ROWS = [entry for entry in PORTFOLIO if entry.coded]


@cache
def solved(seed):
    field = (2, 3, 2, 4)[seed % 4]
    instance = random_coded(seed, field)
    return [(instance, field, *pair) for pair in zip(MODELS, optima(instance, field), strict=True)]


def cases(seeds):
    return (case for seed in seeds for case in solved(seed))


@pytest.mark.parametrize("first", [0, 30])
def test_the_optimum_is_found_and_certified(first, tmp_path):
    for instance, field, model, optimum in cases(range(first, first + 30)):
        if optimum is None:
            with pytest.raises(eic_sat.InfeasibleError):
                eic_sat.solve(instance, model, field=field)
            continue
        proof = tmp_path / "proof.json"
        found = eic_sat.solve(instance, model, exact=True, field=field, jobs=1, certificate=proof)
        assert (found.length, found.lower_bound) == (optimum, optimum), instance.to_dict()
        assert serves(instance, model, found.messages, field)
        assert eic_sat.verify(instance, found.to_dict(), proof).optimal


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row.name)
def test_each_row_alone_is_sound_and_gains_something(row):
    gains = 0
    for instance, field, model, optimum in cases(range(40)):
        problem = Problem.of(instance, field)
        if optimum is None or not problem.coded:
            continue
        (state,) = (parts := undivided(problem, model)).states
        state.logs, before = True, state.upper - state.lower
        finish(limited(interleaved([row], state, Worker()), 0.01))
        assert state.lower <= optimum <= state.upper
        messages = Labels(instance.numbered).messages(problem.lift(parts.code()))
        assert serves(instance, model, messages, field)
        scope = Scope.of(instance, model, problem)
        stored = {"witness": written(state.complete.witness, scope)}
        assert shown(read(stored, scope), scope) == state.complete.value
        gains += before > state.upper - state.lower
    assert gains


def test_the_verifier_agrees_with_the_definition():
    verdicts = []
    for instance, field, model, optimum in cases(range(40)):
        if optimum:
            found = eic_sat.solve(instance, model, method="uncoded", field=field)
            for place in range(found.length + 1):
                messages = found.messages[:place] + found.messages[place + 1 :]
                verdicts.append(
                    eic_sat.verify(instance, eic_sat.Solution(model, messages, field=field)).valid
                )
                assert verdicts[-1] == serves(instance, model, messages, field)
    assert set(verdicts) == {True, False}
