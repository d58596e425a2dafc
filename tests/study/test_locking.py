import errno
import os
import sys

import filelock
import pytest

from eic_sat import InstanceError
from eic_sat.families import cycle
from eic_sat.study.table import open_table, read_rows
from studying import EXACT_C, comparing, easy, feed, saved, study, wait_for


@pytest.fixture(params=["as on this system", "as on Windows"])
def table(request, tmp_path, monkeypatch):
    if request.param == "as on Windows":
        monkeypatch.setattr("eic_sat.study.table.LOCKS_BAR_READERS", True)
    return tmp_path / "study.csv"


def test_two_runs_cannot_share_a_table(table):
    with open_table(str(table)), pytest.raises(InstanceError, match="another run"):
        study([cycle(5)], csv=table)
    assert len(study([cycle(5)], csv=table)) == 1


@pytest.mark.skipif(sys.platform == "win32", reason="symbolic links need a privilege")
def test_a_link_is_the_same_table(table):
    (link := table.with_name("link.csv")).symlink_to(table)
    with open_table(str(link)), pytest.raises(InstanceError, match="another run"):
        study([cycle(5)], csv=table)


def test_a_locked_table_can_be_read(table):
    study([cycle(5)], csv=table)
    with open_table(str(table)):
        assert len(list(read_rows(str(table)))) == 2


def test_a_file_system_without_locks_goes_on(table, monkeypatch):
    def refuse(*_, **__):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(filelock, "lock_descriptor", refuse)
    monkeypatch.setattr(filelock.FileLock, "acquire", refuse)
    study([cycle(5)], csv=table)
    assert len(saved(table)) == 2


def test_a_table_that_cannot_be_made_is_one_message(tmp_path):
    with pytest.raises(InstanceError, match="cannot write"):
        study([cycle(5)], csv=tmp_path / "absent" / "study.csv")
    assert os.listdir(tmp_path) == []


def test_a_killed_run_frees_the_table_and_the_next_leaves_no_litter(tmp_path):
    table = tmp_path / "study.csv"
    with comparing("-", *EXACT_C, "--csv", table) as process:
        feed(process, easy(5))
        wait_for(lambda: saved(table))
        with pytest.raises(InstanceError, match="another run"):
            study([cycle(5)], csv=table)
    study([cycle(5)], csv=table)
    assert saved(table)[-1]["instance"] == "cycle-n5"
    assert os.listdir(tmp_path) == ["study.csv"]
