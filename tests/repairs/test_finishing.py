"""Whole transfers on files, in which senders die and messages are lost."""

import json
import shutil
from random import Random

import pytest

import eic_sat
from eic_sat import Instance
from eic_sat.base.positions import as_ranges, ranges_in
from eic_sat.transfer.decoder import decode
from exchanges import TRIANGLE, TRIANGLE_TASKS, Exchange, contents, planned
from mishaps import lacks_after, mishap
from running import FROZEN, run
from samples import MODELS, general


def receive(files, node, lacks):
    """Decode into the node's own folder, from only the messages that reached it."""
    inbox = files.root / "inbox"
    shutil.rmtree(inbox, ignore_errors=True)
    shutil.copytree(files.air, inbox)
    for position in lacks:
        (inbox / f"message-{position}.eic").unlink(missing_ok=True)
    return decode(files.solution, node, files.home(node), inbox, files.home(node))


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    "options", [{}, {"split": 2}, {"minimize": "bytes"}, {"minimize": "peak"}], ids=str
)
def test_every_live_node_ends_with_the_right_files(tmp_path, model, options):
    for seed in range(10):
        plain, rng = general(seed), Random(seed)
        sizes = {block: rng.randrange(30) for block in plain.blocks}
        instance = Instance(plain.has, plain.needs, listeners=plain.listeners, sizes=sizes)
        plan, lacks = eic_sat.solve(instance, model, time_limit=0.1, jobs=1, **options), None
        files = Exchange(tmp_path / str(seed), plain, plan, list(sizes.values())).send_all()
        for turn in range(1 + seed % 2):
            wrong = mishap(instance, plan, (seed, turn))
            lacks = lacks_after(instance, plan, **wrong, before=lacks)
            before, plan = plan, eic_sat.repair(instance, plan, **wrong, time_limit=0.2, jobs=1)
            files.solution, sent = eic_sat.load_solution(saved(files, plan)), contents(files.air)
            for node in plan.repairs[-1].relays:
                receive(files, node, lacks[node])
            written = [files.send(node).files for node in ([None] if model == MODELS[0] else lacks)]
            assert sum(map(len, written)) == plan.length - before.length
            assert sent.items() <= contents(files.air).items()
        for node in lacks:
            report, gone = receive(files, node, lacks[node]), {b for u, b in plan.gone if u == node}
            mine = contents(files.home(node))
            assert (
                mine.keys() >= set(instance.needs[node]) - gone
                and mine.items() <= files.data.items()
            )
            assert set(report.lost) <= gone and bool(report.problems) == bool(report.lost)


def saved(files, plan):
    files.solution = plan
    return files.plan_file()


def test_a_repair_in_memory():
    data, plan = {"A": b"a", "B": b"b", "C": b"c"}, planned(TRIANGLE, TRIANGLE_TASKS)
    repaired = eic_sat.repair(TRIANGLE, plan, lost={"b": [0]})
    air = {1: b"a"}
    for node, held in TRIANGLE.has.items():
        air |= eic_sat.encode(repaired, node, {block: data[block] for block in held})
    assert sorted(air) == [1, 2] and eic_sat.decode(repaired, "b", {"A": b"a", "C": b"c"}, air) == {
        "B": b"b"
    }


def test_a_node_passes_on_a_block_that_it_does_not_need(tmp_path):
    instance = Instance({"hub": ["A", "B"], "x": []}, {"y": ["A", "B"]})
    plan = planned(instance, [("hub", "A"), ("hub", "B")])
    files = Exchange(tmp_path, instance, plan).send_all()
    files.solution = eic_sat.repair(instance, plan, failed="hub", lost={"y": [0], None: [1]})
    blocks = eic_sat.decode(files.solution, "x", {}, {0: b"a"})
    assert eic_sat.encode(files.solution, "x", blocks) == {2: b"a"}
    with pytest.raises(eic_sat.InstanceError, match="run decode into that folder first"):
        files.send("x")
    assert receive(files, "x", [1]).problems == [] and files.send("x").files
    assert "gone for good" in receive(files, "y", [0, 1]).problems[0]
    (files.home("y") / "B").write_bytes(files.data["B"])
    assert receive(files, "y", [0, 1]).problems == [] and contents(files.home("y")) == files.data


def test_the_option_that_decode_prints_repairs_the_transfer(tmp_path):
    files = Exchange(tmp_path, TRIANGLE, planned(TRIANGLE, TRIANGLE_TASKS)).send_all()
    (source := tmp_path / "instance.json").write_text(json.dumps(TRIANGLE.to_dict()))
    files.message(0).unlink()
    assert files.receive("b").text().endswith("run repair with: --lost b=0")
    done = run("repair", source, files.plan_file(), "--lost", "b=0", "-o", tmp_path / "new.json")
    assert done.returncode == 0 and "1 new message after the plan's 2: the fewest" in done.stdout
    assert run("verify", source, tmp_path / "new.json").returncode == 0
    files.solution = eic_sat.load_solution(tmp_path / "new.json")
    assert files.send_all().receive("b").problems == [] and contents(
        files.out("b")
    ) == files.wanted("b")
    assert eic_sat.draw(TRIANGLE, files.solution).axes


def test_the_command_names_what_is_gone_and_refuses_bad_lists(tmp_path):
    (source := tmp_path / "instance.json").write_text(json.dumps(TRIANGLE.to_dict()))
    plan = Exchange(tmp_path, TRIANGLE, planned(TRIANGLE, TRIANGLE_TASKS)).plan_file()
    done = run(
        "repair", source, plan, "--failed", "b", "--failed", "c", "-o", tmp_path / "new.json"
    )
    gone, advice = done.stderr.splitlines()
    assert gone == "eic-sat: block 'A' is gone for good; it was needed by 'a'"
    assert done.returncode == 1 and "name the sender with --left" in advice
    assert eic_sat.load_solution(tmp_path / "new.json").gone == (("a", "A"),)
    for lost, cause in (
        ("0..999999999999", "position 2"),
        ("z=0", "no node 'z'"),
        ("a=", "not a position"),
        ("1..0", "must rise"),
    ):
        done = run("repair", source, plan, "--lost", lost)
        assert (done.returncode, done.stderr.count("\n")) == (2, 1) and cause in done.stderr


def test_lists_of_positions():
    assert as_ranges([12, 3, 7, 8, 9, 11]) == "3,7..9,11..12"
    assert ranges_in("3, 7..9") == [range(3, 4), range(7, 10)]


def test_the_frozen_repair_verifies_and_decodes(tmp_path):
    folder = FROZEN / "repair"
    plan = eic_sat.load_solution(folder / "solution.json")
    assert plan.to_dict() == json.loads((folder / "solution.json").read_text())
    assert eic_sat.verify(folder / "instance.json", plan) and len(plan.repairs) == 2
    (tmp_path / "A").write_bytes(b"first")
    (tmp_path / "C").write_bytes(b"third")
    assert decode(plan, "b", tmp_path, folder, tmp_path).problems == []
    assert (tmp_path / "B").read_bytes() == b"second"
