"""How strategies and parts share the time, and what a run says of that."""

import json
import logging
import pickle
from collections import Counter
from itertools import count

import pytest

import eic_sat
from eic_sat import Instance, families
from eic_sat.problem.masks import Problem
from eic_sat.proofs.kinds.chain import Turns
from eic_sat.search.machinery.scheduler import Entry, interleaved, over_parts
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.steps import finish, limited
from eic_sat.search.strategies.portfolio import PORTFOLIO
from running import INSTANCES, ROOT, run
from samples import MODELS

C, D, T = MODELS


def steps_taken(effort, **rows):
    """Each row is the options of an entry, and after how many steps it always saves a message."""
    state, taken = SearchState(Problem.of(families.cycle(200)), C), Counter()

    def entry(name, options, period):
        def strategy(state, worker):
            for step in count(1):
                taken[name] += 1
                if period and step % period == 0:
                    state.post(state.code[1:])
                yield 0.01

        return Entry(name, strategy, MODELS, **options)

    entries = [entry(name, *row) for name, row in rows.items()]
    finish(limited(interleaved(entries, state, Worker()), effort))
    return taken


def test_time_follows_gains_and_nothing_starves():
    rows = {"gains": ({"patience": 0.05}, 30), "fails": ({"patience": 0.05}, 0)}
    early, middle, late = (steps_taken(effort, **rows) for effort in (0.2, 10, 20))
    assert early["gains"] == early["fails"]
    assert late["gains"] > 5 * late["fails"] > 5 * middle["fails"]


def test_an_exhaustive_search_gets_a_first_try_at_any_gap():
    rows = {"prover": ({"exhaustive": True}, 0), "other": ({}, 0)}
    assert steps_taken(0.3, **rows)["prover"] >= 14
    assert steps_taken(10, **rows)["prover"] < 50


def test_a_row_runs_only_in_its_own_fields():
    taken = steps_taken(0.1, odd=({"fields": (3,)}, 0), binary=({"fields": (2,)}, 0))
    assert set(taken) == {"binary"}


def test_every_part_is_visited_before_any_gets_long():
    states, visits = [SearchState(Problem.of(families.cycle(5)), C) for _ in range(50)], Counter()

    def explore(state, worker):
        while True:
            visits[id(state)] += 1
            yield 0.001

    finish(limited(over_parts(explore, states, Worker()), 0.0505))
    assert len(visits) == 50


def test_a_state_works_a_chain_out_for_itself():
    state = SearchState(Problem.of(families.cycle(7)), C)
    state.post(Turns(range(7)))
    assert state.lower == 3


def test_the_manual_explains_every_row():
    manual = (ROOT / "docs" / "methods.md").read_text(encoding="utf-8")
    assert [entry.name for entry in PORTFOLIO if f"| {entry.name}" not in manual] == []


def many_parts(count):
    parts = [families.random_digraph(7, 0.5, seed) for seed in range(count)]
    has, needs = (
        [
            [f"{i}.{b}" for b in row]
            for i, part in enumerate(parts)
            for row in getattr(part, side).values()
        ]
        for side in ("has", "needs")
    )
    return parts, Instance(has, needs)


@pytest.mark.parametrize("model", MODELS)
def test_many_parts_are_solved_apart_and_certified(tmp_path, model):
    (parts, whole), proof = many_parts(12), tmp_path / "proof.json"
    solution = eic_sat.solve(whole, model, exact=True, certificate=proof)
    assert solution.length == sum(eic_sat.solve(part, model, exact=True).length for part in parts)
    assert eic_sat.verify(whole, solution, proof).optimal


@pytest.mark.parametrize("instance", [families.planted_rank(90, 5, 0.1, 0), many_parts(60)[1]])
def test_one_job_is_repeatable(instance):
    first, second = (eic_sat.solve(instance, C, exact=True, jobs=1) for _ in range(2))
    assert first.messages == second.messages


@pytest.mark.parametrize("jobs", [1, 2])
def test_every_gain_is_credited_and_logged(caplog, jobs):
    with caplog.at_level(logging.INFO, "eic_sat"):
        solution = eic_sat.solve(families.coded_caching(8, 3, 3), C, jobs=jobs)
    assert solution.optimal and pickle.loads(pickle.dumps(solution)).stats == solution.stats
    lines = [record.getMessage() for record in caplog.records]
    for row in solution.stats:
        assert list(row) == ["strategy", "seconds", "codes", "bounds"]
        for what in "code", "bound":
            said = sum(f": {row['strategy']} improved the {what};" in line for line in lines)
            assert said == row[f"{what}s"]
    assert lines[-1].endswith(f"length {solution.length}, at least {solution.length}")
    assert sum(row["seconds"] for row in solution.stats if row["codes"]) > 0


def test_a_baseline_and_a_run_for_bytes_have_statistics():
    (row,) = eic_sat.solve(families.cycle(6), C, method="matching").stats
    assert (row["strategy"], row["codes"]) == ("matching", 1)
    rows = eic_sat.solve(families.clique(4), minimize="bytes").stats
    assert any(row["codes"] for row in rows)


def test_the_command_prints_statistics_and_the_log(tmp_path):
    given, plan = INSTANCES / "paley-13.json", tmp_path / "plan.json"
    done = run("solve", given, "--stats", "-v", "--format", "json", "-o", plan)
    assert sum(row["codes"] for row in json.loads(done.stdout)["stats"]) > 0
    assert "improved the code" in done.stderr and "stats" not in json.loads(plan.read_text())
    done = run("cover", given, "--stats")
    assert "seconds  codes  bounds" in done.stdout and not done.stderr
    assert "strategy" not in run("solve", given).stdout
