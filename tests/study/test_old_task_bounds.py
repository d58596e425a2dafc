"""Release 0.1.0 wrote the table here. It calls 15 optimal for the first instance, whose T is 13."""

import json
import shutil

import pytest

from eic_sat import Instance
from eic_sat.study.summary import read_curves
from eic_sat.study.table import _had_false_task_bounds, read_rows
from running import FROZEN, run
from studying import saved

INSTANCES = FROZEN / "study" / "shared-needs.jsonl"
OLD = FROZEN / "study" / "shared-needs.csv"
BOTH = ["--method", "exact", "--method", "uncoded"]


@pytest.fixture
def table(tmp_path):
    return shutil.copy(OLD, tmp_path / "study.csv")


def resume(table, *options, instances=INSTANCES):
    done = run("compare", instances, *options, "--csv", table, "--format", "json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout), done.stderr


def added(table):
    assert table.read_bytes().startswith(OLD.read_bytes())
    return saved(table)[len(saved(OLD)) :]


def test_only_suspect_rows_are_computed_again_and_only_once(table):
    rows, remarks = resume(table, *BOTH)
    new = [(row["instance"], row["model"], row["method"]) for row in added(table)]
    assert new == [("false-optimal", "task", "exact"), ("false-optimal", "task", "uncoded")]
    assert remarks.count("\n") == 1 and "computed again" in remarks
    expected = [*saved(OLD)[:4], *added(table), *saved(OLD)[6:]]
    assert [(row["digest"], row["seconds"]) for row in rows] == [
        (row["digest"], float(row["seconds"])) for row in expected
    ]
    before = table.read_bytes()
    assert resume(table, *BOTH) == (rows, "")
    assert table.read_bytes() == before
    assert len(list(read_rows(str(table)))) == len(saved(OLD)) + 2


def test_a_suspect_bound_is_not_copied_to_an_added_method(table):
    table.write_bytes(OLD.read_bytes().replace(b"15,15,optimal", b"99,99,optimal"))
    rows, _ = resume(table, "--model", "task", "--method", "greedy-cover")
    assert rows[0]["lower_bound"] <= rows[0]["length"] <= 18


def test_a_study_of_the_other_models_is_reused_in_silence(table):
    _, remarks = resume(table, *BOTH, "--model", "centralized", "--model", "decentralized")
    assert (remarks, added(table)) == ("", [])


def test_plot_counts_a_replacement_and_not_the_row_that_it_replaces(table):
    resume(table, "--model", "task", "--method", "exact")
    (new,) = added(table)
    before, after = read_curves(str(OLD)), read_curves(str(table))
    seconds = after["task"].of["seconds", "requests"]
    assert dict(seconds["exact"].points())[37] == float(new["seconds"])
    assert [requests for requests, _ in seconds["uncoded"].points()] == [3, 24]
    old, kept = (
        curves["centralized"].of["seconds", "requests"]["exact"] for curves in (before, after)
    )
    assert old.points() == kept.points()


@pytest.mark.parametrize(
    ("senders", "blocks_each", "shared", "listening", "suspect"),
    [
        (1, 21, True, False, False),  # 22 requests
        (1, 22, True, False, True),
        (1, 22, True, True, False),
        (1, 40, False, False, False),
        (2999, 1, True, False, False),  # 3,000 requests
        (3000, 1, True, False, True),
        (3001, 1, False, False, False),
    ],
)
def test_which_instances_are_suspect(senders, blocks_each, shared, listening, suspect):
    has = {s: [f"{s}.{b}" for b in range(blocks_each)] for s in range(senders)}
    needs = {"all": [b for blocks in has.values() for b in blocks], "one": ["0.0"] * shared}
    instance = Instance(has, needs, listeners=list(has) if listening else ())
    assert _had_false_task_bounds(instance) == suspect
