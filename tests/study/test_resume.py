import json
import shutil
from itertools import combinations

import pytest

from eic_sat import Instance, InstanceError
from eic_sat.families import cycle
from eic_sat.study.table import read_rows
from running import FROZEN, run
from studying import EXACT_C, easy, saved, study


@pytest.fixture
def table(tmp_path):
    return tmp_path / "study.csv"


def keys(table):
    return [(row["instance"], row["occurrence"], row["method"]) for row in saved(table)]


def named(name):
    return Instance([[1], [0]], [[0], [1]], name=name)


def test_a_finished_study_is_reported_again_without_new_rows(table):
    first = study(easy(5), csv=table)
    before = table.read_bytes()
    assert study(easy(5), csv=table) == first
    assert table.read_bytes() == before


def test_a_table_cut_at_any_byte_is_completed(table):
    study([named('é, "x"')], csv=table)
    whole, expected = table.read_bytes(), keys(table)
    for size in range(len(whole)):
        table.write_bytes(whole[:size])
        study([named('é, "x"')], csv=table)
        assert keys(table) == expected
        assert len(list(read_rows(str(table)))) == 2
        assert table.read_bytes().startswith(whole[: whole.rfind(b"\n", 0, size) + 1])


def test_each_copy_of_an_instance_has_its_own_rows(table):
    study([cycle(5)] * 2, methods=["exact"], csv=table)
    study([cycle(5)] * 3, methods=["exact"], csv=table)
    assert [row["occurrence"] for row in saved(table)] == ["1", "2", "3"]


def test_rows_of_other_instances_or_options_are_not_reused(table):
    study([named("a")], methods=["exact"], csv=table)
    changed = Instance([[1], []], [[0], [1]], name="a")
    assert study([changed], methods=["exact"], csv=table)[0].results[0].length == 2
    study([changed], methods=["exact"], csv=table, time_limit=30)
    study([changed], methods=["exact"], csv=table, seed=1)
    assert len({row["digest"] for row in saved(table)}) == 4


def test_an_added_method_costs_only_its_own_rows(table):
    study([cycle(5)], methods=["exact"], csv=table)
    study([cycle(5)], methods=["exact", "uncoded"], csv=table)
    rows = [(row["method"], row["optimum"]) for row in saved(table)]
    assert rows == [("exact", "3"), ("uncoded", "3")]


def test_names_cannot_start_a_formula_or_break_a_line(table):
    names = ["=1+1", "+1", "-1", "@x", " =1", "'quoted", "\t=1", "a\r\n=b"]
    study(map(named, names), methods=["exact"], csv=table)
    assert [row["instance"][0] for row in saved(table)] == [*"''''''", "\\", "a"]
    assert [info.instance for info, _ in read_rows(str(table))][:6] == names[:6]


@pytest.mark.parametrize(
    "content",
    [b"a,b\n1,2", b"notes", pytest.param(b"\xff\x00" * 10**5, id="binary"), b"instance\n"],
)
def test_a_foreign_file_is_refused_untouched(table, content):
    table.write_bytes(content)
    with pytest.raises(InstanceError, match="not a table"):
        study([cycle(5)], csv=table)
    assert table.read_bytes() == content


def test_a_damaged_table_is_refused_untouched(table):
    study([cycle(5)], csv=table)
    table.write_bytes(content := table.read_bytes().replace(b",optimal,", b",")[:-9])
    with pytest.raises(InstanceError, match="line 2 is damaged"):
        study([cycle(5)], csv=table)
    assert table.read_bytes() == content


def test_a_table_saved_with_a_byte_order_mark_and_crlf_resumes(table):
    study([cycle(5)], csv=table)
    table.write_bytes(content := b"\xef\xbb\xbf" + table.read_bytes().replace(b"\n", b"\r\n"))
    study([cycle(5)], csv=table)
    assert table.read_bytes() == content


def test_the_frozen_table_resumes(table):
    shutil.copy(FROZEN / "study" / "results.csv", table)
    before = table.read_bytes()
    methods = ["--method", "exact", "--method", "uncoded", "--method", "cover"]
    done = run("compare", FROZEN / "study" / "instances.jsonl", *methods, "--csv", table)
    assert (done.returncode, table.read_bytes()) == (0, before)
    assert done.stdout.startswith("6 instances")


def test_repeats_are_counted_past_what_memory_keeps(tmp_path, monkeypatch):
    monkeypatch.setattr("eic_sat.study.table.MOST_SEEN", 1)
    outcomes = study(easy(3) * 3, csv=tmp_path / "t.csv")
    assert [outcome.info.occurrence for outcome in outcomes] == [1, 1, 1, 2, 2, 2, 3, 3, 3]


def test_an_instance_cannot_state_an_option_and_so_take_its_rows(table, tmp_path):
    pairs = combinations("abcd", 2)
    nodes = {"".join(p): {"has": p, "needs": sorted({*"abcd"} - {*p})} for p in pairs}
    source = tmp_path / "pairs.json"
    source.write_text(json.dumps({"parameters": {"GF": 3}, "nodes": nodes}))
    command = "compare", source, *EXACT_C, "--csv", table, "--format", "json"
    rows = [json.loads(run(*command, *field).stdout)[0] for field in (["--field", 3], [])]
    assert [row["optimum"] for row in rows] == [2, 3]
