"""A strategy's witness is its certificate: written, read back and checked, it shows the same."""

import json
import pkgutil
from dataclasses import replace

import pytest

import eic_sat
from certifying import certified_bound, stored, strongest
from eic_sat import Instance, families
from eic_sat.problem.masks import Problem
from eic_sat.proofs import kinds
from eic_sat.proofs.certificate import sealed
from eic_sat.proofs.kinds.chain import ListedChain
from eic_sat.proofs.kinds.group_cases import GroupCases
from eic_sat.proofs.logs import Refuter
from eic_sat.proofs.scope import Rejected, Scope
from eic_sat.proofs.witness import Unlogged, read, shown, written
from eic_sat.runs import certifying
from eic_sat.search import tuning
from eic_sat.search.machinery.division import decomposed
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.steps import finish, limited
from eic_sat.search.strategies import task_groups
from eic_sat.search.strategies.portfolio import bounds_alone, explore
from running import ROOT
from samples import MODELS, general, needs_core, optimum

C, D, T = MODELS


def disordered(*instances, idle=0):
    """Their disjoint union among idle senders, in an order that is not that of the labels."""
    has, needs = {f"idle{number}": [] for number in range(idle)}, {}
    for place, instance in enumerate(instances):
        for own, side in (has, instance.has), (needs, instance.needs):
            own |= {f"{node}/{place}": [f"{b}/{place}" for b in row] for node, row in side.items()}
    blocks = sorted({block for row in (*has.values(), *needs.values()) for block in row})
    return Instance(dict(sorted(has.items(), reverse=True)), needs, blocks=blocks[::-1])


def kinds_in(data):
    if isinstance(data, dict):
        return {data.get("kind")}.union(*map(kinds_in, data.values())) - {None}
    return set().union(*map(kinds_in, data)) if isinstance(data, list) else set()


CASES = {
    "a wide cluster": lambda seed: families.replica_layout(24, 300, 3, seed),
    "a lossy broadcast": lambda seed: families.lossy_broadcast(6, 30, 0.4, seed),
    "a sparse digraph": lambda seed: families.random_digraph(60, 0.035, seed),
    "islands": lambda seed: disordered(
        general(seed), families.clique(4), general(seed + 9), idle=40
    ),
    "graphs": lambda seed: disordered(families.cycle(5), families.mycielski(4), families.clique(3)),
}


@pytest.mark.parametrize("model", MODELS)
def test_whatever_is_posted_complete_is_certified_in_full(model, tune):
    tune(tuning.Reductions, least_requests=1)
    seen = set()
    for name, make in CASES.items():
        for seed in range(3):
            if model != C and make(seed).numbered.unsendable():
                continue
            instance = disordered(make(seed))
            scope = replace(Scope.of(instance, model), refuter=Refuter())
            division = decomposed(scope.problem, model)
            for state in division.states:
                finish(limited(bounds_alone(state, Worker()), 0.1))
            bound = division.bound()
            data = json.loads(json.dumps({"witness": written(bound.witness, scope)}))
            assert shown(read(data, scope), scope) == bound.value, name
            if bound.rate is not None:
                rate = replace(scope, rate=True)
                assert shown(read(data, rate), rate) == bound.rate, name
            seen |= kinds_in(data)
    wanted = {C: {"chain"}, D: {"parts", "counting", "cut-sets"}, T: {"parts", "sender-chains"}}
    assert seen >= wanted[model]


@pytest.mark.parametrize("model", MODELS)
def test_refutations_are_logged_within_reduced_and_compact_parts(model, tune, tmp_path):
    tune(tuning.Reductions, least_requests=1)
    parts = families.cycle(5), families.cycle(7), families.paley(13), families.clique(2)
    instance = disordered(*parts, idle=60)
    division = decomposed(Problem.of(instance), model)
    for state in division.states:
        finish(explore(state, Worker()))
    (path := tmp_path / "proof.json").write_text(strongest(instance, model, None, 2, division))
    reordered = Instance(dict(sorted(instance.has.items())), instance.needs)
    assert certified_bound(reordered, path) == division.length()


@needs_core
def test_a_bound_that_is_no_refutation_needs_no_further_search(monkeypatch, tmp_path):
    monkeypatch.setattr(certifying.Runner, "stream", lambda *_: pytest.fail("it searches again"))
    instance, path = families.coded_shuffle(4, 2), tmp_path / "proof.json"
    solution = eic_sat.solve(instance, certificate=path)
    assert solution.optimal and eic_sat.verify(instance, solution, path).optimal


def test_time_is_held_back_only_for_a_refutation(tmp_path):
    instance = families.cycle(5)
    best = certifying.Incumbent(instance, eic_sat.Solution(C, ()))
    runner = certifying.Runner(explore).share(seconds=100)
    reserve = (
        certifying.Certifier(tmp_path / "proof", instance, best).leaving_time(runner).budget.reserve
    )
    (state,) = best.bounds.states
    state.post(ListedChain([(0, 0), (2, 2)]))
    assert reserve() == 0
    state.post(Unlogged(3))
    assert reserve() == pytest.approx(40, abs=1)


def test_a_false_witness_of_our_own_is_an_internal_error():
    state = SearchState(Problem.of(families.cycle(5)), C)
    with pytest.raises(eic_sat.InternalError, match="an earlier node holds"):
        state.post(ListedChain([(0, 0), (1, 1)]))


def test_the_search_for_t_posts_its_prices_and_their_worth_is_checked(tune):
    tune(tuning.Tasks, without_lp=0)
    instance = families.clique(5)
    scope = replace(Scope.of(instance, T), refuter=Refuter())
    finish(task_groups.solve(state := SearchState(scope.problem, T), Worker()))
    data = written(state.bound.witness, scope)
    assert data["kind"] == "group-prices" and shown(read({"witness": data}, scope), scope) == 2
    with pytest.raises(Rejected, match="more than the worth"):
        shown(read({"witness": data | {"worth": data["worth"] // 2}}, scope), scope)


def test_no_cases_rule_out_a_length_that_a_task_based_code_has():
    split = 0
    for seed in range(40):
        instance = disordered(families.random_digraph(9, 0.5, seed) if seed % 2 else general(seed))
        if instance.numbered.unsendable():
            continue
        scope = replace(Scope.of(instance, T), refuter=Refuter())
        (state := SearchState(scope.problem, T)).logs = True
        finish(task_groups.solve(state, Worker()))
        if isinstance(state.bound.witness, GroupCases):
            split, cases = split + 1, state.bound.witness
            assert shown(cases, scope) == state.upper == eic_sat.solve(instance, T).length
            assert seed % 2 or state.upper == optimum(instance, T)
            every = range(1, 2 ** len(cases.prices))
            whole = {waiting: waiting.bit_length() - 1 for waiting in every}
            assert shown(replace(cases, cases=whole), scope) == state.upper
            with pytest.raises(Rejected, match="leave out"):
                shown(replace(cases, cases=whole, length=state.upper), scope)
    assert split


@pytest.mark.parametrize("kind", ["", "nothing", "--init--", "../scope", "os", "weighted-cuts"])
def test_only_a_kind_with_a_file_is_read(kind, tmp_path):
    instance, _, content = stored("chain")
    (path := tmp_path / "proof.json").write_text(sealed(content | {"witness": {"kind": kind}}))
    with pytest.raises(Rejected, match="proves nothing"):
        certified_bound(instance, path)


def test_every_kind_is_documented():
    page = (ROOT / "docs" / "certificates.md").read_text("utf-8")
    names = [module.name.replace("_", "-") for module in pkgutil.iter_modules(kinds.__path__)]
    assert names and not [name for name in names if f"`{name}`" not in page]


def test_a_large_cut_is_logged_with_a_search_for_pins(tune, tmp_path):
    tune(tuning.Tasks, most_plain=0)
    instance, path = stored("group-cases")[0], tmp_path / "proof.json"
    solution = eic_sat.solve(instance, T, exact=True, jobs=1, certificate=path)
    assert json.loads(path.read_text())["witness"]["cuts"]
    assert eic_sat.verify(instance, solution, path).optimal
