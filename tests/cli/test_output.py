"""No output is lost: not to a stream, a failed save or an interruption."""

import json
import os
import stat
import subprocess
from functools import partial

import pytest

import eic_sat
from eic_sat import InstanceError, families
from eic_sat.base import atomic
from eic_sat.cli import solving
from running import COMMAND, SEPARATION

HARD = families.random_digraph(90, 0.5, 0)
descriptors = pytest.mark.skipif(not os.path.exists("/dev/stdout"), reason="needs /dev/stdout")


@descriptors
@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "link"])
@pytest.mark.parametrize("mode", ["a", "w"])
def test_a_redirected_stream_is_written_in_place(name, mode, tmp_path):
    (tmp_path / "link").symlink_to("/dev/stdout")
    with (tmp_path / "log").open(mode) as log:
        print("before", file=log, flush=True)
        for _ in range(2):
            subprocess.run([*COMMAND, "solve", SEPARATION, "-o", name], stdout=log, cwd=tmp_path)
    lines = (tmp_path / "log").read_text("utf-8").splitlines()
    assert lines[0] == "before" and sorted(os.listdir(tmp_path)) == ["link", "log"]
    assert [json.loads(line)["length"] for line in lines if line.startswith("{")] == [4, 4]
    assert sum(line.startswith("Length 4") for line in lines) == 2


@descriptors
def test_a_stream_gets_one_certificate(tmp_path):
    with (tmp_path / "proof.json").open("w") as proof:
        options = "--model", "task", "--certificate", "/dev/stderr"
        subprocess.run([*COMMAND, "solve", SEPARATION, *options], stderr=proof)
    assert json.loads((tmp_path / "proof.json").read_text())["lower_bound"] == 5


@pytest.mark.skipif(not hasattr(os, "chown"), reason="needs POSIX owners")
def test_a_replaced_file_keeps_its_owner_and_mode(tmp_path):
    (path := tmp_path / "plan.json").write_text("old")
    owner = (1234, 5678) if os.geteuid() == 0 else (os.geteuid(), os.getegid())
    os.chown(path, *owner)
    path.chmod(0o640)
    atomic.write_text(path, "new")
    after = path.stat()
    assert (path.read_text(), after.st_uid, after.st_gid) == ("new", *owner)
    assert stat.S_IMODE(after.st_mode) == 0o640


def held_by_a_reader(monkeypatch, times):
    """Renaming fails this many times, as on Windows."""
    replace, failures = os.replace, iter(range(times))

    def refusing(source, target):
        if next(failures, None) is not None:
            raise PermissionError(13, "Access is denied")
        replace(source, target)

    monkeypatch.setattr(atomic, "RETRY_SECONDS", (0, 0))
    monkeypatch.setattr(os, "replace", refusing)


@pytest.mark.parametrize(("times", "warnings"), [(2, 0), (6, 1), (99, 1)])
def test_a_failed_save_never_costs_the_result(times, warnings, tmp_path, monkeypatch, capsys):
    instance, path = eic_sat.load(SEPARATION), tmp_path / "plan.json"
    poor, best = eic_sat.solve(instance, method="uncoded"), eic_sat.solve(instance)

    def search(improved):
        improved(poor)
        improved(best)
        return best

    held_by_a_reader(monkeypatch, times)
    show = partial(solving.print_solution, instance, solving.SolutionFormat.text)
    arguments = "name", search, str(path), show
    if times == 99:
        with pytest.raises(InstanceError, match="cannot write: Access is denied"):
            solving.run(*arguments)
        assert not os.listdir(tmp_path)
    else:
        assert solving.run(*arguments) == best == eic_sat.load_solution(path)
    printed = capsys.readouterr()
    assert "Length 4, optimal" in printed.out and printed.err.count("goes on") == warnings


@pytest.mark.parametrize("times", [3, 99])
def test_a_failed_certificate_never_costs_the_result(times, tmp_path, monkeypatch):
    held_by_a_reader(monkeypatch, times)
    solution = eic_sat.solve(eic_sat.load(SEPARATION), certificate=tmp_path / "proof.json")
    assert (solution.length, solution.certified_lower_bound) == (4, 4 if times == 3 else None)
    assert ["not saved" in warning for warning in solution.warnings] == [True] * (times == 99)


def test_ctrl_c_during_the_search_leaves_a_certificate(tmp_path, monkeypatch):
    def interrupt(best):
        if best.lower_bound > 5:
            raise KeyboardInterrupt

    with pytest.raises(eic_sat.Interrupted) as caught:
        eic_sat.solve(HARD, exact=True, certificate=tmp_path / "proof.json", on_improve=interrupt)
    solution = caught.value.solution
    verdict = eic_sat.verify(HARD, solution, tmp_path / "proof.json")
    assert verdict.valid and verdict.certified_lower_bound == solution.certified_lower_bound > 5
