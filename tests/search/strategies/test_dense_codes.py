"""Codes whose decoding is too large to list, with the sizes lowered so that small ones are."""

import dataclasses
import json
import pickle
import random
from collections import Counter

import pytest

import eic_sat
from eic_sat import Instance
from eic_sat.base import limits
from eic_sat.check import binary, sums
from eic_sat.check.decoding import Derived
from eic_sat.check.dense import DensePiece
from eic_sat.check.solutions import verified
from eic_sat.formats.solution_data import solution_from_dict
from eic_sat.problem.code import SERVER, Row
from eic_sat.problem.labels import Labels
from eic_sat.problem.messages import Message, OnDemand
from eic_sat.transfer import streams
from exchanges import Exchange, contents, flip
from running import FROZEN, run
from samples import MODELS, general


@pytest.fixture
def dense(monkeypatch):
    monkeypatch.setattr(binary, "DENSE", binary.Density(1, 1, 0))
    monkeypatch.setattr(sums, "MANY_MESSAGES", 1)
    monkeypatch.setattr(sums, "WIDEST_MASK", 3)


def random_code(rng, nodes, blocks, length):
    has = [[b for b in range(blocks) if rng.random() < 0.5] for _ in range(nodes)]
    needs = [[b for b in range(blocks) if b not in row] for row in has]
    instance = Instance([*has, range(blocks)], [*needs, []])
    hub, share = instance.nodes[-1], rng.choice([0.05, 0.5])
    rows = ([b for b in instance.blocks if rng.random() < share] for _ in range(length))
    return instance, tuple(Message(hub, tuple(row)) for row in rows)


def repaired(seed=0):
    """A lossy broadcast, and a dense code whose decoding is on demand."""
    rng = random.Random(seed)
    while True:
        instance, messages = random_code(rng, 4, 24, 20)
        derived = Derived(instance.has, instance.needs, messages, False)
        solution = eic_sat.Solution("decentralized", messages, derived)
        if eic_sat.verify(instance, solution):
            return instance, solution


def test_both_eliminations_serve_the_same_requests(monkeypatch):
    rng, shares = random.Random(0), set()
    for _ in range(40):
        blocks = rng.choice([7, 16, 65, 130, 150])
        instance, messages = random_code(rng, 3, blocks, blocks // 2 + rng.randint(-2, 30))
        found = []
        for least in (1, 10**9):
            monkeypatch.setattr(binary, "DENSE", binary.Density(least, 1, 0))
            monkeypatch.setattr(sums, "MANY_MESSAGES", least)
            numbered = instance.numbered
            code = Labels(numbered).code(messages)
            unserved = binary.BinaryDecoder(numbered.held, numbered.needed, code, False).unserved
            nodes = enumerate(instance.nodes)
            lost = {(node, instance.blocks[block]) for u, node in nodes for block in unserved(u)}
            entries = tuple(Derived(instance.has, instance.needs, messages, False))
            assert {entry[:2] for entry in entries} == set(instance.requests) - lost
            stated = eic_sat.Solution("decentralized", messages, entries)
            assert len(eic_sat.verify(instance, stated).problems) == len(lost)
            found.append(lost)
        assert found[0] == found[1]
        shares.add(-(-2 * len(lost) // (len(instance.requests) + 1)))
    assert shares == {0, 1, 2}


def test_a_wrong_entry_is_caught_on_bit_masks(dense):
    instance, solution = repaired()
    first, *rest = solution.decoding
    wrong = dataclasses.replace(solution, decoding=(first._replace(messages=(0, 1, 2)), *rest))
    assert "is not the needed block" in eic_sat.verify(instance, wrong).problems[0]


@pytest.mark.parametrize("model", MODELS)
def test_a_solution_without_its_lists_still_answers(monkeypatch, model):
    instance = general(4)
    listed = eic_sat.solve(instance, model, jobs=1)
    entries = sum(len(entry.messages) + len(entry.side) for entry in listed.decoding)
    monkeypatch.setattr(limits, "MAX_DECODING_ENTRIES", entries)
    assert eic_sat.solve(instance, model, jobs=1).to_dict()["format"] == "eic-sat-solution/1"
    monkeypatch.setattr(limits, "MAX_DECODING_ENTRIES", entries - 1)
    solution = eic_sat.solve(instance, model, jobs=1)
    data = json.loads(json.dumps(solution.to_dict()))
    assert data["format"] == "eic-sat-solution/2" and "decoding" not in data
    assert eic_sat.verify(instance, data).valid
    for copy in (solution, solution_from_dict(data), pickle.loads(pickle.dumps(solution))):
        assert isinstance(copy.decoding, OnDemand) and isinstance(hash(copy), int)
        assert tuple(copy.decoding) == listed.decoding == copy.decoding[:]
        assert copy.decoding[-1] == listed.decoding[-1]
        assert copy.to_dict() == data
    assert (solution.alpha(*instance.requests[-1]) == listed.alpha(*instance.requests[-1])).all()
    assert (solution.fitting_matrix() == listed.fitting_matrix()).all()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda node: node["needs"].pop(), "differ on what node 'n1' needs"),
        (lambda node: node["has"].append("stranger"), "which it has not"),
        (lambda node: node["has"].clear(), "cannot be decoded"),
    ],
)
def test_what_a_solution_says_of_its_receivers_is_checked(dense, change, cause):
    instance, solution = repaired()
    data = solution.to_dict()
    change(data["receivers"]["n1"])
    assert cause in eic_sat.verify(instance, data).problems[0]


def test_a_receiver_cannot_have_what_it_needs():
    instance = Instance([["a", "b"], []], [[], ["a"]])
    data = {
        "format": "eic-sat-solution/2",
        "model": "task",
        "messages": [{"sender": "n1", "blocks": ["a", "b"]}],
    }
    assert not eic_sat.verify(instance, data | {"receivers": {"n2": {"has": ["a"], "needs": []}}})
    with pytest.raises(eic_sat.InstanceError, match="both has and needs"):
        solution_from_dict(data | {"receivers": {"n2": {"has": ["a"], "needs": ["a"]}}})


@pytest.mark.parametrize("short", [0, 100])
def test_a_dense_plan_is_carried_out_in_one_pass(dense, tmp_path, monkeypatch, short):
    monkeypatch.setattr(streams, "CHUNK", 16)
    monkeypatch.setattr(streams, "SHORT_CHUNK", short)
    instance, solution = repaired()
    exchange = Exchange(tmp_path, instance, solution_from_dict(solution.to_dict()), range(0, 72, 3))
    reads, read = Counter(), streams._read

    def counted(path, offset, buffer):
        reads[path] += len(buffer)
        read(path, offset, buffer)

    monkeypatch.setattr(streams, "_read", counted)
    exchange.send_all()
    assert exchange.receive("n1").problems == []
    assert contents(exchange.out("n1")) == exchange.wanted("n1")
    assert reads and all(count <= (tmp_path / path).stat().st_size for path, count in reads.items())
    monkeypatch.setattr(streams, "BATCH", 3)
    exchange.send_all().check_all_recover()


@pytest.mark.parametrize("harm", [lambda path: path.unlink(), lambda path: flip(path, -1)])
def test_spare_dense_messages_replace_a_bad_one(dense, tmp_path, harm):
    instance, solution = repaired()
    exchange = Exchange(tmp_path, instance, solution).send_all()
    harm(exchange.message(0))
    assert "message-0.eic" in exchange.receive("n1").problems[0]
    assert contents(exchange.out("n1")) == exchange.wanted("n1")


def test_the_frozen_sample_still_verifies():
    instance, stored = FROZEN / "dense" / "instance.json", FROZEN / "dense" / "solution.json"
    assert "Valid" in run("verify", instance, stored).stdout
    entries = eic_sat.load_solution(stored).decoding
    assert [entry[:2] for entry in entries] == list(eic_sat.load(instance).requests)


def test_a_piece_serves_what_some_sum_of_its_messages_isolates():
    rng, names = random.Random(1), range(11)
    for _ in range(300):
        share = rng.choice([0.15, 0.3, 0.6])
        rows = [{b for b in names if rng.random() < share} for _ in range(rng.randint(1, 8))]
        rows[0].add(0)
        held, sums = {b for b in names if rng.random() < 0.4}, [set()]
        for row in rows:
            sums += [total ^ (row - held) for total in sums]
        piece = DensePiece([Row(SERVER, tuple(row)) for row in rows], range(len(rows)))
        assert piece.served(held) == set().union(*(total for total in sums if len(total) == 1))


def test_a_decoding_is_listed_up_to_the_limit_unless_it_starts_far_above(monkeypatch):
    def kept(instance, messages, limit):
        monkeypatch.setattr(limits, "MAX_DECODING_ENTRIES", limit)
        code = Labels(instance.numbered).code(messages)
        return verified(instance, eic_sat.Solution("centralized", ()), code, False).decoding

    singles = tuple(Message(None, (str(block),)) for block in range(100))
    plain = Instance([[]], [range(100)])
    assert len(kept(plain, singles, 100)) == 100 and isinstance(kept(plain, singles, 100), tuple)
    assert isinstance(kept(plain, singles, 99), OnDemand)
    lopsided = Instance([range(100), []], [[100], range(100)])
    wide = Message(None, lopsided.blocks)
    assert isinstance(kept(lopsided, (wide, *singles), 300), OnDemand)  # 201 would have fitted
