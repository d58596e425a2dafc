"""What a proof on a cluster says, and what it leaves behind."""

import json
import logging
import subprocess
from types import SimpleNamespace

import pytest

import eic_sat
from clusters import Loopback
from eic_sat import families
from eic_sat.problem.masks import Problem
from eic_sat.search.engines import cluster, spare
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.steps import finish, limited
from eic_sat.search.strategies import cluster_prover
from eic_sat.search.strategies.prover import prove
from running import COMMAND
from studying import wait_for

distributed = pytest.importorskip("distributed")
RING = Problem.of(families.cycle(5))


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    """Of a scheduler with no workers."""
    with Loopback(tmp_path_factory.mktemp("dask")) as dask:
        yield dask.address


def test_a_run_says_at_once_that_there_are_no_workers(address, tmp_path):
    (source := tmp_path / "hard.json").write_text(json.dumps(families.paley(37).to_dict()))
    command = [*COMMAND, "solve", source, "--exact", "--time-limit", "60", "--scheduler", address]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        line, running = process.stderr.readline(), process.poll() is None
        process.kill()
    assert "has no workers; waiting" in line and running


def test_paused_workers_are_remarked_on_and_not_counted():
    statuses, remarks, threads = ["paused", "paused", "running", "paused"], [], []
    client = SimpleNamespace(
        scheduler_info=lambda **_: {"workers": {"w": {"nthreads": 2, "status": statuses.pop(0)}}}
    )
    watched = cluster.Cluster(client, "there")
    closed = SimpleNamespace(
        is_set=lambda: not statuses, wait=lambda _: threads.append(watched.threads)
    )
    watched.watch(closed, remarks.append)
    assert threads == [0, 0, 2, 0] and ["paused" in remark for remark in remarks] == [True, True]


def test_all_parts_share_one_client(monkeypatch):
    opened = []

    def client(address):
        opened.append(address)
        return SimpleNamespace(status="running", close=lambda timeout: None)

    monkeypatch.setattr(cluster, "_client", client)
    for _ in range(200):
        steps = prove(SearchState(RING, "centralized"), Worker(lasting=True, scheduler="shared"))
        finish(limited(steps, 0.02))
    cluster._until_exit.close()
    assert opened == ["shared"]


def test_a_cube_that_keeps_killing_workers_ends_the_proof_and_refutes_nothing(monkeypatch):
    def die():
        raise distributed.KilledWorker("a cube", None, 3)

    future = SimpleNamespace(done=lambda: True, cancelled=lambda: False, result=die)
    deadly = cluster.Cluster(SimpleNamespace(status="running", submit=lambda *_, **__: future), "x")
    deadly.threads, state = 1, SearchState(RING, "centralized")
    monkeypatch.setattr(cluster_prover, "lasting_connection", lambda _: deadly)
    finish(prove(state, Worker(lasting=True, scheduler="x")))
    assert "keeps killing" in state.unprovable and not state.proofs.refutations


def test_what_a_worker_keeps_is_dropped_when_no_call_follows():
    dropped = []
    kept = spare.Spare(dropped.append)
    kept.put("solver", idle_seconds=3600)
    assert kept.take() == "solver" and not dropped
    kept.put("solver", idle_seconds=0)
    wait_for(lambda: dropped == ["solver"] and not kept)


def test_the_callers_dask_logging_is_as_before(address):
    loggers = [logging.getLogger(name) for name in ("distributed", "distributed.client")]
    before = [logger.level for logger in loggers]
    eic_sat.solve(families.cycle(5), scheduler=address, time_limit=0)
    assert [logger.level for logger in loggers] == before and max(before) <= logging.CRITICAL
