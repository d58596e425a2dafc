"""Messages, bytes and rates go through one run, and all that it says is true."""

import json
import os
import re
import subprocess
import sys

import pytest

import eic_sat
from eic_sat import InstanceError, families
from eic_sat.runs import life_cycle
from eic_sat.search.methods import SUPPORT
from running import COMMAND, INSTANCES, run
from samples import MODELS
from weighing import weighed

RING = families.cycle(5)
RUNS = {
    "messages": eic_sat.solve,
    "bytes": lambda instance, **options: eic_sat.solve(instance, minimize="bytes", **options),
    "rate": eic_sat.rate,
}
every_run = pytest.mark.parametrize("start", RUNS.values(), ids=RUNS)


@every_run
def test_every_run_is_interrupted_and_certified_in_one_place(start, tmp_path, monkeypatch):
    def work(run, runner):
        raise KeyboardInterrupt

    monkeypatch.setattr(life_cycle, "_work", work)
    with pytest.raises(eic_sat.Interrupted) as stop:
        start(RING, certificate=tmp_path / "proof.json")
    verdict = eic_sat.verify(RING, stop.value.solution, tmp_path / "proof.json")
    assert verdict.valid and verdict.certified_lower_bound > 0


@every_run
@pytest.mark.parametrize(
    ("options", "cause"),
    [({"time_limit": -1}, "time limit"), ({"jobs": 0}, "jobs"), ({"model": "x"}, "model")],
)
def test_every_run_refuses_the_same_options(start, options, cause):
    with pytest.raises(InstanceError, match=cause):
        start(RING, **options)


def test_a_method_runs_in_the_models_that_the_table_gives_and_in_no_other():
    for method in SUPPORT.keys() - {"rate", "fractional-cover"}:
        for model in MODELS:
            if model in SUPPORT[method].models:
                assert eic_sat.verify(RING, eic_sat.solve(RING, model, method=method))
            else:
                with pytest.raises(InstanceError, match=model):
                    eic_sat.solve(RING, model, method=method)


def test_runs_that_count_messages_say_that_they_ignore_sizes():
    sized = weighed(families.clique(3), [1, 2, 3])
    remarks = {name: start(sized).warnings for name, start in RUNS.items()}
    assert remarks["rate"] == remarks["messages"] and not remarks["bytes"]
    assert "sizes and costs are ignored" in remarks["rate"][0]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
@pytest.mark.parametrize(
    ("command", "line"),
    [
        ("rate", rb"\d:\d\d rate from [\d/]+ to [\d/]+ "),
        ("solve", rb"0:0[1-9] length \d+, at least \d+"),
    ],
)
def test_progress_shows_the_time_and_both_ends(tmp_path, command, line):
    (path := tmp_path / "hard.json").write_text(json.dumps(families.paley(37).to_dict()))
    (ours, theirs), shown = os.openpty(), b""
    with (
        subprocess.Popen([*COMMAND, command, path, "--time-limit", "60"], stderr=theirs) as process,
        open(ours, "rb", 0) as terminal,
    ):
        os.close(theirs)
        try:
            while not re.search(line, shown) and process.poll() is None:
                shown += terminal.read(4096)
        finally:
            process.kill()
    assert re.search(line, shown)


CLASH = """
import sys, types, eic_sat, eic_sat.families
sys.modules["highspy"] = types.ModuleType("highspy")
sys.modules["ortools.linear_solver"] = None  # as after highspy 1.15, it cannot be imported here
ring = eic_sat.families.cycle(5)
found = eic_sat.rate(ring, "centralized")
three = eic_sat.Instance([[*"bc"], [*"ac"], [*"ab"]], ["a", "b", "c"], sizes=dict(a=2, b=2, c=2))
plan = eic_sat.solve(three, minimize="peak")
print(found.lower, found.upper, plan.value, found.warnings + plan.warnings)
"""


def test_a_library_that_clashes_with_or_tools_costs_no_result():
    done = subprocess.run([sys.executable, "-c", CLASH], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("5/2 5/2 1 ()\n", "")


def test_help_shows_defaults_and_describes_arguments():
    text = " ".join(run("solve", "--help").stdout.split())
    assert "[default: decentralized]" in text and "\\[" not in text
    assert re.search(r"Arguments: \W?instance\W? \w+ \w+", text, re.IGNORECASE)


def test_export_reports_a_certificate_and_the_options_that_it_ignores(tmp_path):
    source, proof = INSTANCES / "paley-13.json", tmp_path / "proof.json"
    eic_sat.solve(eic_sat.load(source), "centralized", exact=True, certificate=proof)
    (folder := tmp_path / "proofs").mkdir()
    done = run(
        "export", source, "--certificate", proof, "-o", folder, "--model", "task", "--split", 2
    )
    assert done.returncode == 0 and "with proofs" in done.stdout and any(folder.iterdir())
    assert re.findall(r"(--\w+) is ignored", done.stderr) == ["--model", "--split"]
