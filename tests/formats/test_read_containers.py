"""Arrays, workbooks and compressed files are data: nothing in them runs, or unpacks unchecked."""

import gzip
import io
import pickle
import sys
import zipfile

import numpy as np
import openpyxl
import pytest
import scipy.io
import scipy.sparse

from eic_sat import Instance, InstanceError
from eic_sat.base import limits
from eic_sat.errors import TooLargeError
from eic_sat.formats.loading import records
from running import FROZEN

RING = np.roll(np.eye(3), 1, axis=1)
TABLE = [["node", "has", "needs"], ["a", 1.0, "x, y"], ["b", "x, y", 1]]


def saved(save, *arrays, **named):
    save(stream := io.BytesIO(), *arrays, **named)
    return stream.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def rezipped(data, edit):
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(out := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, edit(old.read(name)))
    return out.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        saved(np.save, np.asfortranarray(RING)),
        saved(np.save, np.where(RING, np.nan, np.eye(3))),
        saved(np.save, np.array([[0, 1], [1, 2], [2, 0]])),
        saved(np.savez, n=3, side=RING),
        saved(scipy.io.savemat, {"B": RING, "R": np.eye(3), "note": "ring"}),
        saved(scipy.io.savemat, {"s": [1, 2, 3], "t": [2, 3, 1]}),
        workbook(B=RING.tolist(), R=np.eye(3).tolist()),
        workbook(
            only=[[None, "a", "b", "c"], *([n, *r] for n, r in zip("abc", RING, strict=True))]
        ),
    ],
    ids=lambda content: f"{len(content)} bytes",
)
def test_a_ring_keeps_its_direction(read, content):
    instance = read(content)
    assert (instance.B.tolist(), instance.R.tolist()) == (RING.tolist(), np.eye(3).tolist())


def test_options_apply_to_arrays(read):
    assert read(saved(np.save, RING[:2]), matrix="wants").R.tolist() == RING[:2].tolist()
    assert read(saved(np.save, [[5, 6]]), input_format="edges").has == {"5": ("6",), "6": ("5",)}


@pytest.mark.parametrize(
    "content",
    [
        saved(np.savez, left=RING, right=RING.T),
        saved(scipy.io.savemat, {"left": RING, "right": RING.T}),
        workbook(left=RING.tolist(), right=RING.T.tolist()),
    ],
    ids=["npz", "mat", "xlsx"],
)
def test_several_matrices_are_picked_by_name(read, content):
    with pytest.raises(InstanceError, match=r"'left' and 'right'.*--pick"):
        read(content)
    assert read(content, pick="right").B.tolist() == RING.T.tolist()


def test_a_stack_of_matrices_gives_records_that_can_be_pickled(tmp_path):
    np.save(tmp_path / "all.npy", [RING, RING.T])
    scipy.io.savemat(tmp_path / "all.mat", {"A": np.dstack([RING, RING.T])})
    for path in tmp_path.iterdir():
        found = [pickle.loads(pickle.dumps(record)).parse().B for record in records(path)]
        assert np.array_equal(found, [RING, RING.T])


def test_a_sheet_is_read_as_its_csv_would_be(read, tmp_path):
    expected = Instance({"a": "1", "b": ["x", "y"]}, {"a": ["x", "y"], "b": "1"})
    sizes = [["block", "size"], ["x", 4096]]
    (tmp_path / "sizes").write_bytes(workbook(sizes=sizes))
    instance = read(workbook(plan=TABLE, sizes=sizes), sizes=tmp_path / "sizes")
    assert (instance, instance.sizes) == (expected, {"x": 4096})
    assert "passed over the sheet 'sizes'" in instance.warnings[0]


MAT = saved(scipy.io.savemat, {"A": RING})
DOUBLES = b"\x09\0\0\0\x48\0\0\0"
REFUSALS = {
    "never unpickled": saved(np.save, np.array([{}], dtype=object)),
    "this is a pickle": pickle.dumps([[0, 1], [1, 0]]),
    "cut short": saved(np.save, RING).replace(b"(3, 3), }    ", b"(99999, 3), }"),
    r"0\.5 is not 0, 1 or NaN": saved(np.save, RING / 2),
    "would make every 1 mean needs": saved(np.save, RING + np.diag([np.nan], 2)),
    "out of order": saved(
        np.savez, format=b"csc", shape=[2, 2], data=[], indices=np.zeros(0, int), indptr=[0, 99, 0]
    ),
    "no matrix": saved(scipy.io.savemat, {"note": "ring"}),
    "with -v7": b"MATLAB 7.3 MAT-file".ljust(600),
    "file is damaged": MAT.replace(DOUBLES, b"\xee" + DOUBLES[1:]),
    "cell B4 of sheet 'plan' holds a formula": workbook(plan=[*TABLE, ["c", "=B2"]]),
    "XML entity": rezipped(
        workbook(plan=TABLE), lambda xml: b'<!DOCTYPE a [<!ENTITY b "">]>' + xml
    ),
    "gzip data is damaged": gzip.compress(b"1 2\n2 3\n")[:-4],
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_refusal(read, cause):
    with pytest.raises(InstanceError, match=cause):
        read(REFUSALS[cause])


ONES = np.ones(150, np.int8)


@pytest.mark.parametrize(
    ("content", "what"),
    [
        (saved(np.savez_compressed, s=ONES, t=2 * ONES), "arcs: 150"),
        (saved(np.savez_compressed, E=np.column_stack([ONES, 2 * ONES])), "arcs: 150"),
        (saved(np.savez_compressed, A=np.zeros((101, 2, 2))), "matrices in one array: 101"),
        (saved(scipy.sparse.save_npz, scipy.sparse.eye_array(150)), "entries in a sparse"),
        (saved(np.savez_compressed, A=np.zeros((20_001, 3), bool)), "nodes: 20,001"),
    ],
    ids=["two lists", "pairs", "a stack", "diagonals", "a matrix"],
)
def test_a_declared_shape_is_refused_before_any_data_is_unpacked(read, monkeypatch, content, what):
    monkeypatch.setattr(limits, "MAX_ENTRIES", 100)
    monkeypatch.setattr(limits, "MAX_STACKED", 100)
    monkeypatch.delattr(np.lib.format, "read_array")
    with pytest.raises(TooLargeError, match=f"too many {what}"):
        read(content)


@pytest.mark.parametrize(
    ("text", "arcs"),
    [
        ("digraph { {a b c} -> {d e f g} }", 12),
        ("graph { a, b -- subgraph s { c { d e } } -- f }", 18),
        ("digraph { { {a b} -> c } -> {d e f} -> g; h -> i [style=bold] }", 15),
    ],
)
def test_the_arcs_of_a_dot_graph_are_counted_before_it_is_parsed(read, monkeypatch, text, arcs):
    assert sum(map(len, read(text).has.values())) == arcs
    monkeypatch.setattr(limits, "MAX_ENTRIES", 10)
    monkeypatch.setattr("pydot.dot_parser.graphparser", None)
    with pytest.raises(TooLargeError, match=f"blocks over all nodes: {arcs},"):
        read(text)


def test_arrays_at_the_limits_are_read(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ENTRIES", 100)
    monkeypatch.setattr(limits, "MAX_STACKED", 100)
    ones, swap = ONES[:98], np.array([[0, 1], [1, 0]])  # the two needs count as entries too
    assert read(saved(np.savez_compressed, s=ones, t=2 * ones)).has["1"] == ("2",)
    assert read(saved(np.savez_compressed, E=np.column_stack([ones, 2 * ones]))).has["1"] == ("2",)
    assert read(saved(np.savez_compressed, A=[swap] * 100), pick=100).has["n1"] == ("x2",)
    assert (
        len(read(saved(scipy.sparse.save_npz, scipy.sparse.eye_array(100)), matrix="has").nodes)
        == 100
    )


def test_two_long_lists_are_checked_as_numbers_and_read_whole(read):
    ends = np.arange(30_000)
    with pytest.raises(TooLargeError, match="too many nodes: 30,000"):
        read(saved(np.savez_compressed, s=ends, t=ends))
    with pytest.raises(InstanceError, match="30,000 sources but 29,999 targets"):
        read(saved(np.savez_compressed, s=ends, t=ends[1:]))
    padded = f"s = [1 {' ' * 2**20} 2]\nt = [2 1]"
    assert read(padded, input_format="arcs").has == {"1": ("2",), "2": ("1",)}


def test_nothing_unpacks_past_the_limit(read, monkeypatch):
    zeros = np.zeros((400, 400))
    packed = [
        gzip.compress(b"\n" * 2**20),
        gzip.compress(saved(np.save, zeros)),
        saved(np.savez_compressed, zeros),
        saved(scipy.io.savemat, {"A": zeros}, do_compression=True),
    ]
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 500_000)
    for content in packed:
        with pytest.raises(TooLargeError, match="500,000"):
            read(content)


@pytest.mark.parametrize(
    ("name", "module"),
    [("moves.xlsx", "openpyxl"), ("digraph.mat", "scipy.io"), ("digraph.gv", "pydot.dot_parser")],
)
def test_a_missing_library_gives_its_command(read, monkeypatch, name, module):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(InstanceError, match=r"pip install 'eic-sat\[formats\]'"):
        read((FROZEN / "interchange" / name).read_bytes())
