"""The kernels that prove, against brute force."""

import pytest

import eic_sat
from eic_sat import core, families
from eic_sat.check.small import SmallInstance
from eic_sat.check.solutions import code_problems
from eic_sat.problem.labels import Labels
from eic_sat.problem.messages import Message
from eic_sat.problem.solution import Solution
from eic_sat.search import tuning
from eic_sat.search.encodings.pins import Pins
from eic_sat.search.engines.backtracking import backtrack
from eic_sat.search.heuristics.chain_search import find_chain
from eic_sat.search.heuristics.greedy import pruned
from eic_sat.search.machinery.division import Division
from eic_sat.search.machinery.incumbent import Incumbent
from eic_sat.search.methods.tiny import Tiny
from eic_sat.search.steps import finish
from eic_sat.search.strategies import portfolio
from samples import MODELS, general, is_valid, needs_core, optimum, small_cases

pytestmark = needs_core


@pytest.fixture(params=[False, True], ids=["portable", "widest"])
def either_path(request):
    core.native.allow_avx2(request.param)
    yield
    core.native.allow_avx2(True)


@pytest.mark.parametrize("model", MODELS[:2])
def test_backtracking_finds_a_code_exactly_when_there_is_one(either_path, model):
    for number, (instance, problem) in enumerate(small_cases(80)):
        best = optimum(instance, model)
        for length in range(1, problem.size + 1):
            pins = Pins(problem, find_chain(problem)[: min(length, number % 4)], False)
            code = finish(backtrack(pins, length, model == MODELS[0]))
            assert (code is not None) == (length >= best)
            assert code is None or (len(code) <= length and is_valid(instance, model, code))


@pytest.mark.parametrize("model", MODELS)
def test_a_tiny_instance_gets_its_optimum(either_path, model):
    for instance in filter(Tiny.fits, map(general, range(150))):
        assert Tiny(instance).optimum(model) == optimum(instance, model)


@pytest.mark.parametrize("model", MODELS)
def test_tiny_digraphs_agree_with_sat(monkeypatch, model, tune):
    tune(tuning.Tasks, most_backtracked=0)
    monkeypatch.setattr(
        portfolio,
        "PORTFOLIO",
        [e for e in portfolio.PORTFOLIO if "short_codes" not in str(e.strategy)],
    )
    for seed in range(24):
        instance = families.random_digraph(7 + seed % 4, 0.3 + seed % 3 * 0.2, seed)
        assert Tiny(instance).optimum(model) in (
            None,
            eic_sat.solve(instance, model, exact=True).length,
        )


def test_too_little_work_gives_no_answer():
    ring = [(1 << (v + 1) % 5 | 1 << (v - 1) % 5, v) for v in range(5)]
    assert core.native.shortest_code(ring, [], False, 0) is None
    assert len(core.native.shortest_code(ring, [], False, core.WORK)) == 3


@pytest.mark.parametrize(
    "call",
    [
        lambda: core.native.Backtracking([0, 0], [2, 2], [(0, 0), (0, 1)], []),
        lambda: core.native.Backtracking([0], [1], [(0, 1)], []),
        lambda: core.native.Backtracking([0], [1, 1], [(0, 0)], []),
        lambda: core.native.shortest_code([(0, 10)], [], False, 1),
        lambda: core.native.shortest_code([(0, 0)], [2], False, 1),
        lambda: core.native.shortest_code([(0, 0)] * 11, [], False, 1),
    ],
)
def test_what_does_not_fit_is_refused(call):
    with pytest.raises(ValueError, match="too m"):
        call()


@pytest.mark.parametrize("model", MODELS)
def test_the_check_on_masks_agrees_with_the_verifier(model):
    verdicts = set()
    for seed in range(60):
        instance = general(seed)
        messages = list(eic_sat.solve(instance, MODELS[seed % 3]).messages)[seed % 5 == 0 :]
        if seed % 7 == 0 and messages:
            messages[0] = messages[0]._replace(sender=instance.nodes[0])
        valid = eic_sat.verify(instance, eic_sat.Solution(model, tuple(messages))).valid
        code = Labels(instance.numbered).code(messages)
        masks = [(row.sender, sum(1 << block for block in row.blocks)) for row in code]
        assert SmallInstance(instance.numbered).accepts(model, masks) == valid
        verdicts.add(valid)
    assert verdicts == {True, False}


@pytest.mark.parametrize("model", ["centralized", "decentralized"])
@pytest.mark.parametrize("seed", range(10))
def test_a_pruned_code_has_no_term_to_spare(model, seed):
    instance = families.random_digraph(7, 0.5, seed)
    best = Incumbent(instance, Solution(model, ()))
    found = eic_sat.solve(instance, model, exact=True)
    best.codes = Division(settled=pruned(best.problem, best.numbered(found.messages)))
    messages = Labels(instance.numbered).messages(best.code())
    assert len(messages) == found.length and not code_problems(instance, model, messages)
    for position, (sender, blocks) in enumerate(messages):
        for block in blocks:
            thinner = Message(sender, tuple(b for b in blocks if b != block))
            rest = [*messages[:position], thinner, *messages[position + 1 :]]
            assert code_problems(instance, model, rest)
