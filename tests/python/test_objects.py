"""The objects that people hold mean the same as the instance that they spell."""

import gzip
import io
import json
from random import Random

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

import eic_sat
from eic_sat import Instance, InstanceError
from running import SEPARATION, run
from samples import general

SWAP = Instance({"u": ["A"], "w": ["B"]}, {"u": ["B"], "w": ["A"]})


def without_listeners(seed):
    return Instance(general(seed).has, general(seed).needs)


def shuffled(frame, rng):
    rows, columns = (rng.sample(list(axis), len(axis)) for axis in frame.axes)
    return frame.loc[rows, columns]


@pytest.mark.parametrize("seed", range(12))
def test_frames_and_series_are_matched_by_label(seed):
    meant, rng = without_listeners(seed), Random(seed)
    B, R = (pd.DataFrame(m, meant.nodes, meant.blocks) for m in (meant.B, meant.R))
    assert Instance.from_matrices(shuffled(B, rng), shuffled(R, rng)) == meant
    assert Instance.from_matrices(B, meant.R) == Instance.from_matrices(meant.B, R) == meant
    assert Instance.from_matrices(B, R.loc[R.any(axis=1), R.any()]) == meant
    has, needs = pd.Series(meant.has), pd.Series(meant.needs)
    assert Instance(has, needs[::-1]) == Instance(has, needs[needs.map(len) > 0]) == meant
    assert Instance(has, list(needs)) == Instance(has[::-1], meant.needs) == meant


def test_numbers_are_labels_once_they_are_out_of_order():
    B, R = pd.DataFrame([[0, 1, 1], [1, 0, 0], [0, 1, 0]]), pd.DataFrame(np.eye(3))
    assert Instance.from_matrices(B, R) == Instance.from_matrices(B.to_numpy(), R.to_numpy())
    meant = Instance({0: [1, 2], 1: [0], 2: [1]}, {0: [0], 1: [1], 2: [2]})
    assert Instance.from_matrices(B, R.loc[::-1, ::-1]) == meant
    assert Instance(pd.Series([[1, 2], [0], [1]]), pd.Series([[0], [1], [2]])[::-1]) == meant
    others = Instance(pd.Series([["A"], ["B"]]), pd.Series([["B"], ["A"]], [0, 5]))
    assert others.needs == {"0": ("B",), "1": (), "5": ("A",)}


def test_labels_that_cannot_be_matched():
    B = pd.DataFrame([[0, 1], [1, 0]], columns=["has 1", "has 2"])
    R = pd.DataFrame(np.eye(2), columns=["needs 1", "needs 2"])
    assert Instance.from_matrices(B, R).has == {"n1": ("x2",), "n2": ("x1",)}
    with pytest.raises(InstanceError, match="'u' is named twice"):
        Instance(pd.Series([["A"], ["B"]], ["u", "u"]), pd.Series([["B"], ["A"]], ["u", "w"]))
    with pytest.raises(InstanceError, match="from_matrices"):
        Instance(B, R)


@pytest.mark.parametrize("form", ["csr", "csc", "coo", "dia", "lil", "dok", "bsr"])
@pytest.mark.parametrize("kind", [sp.coo_array, sp.coo_matrix])
def test_sparse_matrices(form, kind):
    dense = general(3)
    B, R = (kind(matrix).asformat(form) for matrix in (dense.B, dense.R))
    assert Instance.from_matrices(B, R) == Instance.from_matrices(dense.B, dense.R)
    assert eic_sat.minrank(kind(nx.to_numpy_array(nx.cycle_graph(7))).asformat(form)) == 4


def test_a_sparse_matrix_is_checked_and_never_made_dense():
    stored = sp.coo_array(([1, 0], ([0, 1], [1, 0])), (2, 2))
    assert Instance.from_matrices(stored, sp.eye_array(2)).has == {"n1": ("x2",), "n2": ()}
    with pytest.raises(InstanceError, match="row 1, column 2: 2 is not 0 or 1"):
        Instance.from_matrices(sp.coo_array(([1, 1], ([0, 0], [1, 1])), (2, 2)), sp.eye_array(2))
    with pytest.raises(eic_sat.TooLargeError):
        Instance.from_matrices(sp.coo_array((10**9, 10**9)), [[1]])


def test_minrank_takes_an_adjacency_matrix():
    graph = nx.relabel_nodes(nx.cycle_graph(5, nx.DiGraph), "abcde".__getitem__)
    matrix, frame = nx.to_numpy_array(graph), nx.to_pandas_adjacency(graph)
    for given in matrix, matrix.astype(bool), matrix + np.eye(5), matrix.tolist(), frame.iloc[::-1]:
        assert eic_sat.minrank(given) == 4
    with pytest.raises(InstanceError, match="square"):
        eic_sat.minrank([[0, 1]])


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame({"node": ["u", "w"], "has": ["A", "B"], "needs": ["B", "A"]}),
        pd.DataFrame({"node": ["u", "w"], "has": [["A"], ("B",)], "needs": [{"B"}, ["A"]]}, [7, 3]),
        pd.DataFrame({"has": [["A"], ["B"]], "needs": [["B"], ["A"]]}, ["u", "w"]),
        pd.DataFrame({"has": ["A", "B"], "needs": ["B", "A"]}, pd.Index(["u", "w"], name="host")),
        pd.DataFrame({"A": ["has", "needs"], "B": ["needs", "has"]}, ["u", "w"]),
        pd.DataFrame({"node": list("uuww"), "block": list("ABBA"), "state": ["has", "needs"] * 2}),
        pd.DataFrame(
            {"node": list("uuww"), "block": list("ABBA"), "state": ["has", "needs"] * 2}
        ).set_index(["node", "block"]),
    ],
)
def test_a_data_frame_is_a_table(frame):
    assert eic_sat.load(frame) == SWAP and eic_sat.solve(frame, "centralized").length == 1


def test_the_cells_of_a_frame_keep_their_labels():
    frame = pd.DataFrame({"has": [np.array([1, 2]), [], ["a b"]], "needs": [3, 1, None]})
    assert eic_sat.load(frame) == Instance([[1, 2], [], ["a b"]], [[3], [1], []])
    with pytest.raises(InstanceError, match="'a,b' cannot stand"):
        eic_sat.load(pd.DataFrame({"has": [["a,b"]], "needs": [["c"]]}))


def test_frames_of_a_graph_and_their_remarks():
    graph = nx.gnp_random_graph(6, 0.5, 1, directed=True)
    meant = Instance.from_graph(graph)
    assert eic_sat.load(nx.to_pandas_edgelist(graph), input_format="arcs") == meant
    solution = eic_sat.solve(nx.to_pandas_adjacency(graph), "centralized")
    assert solution.length == eic_sat.minrank(graph) and "data frame" in solution.warnings[0]


def test_every_function_takes_a_graph_a_path_and_an_open_file(tmp_path):
    graph, proof = nx.complete_graph(3), tmp_path / "proof.json"
    (path := tmp_path / "triangle.json").write_text(
        json.dumps(Instance.from_graph(graph).to_dict())
    )
    for make in lambda: graph, lambda: path, lambda: io.StringIO(path.read_text()):
        solution = eic_sat.solve(make(), exact=True, certificate=proof)
        with proof.open() as file:
            assert eic_sat.verify(make(), solution, file).optimal
        assert (eic_sat.minrank(make()), eic_sat.cover(make()).length) == (1, 2)
        assert eic_sat.draw(make(), solution.to_dict()).axes
    assert eic_sat.rate(graph).upper == 1.5
    with pytest.raises(InstanceError, match="a data frame or a file, not a list"):
        eic_sat.solve([[1], [0]])


def test_an_open_file_is_read_and_left_open():
    meant = eic_sat.load(SEPARATION)
    for mode in "r", "rb":
        with SEPARATION.open(mode) as file:
            assert eic_sat.load(file) == meant and not file.closed
    assert eic_sat.load(io.BytesIO(gzip.compress(SEPARATION.read_bytes()))) == meant
    with pytest.raises(InstanceError, match=r"paper-separation\.json: cannot read"):
        eic_sat.load(file)
    with pytest.raises(InstanceError, match="a path or an open file"):
        eic_sat.load(3)


def test_sizes_come_as_a_mapping_a_series_a_frame_or_a_file():
    series, text = pd.Series({"B": 2, "A": 7}, name="size"), json.dumps(SWAP.to_dict())
    table = series.rename_axis("block").reset_index()
    for sizes in dict(series), series, table, io.StringIO("A,7\nB,2"):
        assert eic_sat.load(io.StringIO(text), sizes=sizes).sizes == {"A": 7, "B": 2}
    assert Instance(SWAP.has, SWAP.needs, sizes=series).sizes_of("AB") == {"A": 7, "B": 2}


def test_a_series_of_losses_keeps_its_nodes():
    repaired = eic_sat.repair(SWAP, eic_sat.solve(SWAP), lost=pd.Series({"w": 0}))
    assert (repaired.repairs[0].lost, repaired.repairs[0].missed) == ((), {"w": (0,)})


def test_generate_gives_the_commands_instance():
    made = eic_sat.generate("random_digraph", p=np.float64(0.5), n=np.int64(6), seed=np.int64(2))
    assert made.to_dict() == eic_sat.families.random_digraph(6, 0.5, 2).to_dict()
    for family, arguments, cause in [
        ("ring", {}, "no family 'ring'"),
        ("kneser", {"n": 5, "p": 1}, "needs n and k, not p"),
        ("random-graph", {"n": 5, "p": "0.5"}, "p must be a number"),
        ("cycle", {"n": 5.5}, "n must be a whole number"),
        ("cycle", {"n": 5, "seed": None}, "seed must be"),
    ]:
        with pytest.raises(InstanceError, match=cause):
            eic_sat.generate(family, **arguments)


def test_show_and_export_do_what_their_commands_do(tmp_path):
    assert f"{eic_sat.show(SEPARATION)}\n" == run("show", SEPARATION).stdout
    ours, theirs = tmp_path / "ours.cnf", tmp_path / "theirs.cnf"
    written = eic_sat.export(SEPARATION, ours, model="task", length=4, split=2)
    options = "--model", "task", "--length", 4, "--split", 2, "--format", "json"
    assert written == json.loads(run("export", SEPARATION, "-o", theirs, *options).stdout)
    assert ours.read_bytes() == theirs.read_bytes()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, "exactly one"),
        ({"length": -1}, "from 0"),
        ({"length": 2, "model": "C"}, "unknown model"),
        ({"certificate": SEPARATION}, "certificate is rejected"),
    ],
)
def test_export_refuses_bad_arguments_and_writes_nothing(tmp_path, options, cause):
    with pytest.raises(eic_sat.InstanceError, match=cause):
        eic_sat.export(SEPARATION, tmp_path / "out", **options)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("word", ["read", "tocoo", "toarray", "tolist", "columns", "adj"])
def test_a_pandas_label_is_not_taken_for_an_attribute(word):
    names = [word, "other"]
    has, needs = pd.Series([["A"], ["B"]], names), pd.Series([["B"], ["A"]], names)
    assert Instance(has, needs).has == {word: ("A",), "other": ("B",)}
    held, needed = (
        pd.DataFrame(rows, ["u", "w"], names) for rows in ([[1, 0], [0, 1]], [[0, 1], [1, 0]])
    )
    assert Instance.from_matrices(held, needed).needs == {"u": ("other",), "w": (word,)}
    frame = pd.DataFrame({"node": ["u", "w"], "has": ["A", "B"], "needs": ["B", "A"], word: 1})
    assert eic_sat.solve(frame, "centralized").length == 1
