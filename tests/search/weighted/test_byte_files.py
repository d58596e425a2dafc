"""Solutions for bytes and peak in `verify`, `encode`, `decode`, `draw` and on the command line."""

import json
from dataclasses import replace

import pytest

import eic_sat
from eic_sat import Instance, InstanceError
from eic_sat.families import coded_shuffle, replica_layout
from eic_sat.formats import solution_text
from eic_sat.formats.solution_data import solution_from_dict
from eic_sat.pictures.drawing import draw
from eic_sat.transfer.decoder import decode
from exchanges import Exchange, contents
from running import FROZEN, INSTANCES, run
from samples import MODELS
from weighing import HUB, sized, weighed

CUT = {
    "format": "eic-sat-solution/2",
    "model": "decentralized",
    "objective": "bytes",
    "sizes": {"A": 6000, "B": 4000},
    "parts": {"A": [4000, 2000]},
    "messages": [{"sender": "hub", "blocks": ["A#1", "B"]}, {"sender": "w", "blocks": ["A#2"]}],
}


def test_the_value_is_worked_out_with_padding():
    assert eic_sat.verify(HUB, CUT).value == 8000
    assert eic_sat.verify(HUB, CUT | {"parts": {"A": [1000, 5000]}}).value == 11_000
    assert eic_sat.verify(HUB, CUT | {"objective": "peak"}).value == 6000
    assert eic_sat.verify(Instance(HUB.has, HUB.needs), CUT).value == 6000


@pytest.mark.parametrize(
    "change, cause",
    [
        ({"value": 7999}, "the messages give 8,000"),
        ({"load": {"hub": 4000, "w": 1999}}, "it sends 2000"),
        ({"load": {"hub": 4000, "w": 2000, "u": 1}}, "it sends 0"),
        ({"lower_bound": 8000.5}, "exceeds the value"),
        ({"lower_bound": "15999/2", "status": "optimal"}, "the status is optimal"),
        ({"parts": {"A": [4000, 1999]}}, "add up to 5,999"),
        ({"parts": {"A": [4000, 1999, 1]}}, "'A#3' cannot be decoded"),
        ({"parts": {"A": [4000, 2000], "C": [1]}}, "has no size"),
        ({"parts": {}}, "uses 'A#1', which is no part"),
        ({"sizes": {"A": 6000, "B": 3000}}, "'B' has 4,000 bytes"),
        ({"sizes": {"A": 6000}}, "no size for block 'B'"),
        ({"sizes": {"A": 6000, "B": 4000, "C": 1}}, "not in the instance"),
        ({"messages": [{"sender": "u", "blocks": ["A#1"]}]}, "does not hold"),
    ],
)
def test_a_false_statement_is_found(change, cause):
    assert cause in eic_sat.verify(HUB, CUT | change).problems[0]


def test_one_name_cannot_be_a_part_and_a_block():
    instance = Instance({**HUB.has, "x": ["A#1"]}, {**HUB.needs, "y": ["A#1"]})
    stated = CUT | {"sizes": {**CUT["sizes"], "A#1": 4000}}
    assert "names both" in eic_sat.verify(instance, stated).problems[0]


@pytest.mark.parametrize(
    "change, cause",
    [
        ({"sizes": {"A": -1}}, "negative"),
        ({"parts": {"A": [5999.5, 0.5]}}, "not a whole number"),
        ({"parts": {"A": []}}, "list of their bytes"),
        ({"sizes": [1]}, "expected an object"),
        ({"value": "much"}, "expected a number"),
        ({"objective": "time"}, "choose from"),
        ({"split": 2}, "not a split"),
    ],
)
def test_a_malformed_solution_is_refused(change, cause):
    with pytest.raises(InstanceError, match=cause):
        solution_from_dict(CUT | change)


def test_the_first_format_passes_over_the_new_keys():
    stated = json.loads((FROZEN / "solutions" / "task.json").read_text())
    assert not solution_from_dict(stated | {"objective": "bytes", "sizes": 3}).weighted


@pytest.mark.parametrize("model", MODELS)
def test_files_are_recovered_with_the_stated_loads(tmp_path, model):
    for seed in range(5):
        instance = sized(seed, (0, 1, 700, 1000, 2500))
        solution = eic_sat.solve(instance, model, minimize="peak", time_limit=0.3, jobs=1)
        stored = solution_from_dict(solution.to_dict())
        exchange = Exchange(tmp_path / str(seed), instance, stored, [*instance.sizes.values()])
        senders = [None] if model == "centralized" else instance.nodes
        sent = {node or "server": exchange.send(node).payload_bytes for node in senders}
        assert sent == dict.fromkeys(sent, 0) | solution.load
        exchange.check_all_recover()


@pytest.fixture
def exchange(tmp_path):
    return Exchange(tmp_path, HUB, eic_sat.solve(HUB, minimize="bytes"), [6000, 4000])


def test_a_file_of_another_size_is_named(exchange):
    exchange.send_all()
    for node, block in ("hub", "A"), ("u", "B"):
        (exchange.home(node) / block).write_bytes(b"short")
    before = contents(exchange.air)
    with pytest.raises(InstanceError, match="'A' has 5 bytes, but the plan was made for 6,000"):
        exchange.send("hub", force=True)
    report = exchange.receive("u")
    assert len(report.problems) == 1 and "the plan was made for 4,000" in report.problems[0]
    assert (contents(exchange.air), contents(exchange.out("u"))) == (before, {})


def test_messages_for_other_offsets_are_foreign(exchange):
    exchange.send_all()
    exchange.solution = replace(exchange.solution, parts={"A": (3000, 3000)})
    assert "made for another solution" in exchange.receive("u").problems[0]
    exchange.solution = replace(exchange.solution, parts={"A": (3000, 2000)})
    with pytest.raises(InstanceError, match="add up to 5,000"):
        exchange.send("hub")


def test_frozen_messages_still_decode(tmp_path):
    stored = FROZEN / "sizes"
    (tmp_path / "B").write_bytes(bytes(range(100, 140)))
    decode(eic_sat.load_solution(stored / "bytes.json"), "u", tmp_path, stored / "air", tmp_path)
    assert (tmp_path / "A").read_bytes() == bytes(range(61))


def test_every_view_shows_the_loads():
    pytest.importorskip("matplotlib")
    solution = solution_from_dict(CUT)
    for view, words in ("graph", "hub sends 4,000 bytes"), ("matrix", "2,000 bytes for 1 request"):
        texts = [text.get_text() for text in draw(HUB, solution, view).axes[0].texts]
        assert any(words in text for text in texts)
    wide = weighed(replica_layout(4, 90, 2, 0), range(10**12, 2 * 10**12))
    plain = eic_sat.solve(wide, minimize="peak", method="uncoded")
    (bars,) = [axes for axes in draw(wide, plain).axes if axes.get_xlabel() == "bytes"]
    assert [bar.get_width() for bar in bars.patches] == [plain.load[node] for node in wide.nodes]


def test_matrices_give_the_bytes_of_each_column():
    solution = eic_sat.solve(HUB, minimize="bytes")
    assert "# columns: A#1 A#2 B\n# bytes: 4000 2000 4000" in solution_text.as_matrices(solution)
    assert "Their bytes are 4000, 2000, 4000." in eic_sat.to_latex(HUB, solution)


def test_the_command_line_with_workers(tmp_path):
    layout = coded_shuffle(4, 2)  # two blocks of each kind, which here make 100 kB together
    source, table, plan, proof = (tmp_path / name for name in ("in.json", "s.csv", "o", "c"))
    source.write_text(json.dumps(layout.to_dict()))
    table.write_text(
        "".join(f"{b},{100 - n if n % 2 else n + 1} kB\n" for n, b in enumerate(layout.blocks))
    )
    given = "--sizes", table, "--certificate", proof
    result = run("solve", source, "--minimize", "bytes", "--jobs", 1, "-o", plan, *given)
    assert result.stdout.splitlines()[1:3] == [
        "Sends 600,000 bytes against 1,200,000 plain, which saves 600,000 (50.0%).",
        "The total is 600,000 bytes, optimal: proved by the counting bound.",
    ]
    checked = run("verify", source, plan, *given)
    assert (checked.returncode, checked.stderr) == (0, "")
    assert "on trust" in run("verify", source, plan).stderr
    assert run("solve", source, "--sizes", table, "-o", table).returncode == 2


def test_exact_ends_and_says_when_it_has_no_proof():
    result = run(
        "solve", INSTANCES / "pentagon.json", "--minimize", "bytes", "--exact", "--time-limit", 0
    )
    assert result.returncode == 3 and "above its bound" in result.stderr


def test_a_listener_hears_of_verified_plans():
    instance, heard = weighed(replica_layout(5, 40, 2, 0), range(1000, 99_000, 1000)), []

    def listen(solution):
        heard.append(solution)
        if solution.parts:
            raise KeyboardInterrupt

    with pytest.raises(eic_sat.Interrupted) as stop:
        eic_sat.solve(instance, minimize="peak", on_improve=listen, jobs=1, time_limit=100)
    assert all(eic_sat.verify(instance, solution).valid for solution in heard)
    assert stop.value.solution.value <= heard[-1].value < sum(instance.sizes.values()) / 5


def test_a_block_that_nobody_needs_may_have_a_size_in_the_solution_alone():
    instance = eic_sat.Instance([["a", "b"], []], [[], ["a"]], sizes={"a": 4})
    data = eic_sat.solve(instance, minimize="bytes").to_dict()
    assert eic_sat.verify(instance, data | {"sizes": {"a": 4, "b": 4}}).value == 4
