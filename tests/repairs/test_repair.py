"""`repair` against brute force, and against the simple ways to finish a transfer."""

import dataclasses
import json
from random import Random

import pytest

import eic_sat
from eic_sat import Instance, InstanceError, Message, core
from eic_sat.algebra.gf2 import Span
from eic_sat.base import limits
from eic_sat.problem.messages import OnDemand
from eic_sat.search import tuning
from eic_sat.search.repairs import search
from exchanges import TRIANGLE, TRIANGLE_TASKS, planned
from mishaps import lacks_after, mishap
from repair_oracle import RepairOracle
from samples import MODELS, general, needs_core

C, D, T = MODELS


def checked(instance, plan, lacks, repaired):
    """The oracle, once it has confirmed the repair."""
    oracle = RepairOracle(instance, plan.model, plan.messages, lacks)
    new, bound = oracle.rows(repaired.new_messages), repaired.repairs[-1].lower_bound
    assert repaired.messages[: plan.length] == plan.messages and repaired.model == plan.model
    assert set(repaired.gone) == oracle.gone()
    assert all(oracle.serves(new, *request) for request in set(oracle.requests) - oracle.gone())
    assert not any(lacks[entry.node] & set(entry.messages) for entry in repaired.decoding)
    assert bound <= len(new) and not (bound and oracle.is_possible(bound - 1))
    assert eic_sat.verify(instance, json.loads(json.dumps(repaired.to_dict())))
    return oracle


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("without", ["nothing", "the core", "room"])
def test_small_repairs_twice_over(model, without, monkeypatch, tune):
    plans = [eic_sat.solve(general(seed), model, exact=True) for seed in range(60)]
    if without == "the core":
        monkeypatch.setattr(core, "AVAILABLE", False)
    elif without == "room":
        tune(tuning.Dense, most_bytes=-1)
    proved = relayed = 0
    for seed, plan in enumerate(plans):
        instance, lacks = general(seed), None
        for turn in range(2):
            wrong = mishap(instance, plan, (seed, turn))
            lacks = lacks_after(instance, plan, **wrong, before=lacks)
            repaired = eic_sat.repair(instance, plan, **wrong, jobs=1)
            oracle = checked(instance, plan, lacks, repaired)
            needs = {u: [b for w, b in oracle.waiting if w == u] for u in lacks}
            silent = set(instance.listeners).intersection(lacks)
            afresh = Instance({u: instance.has[u] for u in lacks}, needs, listeners=silent)
            if model == C or {b for _, b in oracle.waiting} <= {
                b for u in afresh.senders for b in afresh.has[u]
            }:
                assert len(repaired.new_messages) <= eic_sat.solve(afresh, model, exact=True).length
            if not wrong["failed"] and not turn:
                assert len(repaired.new_messages) <= len(set().union(*lacks.values()))
            proved, relayed = proved + repaired.optimal, relayed + bool(repaired.repairs[-1].relays)
            plan = repaired
    assert proved > 60 and bool(relayed) == (model != C)


@needs_core
@pytest.mark.parametrize("model", [C, D])
@pytest.mark.parametrize("listed", [True, False])
def test_a_lossy_broadcast_takes_little_more_than_the_largest_missing_rank(
    model, listed, monkeypatch
):
    monkeypatch.setattr(limits, "MAX_DECODING_ENTRIES", 10**7 if listed else 100)
    instance = eic_sat.generate("lossy-broadcast", nodes=30, blocks=200, p=0.3)
    plan = eic_sat.solve(instance, model, method="random-linear")
    wrong = mishap(instance, plan, 1, 0.15) | {"failed": []}
    oracle = RepairOracle(instance, model, plan.messages, lacks_after(instance, plan, **wrong))
    rank, repaired = (
        max(map(oracle.missing_rank, instance.nodes)),
        eic_sat.repair(instance, plan, **wrong),
    )
    assert (
        10
        < rank
        == repaired.repairs[-1].lower_bound
        <= len(repaired.new_messages)
        <= 1.1 * rank + 2
    )
    assert isinstance(repaired.decoding, OnDemand) != listed
    after = RepairOracle(instance, model, repaired.messages, oracle.lacks)
    assert not any(map(after.missing_rank, instance.nodes))
    data = repaired.to_dict()
    assert eic_sat.verify(instance, data)
    data["repairs"][0]["lost"] = list(range(plan.length))
    assert not eic_sat.verify(instance, data)


@needs_core
def test_the_kernel_starts_from_what_each_receiver_has_heard():
    rng = Random(0)
    for _ in range(60):
        items, earlier = (
            [rng.getrandbits(width) for _ in range(6)] for width in (7, rng.choice([8, 90]))
        )
        lacked, heard = (
            [rng.getrandbits(width) for _ in range(4)] for width in (rng.choice([8, 90]), 6)
        )
        kernel = core.native.Exchange(items, lacked, [127], 0, 0)
        kernel.start_from(earlier, heard)
        while kernel.run(1000):
            pass
        for lack, own in zip(lacked, heard, strict=True):
            got = [v for place, v in enumerate(earlier) if own >> place & 1]
            known = Span(v & lack for v in got + [row for _, row in kernel.messages()])
            assert all(item & lack in known for item in items)


def test_a_block_that_nobody_holds_is_passed_on_uncovered_or_named():
    has = {"dead": "ABC", "first": "", "second": "", "other": "B"}
    needs = {"first": "AC", "second": "A"}
    instance = Instance(
        *({node: list(blocks) for node, blocks in side.items()} for side in (has, needs))
    )
    plan = planned(instance, [("dead", "C"), ("dead", "AB"), ("other", "B")])
    uncovered = eic_sat.repair(instance, plan, failed="dead", lost={None: [0, 2], "other": [1]})
    assert uncovered.new_messages == (("other", ("B",)),) and uncovered.gone == (("first", "C"),)
    assert uncovered.warnings == ("block 'C' is gone for good; it was needed by 'first'",)
    lost = {None: [0], "second": [1], "other": [1]}
    assert eic_sat.repair(instance, plan, failed="dead", lost=lost).repairs[0].relays == {
        "first": ("A",)
    }
    lost = {None: [0], "first": [1], "second": [1]}
    assert eic_sat.repair(instance, plan, failed="dead", lost=lost).repairs[0].relays == {
        "other": ("A",)
    }


def test_the_verifier_refuses_each_false_repair():
    plan = planned(TRIANGLE, TRIANGLE_TASKS, T)
    good = eic_sat.repair(TRIANGLE, plan, failed=["b"])
    assert good.new_messages == (("c", ("A",)),)

    def problem(messages=good.messages, decoding=None, **changes):
        record = dataclasses.replace(good.repairs[0], **changes)
        changed = dataclasses.replace(good, messages=messages, decoding=decoding, repairs=(record,))
        return "".join(eic_sat.verify(TRIANGLE, changed).problems)

    assert problem() == ""
    assert "messages that it has" in problem(missed={"c": (0,)})
    assert "uses message 0, which it lacks" in problem(decoding=good.decoding, missed={"c": (0,)})
    assert "has failed" in problem((*plan.messages, Message("b", ("A",))))
    assert "does not hold" in problem((*plan.messages, Message("a", ("A",))))
    assert "cannot recover" in problem((*plan.messages, Message("a", ("A",))), relays={"a": ("A",)})
    assert "can still be sent" in problem(gone=(("a", "A"),))
    assert "no such request" in problem(gone=(("a", "B"),))
    assert "not a node" in problem(failed=("b", "z"))
    assert "exceeds their number" in problem(lower_bound=2)


def test_bad_arguments():
    plan = planned(TRIANGLE, TRIANGLE_TASKS)
    for options, cause in [
        ({"failed": ["z"]}, "no node 'z'"),
        ({"lost": {"z": [0]}}, "no node 'z'"),
        ({"lost": [2]}, "no message at position 2; they run from 0 to 1"),
        ({"lost": {"a": [-1]}}, "position -1"),
        ({"lost": "0"}, "position '0'"),
        ({"time_limit": -1}, "time limit"),
    ]:
        with pytest.raises(InstanceError, match=cause):
            eic_sat.repair(TRIANGLE, plan, **options)
    with pytest.raises(InstanceError, match="not for this instance"):
        eic_sat.repair(general(0), plan)
    with pytest.raises(InstanceError, match="GF"):
        eic_sat.repair(TRIANGLE, eic_sat.solve(TRIANGLE, field=3))
    data = eic_sat.repair(TRIANGLE, plan, lost=[0]).to_dict()
    for change in {"start": 9}, {"lost": [2]}, {"missed": {"a": [2]}}:
        with pytest.raises(InstanceError, match="past the messages"):
            eic_sat.verify(TRIANGLE, data | {"repairs": [data["repairs"][0] | change]})


def test_no_time_and_ctrl_c_still_give_a_verified_repair(monkeypatch):
    def interrupt(_, runner):
        raise KeyboardInterrupt

    plan = planned(TRIANGLE, TRIANGLE_TASKS)
    assert len(eic_sat.repair(TRIANGLE, plan, lost=[0], time_limit=0).new_messages) == 1
    monkeypatch.setattr(search.Search, "run", interrupt)
    with pytest.raises(eic_sat.Interrupted) as stop:
        eic_sat.repair(TRIANGLE, plan, lost=[0])
    assert eic_sat.verify(TRIANGLE, stop.value.solution)


@pytest.mark.parametrize("model", ["decentralized", "task"])
def test_a_message_of_a_node_that_left_is_passed_on(model):
    instance = eic_sat.Instance({"hub": ["x"]}, {"near": ["x"], "far": ["x"]})
    plan = eic_sat.solve(instance, model)
    repaired = eic_sat.repair(instance, plan, left=["hub"], lost={"far": [0]})
    assert repaired.new_messages == (("near", ("x",)),) and not repaired.gone
    assert eic_sat.verify(instance, repaired).valid
    written_off = eic_sat.repair(instance, plan, failed=["hub"], lost={"far": [0]})
    assert written_off.gone and "--left" in written_off.warnings[-1]
    with pytest.raises(eic_sat.InstanceError, match="both to have failed and to have left"):
        eic_sat.repair(instance, plan, failed=["hub"], left=["hub"])


def test_a_report_that_denies_a_relay_does_not_write_off_what_was_relayed():
    has = {"hub": ["a"], "w": ["c"], "u": []}
    instance = Instance(has, {"w": ["a"], "u": ["a", "c"]})
    plan = planned(instance, [("hub", ["a"]), ("w", ["c"])], T)
    first = eic_sat.repair(instance, plan, left=["hub"], lost={"u": [0]})
    assert first.new_messages == (Message("w", ("a",)),)
    mixed = dataclasses.replace(
        first, messages=(*plan.messages, Message("w", ("a", "c"))), decoding=None
    )
    second = eic_sat.repair(instance, mixed, lost={"w": [0, 2], "u": [1]})
    assert second.gone == (("w", "a"),) and eic_sat.verify(instance, second)
    assert second.new_messages == (Message("w", ("c",)),)
