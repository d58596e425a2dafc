"""Files of many instances, pipes, solution files and limits."""

import io
import json
import os
import pickle
import subprocess
import sys
from itertools import islice

import pytest

from eic_sat import InstanceError
from eic_sat.base import limits
from eic_sat.cli.inputs import read_instance
from eic_sat.errors import TooLargeError
from eic_sat.formats.loading import load, load_solution, read_json, records
from running import FROZEN

MANY = FROZEN / "instances" / "many.jsonl"


def python(code, *arguments):
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=True, timeout=60).stdout


def test_records_are_named_by_position_and_can_be_pickled():
    found = [pickle.loads(pickle.dumps(record)) for record in records(MANY)]
    assert [record.name for record in found] == [f"{MANY}:1", f"{MANY}:2"]
    assert [record.parse().name for record in found] == ["swap", "ring"]


def test_a_single_record_has_the_name_of_its_file():
    path = FROZEN / "instances" / "graph.g6"
    assert [record.name for record in records(path)] == [str(path)]


def test_picking():
    assert [load(MANY, pick=pick).name for pick in (2, "1", "ring")] == ["ring", "swap", "ring"]
    with pytest.raises(InstanceError, match="--pick"):
        load(MANY)
    for absent in (0, 3, "star"):
        with pytest.raises(InstanceError, match="from 1 to 2"):
            load(MANY, pick=absent)


def test_a_json_list_holds_many_instances(tmp_path):
    path = tmp_path / "all.json"
    path.write_text(json.dumps([json.loads(line) for line in MANY.read_text().splitlines()]))
    assert load(path, pick="ring") == load(MANY, pick=2)


def test_a_bad_line_costs_only_its_own_record(tmp_path):
    path = tmp_path / "all.jsonl"
    path.write_text('\n{"has": [[1],\n' + MANY.read_text())
    bad, *good = records(path)
    with pytest.raises(InstanceError, match=r"all\.jsonl:1: line 2, column 14"):
        bad.parse()
    assert [record.parse().name for record in good] == ["swap", "ring"]


def test_records_arrive_before_a_pipe_is_closed(monkeypatch):
    reading, writing = os.pipe()
    with open(reading) as stdin, open(writing, "wb", buffering=0) as producer:
        monkeypatch.setattr(sys, "stdin", stdin)
        producer.write(b"Dhc\n" * 3)
        names = [record.name for record in islice(records("-"), 3)]
        assert names == [f"standard input:{position}" for position in (1, 2, 3)]
        assert not stdin.closed


def test_the_size_limit_holds_for_a_line_but_not_for_a_catalogue(monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 100)
    monkeypatch.setattr(sys, "stdin", io.StringIO("Dhc\n" * 1000))
    assert len(list(records("-"))) == 1000
    for text in ("Dhc\nDhc\n" + "D" * 101, "1 2\n" * 26):
        monkeypatch.setattr(sys, "stdin", io.StringIO(text))
        with pytest.raises(TooLargeError, match="limit of 100 bytes"):
            list(records("-"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "cannot read"),
        (b"PK\x03\x04", "save the sheet as CSV"),
        (b"\x1f\x8b\x08\x00", "gzip"),
        (b"abc\x00\x01", "not a text file"),
        ("{}".encode("utf-16")[:-1], "cut short"),
    ],
)
def test_files_that_are_not_text(tmp_path, content, cause):
    if content:
        (tmp_path / "file").write_bytes(content)
    with pytest.raises(InstanceError, match=f"file: .*{cause}"):
        load(tmp_path / "file")


def test_solution_files_get_the_same_decoding_and_messages(tmp_path):
    path = tmp_path / "code.json"
    path.write_text('{"model": "task", "messages": [{"sender": "é", "blocks": [1]}]}', "utf-16")
    assert load_solution(path).messages[0].sender == "é"
    path.write_text('{"model": "task"}')
    with pytest.raises(InstanceError, match=r'code\.json: the solution has no "messages"'):
        load_solution(path)
    path.write_text('{"length": 1, "length": 2}')
    with pytest.raises(InstanceError, match=r"code\.json: line 1, column 15: 'length' is named"):
        read_json(path)


def test_only_the_command_line_prints_remarks(capsys):
    path = str(FROZEN / "instances" / "numpy.txt")
    assert load(path).warnings
    assert capsys.readouterr() == ("", "")
    read_instance(path, {"demand": None})
    printed = capsys.readouterr()
    assert not printed.out
    assert "--matrix lacks" in printed.err


def test_reading_imports_no_large_library():
    code = """
import sys
from eic_sat.formats.loading import records
for path in sys.argv[1:]:
    for record in records(path):
        record.parse()
print(sorted({"numpy", "networkx", "pandas"} & sys.modules.keys()))
"""
    assert python(code, *MANY.parent.glob("[!.]*")).strip() == "[]"


def test_one_cell_may_list_a_great_many_blocks(tmp_path):
    blocks = ",".join(f"b{number}" for number in range(50_000))
    (tmp_path / "big.csv").write_text(f'node,has,needs\nu,"{blocks}",\nw,,"{blocks}"\n')
    assert len(load(tmp_path / "big.csv").requests) == 50_000


HUGE = {
    "p edge 999999999999 0": "too many nodes",
    "p edge 5 999999999999": "too many edges",
    f"p edge {'9' * 5000} 0": "too large",
    '{"n": 1e12, "edges": []}': "too many nodes",
    '{"n": 1e999, "edges": []}': "not a whole number",
    f'{{"has": [[{"9" * 5000}]], "needs": [[]]}}': "too many digits",
    '{"has": ' + "[" * 100_000: "nested deeper",
    ":~~~~~~~~": "too many nodes",
    "&~~~~~~~~": "too many nodes",
    ">>graph6<<~~~~~~~~": "too many nodes",
    "{[2:999999999999],[1]}": "not between 1 and 2",
    "{" + "[1:20000]," * 20_000 + "}": "too many held and needed",
    "(1|2)," * 20_001: "too many nodes",
}


def test_huge_sizes_are_refused_under_a_memory_cap(tmp_path):
    pytest.importorskip("resource")
    paths = [tmp_path / f"{number}" for number in range(len(HUGE) + 1)]
    for path, text in zip(paths, HUGE, strict=False):
        path.write_text(text)
    with paths[-1].open("wb") as sparse:
        sparse.write(b"{\n" + b'"a": 1,\n' * 10_000)
        sparse.truncate(limits.MAX_FILE_BYTES + 1)
    code = """
import contextlib, resource, sys
from eic_sat.errors import InstanceError
from eic_sat.formats.loading import load
with contextlib.suppress(ValueError):  # macOS has no such cap
    resource.setrlimit(resource.RLIMIT_AS, (2**28, 2**28))
for path in sys.argv[1:]:
    try:
        load(path)
    except InstanceError as error:
        print(error)
"""
    messages = python(code, *paths).splitlines()
    for message, cause in zip(messages, [*HUGE.values(), "larger than the limit"], strict=True):
        assert cause in message
