import itertools
import json
import os
import signal
import sys

import psutil
import pytest

from eic_sat import Instance, InstanceError
from eic_sat.study.design import Design, Source, chosen_steps
from eic_sat.study.run import run_study
from eic_sat.study.table import Table
from running import run
from studying import EXACT_C, HARD, Recorder, comparing, easy, feed, lines, saved, study, wait_for

ENDLESS = [*EXACT_C, "--time-limit", 600, "--jobs", 2]


class Deadly(Instance):
    """Ends the worker that unpickles it."""

    def __reduce__(self):
        return os._exit, (9,)


def gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_keeps_the_rows_on_both_sides_of_a_slow_instance(tmp_path):
    table, instances = tmp_path / "t.csv", easy(40)
    with comparing("-", *ENDLESS, "--csv", table, "--format", "json") as process:
        feed(process, [*instances[:20], HARD, *instances[20:]])  # and the input stays open
        wait_for(lambda: len(saved(table)) == 40)
        workers = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(signal.SIGINT)
        assert process.wait(30) == 130
        assert [row["instance"] for row in json.load(process.stdout)] == [i.name for i in instances]
        assert process.stderr.read() == "eic-sat: interrupted; the same command resumes\n"
    assert wait_for(lambda: all(map(gone, workers)))


def test_a_killed_run_leaves_no_worker_and_resumes(tmp_path):
    table, instances = tmp_path / "t.csv", easy(60)
    with comparing("-", *ENDLESS, "--csv", table) as process:
        feed(process, instances[:30])
        wait_for(lambda: saved(table))
        workers = psutil.Process(process.pid).children(recursive=True)
    assert workers and wait_for(lambda: all(map(gone, workers)))
    before = saved(table)
    assert run("compare", "-", *ENDLESS, "--csv", table, stdin=lines(instances)).returncode == 0
    assert saved(table)[: len(before)] == before
    assert sorted(row["instance"] for row in saved(table)) == sorted(i.name for i in instances)


def test_a_killed_worker_costs_nothing(tmp_path):
    table, instances = tmp_path / "t.csv", easy(60)
    with comparing("-", *ENDLESS, "--csv", table) as process:
        feed(process, instances[:30])
        wait_for(lambda: saved(table))
        psutil.Process(process.pid).children()[0].kill()
        process.communicate(lines(instances[30:]), timeout=90)
        assert process.returncode == 0
    assert [row["status"] for row in saved(table)] == ["optimal"] * 60


def test_an_instance_that_kills_its_workers_costs_only_its_own_rows():
    instances = easy(30)
    instances.insert(20, Deadly([[1], [0]], [[0], [1]], name="deadly"))
    outcomes = study(instances)
    for result in outcomes.pop(20).results:
        assert (result.status, result.length) == ("error", None)
        assert "exit status 9" in result.note
    assert [outcome.results[0].status for outcome in outcomes] == ["optimal"] * 30


def test_a_failed_write_ends_an_endless_input(tmp_path, monkeypatch):
    def refuse(*_):
        raise InstanceError("the disk is full")

    monkeypatch.setattr(Table, "append", refuse)
    with pytest.raises(InstanceError, match="disk is full"):
        study(itertools.cycle(easy(3)), csv=tmp_path / "t.csv")


def test_reading_waits_for_a_busy_worker(monkeypatch):
    monkeypatch.setattr("eic_sat.study.run.READ_AHEAD_BYTES", 0)
    recorder, leads = Recorder(), []

    def sources():
        for count, instance in enumerate(easy(30)):
            leads.append(count - len(recorder.outcomes))
            yield Source(instance.name, instance)

    run_study(sources(), Design(chosen_steps(["centralized"], ["exact"]), 60), recorder, jobs=1)
    assert len(recorder.outcomes) == 30
    assert max(leads) <= 2
