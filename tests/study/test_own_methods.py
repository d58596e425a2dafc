"""A user's method is verified, timed and summed up, and whatever it does costs one row."""

import contextlib
import functools
import json
import os
import random
import runpy
import sys
import threading

import networkx as nx
import numpy as np
import pandas as pd
import psutil
import pytest
import scipy.sparse as sp

import eic_sat
from clusters import Loopback
from eic_sat import Instance, InstanceError
from eic_sat.formats.codes import bare_code
from eic_sat.search.machinery.budget import Budget
from eic_sat.study import bench
from eic_sat.study.own.packing import packed
from eic_sat.study.rows import COLUMNS, Result
from eic_sat.study.summary import read_curves
from running import SEPARATION, run
from samples import MODELS, optimum
from studying import easy, lines, saved, wait_for

C, D, T = MODELS
SWAP = Instance({"u": ["A"], "w": ["B"]}, {"u": ["B"], "w": ["A"]})
SCRIPT = """
import sys
import helper
print("loading")
def mine(instance, model):
    print("noise"); print("noise", file=sys.stderr)
    with open("calls", "a") as file: file.write("x")
    return helper.plain(instance)
if __name__ == "__main__": sys.exit(9)
"""
HELPER = "def plain(instance): return [{'blocks': [b]} for b in instance.blocks]"


def plain(instance, model):
    return np.eye(len(instance.blocks))


def column(study, name):
    return [row[name] for row in study.rows]


@pytest.mark.parametrize(
    "answer",
    [
        [{"sender": "u", "blocks": ["A"]}, {"sender": "w", "blocks": "B"}],
        [eic_sat.Message("u", ("A",)), eic_sat.Message("w", ("B",))],
        {"messages": [{"sender": "u", "blocks": ["A"]}, {"sender": "w", "blocks": ["B"]}]},
        {"u": [[1, 0]], "w": np.array([[0.0, 1.0]]), "idle": np.zeros((0, 2))},
        {"u": np.array([True, False]), "w": sp.csr_array([[0, 1]])},
        {"u": pd.DataFrame({"B": [0], "A": [1]}), "w": pd.DataFrame([[0, 1]])},
        eic_sat.solve(SWAP),
    ],
)
def test_every_form_of_an_answer(answer):
    assert bare_code(answer, SWAP, D, 2).messages == (("u", ("A",)), ("w", ("B",)))


@pytest.mark.parametrize(
    ("answer", "model", "cause"),
    [
        (2, C, "it returned 2, not a Solution"),
        (np.int64(2), C, "it returned 2, not a Solution"),
        ([[1, 1]], D, "no senders"),
        ([[1, 1, 0]], C, "has 3 entries, but there are 2 blocks"),
        ([[1, 2]], C, "holds 2, which is no element of GF"),
        ([[1, 0.5]], C, "holds 0.5"),
        ([["A", "B"]], C, "holds 'A'"),
    ],
)
def test_an_answer_that_is_no_code(answer, model, cause):
    with pytest.raises(InstanceError, match=cause):
        bare_code(answer, SWAP, model, 2)


@pytest.mark.parametrize("jobs", [1, 2])
def test_each_mishap_costs_one_row(jobs, capfd):
    def moody(instance, model):
        import ctypes
        import sys

        print("noise")
        os.write(1, b"noise")
        match instance.metadata["parameters"]["seed"]:
            case 1:
                return [[1, 0, 0, 0, 0]]
            case 2:
                return 1 / 0
            case 3:
                while True:
                    pass
            case 4:
                ctypes.string_at(0)
            case 5:
                sys.exit(3)
            case 6:
                return None
            case 7:
                instance.needs.clear()
                return []
            case 8:
                return input()
        return plain(instance, model)

    study = eic_sat.compare(easy(10), ["uncoded", moody], models=[C], time_limit=1.5, jobs=jobs)
    ours, own = ([r for r in study.rows if r["method"] == name] for name in ("uncoded", "moody"))
    assert [row["optimum"] for row in ours] == [optimum(instance, C) for instance in easy(10)]
    assert [row["status"] for row in own[1:-1]] == ["invalid", *["error"] * 4, "invalid", "error"]
    causes = "cannot be decoded", "ZeroDivisionError: division by zero (in moody", "time limit"
    causes += "crashed", "SystemExit: 3", "cannot be decoded", "EOFError"
    assert all(cause in row["note"] for cause, row in zip(causes, own[1:-1], strict=True))
    assert [(r["length"], r["ratio"]) for r in own[::8]] == [(5, r["ratio"]) for r in ours[::9]]
    assert "Invalid codes" in study.summary() and capfd.readouterr() == ("", "")
    assert len(study.failures(count=9)) == 7 and study.failures()[0].length is None


def test_a_claimed_bound_is_not_believed():
    def boastful(instance, model):
        code = eic_sat.solve(instance, model, method="uncoded")
        return eic_sat.Solution(model, code.messages, lower_bound=code.length)

    study = eic_sat.compare(nx.complete_graph(3), boastful)
    assert column(study, "lower_bound") == [1, 2, 2] and column(study, "status") == ["feasible"] * 3
    assert list(study.rows[0]) == list(COLUMNS)


def test_a_code_is_checked_in_the_studys_model_and_field():
    def served_by_a_server(instance, model):
        return eic_sat.solve(instance, C)

    assert column(eic_sat.compare(SWAP, served_by_a_server), "status") == [
        "optimal",
        "invalid",
        "invalid",
    ]
    for field, status in (3, "optimal"), (2, "invalid"):
        assert column(
            eic_sat.compare(SWAP, lambda *_: [[1, 2]], models=C, field=field), "status"
        ) == [status]
    assert column(eic_sat.compare(nx.empty_graph(2), plain, models=D), "status") == ["infeasible"]


def test_a_code_below_a_proved_bound_is_reported():
    assert bench._consistent(Result(C, "mine", "feasible", 2, 3)).status == "error"


def test_names_kinds_of_callable_and_seeds():
    class Tuned:
        def __call__(self, instance, model):
            return self.matrix

        @functools.cached_property
        def matrix(self):
            return np.eye(2)

    @functools.cache
    def count(n):
        return n and count(n - 1) + 1

    def ldg(instance, model, extra, draw=random.randrange):
        return np.vstack([plain(instance, model)] * (count(extra) + draw(50)))

    first, second, own = (
        lambda *_: None,
        lambda *given: plain(*given),
        functools.partial(ldg, extra=2),
    )
    study = eic_sat.compare(
        [SWAP] * 2, ["ldg", first, second, Tuned(), own], models=C, seed=4, jobs=1
    )
    assert column(study, "method") == ["ldg", "<lambda>-2", "Tuned", "ldg-2"] * 2
    assert column(study, "length")[3::4] == [2 * (2 + random.Random(4).randrange(50))] * 2
    assert {case.method for case in study.worst(second) + study.worst(own)} == {
        "<lambda>-2",
        "ldg-2",
    }


def test_the_worst_instances_come_with_optimal_codes():
    graphs = [nx.complete_graph(4), nx.empty_graph(3), nx.cycle_graph(4), nx.path_graph(2), b"bad"]
    study = eic_sat.compare(iter(graphs), ["exact", plain], models=[C])
    cases = study.worst(count=9)
    assert [(case.instance.name, case.ratio) for case in cases] == [
        ("instances[0]", 4),
        ("instances[3]", 2),
        ("instances[2]", 2),
    ]
    for case in cases:
        assert eic_sat.verify(case.instance, case.solution) and case.optimum == optimum(
            case.instance, C
        )
    assert study.worst("exact") == [] and study.rows[-1]["status"] == "error"
    assert [line.get_label() for line in study.plot().axes[0].get_lines()] == ["exact", "plain"]
    with pytest.raises(InstanceError, match="no such rows"):
        study.worst("ldg")


def test_bad_arguments():
    lock = threading.Lock()
    for given, options, cause in [
        ((SWAP, [lambda *_: lock]), {}, "cannot be sent to a worker"),
        ((SWAP, [3]), {}, "no method 3"),
        ((SWAP,), {"models": ["C"]}, "no model 'C'"),
        ((SWAP,), {"time_limit": None}, "positive number"),
        ((SWAP,), {"jobs": 0}, "jobs"),
        (([],), {}, "no instances"),
        ((3,), {}, "must be a list"),
    ]:
        with pytest.raises(InstanceError, match=cause):
            eic_sat.compare(*given, **options)


def test_ctrl_c_keeps_the_finished_rows(tmp_path):
    def instances():
        yield from easy(2)
        wait_for(lambda: len(saved(tmp_path / "study.csv")) == 2)
        raise KeyboardInterrupt

    with pytest.raises(eic_sat.Interrupted) as stop:
        eic_sat.compare(instances(), "exact", models=C, csv=tmp_path / "study.csv")
    assert column(stop.value.study, "status") == ["optimal"] * 2


def test_the_fingerprint_follows_what_a_function_uses():
    def tuned(value, other=0, private=0, attribute=0):
        class Settings:
            _private = private

        def method(instance, model, default=other):
            return value, Settings, random.shuffle, shuffle

        method.attribute, shuffle = attribute, np.random.shuffle
        random.random(), np.random.random()
        return method

    settings = [
        (1,),
        (2,),
        ({"a", "b"},),
        ([np.ones(3)],),
        ([np.zeros(3)],),
        (1, 1),
        (1, 0, 1),
        (1, 0, 0, 1),
    ]
    assert len({packed(tuned(*given)).fingerprint for given in settings * 2}) == len(settings)


@pytest.mark.parametrize("place", ["own.py:mine", "own:mine"])
def test_a_file_is_run_again_only_after_it_changes(tmp_path, place):
    (tmp_path / "in.jsonl").write_text(lines(easy(3)))
    options = "--method", place, "--method", "ldg", "--model", C, "--csv", "study.csv"
    doubled = HELPER + " * 2"
    for script, helper, calls, length in [
        (SCRIPT, HELPER, 3, 5),
        (SCRIPT, HELPER, 3, 5),
        (SCRIPT + "# a remark", HELPER, 6, 5),
        (SCRIPT + "# a remark", doubled, 9, 10),
    ]:
        (tmp_path / "own.py").write_text(script)
        (tmp_path / "helper.py").write_text(helper)
        done = run("compare", "in.jsonl", *options, "--format", "json", cwd=tmp_path)
        assert (done.returncode, done.stderr, len((tmp_path / "calls").read_text())) == (
            0,
            "",
            calls,
        )
        assert [r["length"] for r in json.loads(done.stdout) if r["method"] == "mine"] == [
            length
        ] * 3
    assert len(saved(tmp_path / "study.csv")) == 12
    mean = np.mean([10 / optimum(instance, C) for instance in easy(3)])
    assert read_curves(str(tmp_path / "study.csv"))[C].of["ratio", "n"]["mine"].points() == [
        (5, pytest.approx(mean))
    ]


def test_the_command_writes_the_worst_cases_and_refuses_a_bad_file(tmp_path):
    (tmp_path / "own.py").write_text(HELPER.replace("instance)", "instance, model)"))
    (tmp_path / "bad.py").write_text("x = 1\nraise KeyError(x)")
    options = "--method", "own.py:plain", "--model", C, "--worst", "worst"
    assert run("compare", "-", *options, stdin=lines(easy(5)), cwd=tmp_path).returncode == 0
    stem = tmp_path / "worst" / "plain-centralized-worst-1"
    instance, solution = (
        eic_sat.load(f"{stem}.json"),
        eic_sat.load_solution(f"{stem}.solution.json"),
    )
    assert eic_sat.verify(instance, solution) and len(list(stem.parent.iterdir())) == 6
    assert solution.length == min(optimum(own, C) for own in easy(5))
    for place, cause in (
        ("own.py:f", "defines no 'f'"),
        ("bad.py:f", "line 2"),
        ("no.py:f", "No such file"),
    ):
        done = run("compare", SEPARATION, "--method", place, cwd=tmp_path)
        assert (done.returncode, done.stderr.count("\n")) == (2, 1) and cause in done.stderr


def test_a_lambda_and_a_crash_on_a_cluster(tmp_path):
    pytest.importorskip("distributed")
    methods = [lambda *given: plain(*given), lambda *_: os._exit(7)]
    with Loopback(tmp_path) as cluster:
        worker = cluster.worker()
        study = eic_sat.compare(easy(3), methods, models=C, scheduler=cluster.address)
        assert column(study, "length") == [5, None] * 3 and worker.poll() is None
    assert "exit status 7" in study.rows[1]["note"]


def test_a_method_may_use_a_pool_a_dok_matrix_and_a_late_numpy():
    def square(number):
        return number * number

    def pooled(instance, model):
        import multiprocessing

        with multiprocessing.Pool(1) as pool:
            assert pool.map(square, [3]) == [9]
        return sp.dok_array(np.eye(2))

    def drawing(instance, model):
        import numpy

        raise ValueError(numpy.random.randint(10**9))

    rows = eic_sat.compare([SWAP], [pooled, drawing], models=[C], seed=5).rows
    assert rows[0]["length"] == 2
    assert str(np.random.RandomState(5).randint(10**9)) in rows[1]["note"]


@pytest.mark.skipif(not hasattr(os, "killpg"), reason="needs groups of processes")
@pytest.mark.parametrize("ending", ["return", "overrun", "crash"])
def test_the_processes_of_a_method_end_with_it(ending, tmp_path):
    def starting(instance, model):
        import subprocess
        import sys
        import time

        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(100)"], **quiet)
        (tmp_path / "pid").write_text(str(child.pid))
        time.sleep(100 * (ending == "overrun"))
        return os._exit(1) if ending == "crash" else None

    def is_gone():
        with contextlib.suppress(psutil.NoSuchProcess):
            return psutil.Process(int((tmp_path / "pid").read_text())).status() == "zombie"
        return True

    eic_sat.compare([SWAP], [starting], models=[C], time_limit=1)
    wait_for(is_gone)
    assert is_gone()


def test_a_large_answer_is_verified_in_a_process_under_the_limit(monkeypatch):
    monkeypatch.setattr(bench, "MOST_INLINE_TERMS", 0)
    assert column(eic_sat.compare([SWAP], [plain], models=[C]), "length") == [2]
    monkeypatch.setattr(bench, "Budget", lambda: Budget(0))
    assert "too large to check" in eic_sat.compare([SWAP], [plain], models=[C]).rows[0]["note"]


@pytest.mark.skipif(sys.version_info < (3, 14), reason="annotations are evaluated at once")
def test_an_annotation_may_name_what_only_a_checker_sees(tmp_path):
    (path := tmp_path / "typed.py").write_text(
        "from dataclasses import dataclass\n"
        "@dataclass\nclass Plan:\n    of: Unseen\n"
        "    def rows(self) -> Unseen: return [{'blocks': [b]} for b in self.of.blocks]\n"
        "def mine(instance: Unseen, model, *, again: Unseen = 1):\n"
        "    return mine(instance, model, again=0) if again else Plan(instance).rows()\n"
    )
    for method in runpy.run_path(str(path))["mine"], f"{path}:mine":
        assert [row["length"] for row in eic_sat.compare([SWAP], [method], models=[C]).rows] == [2]
