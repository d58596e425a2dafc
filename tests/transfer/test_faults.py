import dataclasses
import shutil

import pytest

from eic_sat import Instance, InstanceError
from eic_sat.problem.messages import Decoding, Message
from eic_sat.transfer import streams
from exchanges import TRIANGLE, TRIANGLE_HALVES, TRIANGLE_TASKS, Exchange, contents, flip, planned


@pytest.fixture
def exchange(tmp_path):
    return Exchange(tmp_path, TRIANGLE, planned(TRIANGLE, TRIANGLE_TASKS, "task")).send_all()


def assert_refused(exchange, node, *words):
    report = exchange.receive(node)
    assert contents(exchange.out(node)) == {}
    assert report.lost == list(exchange.instance.needs[node])
    assert any(all(word in problem for word in words) for problem in report.problems), report


def test_every_changed_byte_and_every_truncation_is_caught(exchange):
    path = exchange.message(0)
    original = path.read_bytes()
    for position in range(len(original)):
        flip(path, position)
        assert_refused(exchange, "b", path.name, "version" if position in (8, 9) else "damaged")
        path.write_bytes(original[:position])
        assert_refused(exchange, "b", path.name, "damaged")
        path.write_bytes(original)
    path.write_bytes(original + b"\0")
    assert_refused(exchange, "b", path.name, "damaged")


def test_messages_of_another_plan_or_position_are_foreign(exchange):
    shutil.copy(exchange.message(0), exchange.message(1))
    assert_refused(exchange, "a", "message-1.eic", "holds message 0")
    exchange.solution = planned(TRIANGLE, [("a", ["B", "C"]), ("c", ["A"])])
    assert_refused(exchange, "b", "message-0.eic", "another solution")


@pytest.mark.parametrize("change", [lambda p: flip(p, 7), lambda p: p.write_bytes(b"short")])
def test_a_local_block_that_differs_is_named(exchange, change):
    change(exchange.home("b") / "C")
    assert_refused(exchange, "b", "block 'C' differs", "message-0.eic")


def test_a_missing_local_block_is_named(exchange):
    (exchange.home("b") / "C").unlink()
    assert_refused(exchange, "b", "block 'C' is missing")


def test_damage_beyond_the_needed_bytes_is_reported_but_costs_nothing(tmp_path):
    exchange = Exchange(tmp_path, TRIANGLE, planned(TRIANGLE, TRIANGLE_TASKS), [5, 5, 99])
    flip(exchange.send_all().message(0), -1)
    assert "damaged" in exchange.receive("b").problems[0]
    assert contents(exchange.out("b")) == exchange.wanted("b")


def test_halves_from_two_runs_are_not_joined(tmp_path):
    instance = Instance([["A"], ["A"], []], [[], [], ["A"]])
    solution = planned(instance, [("n1", ["A#1"]), ("n2", ["A#2"])], split=2)
    old, new = (Exchange(tmp_path / str(s), instance, solution, seed=s).send_all() for s in (1, 2))
    shutil.copy(old.message(0), new.message(0))
    assert_refused(new, "n3", "message-0.eic", "different copies of block 'A'")


def test_a_stale_message_is_caught_by_one_that_is_not_needed(tmp_path):
    solution = planned(TRIANGLE, [*TRIANGLE_TASKS, ("c", ["A", "B"])])
    old, new = (Exchange(tmp_path / str(s), TRIANGLE, solution, seed=s).send_all() for s in (1, 2))
    shutil.copy(old.message(1), new.message(1))
    assert_refused(new, "a", "message-1.eic", "earlier run")


def test_losing_a_sender_of_a_task_based_plan_costs_only_its_requests(tmp_path):
    instance = Instance(
        has={"s": ["A", "B"], "t": ["C", "D"], "x": ["B", "D"], "y": ["A", "C"]},
        needs={"s": ["C"], "x": ["A", "C"], "y": ["B", "D"]},
    )
    solution = planned(instance, [("s", "AB"), ("t", "C"), ("t", "CD")], "task")
    for lost, requests in solution.partition.items():
        exchange = Exchange(tmp_path / lost, instance, solution)
        for sender in solution.partition.keys() - {lost}:
            exchange.send(sender)
        for node, needs in instance.needs.items():
            report = exchange.receive(node)
            kept = [block for block in needs if (node, block) not in requests]
            assert contents(exchange.out(node)) == {b: exchange.data[b] for b in kept}
            assert bool(report.problems) == (len(kept) < len(needs))
            assert all(f"from '{lost}' is missing" in problem for problem in report.problems)


@pytest.mark.parametrize("harm", [lambda p: p.unlink(), lambda p: flip(p, -1)])
def test_a_spare_message_replaces_a_bad_one(tmp_path, harm):
    solution = planned(TRIANGLE, [*TRIANGLE_TASKS, ("c", ["A", "B"])])
    exchange = Exchange(tmp_path, TRIANGLE, solution).send_all()
    harm(exchange.message(1))
    assert "message-1.eic" in exchange.receive("a").problems[0]
    assert contents(exchange.out("a")) == exchange.wanted("a")


@pytest.mark.parametrize(
    ("messages", "side"), [((0,), ()), ((9,), ("C",)), ((-2,), ("C",)), ((), ("B",))]
)
def test_a_wrong_decoding_is_reported_and_not_followed(exchange, messages, side):
    decoding = (Decoding("b", "B", messages, side),)
    exchange.solution = dataclasses.replace(exchange.solution, decoding=decoding)
    assert "the solution is wrong" in exchange.receive("b").problems[0]
    assert contents(exchange.out("b")) == exchange.wanted("b")


def test_a_file_is_not_written_without_all_its_parts(tmp_path):
    exchange = Exchange(tmp_path, TRIANGLE, planned(TRIANGLE, TRIANGLE_HALVES, split=2))
    exchange.send_all().message(2).unlink()
    assert_refused(exchange, "a", "message-2.eic", "missing")


@pytest.mark.parametrize(
    ("message", "split", "cause"),
    [
        (Message("a", ("B", "B")), 1, "twice"),
        (Message(None, ("B",)), 1, "no sender"),
        (Message("a", ("B",)), 2, "#1 to #2"),
        (Message("a", ("B#3",)), 2, "#1 to #2"),
    ],
)
def test_a_malformed_solution_is_refused(exchange, message, split, cause):
    exchange.solution = dataclasses.replace(exchange.solution, messages=(message,), split=split)
    with pytest.raises(InstanceError, match=cause):
        exchange.send("a")


def test_a_sender_writes_all_its_messages_or_none(tmp_path):
    exchange = Exchange(tmp_path, TRIANGLE, planned(TRIANGLE, [("a", "B"), ("a", "C"), ("b", "A")]))
    exchange.air.mkdir()
    exchange.message(1).write_bytes(b"mine")
    with pytest.raises(InstanceError, match="--force"):
        exchange.send("a")
    (exchange.home("a") / "C").unlink()
    with pytest.raises(InstanceError, match="block 'C' is missing"):
        exchange.send("a", force=True)
    assert contents(exchange.air) == {"message-1.eic": b"mine"}


def test_a_block_that_grows_while_it_is_encoded_is_refused(exchange, monkeypatch):
    def read_then_grow(path, *rest, read=streams._read):
        read(path, *rest)
        with open(path, "ab") as file:
            file.write(b"more")

    monkeypatch.setattr(streams, "_read", read_then_grow)
    with pytest.raises(InstanceError, match="changed while"):
        exchange.send("a", force=True)


def test_an_interrupt_leaves_no_draft(exchange, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    before = contents(exchange.air)
    monkeypatch.setattr(streams, "_read", interrupt)
    for action in (exchange.send, exchange.receive):
        with pytest.raises(KeyboardInterrupt):
            action("a", force=True)
    assert (contents(exchange.air), contents(exchange.out("a"))) == (before, {})
