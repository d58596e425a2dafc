import networkx as nx
import numpy as np
import pytest

from eic_sat import Instance, InstanceError
from eic_sat.base import labels

SHARED = Instance(
    {"u": ["c"], "w": ["b"], "y": ["a", "b"], "helper": ["a", "c"]},
    {"u": ["a", "b"], "w": ["a"], "y": ["c"]},
)


def test_the_spellings_agree():
    B, R = np.array([[0, 1], [1, 0]]), np.eye(2, dtype=bool)
    by_matrix = Instance.from_matrices(B=B, R=R)
    assert by_matrix == Instance([["x2"], ["x1"]], [["x1"], ["x2"]])
    assert (by_matrix.B.tolist(), by_matrix.R.tolist()) == (B.tolist(), R.tolist())
    assert Instance([[1], ["0"]], [[0], [np.int64(1)]]).blocks == ("0", "1")
    assert Instance([["D10", "D2"]], [[]]).blocks == ("D2", "D10")


def test_an_arc_says_who_has_what():
    assert Instance.from_graph(nx.DiGraph([(0, 1), (1, 1)])).has == {"0": ("1",), "1": ()}
    assert Instance.from_graph(nx.Graph([(0, 1)])).has == {"0": ("1",), "1": ("0",)}


def test_the_problem_graph_has_both_kinds_of_arc():
    kinds = nx.get_edge_attributes(SHARED.problem_graph(), "kind")
    assert {"".join(a + b) for a, b in kinds if kinds[a, b] == "same-block"} == {"uawa", "waua"}
    has = {"".join(a + b) for a, b in kinds if kinds[a, b] == "has"}
    assert has == {"uayc", "ubyc", "waub", "ycua", "ycwa", "ycub"}


def test_neighbourhoods_and_partitions():
    assert SHARED.sender_neighbourhood("helper") == (("u", "a"), ("w", "a"), ("y", "c"))
    parts = {"helper": SHARED.sender_neighbourhood("helper"), "w": [("u", "b")]}
    assert SHARED.is_neighbourhood_partition(parts)
    assert not SHARED.is_neighbourhood_partition({**parts, "y": [("u", "b")]})
    assert not SHARED.is_neighbourhood_partition({"helper": SHARED.requests})


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: Instance([[1]], [["1"]]), "'n1' both has and needs block '1'"),
        (lambda: Instance([[1], []], [[2]]), "has lists 2 nodes but needs lists 1"),
        (lambda: Instance([[1.5]], [[]]), "1.5 is not a label"),
        (lambda: Instance([[float("inf")]], [[]]), "inf is not a label"),
        (lambda: Instance([[True]], [[]]), "true is not a label"),
        (lambda: Instance({1: [], "1": []}, {}), "named twice"),
        (lambda: Instance([[]], [[]], listeners=["x"]), "no node 'x'"),
        (lambda: Instance.from_matrices([[0, 1], [1]], [[1, 0], [0, 1]]), "B row 2 has 1"),
        (lambda: Instance.from_matrices([[0, 2]], [[1, 0]]), "row 1, column 2: 2 is not 0 or 1"),
        (lambda: Instance.from_matrices([[0]], [[1, 0]]), "same shape"),
    ],
)
def test_bad_input_names_its_cause(build, cause):
    with pytest.raises(InstanceError, match=cause):
        build()


@pytest.mark.parametrize("odd", [[], ["b007"], ["c1"], ["b1\nb2"], ["b"]])
def test_many_labels_sort_as_few_do(odd):
    names = ["b10", "b9", "b0", "b100", "b11", *odd]
    expected = labels.natural_order(names)
    assert labels.natural_order(names, many=0) == expected and expected.index(
        "b9"
    ) < expected.index("b10")


def test_rows_may_repeat_mix_kinds_and_come_from_one_list_that_is_refilled():
    def refilled(*rows):
        shared = []
        for row in rows:
            shared[:] = row
            yield shared

    instance = Instance(refilled(["b", "a", "b"], [1, "1"]), refilled(["1"], ["a"]))
    assert (instance.has, instance.needs["n2"]) == ({"n1": ("a", "b"), "n2": ("1",)}, ("a",))
    for row in ["a", ["b"]], [1, True], ["a", None], ["a", ""]:
        with pytest.raises(InstanceError, match="has of node 'n1'"):
            Instance([row], [[]])
