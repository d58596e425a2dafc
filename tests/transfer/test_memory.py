"""`encode` and `decode` on bytes give what the commands give on files."""

import pickle
from functools import reduce
from itertools import zip_longest
from operator import xor
from random import Random

import numpy as np
import pytest

import eic_sat
from eic_sat import DecodeError, Instance, InstanceError
from eic_sat.base import limits
from eic_sat.problem.messages import OnDemand
from eic_sat.transfer import xor as kernel
from exchanges import TRIANGLE, TRIANGLE_HALVES, TRIANGLE_TASKS, Exchange, planned
from samples import MODELS, general

DATA = {"A": b"aaaaa", "B": b"bbbbb", "C": b"ccccc"}


def own(data, blocks):
    return {block: data[block] for block in blocks}


def on_air(instance, solution, data):
    if solution.model == "centralized":
        return eic_sat.encode(solution, None, data)
    sent = (eic_sat.encode(solution, u, own(data, instance.has[u])) for u in instance.nodes)
    return {position: payload for payloads in sent for position, payload in payloads.items()}


def test_sums_are_padded_xors(monkeypatch):
    monkeypatch.setattr(kernel, "MOST_GATHERED", 64)
    rng = Random(0)
    data = {key: rng.randbytes(rng.choice([0, 1, 7, 8, 9, 30, 31, 200])) for key in range(30)}
    rows = [rng.choices(range(30), k=terms) for terms in range(40)]
    found = kernel.sums({key: memoryview(value) for key, value in data.items()}, rows)
    columns = (zip_longest(*(data[key] for key in row), fillvalue=0) for row in rows)
    assert list(found) == [bytes(reduce(xor, column) for column in row) for row in columns]


@pytest.mark.filterwarnings("ignore:a message adds up blocks of unequal length")
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("kind", ["equal", "unequal", "split", "unequal split", "bytes"])
def test_everyone_recovers_from_the_payloads_of_the_message_files(tmp_path, model, kind):
    for seed in range(8):
        instance, rng = general(seed), Random(seed)
        sizes = {
            b: 12 if kind in ("equal", "split") else rng.randrange(20) for b in instance.blocks
        }
        sized = Instance(instance.has, instance.needs, listeners=instance.listeners, sizes=sizes)
        options = {"minimize": "bytes"} if kind == "bytes" else {"split": 1 + ("split" in kind)}
        solution = eic_sat.solve(sized, model, time_limit=0.1, jobs=1, **options)
        files = Exchange(tmp_path / str(seed), instance, solution, list(sizes.values())).send_all()
        air = on_air(instance, solution, files.data)
        assert sorted(air) == list(range(solution.length))
        for position, payload in air.items():
            header = 114 + 40 * len(solution.messages[position].blocks)
            assert files.message(position).read_bytes()[header:] == payload
        for node, needs in instance.needs.items():
            given = sizes if "unequal" in kind else None
            held = own(files.data, instance.has[node])
            assert eic_sat.decode(solution, node, held, air, sizes=given) == own(files.data, needs)


def test_a_dense_plan_whose_decoding_is_worked_out_on_demand(monkeypatch):
    monkeypatch.setattr(limits, "MAX_DECODING_ENTRIES", 10)
    instance = eic_sat.generate("lossy-broadcast", nodes=5, blocks=150, p=0.3)
    solution = eic_sat.solve(instance, "centralized", method="random-linear")
    data = dict(zip(instance.blocks, np.random.default_rng(0).random((9, 150)).T, strict=True))
    air = on_air(instance, solution, data)
    assert isinstance(solution.decoding, OnDemand)
    for node, needs in instance.needs.items():
        found = eic_sat.decode(solution.to_dict(), node, own(data, instance.has[node]), air)
        assert found == {block: data[block].tobytes() for block in needs}


def test_the_error_carries_what_could_be_recovered():
    instance = Instance({"u": ["A"], "w": ["A", "B", "C"]}, {"u": ["B", "C"]})
    solution = planned(instance, [("w", ["A", "B"]), ("w", ["C"])])
    air = on_air(instance, solution, DATA)
    for held, heard, cause in [
        ("A", {1: air[1]}, "lacks the messages at 0"),
        ("", air, "lacks its own 'A'"),
        ("A", {0: air[0][:3], 1: air[1]}, "message 0 is cut short"),
    ]:
        with pytest.raises(DecodeError, match=cause) as raised:
            eic_sat.decode(solution, "u", own(DATA, held), heard)
        error = pickle.loads(pickle.dumps(raised.value))
        assert (error.recovered, error.missing) == (own(DATA, "C"), ["B"])


def test_a_spare_message_stands_in_and_a_plan_needs_no_decoding():
    solution = planned(TRIANGLE, [*TRIANGLE_TASKS, ("c", ["A", "B"])])
    air = on_air(TRIANGLE, solution, DATA)
    bare = {"model": solution.model, "messages": solution.to_dict()["messages"]}
    for lost in 1, 2:
        heard = {position: air[position] for position in air if position != lost}
        for plan in solution, bare:
            assert eic_sat.decode(plan, "a", own(DATA, "BC"), heard) == own(DATA, "A")


def test_sizes_are_asked_for_when_the_blocks_show_that_they_differ():
    data, solution = {**DATA, "B": b"bb"}, planned(TRIANGLE, TRIANGLE_TASKS)
    with pytest.warns(UserWarning, match="may come back padded"):
        air = on_air(TRIANGLE, solution, data)
    assert eic_sat.decode(solution, "a", own(data, "BC"), air) == own(data, "A")  # it came plain
    with pytest.raises(DecodeError, match="give their sizes"):
        eic_sat.decode(solution, "c", own(data, "AB"), air)
    with pytest.raises(DecodeError, match="does not fit the sizes"):
        eic_sat.decode(solution, "c", own(data, "AB"), air, sizes={"C": 4})
    assert eic_sat.decode(solution, "c", own(data, "AB"), air, sizes=5) == own(data, "C")


def test_parts_of_an_odd_size_need_no_sizes():
    solution = planned(TRIANGLE, TRIANGLE_HALVES, split=2)
    air = on_air(TRIANGLE, solution, DATA)
    for node, needs in TRIANGLE.needs.items():
        assert eic_sat.decode(solution, node, own(DATA, TRIANGLE.has[node]), air) == own(
            DATA, needs
        )


def test_bad_arguments():
    solution, central = eic_sat.solve(TRIANGLE), eic_sat.solve(TRIANGLE, "centralized")
    sized = Instance(TRIANGLE.has, TRIANGLE.needs, sizes=dict.fromkeys("ABC", 6))
    for call, cause in [
        (lambda: eic_sat.encode(solution, None, DATA), "the nodes send"),
        (lambda: eic_sat.encode(central, "a", DATA), "give None"),
        (lambda: eic_sat.encode(solution, "z", DATA), "no node 'z'"),
        (lambda: eic_sat.encode(central, None, own(DATA, "AB")), "'C' is missing"),
        (lambda: eic_sat.encode(central, None, {**DATA, "A": "text"}), "not bytes"),
        (lambda: eic_sat.encode(central, None, [b""]), "must be a mapping"),
        (lambda: eic_sat.encode(eic_sat.solve(sized, minimize="bytes"), "a", DATA), "made for 6"),
        (lambda: eic_sat.encode(eic_sat.solve(TRIANGLE, field=3), "a", DATA), "GF"),
        (lambda: eic_sat.decode(central, "a", DATA, {1: b""}), "no message at position 1"),
    ]:
        with pytest.raises(InstanceError, match=cause):
            call()
