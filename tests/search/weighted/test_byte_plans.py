import json
import random
from fractions import Fraction
from itertools import chain

import pytest

import eic_sat
from eic_sat import Instance, InstanceError
from eic_sat.base import limits
from eic_sat.errors import InternalError
from eic_sat.families import clique, replica_layout
from eic_sat.search import tuning
from eic_sat.search.machinery.reporter import Reporter
from eic_sat.search.machinery.runner import Runner
from eic_sat.search.machinery.supervisor import Supervisor
from eic_sat.search.strategies.portfolio import explore
from eic_sat.search.weighted import lanes, search, slices
from eic_sat.search.weighted.best_plan import BestPlan
from eic_sat.search.weighted.plan import BytePlan
from running import INSTANCES
from samples import MODELS
from weighing import HUB, OBJECTIVES, objective_of, sized, weighed

RING = Instance([["b"], ["c"], ["d"], ["a"]], [["a"], ["b"], ["c"], ["d"]])


@pytest.fixture(autouse=True)
def no_workers(monkeypatch, tune):
    """Only what runs in this process, which is repeatable and quick."""
    tune(tuning.Bytes, inline_blocks=1000)
    tune(tuning.Bytes, inline_nodes=1000)
    monkeypatch.setattr(Supervisor, "work_while", lambda *_: None)


def solved(instance, model="decentralized", objective="bytes", **options):
    """A solution whose value is worked out again from its file."""
    solution = eic_sat.solve(instance, model, minimize=objective, jobs=1, **options)
    data = json.loads(json.dumps(solution.to_dict()))
    lengths = {block: size for block, size in data["sizes"].items() if block not in data["parts"]}
    for block, own in data["parts"].items():
        lengths |= {f"{block}#{number}": length for number, length in enumerate(own, 1)}
    assert objective_of(instance, objective, solution.messages, lengths) == solution.value
    assert eic_sat.verify(instance, data).value == solution.value >= solution.lower_bound
    return solution


def lognormal(instance, seed, costs=None):
    rng = random.Random(seed)
    return weighed(instance, [round(rng.lognormvariate(12, 1)) for _ in instance.blocks], costs)


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("model", MODELS)
def test_a_plan_is_never_worse_than_plain_or_padded(monkeypatch, model, objective):
    monkeypatch.setattr(search, "slicings", lambda weights: slices.slicings(weights)[:1])
    for seed in range(20):
        instance = sized(seed, (0, 1, 5, 999, 1000, 1000, 3 * 10**12 + 1))
        value = solved(instance, model, objective).value
        for method in ("search", "uncoded"):
            messages = eic_sat.solve(instance, model, method=method, jobs=1).messages
            assert value <= objective_of(instance, objective, messages, instance.sizes), seed


@pytest.mark.parametrize("name", ["paper-separation", "data-exchange", "components-interact"])
def test_nor_where_the_fewest_messages_are_no_cliques(name):
    layout = eic_sat.load(INSTANCES / f"{name}.json")
    instance = weighed(layout, range(1000, 2000))
    fewest = eic_sat.solve(instance, exact=True, jobs=1)
    assert fewest.optimal
    assert solved(instance).value <= objective_of(
        instance, "bytes", fewest.messages, instance.sizes
    )


def test_a_cycle_is_coded_as_far_as_its_shortest_block_goes():
    solution = solved(weighed(RING, [500, 300, 701, 400]), "centralized")
    assert (solution.value, solution.optimal) == (500 + 701 + 400, True)


@pytest.mark.parametrize("size", [2, 1001, 10**12, 10**12 + 1])
def test_a_triangle_sends_half_of_its_bytes(size):
    solution = solved(weighed(clique(3), [size] * 3))
    assert (solution.value, solution.optimal) == (-(-3 * size // 2), True)


def test_costs_choose_the_senders():
    def with_hub_at(cost, objective="bytes"):
        solution = solved(weighed(HUB, [6000, 4000], {"hub": cost}), objective=objective)
        assert solution.optimal
        return solution.value, solution.load

    assert with_hub_at(3) == (10_000, {"u": 4000, "w": 6000})
    assert with_hub_at(1.5) == (8000, {"hub": 4000, "w": 2000})
    assert with_hub_at("1/7") == (Fraction(6000, 7), {"hub": 6000})
    assert with_hub_at(1, "peak") == (3000, {"hub": 3000, "u": 1000, "w": 3000})


def test_costs_beyond_floating_point_stay_exact():
    costs = dict(zip(clique(4).nodes, ["1e400", "1e-400", 1, "22/7"], strict=True))
    instance = weighed(clique(4), [2**80, 1, 2**79, 7], costs)
    for objective in OBJECTIVES:
        assert (
            solved(instance, objective=objective).value
            <= solved(instance, objective=objective, method="uncoded").value
        )


def test_the_sum_comes_second_to_the_peak():
    has = {"big": ["X"], **HUB.has}
    instance = Instance(has, {**HUB.needs, "z": ["X"]}, sizes={**HUB.sizes, "X": 10**6})
    solution = solved(instance, objective="peak")
    assert (solution.value, sum(solution.load.values())) == (10**6, 10**6 + 6000)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_lanes_reach_the_clique_lp_with_few_messages(monkeypatch, objective, tune):
    monkeypatch.syspath_prepend(INSTANCES.parent / "benchmarks")
    from sizes import clique_lp

    monkeypatch.setattr(search, "slicings", lambda weights: [])
    tune(tuning.Lanes, window=300)
    instance = lognormal(replica_layout(7, 150, 3, 1), 1)
    solution = solved(instance, objective=objective)
    assert solution.value == pytest.approx(clique_lp(instance, objective == "peak", 60), rel=1e-4)
    assert solution.length <= 2 * len(instance.requests)


@pytest.mark.parametrize("limit", ["listing_trials", "most_lane_sets"])
def test_groups_are_sampled_when_they_are_too_many_to_list(limit, tune):
    tune(tuning.Lanes, **{limit: 2000})
    tune(tuning.Lanes, sampling_trials=2000)
    tune(tuning.Bytes, messages_a_request=0)
    instance = lognormal(clique(25), 2)
    assert solved(instance, "centralized").value == max(instance.sizes.values())


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_without_time_for_parts_whole_blocks_are_matched_by_size(objective, tune):
    tune(tuning.Bytes, cutting_cost=10**6)
    tune(tuning.Bytes, messages_a_request=0)
    layout = lognormal(replica_layout(4, 600, 3, 1), 1)
    instance = weighed(layout, {**layout.sizes, "b1": 0})
    solution = solved(instance, objective=objective)
    assert not solution.parts and "left whole" in solution.warnings[0]
    assert solution.value < 1.35 * solution.lower_bound


@pytest.mark.parametrize("model", MODELS)
def test_every_slicing_gives_a_valid_plan(model, tune):
    tune(tuning.Slices, most_thresholds=2)
    tune(tuning.Slices, few_cells=5)
    instance = weighed(eic_sat.load(INSTANCES / "data-exchange.json"), [0, 90, 100, 110, 250, 7])
    template = eic_sat.Solution(model, (), objective="peak", sizes=instance.sizes)
    best = BestPlan(instance, template)
    ways = slices.slicings(best.weights)
    assert len(ways) == 4 + (model != "centralized")
    for slicing in ways:
        sliced = slices.Sliced(best.problem, best.weights, model, slicing)
        Runner(explore, jobs=1).run_inline(sliced.parts.states)
        best.plan = sliced.plan()
        best.score = best.plan.score(best.weights)
        assert eic_sat.verify(instance, Reporter(best).solution()).valid
        assert len(best.plan.code) < len(best.plan.blocks)


def test_no_part_takes_the_name_of_a_block():
    has = {"hub": ["A", "B", "A#1", "A#1#1", "A#2"], "u": ["B"], "w": ["A"], "x": ["A#1", "A#1#1"]}
    needs = {"u": ["A"], "w": ["B"], "y": ["A#1", "A#1#1"]}
    sizes = {"A": 6000, "B": 4000, "A#1": 5, "A#1#1": 7}
    solution = solved(Instance(has, needs, sizes=sizes, costs={"hub": 1.5}))
    assert sorted(solution.parts["A"]) == [2000, 4000]
    assert (solution.parts["A#1"], solution.parts["A#1#1"]) == ((5,), (7,))
    assert sorted(chain.from_iterable(m.blocks for m in solution.messages)) == sorted(
        solution.blocks
    )


def test_no_bytes_at_all():
    empty = solved(weighed(HUB, [0, 0]), objective="peak")
    assert (empty.value, empty.optimal, len(empty.decoding)) == (0, True, 2)
    for model in MODELS:
        assert solved(Instance([["a"]], [[]]), model, "peak").optimal


def test_a_size_is_assumed_only_when_there_is_none():
    solution = solved(clique(3))
    assert set(solution.sizes.values()) == {720_720} and "720,720 bytes" in solution.warnings[0]
    assert "ignored" in eic_sat.solve(weighed(HUB, [-1, 2.5])).warnings[0]
    assert eic_sat.solve(clique(3)).warnings == ()
    spare = Instance([["a", "b"], []], [[], ["a"]], sizes={"a": 3, "b": -1}, costs={"n2": -1})
    assert solved(spare).value == 3


@pytest.mark.parametrize(
    "instance, options, cause",
    [
        (weighed(HUB, [6000]), {}, "size of block 'B': none is given"),
        (weighed(HUB, [6000, -1]), {}, "size of block 'B': -1 is negative"),
        (weighed(HUB, [6000, 0.5]), {}, "size of block 'B': 0.5 is not a whole"),
        (weighed(HUB, [1, 1], {"u": 0}), {}, "cost of node 'u': 0 is not positive"),
        (HUB, {"split": 2}, "takes no split"),
        (HUB, {"method": "cover"}, "cover only counts messages"),
        (HUB, {"minimize": "time"}, "cannot minimize 'time'"),
        (Instance([[]], [["a"]]), {}, "no sending node holds"),
    ],
)
def test_bad_input_is_named(instance, options, cause):
    with pytest.raises(InstanceError, match=cause):
        eic_sat.solve(instance, **{"minimize": "bytes", **options})


def test_uncoded_is_the_plain_transfer():
    assert solved(HUB, method="uncoded").load == {"u": 4000, "w": 6000}


def test_resuming():
    instance = lognormal(replica_layout(6, 20, 3, 1), 1)
    fewest = eic_sat.solve(instance, jobs=1)
    padded = objective_of(instance, "bytes", fewest.messages, instance.sizes)
    assert solved(instance, resume=fewest, time_limit=0).value == padded
    cut = solved(HUB)
    assert solved(HUB, resume=cut.to_dict(), time_limit=0).messages == cut.messages
    for instance, options, cause in [
        (weighed(HUB, [6001, 4000]), {"minimize": "bytes"}, "has 6,001 bytes"),
        (Instance(HUB.has, HUB.needs), {"minimize": "bytes"}, "other sizes"),
        (HUB, {}, "cut to minimize bytes"),
        (HUB, {"minimize": "peak", "resume": eic_sat.solve(HUB, split=2)}, "split is 2"),
    ]:
        with pytest.raises(InstanceError, match=cause):
            eic_sat.solve(instance, **{"resume": cut, **options})


def test_ctrl_c_keeps_the_plan_and_certifies_its_bound(monkeypatch, tmp_path):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(search, "proofs", interrupt)
    with pytest.raises(eic_sat.Interrupted) as stop:
        eic_sat.solve(HUB, minimize="bytes", certificate=tmp_path / "proof.json")
    verdict = eic_sat.verify(HUB, stop.value.solution, tmp_path / "proof.json")
    assert (verdict.value, verdict.certified_lower_bound) == (8000, 6000)


def test_a_wrong_plan_never_leaves(monkeypatch):
    def shortened(*given):
        for plan in lanes.lane_plans(*given):
            yield BytePlan(plan.blocks, [plan.lengths[0] - 1, *plan.lengths[1:]], plan.code)

    monkeypatch.setattr(search, "lane_plans", shortened)
    with pytest.raises(InternalError, match="add up to"):
        eic_sat.solve(weighed(clique(3), [1000] * 3), minimize="bytes")


@pytest.mark.parametrize(
    "module, name, value, cause",
    [
        (tuning.Bytes, "grace", -1000, "no time to verify"),
        (limits, "MAX_BLOCKS", 3, "too many blocks"),
    ],
)
def test_a_plan_that_is_too_large_is_left_out_with_a_remark(
    monkeypatch, module, name, value, cause
):
    monkeypatch.setattr(module, name, value)
    solution = solved(weighed(clique(3), [1000] * 3))
    assert solution.value > 1500 and cause in solution.warnings[0]
