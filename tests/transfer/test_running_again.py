"""A second run is safe and quiet, whatever became of the first."""

import os
import shutil
import signal
import subprocess
import sys

import pytest

from eic_sat import Instance
from eic_sat.transfer.drafts import Workshop
from exchanges import TRIANGLE, TRIANGLE_TASKS, Exchange, contents, flip, planned

NAMES = [f"block {number}" for number in range(40)]
MANY = Instance({"s": NAMES}, {"u": NAMES})
STALLING = """
import sys, time
from eic_sat.cli import app
from eic_sat.transfer import drafts
drafts.Draft.publish = lambda _: (print(flush=True), time.sleep(600))
app.main()
"""


@pytest.fixture
def many(tmp_path):
    return Exchange(tmp_path, MANY, planned(MANY, [("s", [name]) for name in NAMES])).send_all()


def test_files_that_are_there_are_counted_and_checked_where_they_can_be(many):
    many.receive("u")
    assert all(file.checked and not file.written for file in many.receive("u").recovered)
    shutil.rmtree(many.air)
    report = many.receive("u")
    assert (report.problems, report.lost) == ([], []) and len(report.text().splitlines()) < 15
    assert (
        "recovered 40 of 40" in report.text()
        and "40 that were there already could not be checked" in report.text()
    )


def test_a_wrong_file_does_not_count_as_there(many):
    many.receive("u")
    flip(many.out("u") / NAMES[3], 0)
    assert len((report := many.receive("u")).conflicts) == 1 and len(report.recovered) == 39
    assert many.receive("u", force=True).problems == [] and contents(many.out("u")) == many.wanted(
        "u"
    )


def test_errors_of_one_kind_are_summed_up(many):
    for position in range(5, 35):
        many.message(position).unlink()
    flip(many.message(0), -1)
    report = many.receive("u")
    assert (
        len(report.problems) == 31
        and len(report.remarks()) == 5
        and "27 more" in "".join(report.remarks())
    )
    assert report.text().endswith("--lost u=0,5..34")


def test_a_detour_leads_with_its_success(tmp_path):
    files = Exchange(
        tmp_path, TRIANGLE, planned(TRIANGLE, [*TRIANGLE_TASKS, ("c", "AB")])
    ).send_all()
    files.message(1).unlink()
    assert files.receive("a").text().startswith("Node 'a' recovered all 1 file,")


def test_the_share_counts_the_headers(many, tmp_path):
    assert "8,160 bytes against 2,000 plain (408%)" in (text := many.send("s").text())
    large = Exchange(tmp_path / "large", TRIANGLE, planned(TRIANGLE, TRIANGLE_TASKS), [9000] * 3)
    assert "eic_sat.encode" in text and "eic_sat.encode" not in large.send("a").text()


@pytest.mark.skipif(os.name != "posix", reason="it sends signals")
@pytest.mark.parametrize("command", ["encode", "decode"])
@pytest.mark.parametrize("how", ["SIGTERM", "SIGKILL"])
def test_drafts_last_as_long_as_their_run(many, tmp_path, command, how):
    out, node = tmp_path / "fresh", "s" if command == "encode" else "u"
    options = (
        "--node",
        node,
        "--blocks",
        many.home(node),
        "--out",
        out,
        *["--messages", many.air] * (node == "u"),
    )
    arguments = [sys.executable, "-c", STALLING, command, many.plan_file(), *options]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE) as process:
        try:
            process.stdout.readline()
            drafts = set(os.listdir(out))
            for name in drafts:
                os.utime(out / name, (0, 0))
            Workshop(out)
            assert drafts and set(os.listdir(out)) == drafts
        finally:
            process.send_signal(getattr(signal, how))
    assert process.returncode == -getattr(signal, how) and bool(os.listdir(out)) == (
        how == "SIGKILL"
    )
    Workshop(out)
    assert os.listdir(out) == []


def test_drafts_without_a_lock_go_once_they_are_old(tmp_path):
    old, recent, mine = f".eic-sat-{'0' * 16}.tmp", f".eic-sat-{'1' * 16}.tmp", ".eic-sat-notes.tmp"
    for name in old, recent, mine:
        (tmp_path / name).touch()
    for name in old, mine:
        os.utime(tmp_path / name, (0, 0))
    Workshop(tmp_path)
    assert set(os.listdir(tmp_path)) == {recent, mine}
