"""Real processes and signals. The waits are far longer than the promises, so that load on the
machine cannot fail a test; benchmarks/stopping.py measures how soon a run ends."""

import contextlib
import json
import os
import signal
import subprocess
import sys
import threading
import time
from math import inf
from types import SimpleNamespace

import psutil
import pytest

import eic_sat
from eic_sat import families
from eic_sat.base import limits
from eic_sat.errors import InternalError, require
from eic_sat.search import tuning
from eic_sat.search.engines.process import Children, Ended
from eic_sat.search.machinery import budget, runner
from running import COMMAND, SEPARATION, run
from samples import MODELS

HARD = families.random_digraph(90, 0.5, 0)
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")


def until(condition, seconds=60):
    end = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < end
        time.sleep(0.05)
    return result


def gone(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


@pytest.fixture
def source(tmp_path):
    (tmp_path / "hard.json").write_text(json.dumps(HARD.to_dict()))
    return tmp_path / "hard.json"


@pytest.fixture
def endless(source):
    """An exact run with no limit, once it has saved a coded plan."""
    result = source.with_name("best.json")
    process = psutil.Popen(
        [*COMMAND, "solve", source, "--exact", "--jobs", "2", "-o", result],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        until(lambda: result.exists() and json.loads(result.read_text())["length"] < 40)
        yield process, process.children(), result
    finally:
        with contextlib.suppress(psutil.NoSuchProcess):
            process.kill()
        process.communicate()


@posix
def test_ctrl_c_prints_and_writes_the_best(endless):
    process, workers, result = endless
    os.killpg(process.pid, signal.SIGINT)
    printed, errors = process.communicate(timeout=30)
    solution = eic_sat.load_solution(result)
    assert (process.returncode, errors) == (130, "eic-sat: interrupted\n")
    assert f"Length {solution.length}, not proved" in printed and eic_sat.verify(HARD, solution)
    assert len(workers) == 2 and all(map(gone, workers))


@posix
def test_a_killed_run_leaves_its_best_and_no_worker(endless, source):
    process, workers, result = endless
    process.kill()
    until(lambda: all(map(gone, workers)))
    best = json.loads(result.read_text())
    result.write_text(json.dumps({**best, "lower_bound": best["length"], "status": "optimal"}))
    again = run("solve", source, "--exact", "--resume", result, "-o", result, "--time-limit", 0)
    resumed = eic_sat.load_solution(result)
    assert again.returncode == 3 and resumed.lower_bound < resumed.length == best["length"]


@posix
def test_lost_workers_are_reported_and_prove_nothing(endless):
    process, _, result = endless

    def kill_workers():
        with contextlib.suppress(psutil.NoSuchProcess):
            for worker in process.children():
                worker.kill()
        return process.poll() is not None

    until(kill_workers)
    solution = eic_sat.load_solution(result)
    assert process.returncode == 3 and solution.lower_bound < solution.length < 40
    assert "a worker was lost: it ended with signal 9" in process.stderr.read()


@posix
def test_a_worker_notices_a_dead_parent_without_help_from_linux(tmp_path):
    (tmp_path / "orphan.py").write_text(
        "import sys, time\n"
        "def work(link):\n"
        "    if sys.platform == 'linux':\n"
        "        import ctypes; ctypes.CDLL(None).prctl(1, 0)\n"
        "    from eic_sat import families\n"
        "    from eic_sat.search import problem\n"
        "    from eic_sat.search.machinery import state\n"
        "    from eic_sat.search.strategies.prover import prove\n"
        "    hard = problem.Problem.of(families.random_digraph(60, 0.5, 0))\n"
        "    link.send('solving')\n"
        "    list(prove(state.SearchState(hard, 'centralized'), state.Worker()))\n"
        "def main():\n"
        "    from eic_sat.search.engines.process import Children\n"
        "    children = Children(); child = children.start(work); children.next()\n"
        "    print(child.process.pid, flush=True); time.sleep(99)\n"
    )
    command = [sys.executable, "-c", "import orphan; orphan.main()"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE) as parent:
        worker = psutil.Process(int(parent.stdout.readline()))
        parent.kill()
    assert until(lambda: gone(worker))


def test_a_worker_out_of_memory_says_so(tmp_path, monkeypatch):
    (tmp_path / "greedy_for_memory.py").write_text("def work(link): bytearray(2**62)")
    monkeypatch.syspath_prepend(tmp_path)
    with Children() as children:
        children.start(__import__("greedy_for_memory").work)
        assert children.next(60)[1] == Ended("it ran out of memory")


@pytest.mark.parametrize(("model", "method"), [*((m, "exact") for m in MODELS), ("task", "cover")])
def test_a_time_limit_ends_a_hopeless_run_in_a_thread(model, method):
    instance, found = families.random_digraph(200, 0.8, 0), []
    handler = signal.getsignal(signal.SIGINT)
    thread = threading.Thread(
        target=lambda: found.append(eic_sat.solve(instance, model, method=method, time_limit=1)),
        daemon=True,
    )
    thread.start()
    thread.join(60)
    assert not found[0].optimal and eic_sat.verify(instance, found[0])
    assert method == "exact" or not found[0].cover.optimal
    assert signal.getsignal(signal.SIGINT) is handler


@posix
def test_the_library_from_a_script_with_no_guard_under_ctrl_c(tmp_path):
    (tmp_path / "script.py").write_text(
        "import os, signal, eic_sat\n"
        "from eic_sat.families import random_digraph\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "print('once')\n"
        "def stop(best):\n"
        "    if best.length < 40: os.kill(os.getpid(), signal.SIGINT)\n"
        "try: eic_sat.solve(random_digraph(90, 0.5, 0), exact=True, on_improve=stop)\n"
        "except KeyboardInterrupt as end: print(end.solution.length < 40)\n"
        "print(eic_sat.solve(random_digraph(8, 0.5, 0), exact=True).optimal)\n"
        "print(signal.getsignal(signal.SIGINT) is signal.default_int_handler)\n"
        "print(signal.pthread_sigmask(signal.SIG_BLOCK, []))\n"
    )
    done = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True)
    assert (done.stdout.split(), done.stderr) == (["once", "True", "True", "True", "set()"], "")


def test_the_library_in_a_notebook_kernel():
    from jupyter_client.manager import run_kernel

    shown = []
    with run_kernel() as client:
        reply = client.execute_interactive(
            "import eic_sat, eic_sat.families as f\n"
            "print(eic_sat.solve(f.coded_shuffle(6, 3), exact=True).length)",
            output_hook=lambda message: shown.append(message["content"].get("text", "")),
            timeout=120,
        )
    assert (reply["content"]["status"], "".join(shown)) == ("ok", "60\n")


def test_one_core_and_one_seed_repeat_a_run_that_needs_a_worker(tune):
    tune(tuning.Runner, inline_requests=0)
    instance = families.random_digraph(29, 0.5, 2)
    for model in ("centralized", "task"):
        first, second = (eic_sat.solve(instance, model, exact=True, jobs=1, seed=5) for _ in "12")
        assert first.optimal and first.to_dict() == second.to_dict()


def test_a_formula_that_would_not_fit_is_reported(tune):
    tune(tuning.Runner, unprovable_seconds=2)
    solution = eic_sat.solve(families.replica_layout(8, 8000, 3, 0), "centralized", exact=True)
    assert not solution.optimal and solution.length < 8000
    assert f"the limit is {limits.MAX_CLAUSES:,}" in solution.warnings[0]


@pytest.mark.skipif(sys.platform != "linux", reason="needs a working RLIMIT_AS")
@pytest.mark.parametrize("model", MODELS)
def test_a_huge_formula_is_refused_under_a_memory_cap(model, tmp_path):
    import resource

    source = tmp_path / "large.json"
    source.write_text(json.dumps(families.replica_layout(8, 20_000, 3, 0).to_dict()))
    done = subprocess.run(
        [*COMMAND, "export", source, "--model", model, "--length", "7000", "-o", tmp_path / "f"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**29, 2**29)),
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert done.returncode == 2 and "too many" in done.stderr and not (tmp_path / "f").exists()


def test_resuming_uses_a_stored_bound_only_when_it_is_certified(tmp_path):
    instance, proof = eic_sat.load(SEPARATION), tmp_path / "proof.json"
    first = eic_sat.solve(instance, "task", exact=True, certificate=proof)
    again = eic_sat.solve(instance, "task", exact=True, resume=first, certificate=proof)
    assert (again.optimal, again.proof, again.warnings) == (True, "the certificate", ())
    proof.write_text("{}")
    anew = eic_sat.solve(instance, "task", exact=True, resume=first.to_dict(), certificate=proof)
    assert anew.proof != "the certificate" and "not used" in anew.warnings[0]
    assert eic_sat.verify(instance, anew, proof).optimal
    with pytest.raises(eic_sat.InstanceError, match="cannot resume"):
        eic_sat.solve(instance, resume=eic_sat.solve(instance, "centralized"))


@pytest.mark.parametrize("crossing", [False, True])
def test_resuming_keeps_a_code_over_several_components(crossing):
    pairs = eic_sat.Instance([["b"], ["a"], ["d"], ["c"]], ["a", "b", "c", "d"])
    rows = ["ab", "abcd" if crossing else "cd"]
    start = {"model": "centralized", "messages": [{"blocks": list(row)} for row in rows]}
    resumed = eic_sat.solve(pairs, "centralized", resume=start)
    assert sorted("".join(message.blocks) for message in resumed.messages) == rows


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("import a_missing_solver", "No module named 'a_missing_solver'"),
        (
            "os.write(2, b'no such symbol\\n'); os._exit(1)",
            "status 1, after saying: no such symbol",
        ),
    ],
)
def test_a_worker_that_cannot_load_its_solver_says_why(source, cause, tmp_path, monkeypatch):
    (tmp_path / "fragile.py").write_text(
        f"import os\nif os.getpid() != {os.getpid()}: {source}\ndef work(link): pass"
    )
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "fragile", raising=False)
    with Children() as children:
        children.start(__import__("fragile").work)
        assert cause in children.next(60)[1].reason


def test_a_worker_reads_nothing_from_standard_input(tmp_path, monkeypatch):
    (tmp_path / "curious.py").write_text(
        "import os\ndef work(link): link.send((os.read(0, 1), link.receive()))"
    )
    monkeypatch.syspath_prepend(tmp_path)
    with Children() as children:
        children.start(__import__("curious").work).send("an order")
        assert children.next(60)[1] == (b"", "an order")


def test_a_failed_check_in_a_worker_ends_the_run():
    with pytest.raises(InternalError, match="the moon is square"):
        runner.Runner(explore=None).call(False, require, False, "the moon is square")


def test_a_share_of_the_time_holds_back_only_what_the_rest_cannot_give(monkeypatch):
    monkeypatch.setattr(budget, "time", SimpleNamespace(monotonic=lambda: 0))
    whole = budget.Budget(1000, reserve=lambda: 500)
    assert [whole.left(), whole.share(0.4).left(), whole.share(seconds=900).left()] == [
        500,
        200,
        500,
    ]
    assert whole.share(0.4).share(0.5).end == 100 and whole.share(0).left() == 0
    assert budget.Budget().share(0.5).left() == inf


def test_small_pieces_stop_at_the_deadline():
    taken, late = [], runner.Runner(None, budget.Budget(deadline=0))
    late.stream(True, taken.append, range, 1000)
    assert taken == [0]
