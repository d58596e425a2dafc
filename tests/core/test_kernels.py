"""Each kernel against its definition, on the portable path and on the vectorized one."""

import itertools
import threading
from random import Random

import pytest

from eic_sat import core, families
from eic_sat.algebra.gf2 import Span, bits
from eic_sat.problem.chains import chain_of, is_chain
from eic_sat.problem.masks import Problem
from eic_sat.search import tuning
from eic_sat.search.heuristics.baselines import greedy_cover
from eic_sat.search.heuristics.chain_search import light_chains, search_orders
from eic_sat.search.heuristics.greedy import uncoded
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.steps import finish, limited
from eic_sat.search.strategies.tabu import shrink_cover
from eic_sat.search.strategies.walk import started, walk
from samples import is_valid, needs_core, small_cases

pytestmark = needs_core
native = core.native


@pytest.fixture(params=[False, True], ids=["portable", "widest"])
def either_path(request):
    native.allow_avx2(request.param)
    assert request.param or native.instructions() == "portable"
    yield
    native.allow_avx2(True)


def codes_of(strategy, instance, model, effort, threads=1):
    """Every code that a strategy posts."""
    state, posted = SearchState(Problem.of(instance), model), []
    state.listener = lambda update, _: posted.append(getattr(update, "code", update))
    finish(limited(strategy(state, Worker(threads=threads)), effort))
    return posted


@pytest.mark.parametrize("width", [1, 63, 64, 65, 700])
def test_a_basis_grows_as_the_span_does(either_path, width):
    rng, basis, span = Random(width), native.Basis(width), Span()
    for _ in range(width + 20):
        vector = rng.getrandbits(width) & rng.getrandbits(width)
        assert basis.add(vector) == span.add(vector)
    assert len(basis) == len(span) == width


@pytest.mark.parametrize("width", [20, 64, 300])
def test_thinning_keeps_the_span_and_ends_where_no_sum_is_lighter(either_path, width):
    rng = Random(width)
    rows = list(itertools.accumulate((1 << rng.randrange(width) for _ in range(15)), int.__xor__))
    kernel = native.Thinning(rows)
    while kernel.run(100):
        pass
    thin = kernel.rows()
    assert len(Span(rows)) == len(Span(thin)) == len(Span(rows + thin))
    assert all((a ^ b).bit_count() >= a.bit_count() for a, b in itertools.permutations(thin, 2))


@pytest.mark.parametrize("model", ["centralized", "decentralized"])
def test_the_walk_passes_through_valid_codes_only(either_path, model):
    large = [families.random_digraph(n, 0.3, 0) for n in (30, 64, 65, 130, 260, 520, 1030)]
    for instance in [*(instance for instance, _ in small_cases(15)), *large]:
        codes = codes_of(walk, instance, model, 0.003 + 2e-7 * len(instance.blocks) ** 2)
        assert all(is_valid(instance, model, code) for code in codes[-3:])
        assert codes or instance not in large
    cover = greedy_cover(Problem.of(large[0]), model == "centralized")
    assert len(codes_of(walk, large[0], model, 0.05)[-1]) < len(cover)


@pytest.mark.parametrize("model", ["centralized", "task"])
def test_tabu_search_beats_dsatur(either_path, model):
    instance = families.random_digraph(70, 0.7, 0)
    codes = codes_of(shrink_cover, instance, model, 0.02, threads=2)
    assert all(is_valid(instance, model, code) for code in codes)
    assert len(codes[-1]) < len(greedy_cover(Problem.of(instance), model == "centralized"))
    for instance, _ in small_cases(20):
        assert all(
            is_valid(instance, model, c) for c in codes_of(shrink_cover, instance, model, 1e-3)
        )


@pytest.mark.parametrize("width", [5, 64, 150])
def test_exchange_gives_each_receiver_all_that_the_items_do(either_path, width):
    rng = Random(width)
    for noise in (0, 3):
        lacked, stores = ([rng.getrandbits(width) for _ in range(n)] for n in (12, 4))
        items = [rng.getrandbits(width) & rng.getrandbits(width) & s for s in stores * width]
        kernel = native.Exchange(items, lacked, stores, noise, 0)
        while kernel.run(10_000):
            pass
        sent = kernel.messages()
        assert kernel.least_length() == len(sent) <= len(Span(items))
        assert all(blocks in Span(items) and not blocks & ~stores[s] for s, blocks in sent)
        for view in lacked:
            assert len(Span(b & view for _, b in sent)) == len(Span(i & view for i in items))


@pytest.mark.parametrize("width", [20, 64, 130])
def test_alignment_lowers_the_ranks_and_loses_no_request(either_path, width):
    rng = Random(width)
    lacked = [rng.getrandbits(width) for _ in range(6)]
    wanted = [view & rng.getrandbits(width) for view in lacked]
    kernel = native.Alignment([1 << block for block in range(width)], lacked, wanted, 0)
    while kernel.run(10_000):
        pass
    needs = kernel.needs()
    assert needs[-1] < needs[0] == max(map(int.bit_count, lacked))
    for steps in (1, len(needs) - 1):
        code = kernel.remaining(steps, (1 << width) - 1)
        spans = [Span(row & view for row in code) for view in lacked]
        assert len(code) == width - steps and max(map(len, spans)) == needs[steps]
        assert all(
            1 << b in span for span, own in zip(spans, wanted, strict=True) for b in bits(own)
        )


def test_a_wide_beam_finds_a_longest_chain(either_path):
    for _, problem in small_cases(40):
        length, orders = finish(search_orders(problem, 64))
        assert {len(chain_of(problem, order)) for order in orders} == {length}
        longer = itertools.permutations(problem.requests, length + 1)
        assert not any(is_chain(problem, chain) for chain in longer)
        light = finish(light_chains(problem, [1] * problem.size, 0.001, 2))
        assert all(is_chain(problem, chain) for chain in light) and max(map(len, light)) == length


def test_neither_the_instructions_nor_the_timing_of_threads_changes_a_result():
    instance, results = families.random_digraph(150, 0.4, 0), []
    for vectorized, threads in ((False, 1), (True, 3)):
        native.allow_avx2(vectorized)
        found = [codes_of(s, instance, "decentralized", 0.02, 2) for s in (walk, shrink_cover)]
        results.append((found, finish(search_orders(Problem.of(instance), 256, threads=threads))))
    assert results[0] == results[1]


def test_python_runs_while_a_kernel_does():
    problem = Problem.of(families.random_digraph(100, 0.5, 0))
    kernel = started(problem, True, uncoded(problem, True), tuning.Walk.plain, [0])
    seen, entered = [], threading.Event()

    def work():
        entered.set()
        kernel.run(3 * 10**8)
        seen.append("the kernel")

    (thread := threading.Thread(target=work)).start()
    entered.wait()
    seen.append("Python")
    thread.join()
    assert seen == ["Python", "the kernel"]


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: native.Basis(3).add(8),
        lambda: native.Basis(3).add(-1),
        lambda: native.Walk([1, 2], [], [4], native.WalkSettings(*tuning.Walk.plain), [0]),
        lambda: native.Walk([1], [], [1, 1], native.WalkSettings(*tuning.Walk.plain), [0]),
        lambda: native.Tabu([2, 1], [], [1], native.Tenure(1, 1), [0]),
        lambda: native.Tabu([2, 1], [], [3, 1], native.Tenure(1, 1), [0]),
        lambda: native.Tabu([2, 1], [1], [1, 2], native.Tenure(1, 1), [0]),
        lambda: native.ChainSearch([1], [], [1], 1, 1, 1, 1, 1),
        lambda: native.Exchange([3], [1], [1, 2], 0, 0),
        lambda: native.Alignment([1], [1], [], 0),
        lambda: native.Alignment([1], [1], [1], 0).remaining(1, 1),
    ],
)
def test_what_would_leave_an_array_is_refused(misuse):
    with pytest.raises((ValueError, TypeError)):
        misuse()
