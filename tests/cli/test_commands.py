import io
import json
import os
import subprocess
import sys

import numpy as np
import pytest

import eic_sat
from eic_sat import families
from running import COMMAND, INSTANCES, SEPARATION, run

ODD = {
    "nodes": {
        "a\x1b[2J\n$_{": {"has": ["é%"], "needs": ["\\x"]},
        "b": {"has": ["\\x"], "needs": ["é%"]},
    }
}


def test_solve_then_verify(tmp_path):
    result = tmp_path / "solution.json"
    solved = run(
        "solve", "-", "--exact", "--format", "json", "-o", result, stdin=SEPARATION.read_text()
    )
    data = json.loads(solved.stdout)
    assert (solved.returncode, solved.stderr, data) == (0, "", json.loads(result.read_text()))
    assert (data["status"], data["length"], data["model"]) == ("optimal", 4, "decentralized")
    assert "bound of 4 is unverified" in run("verify", SEPARATION, result).stdout
    result.write_text(json.dumps({"model": "task", "messages": data["messages"]}))
    checked = run("verify", SEPARATION, result, "--format", "json")
    verdict = json.loads(checked.stdout)
    assert (checked.returncode, verdict["valid"], verdict["certified_lower_bound"]) == (
        1,
        False,
        None,
    )


def test_cover_reports_its_cover_and_partition():
    data = json.loads(run("cover", INSTANCES / "storage-rebalance.json", "--format", "json").stdout)
    assert (data["model"], data["cover"]["size"], data["cover"]["optimal"]) == ("task", 10, True)
    assert sum(map(len, data["partition"].values())) == 18


def test_text_prints_on_an_ascii_terminal_and_labels_stay_text():
    plain = run("solve", SEPARATION, env={"PYTHONIOENCODING": "ascii"})
    assert plain.returncode == 0 and "y sends D2 + D3" in plain.stdout
    for command in ("solve", "show", "cover"):
        shown = run(command, "-", stdin=json.dumps(ODD), env={"PYTHONIOENCODING": "ascii"})
        assert "a\\x1b[2J\\n$_{" in shown.stdout and "\x1b" not in shown.stdout
    latex = run("solve", "-", "--format", "latex", stdin=json.dumps(ODD)).stdout
    assert r"n\$\_\{" in latex and r"\'{e}\%" in latex and r"\textbackslash{}x" in latex


def test_matrices_load_into_numpy():
    printed = run("solve", SEPARATION, "--format", "matrices").stdout
    expected = eic_sat.solve(eic_sat.load(SEPARATION)).beta()
    assert np.loadtxt(io.StringIO(printed)).tolist() == expected.tolist()


def test_a_long_plan_is_summarized():
    printed = run("solve", "-", stdin=json.dumps(families.coded_shuffle(6, 3).to_dict())).stdout
    assert "Length 60, optimal" in printed and "170 more" in printed


def test_show_converts_to_the_nodes_spelling():
    shown = run(
        "show", "-", "--format", "json", stdin='{"B": [[0, 1], [1, 0]], "R": [[1, 0], [0, 1]]}'
    )
    assert json.loads(shown.stdout)["nodes"]["n1"] == {"has": ["x2"], "needs": ["x1"]}


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ('{"has": [[1]], "needs": [[2]]', [], "bad.json: line 1"),
        ('{"has": [[1]], "needs": [[2]]}', [], "bad.json: node 'n1' needs block '2'"),
        ('{"has": [[1], []], "needs": [[], [1]]}', ["--method", "ldg"], "does not apply"),
        ('{"has": [[1], []], "needs": [[], [1]]}', ["--time-limit", "-1"], "time limit"),
        ('{"has": [[1], []], "needs": [[], [1]]}', ["--certificate", "bad.json"], "two different"),
        ('{"has": [[1], []], "needs": [[], [1]]}', ["--certificate", "no/c"], "cannot write"),
        ('{"has": [[1], []], "needs": [[], [1]]}', ["--resume", "bad.json"], 'no "model"'),
    ],
)
def test_bad_input_is_one_message_and_touches_nothing(text, options, cause, tmp_path):
    (tmp_path / "bad.json").write_text(text)
    (tmp_path / "out.json").write_text("precious")
    done = run("solve", "bad.json", "-o", "out.json", *options, cwd=tmp_path)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert cause in done.stderr
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {
        "bad.json": text,
        "out.json": "precious",
    }


def test_an_easy_instance_starts_no_worker_and_loads_no_cp_sat():
    script = (
        "import sys, eic_sat; instance = eic_sat.load(sys.argv[1]); eic_sat.solve(instance);"
        "assert not {'numpy', 'networkx'} & set(sys.modules);"
        "eic_sat.solve(instance, 'centralized'); eic_sat.solve(instance, 'task');"
        "eic_sat.cover(instance);"
        "assert not {'ortools', 'eic_sat.search.engines.process'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script, SEPARATION]).returncode == 0


def test_every_public_name_loads():
    assert all(getattr(eic_sat, name) for name in eic_sat.__all__)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_output_that_cannot_be_written_is_not_taken_for_a_wrong_code():
    with open("/dev/full", "w") as full:
        done = subprocess.run([*COMMAND, "solve", SEPARATION], stdout=full, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr.count(b"\n")) == (2, 1)
    reading, writing = os.pipe()
    os.close(reading)
    assert subprocess.run([*COMMAND, "solve", SEPARATION], stdout=writing).returncode == 141
    os.close(writing)


def test_cutting_a_cell_at_spaces_is_remarked_and_can_be_avoided():
    table = "node;has;needs\nA;Q1 a.pdf{};Q2 b.pdf\nB;Q2 b.pdf;Q1 a.pdf\n"
    cut, whole = (run("show", "-", stdin=table.format(end)) for end in ("", ","))
    assert "4 blocks" in cut.stdout and "took spaces" in cut.stderr
    assert "2 blocks" in whole.stdout and not whole.stderr


def test_python_takes_numpy_integers_and_names_a_misplaced_argument():
    instance = families.clique(3)
    solution = eic_sat.solve(instance, split=np.int64(2))
    assert json.dumps(solution.to_dict()) and "length 3 at split 2, optimal" in repr(solution)
    for arguments, cause in ((["plan.json"], "load_solution"), ([solution, {}], "must be a path")):
        with pytest.raises(eic_sat.InstanceError, match=cause):
            eic_sat.verify(instance, *arguments)


def test_sizes_and_doubts_are_remarked_on_by_each_command(tmp_path):
    (tmp_path / "in").write_text("node,has,needs,cost\na,p,q,n/a\nb,q,p,2")
    (tmp_path / "sizes").write_text("p,5\nq,7")

    def remarks(command, *arguments):
        done = run(command, "in", *arguments, "--sizes", "sizes", cwd=tmp_path)
        assert done.returncode == 0, done.stderr
        return "'n/a'" in done.stderr, "--sizes was not used" in done.stderr

    assert remarks("show") == (True, False)
    for objective, weighted in [("messages", False), ("bytes", True)]:
        solving = "--model", "decentralized", "--minimize", objective, "--jobs", 1, "-o", "plan"
        assert remarks("solve", *solving) == (weighted, False)
        for command in ("verify", "repair"):
            assert remarks(command, "plan") == (weighted, not weighted)
