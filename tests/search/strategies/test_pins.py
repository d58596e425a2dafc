"""Implied requests, the choice of pins, and the finder's kept messages, against brute force."""

import json
from itertools import combinations

import pytest

import eic_sat
from certifying import certified_bound, strongest
from eic_sat import Instance, families
from eic_sat.algebra.gf2 import bits
from eic_sat.problem.chains import is_chain
from eic_sat.problem.code import SERVER, Row
from eic_sat.problem.masks import Problem
from eic_sat.problem.structure import transposed, transposed_code
from eic_sat.proofs.formulas.centralized import Centralized
from eic_sat.proofs.kinds.implied_requests import implied_scope, with_implied
from eic_sat.proofs.scope import Scope
from eic_sat.proofs.witness import proved_elsewhere
from eic_sat.search import tuning
from eic_sat.search.encodings.pins import Pins
from eic_sat.search.machinery.cube_facts import ASKED, SPLIT
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.steps import finish, limited
from eic_sat.search.strategies.finder import find_shorter
from eic_sat.search.strategies.pinning import find_pins
from eic_sat.search.strategies.prover import prove
from eic_sat.search.strategies.short_codes import backtracking
from field_oracle import FieldOracle
from oracle import Oracle, subspaces
from samples import (
    MODELS,
    after,
    as_instance,
    by_cubes,
    is_valid,
    needs_core,
    optimum,
    satisfiable,
    small_cases,
)

C, D, T = MODELS


@pytest.fixture
def all_views(tune):
    """Even tiny problems are searched with the arcs reversed, and with implied requests."""
    tune(tuning.Pins, tiny=0)


def test_implied_requests_change_neither_d_nor_t_but_can_change_c():
    raised = 0
    for instance, problem in small_cases(60):
        more = as_instance(with_implied(problem, range(problem.size)))
        assert [optimum(more, model) for model in (D, T)] == [optimum(instance, m) for m in (D, T)]
        raised += optimum(more, C) > optimum(instance, C)
    assert raised


@needs_core
@pytest.mark.parametrize("strategy", [prove, by_cubes, find_shorter, backtracking])
@pytest.mark.parametrize("model", [C, D])
def test_every_view_gives_the_optimum(all_views, model, strategy):
    unusual = 0
    for instance, _ in small_cases(90):
        state = after(instance, model, strategy)
        assert state.lower == state.upper == optimum(instance, model), instance.name
        unusual += any(p.transposed or p.implied for p in state.pins.get(model == C, ()))
    assert unusual > 10


@needs_core
@pytest.mark.parametrize("strategy", [prove, find_shorter])
def test_implied_requests_and_kept_messages_in_another_field(all_views, strategy):
    for seed in range(12):
        instance = families.random_digraph(4, 0.5, seed)
        for model in C, D:
            state = after(instance, model, strategy, field=3)
            assert state.lower == state.upper == FieldOracle(instance, 3).optimum(model)


def test_a_server_is_never_asked_for_an_implied_request():
    problem = Problem.of(families.cycle(5))
    with pytest.raises(eic_sat.errors.InternalError, match="implies no request"):
        Pins(problem, [(-1, 0)], False).encoding(3, None, (), None)


def test_a_kept_message_is_in_the_code():
    for instance, problem in small_cases(12):
        plain, length = Oracle(as_instance(problem)), optimum(instance, C)
        codes = [s for s in subspaces(problem.size)[length] if plain.served(s) == plain.everyone]
        number = [int(name) for name in as_instance(problem).blocks]
        for vector in range(1, 1 << problem.size):
            encoding = Centralized(problem, length, problem.requests[:1])
            encoding.formula.add(encoding.columns.containing([number[b] for b in bits(vector)]))
            assert bool(satisfiable(encoding.formula)) == any(vector in code for code in codes)


def test_a_code_carries_over_to_the_reversed_arcs():
    for seed in range(20):
        state = after(families.random_digraph(9, 0.4, seed), C, prove)
        code = transposed_code(state.problem, state.code)
        reverse = transposed(state.problem)
        instance = Instance(
            [bits(held) for held in reverse.has], [[b] for b in range(9)], blocks=range(9)
        )
        assert len(code) == state.upper and is_valid(instance, C, code)


@needs_core
def test_a_long_question_is_asked_again_with_tighter_pins():
    changed, margin = 0, tuning.Prover.margin
    for seed in range(8):
        instance = families.random_digraph(22, 0.5, seed)
        state = SearchState(Problem.of(instance), C)
        with tuning.changed(tuning.Prover, pins_efforts=(1e-9, 0.01), pins_patience=0.05):
            finish(prove(state, Worker()))
        assert state.lower == state.upper == after(instance, C, prove).upper
        for length in range(state.upper + 1):
            asked = state.proofs.questions(length, ASKED)
            loose = [Pins.of(state.reduced, question).looseness(length) for question in asked]
            assert all(later <= earlier - margin for earlier, later in combinations(loose, 2))
            changed += len(asked) > 1
    assert changed


def test_an_idle_worker_takes_half_of_a_busy_workers_cube():
    instance = families.random_digraph(22, 0.5, 1)
    state, best = SearchState(Problem.of(instance), C), after(instance, C, prove).upper
    stalled = prove(state, Worker(number=3, total=4))
    while not any(state.proofs.questions(state.lower, "taken")):
        next(stalled)
    length = state.lower
    finish(prove(state, Worker(total=4)))
    assert state.lower == state.upper == best and state.proofs.questions(length, SPLIT)


@needs_core
@pytest.mark.parametrize(("model", "kind"), [(C, "reversal"), (D, "implied-requests")])
def test_certificates_use_both_views_and_check(all_views, tmp_path, model, kind):
    path, kinds = tmp_path / "certificate.json", []
    for seed in range(25):
        instance = families.random_digraph(14 if model == C else 11, 0.3, seed)
        best = after(instance, model, prove).upper
        path.write_text(strongest(instance, model, best + 1))
        assert certified_bound(instance, path) == best
        witness = json.loads(path.read_text())["witness"]
        kinds.append((witness["kind"], witness.get("witness", {}).get("kind")))
    assert (kind, f"{model}-refutation") in kinds


@needs_core
def test_a_prover_that_leaps_leaves_the_bound_to_elimination(tune):
    tune(tuning.Prover, before_leaping=0)
    state = SearchState(Problem.of(instance := families.paley(17)), C)
    state.take(proved_elsewhere(5, "a claim"))
    state.take((six := after(instance, C, prove).code) + [Row(SERVER, (0,))])
    finish(limited(prove(state, Worker(total=2)), 0.05))
    assert len(six) == 6 and state.proofs.questions(6, ASKED)
    finish(prove(state, Worker(total=2)))
    assert state.lower == state.upper == 6


def test_the_nodes_of_implied_requests_take_no_name_that_is_in_use():
    instance = Instance({"senders of a": ["b"], "w": ["a"]}, {"senders of a": ["a"], "w": ["b"]})
    assert len(set(implied_scope(Scope.of(instance, D), [0]).nodes.labels)) == 4


@needs_core
def test_every_candidate_is_a_chain():
    for seed in range(6):
        for model in C, D:
            state = SearchState(Problem.of(families.random_digraph(20, 0.2, seed)), model)
            finish(find_pins(state, model == C, 0.002))
            assert all(is_chain(*pins.posed(model == C)) for pins in state.pins[model == C])
