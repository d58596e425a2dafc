import signal
import socket
import sys

import pytest

from clusters import Loopback
from eic_sat import InstanceError
from eic_sat.search.engines import cluster
from running import run
from studying import EXACT_C, HARD, comparing, easy, feed, lines, saved, study, wait_for

distributed = pytest.importorskip("distributed")


@pytest.fixture
def dask(tmp_path):
    with Loopback(tmp_path) as loopback:
        yield loopback


def test_a_study_outlives_a_worker_but_not_the_scheduler(dask, tmp_path):
    scheduler, address, doomed = dask.scheduler, dask.address, dask.worker()
    table, instances = tmp_path / "t.csv", easy(40)
    options = [*EXACT_C, "--time-limit", 2, "--scheduler", address]
    with comparing("-", *options, "--csv", table) as process:
        feed(process, instances[:20])
        wait_for(lambda: len(saved(table)) == 20)
        with distributed.Client(address, set_as_default=False) as client:
            feed(process, [HARD])
            wait_for(lambda: any(client.processing().values()) or len(saved(table)) > 20)
            doomed.kill()
        dask.worker()
        process.communicate(lines(instances[20:]), timeout=90)
        assert process.returncode == 0
    rows = {row["instance"]: row for row in saved(table)}
    assert len(saved(table)) == 41
    assert rows[HARD.name]["status"] == "feasible"  # the time limit ended it
    for info, results, *_ in study(instances, methods=["exact"]):
        assert rows[info.instance]["optimum"] == str(results[0].optimum)

    with comparing("-", *options, "--csv", table) as process:
        feed(process, easy(41))
        wait_for(lambda: len(saved(table)) == 42)
        scheduler.kill()
        _, errors = process.communicate(lines([HARD, HARD]), timeout=90)
        assert (process.returncode, errors.count("\n")) == (2, 1)
        assert "check that the scheduler is running" in errors
    assert len(saved(table)) == 42


def test_an_unreachable_scheduler_is_one_message(tmp_path):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))  # never listening, so connections are refused
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        done = run("compare", "-", "--scheduler", address, stdin=lines(easy(2)))
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert f"cannot reach a Dask scheduler at '{address}'" in done.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_while_connecting_ends_cleanly():
    with socket.create_server(("127.0.0.1", 0)) as silent:
        silent.settimeout(90)
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with comparing("-", "--scheduler", address) as process:
            feed(process, easy(3))
            with silent.accept()[0]:
                process.send_signal(signal.SIGINT)
                assert process.wait(30) == 130
            assert process.stderr.read() == "eic-sat: interrupted\n"


def test_a_missing_extra_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InstanceError, match=r'pip install "\.\[cluster\]"'):
        cluster.connect("", print).__enter__()


def test_a_worker_of_another_version_refuses_the_work():
    with pytest.raises(RuntimeError, match="a worker has eic-sat"):
        cluster.run_call(b"", "0")
