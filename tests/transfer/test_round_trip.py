import dataclasses
import random
import tracemalloc
from collections import Counter

import pytest

from eic_sat import Instance
from eic_sat.check.decoding import Derived
from eic_sat.problem.messages import Message
from eic_sat.transfer import streams
from exchanges import TRIANGLE, TRIANGLE_HALVES, TRIANGLE_TASKS, Exchange, contents, planned


def random_plan(generator, model, split):
    """Random XORs, drawn until every request can be decoded."""
    blocks = [f"D{index}" for index in range(generator.randint(1, 5))]
    has = [[b for b in blocks if generator.random() < 0.5] for _ in range(4)]
    needs = [[b for b in blocks if b not in row and generator.random() < 0.7] for row in has]
    instance = Instance([*has, blocks], [*needs, []])
    parts, rows = instance.split(split), []
    while len([*iter(Derived(parts.has, parts.needs, rows, model == "task"))]) < len(
        parts.requests
    ):
        sender = generator.choice(parts.nodes)
        chosen = tuple(b for b in parts.has[sender] if generator.random() < 0.5)
        rows.append(Message(None if model == "centralized" else sender, chosen))
    return instance, planned(instance, rows, model, split)


@pytest.mark.parametrize("split", [1, 2, 5])
@pytest.mark.parametrize("model", ["centralized", "decentralized", "task"])
def test_random_codes_on_files_of_any_size(tmp_path, monkeypatch, model, split):
    monkeypatch.setattr(streams, "CHUNK", 16)
    for seed in range(4):
        generator = random.Random(f"{model} {split} {seed}")
        instance, solution = random_plan(generator, model, split)
        sizes = [generator.choice([0, 1, 3, 15, 16, 17, 32, 83]) for _ in instance.blocks]
        Exchange(tmp_path / str(seed), instance, solution, sizes).send_all().check_all_recover()


def test_the_report_compares_bytes_sent_with_plain(tmp_path):
    exchange = Exchange(tmp_path, TRIANGLE, planned(TRIANGLE, TRIANGLE_TASKS), [5, 700, 300])
    report = exchange.send("a")
    assert (report.payload_bytes, report.plain_bytes) == (700, 1000)
    assert report.sent_bytes == exchange.message(0).stat().st_size
    assert "894 bytes against 1,000 plain (89%), with 194 in headers" in report.text()


def test_halves_of_a_file_come_from_different_senders(tmp_path):
    solution = planned(TRIANGLE, TRIANGLE_HALVES, "task", split=2)
    exchange = Exchange(tmp_path, TRIANGLE, solution, [101, 101, 101])
    assert [exchange.send(node).payload_bytes for node in "abc"] == [51, 51, 50]
    exchange.check_all_recover()


def test_a_better_bound_or_another_order_is_the_same_plan(tmp_path):
    exchange = Exchange(tmp_path, TRIANGLE, planned(TRIANGLE, TRIANGLE_TASKS)).send_all()
    reordered = planned(TRIANGLE, [("a", ["C", "B"]), ("b", ["A"])], "task")
    exchange.solution = dataclasses.replace(reordered, lower_bound=2, method="exact")
    exchange.check_all_recover()


@pytest.mark.parametrize(("rows", "split"), [(TRIANGLE_TASKS, 1), (TRIANGLE_HALVES, 2)])
def test_without_a_decoding_a_node_gets_what_it_can_decode(tmp_path, rows, split):
    solution = dataclasses.replace(planned(TRIANGLE, rows, split=split), decoding=None)
    exchange = Exchange(tmp_path, TRIANGLE, solution).send_all()
    exchange.check_all_recover()
    assert "no decoding" in exchange.receive("a").warnings[0]


def test_running_twice_touches_nothing(tmp_path):
    exchange = Exchange(tmp_path, TRIANGLE, planned(TRIANGLE, TRIANGLE_TASKS))

    def run():
        exchange.send_all().check_all_recover()
        return {path: path.stat().st_ino for path in tmp_path.rglob("*")}

    assert run() == run()
    assert [file.written for file in exchange.receive("a").recovered] == [False]


def test_one_message_of_more_blocks_than_may_be_open(tmp_path):
    resource = pytest.importorskip("resource")
    blocks = list(range(400))
    instance = Instance([blocks, blocks[1:]], [[], [0]])
    solution = planned(instance, [("n1", instance.blocks)])
    exchange = Exchange(tmp_path, instance, solution, [400 - block for block in blocks])
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (200, limits[1]))
    try:
        exchange.send_all().check_all_recover()
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, limits)


def test_large_blocks_are_streamed(tmp_path):
    sizes = [1, 9 * streams.CHUNK + 1, 8 * streams.CHUNK]
    exchange = Exchange(tmp_path, TRIANGLE, planned(TRIANGLE, TRIANGLE_TASKS), sizes)
    tracemalloc.start()
    try:
        exchange.send_all().receive("b")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 4 * streams.CHUNK
    assert contents(exchange.out("b")) == exchange.wanted("b")


def test_many_small_blocks_are_each_read_once(tmp_path, monkeypatch):
    mine, theirs = [f"a{i}" for i in range(100)], [f"b{i}" for i in range(100)]
    instance = Instance([mine + theirs, mine], [[], theirs])
    rows = [("n1", pair) for pair in zip(mine, theirs, strict=True)]
    exchange = Exchange(tmp_path, instance, planned(instance, rows))
    reads, read = Counter(), streams._read
    monkeypatch.setattr(streams, "_read", lambda p, *rest: (reads.update([p]), read(p, *rest)))
    exchange.send_all().check_all_recover()
    assert (len(reads), set(reads.values())) == (400, {1})
