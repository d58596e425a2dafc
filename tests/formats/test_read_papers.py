"""Notations from papers, scripts and catalogues."""

import io
import re

import pandas as pd
import pytest

import eic_sat
from eic_sat import InstanceError, load
from eic_sat.formats.loading import records
from reading import lists, summary

RING, PATH, MIXED = "0|1 1|2 2|0", "0|1 1|02 2|1", "0|1 1|02 2|"
FITTING = r"1 & \ast & 0 \\ 0 & 1 & * \\[2pt]" + "\n" + r"\star & 0 & 1"
SQUARE = "[0 1 0;\n 0 0 1;\n 1 0 0];"


def latex(rows, kind="bmatrix"):
    return rf"\begin{{{kind}}} {rows} \end{{{kind}}}"


READINGS = [
    ("\\begin{equation}\\label{f}\n" + rf"\mathbf{{F}} = {latex(FITTING)}.\end{{equation}}", RING),
    (rf"\[ \boldsymbol{{A}}_{{G}} := {latex(FITTING, 'pmatrix')}, \]", RING),
    (rf"$M(G) \triangleq \left[ \begin{{array}}{{c|cc}} {FITTING} \end{{array}} \right]$", RING),
    (rf"\begin{{align*}} {{\bf F}} &= {latex(FITTING)} \end{{align*}}", RING),
    (rf"$$\mathbf B = {latex('0 & 1')}, \quad \mathbf R = {latex('1 & 0')}$$", "0|1"),
    ("K_1 = {2}\nK_2 = {3}\nK_3 = {1}", RING),
    ("K1={2}; K2={1,3}; K3={}", MIXED),
    ("n = 3\nK_0 = {1}, K_2 = {0} and K_1 = {2}.", RING),
    (r"\begin{align} \mathcal{K}_{1} &= \{x_2\}, \\ \mathcal{K}_{2} &= \{x_{1}, x_3\}, \\"
     + "\n" + r"\mathcal{K}_{3} &= \emptyset. \end{align}", MIXED),
    ("𝒦₁ = {2}\n𝒦₂ = {1, 3}\n𝒦₃ = ∅", MIXED),
    ("A_1 = {2}\nA_2 = {3}\nA_3 = {1}", RING),
    (r"$\mathcal{W}_1 = \{1, 2\}$, $\mathcal{K}_1 = \{3\}$" + "\nW_2 = 3, K_2 = \\phi", "01|2 2|"),
    ("Receiver 1: W_1 = {a}, K_1 = {b}\nReceiver 2: W_2 = {b}, K_2 = {a}", "0|1 1|0"),
    ("S1 = {2, 3, 1}", RING),
    (f"n = 3;\nlinks = {SQUARE}", RING),
    (f"clear all; clc\nN = 3; q = 2;  % binary\nA = {SQUARE}\nk = 1", RING),
    (f"p = 0.5; tol = 1e-6;\nshow = true; name = 'c3';\nA = {SQUARE}", RING),
    (rf"F^{{(1)}} = {latex(FITTING)}", RING),
    ("n = 1\nB = [0 1];\nR = [1 0];", "0|1"),
    ("Graph[{1, 2, 3}, {UndirectedEdge[1, 2], UndirectedEdge[2, 3]}]", PATH),
    ('(* ours *)\ng = Graph[{"a" <-> "b", "b" -> "c"}, VertexLabels -> "Name"];', MIXED),
    (r"Graph[{1 \[DirectedEdge] 2, 2 \[DirectedEdge] 3, DirectedEdge[3, 1]}]", RING),
    ("Out[4]= Graph[{1 -> 2,\n 2 -> 3}, DirectedEdges -> False]", PATH),
    ("Graph[Range[3], {1 \uf3d4 2}]", "0|1 1|0 2|"),
    ("Graph[{1, 2, 3}, {{1, 2}, {2, 3}}, {GraphLayout -> {\"Dimension\" -> 2}}]", PATH),
    ("Graph[{1 -> 2, 2 -> 3, 3 -> 1}, {VertexLabels -> {1 -> \"a\"}}]", RING),
    ("Graph[{{1,1}, {1, 2}}, {UndirectedEdge[{1, 1}, {1,2}]}]", "0|1 1|0"),
]  # fmt: skip

REFUSALS = [
    (rf"\mathbf{{F}} = {latex(FITTING)}^T", "^T"),
    (rf"\mathbf{{F}}^T = {latex(FITTING)}", "is not 0, 1"),
    (rf"\mathbf{{F}} = I + {latex(FITTING)}", "I"),
    ("Week 1 | draft\nR1: 1 | 2\nR2: 2 | 1", "receiver 1 has no name"),
    ("Dy 5 5\nDyG 5 5\nDrK 5 6", "not recognised"),
    ("K_1 = {2}\nK_2 = {3}", "block '3' has no set"),
    ("K_1 = {2}, W_1 = {1}\nK_2 = {1}", "both K_2 and W_2"),
    ("K_1 = {2}\nK_1 = {3}", "K_1 is given twice"),
    (r"K_1 = \{2, \dots, 4\}, K_2 = \{1\}", r"\dots"),
    (r"K_1 = {2} \cup {3}", r"\cup"),
    ("A_1 = {2}, B_1 = {3}", "B_1"),
    (f"n = 3;\nA = {SQUARE}\nA(1, 2) = 0;", "A(1, 2)"),
    ("Graph[{1 <-> 2}] // GraphComplement", "no other code"),
    ("g = Graph[{1 <-> 2}]; h = Graph[{2 <-> 3}]", "no other code"),
    ("Graph[{1, 2}, {1 <-> 3}]", "'3' is not among"),
    ("Graph[{1, 2, 3}, {Null, SparseArray[Automatic, {3, 3}]}]", "EdgeList"),
    ("Graph[{Labeled[1 <-> 2, 5]}]", "is not an edge"),
    ("Graph[{1 <-> 2, 2 <->", "one whole"),
    ('[{"node": "u", "block": "A", "state": "has"}, {"node": "u", "block": "B"}]', "record 2"),
]


@pytest.mark.parametrize(("text", "meaning"), READINGS)
def test_reading(read, text, meaning):
    assert lists(read(text)) == meaning


@pytest.mark.parametrize(("text", "cause"), REFUSALS)
def test_refusal(read, text, cause):
    with pytest.raises(InstanceError, match=re.escape(cause)):
        read(text)


@pytest.mark.parametrize(
    ("text", "sizes"),
    [
        ("FhCKG 7 7\nDyG 5 5\nBw 3 3", [7, 5, 3]),
        ("C~\t4\nC|\t2.5", [4, 4]),
        ("n,graph6,perfect\n3,Bw,True\n4,Cr,False", [3, 4]),
        ('name;code\npetersen;"IheA@GUAo"\nhouse;DrK', [10, 5]),
        (":Fa@x^ 7\n&BP_ 3", [7, 3]),
        ("Dhc 5 5", [5]),
        ("graph,minrank\n>>graph6<<Cr,2\n>>graph6<<CF,3", [4, 4]),
        ("graph6,other\nDhc,Bw\nBw,Dhc", [5, 3]),
    ],
)
def test_graph6_beside_columns_of_values(text, sizes):
    assert [len(record.parse().nodes) for record in records(io.StringIO(text))] == sizes


@pytest.mark.parametrize(
    "columns",
    [
        {"node": ["u", "u", "w"], "block": [1, 2, 1], "state": ["has", "needs", "needs"],
         "size": [5, None, 5], "cost": [0.5, 0.5, None], "sends": [True, True, False]},
        {"node": ["u", "w"], "block": ["p", "p"], "has": [True, False], "needs": [False, True]},
        {"node": ["u", "w"], "has": [["p", "q"], None], "needs": [None, ["p"]]},
        {"node": ["u", "w"], "has": [["p", "q"], ["r"]], "needs": [["r"], ["p"]]},
        {"block": ["p", "q"], "has": [["u"], ["w"]], "needs": [["w"], []]},
        {"node": ["u", "w"], "p": ["has", "needs"], "q": [None, "has"]},
        {"topic": ["t", "t"], "partition": [0, 1], "before": [[1], [2]], "after": [[1, 2], [1]]},
        {"source": [0, 1, 1], "target": [1, 0, 2]},
    ],
)  # fmt: skip
def test_pandas_records_mean_what_their_frame_does(read, columns):
    frame = pd.DataFrame(columns)
    for lines in (False, True):
        found, meant = read(frame.to_json(orient="records", lines=lines)), load(frame)
        assert (summary(found), found.sizes, found.costs) == (
            summary(meant),
            meant.sizes,
            meant.costs,
        )
        assert {type(name) for name in found.nodes + found.blocks} == {str}


def test_a_tuple_in_a_record_is_one_block_as_in_the_csv(read):
    blocks = [("t", 0), ("t", 1), ("t", 0)]
    frame = pd.DataFrame({"node": list("uuw"), "block": blocks, "state": ["has", "has", "needs"]})
    assert read(frame.to_json(orient="records")) == read(frame.to_csv())
    assert len(read(frame.to_csv()).blocks) == 2


def test_a_space_may_stand_between_an_accent_and_its_letter():
    text = r"K_1 = \{\hat {x}_2\}, K_2 = \{\hat {x}_1\}"
    instance = eic_sat.load(io.StringIO(text))
    assert len(instance.blocks) == 2 and instance.has["1"] == instance.needs["2"]
