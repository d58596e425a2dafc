"""`verify` on a code as a paper gives it."""

import json

import networkx as nx
import numpy as np
import pytest

import eic_sat
from eic_sat import Instance, InstanceError
from running import INSTANCES, run
from samples import MODELS

C, D, T = MODELS
RING = Instance.from_matrices(B=[[0, 1, 0], [0, 0, 1], [1, 0, 0]], R=np.eye(3, dtype=int))


@pytest.mark.parametrize(
    "text",
    [
        "x1+x2\nx2+x3\n",
        "# the code\nx_1 ⊕ x_{2}\ny2 = x2 ^ x3",
        r"$x_1 \oplus x_2$ \\ $x_2 \oplus x_3$",
        "[0] the server sends x1 ⊕ x2\n[1] the server sends x2 ⊕ x3",
        "1 1 0\n0 1 1\n",
        "110\n011",
        "1,1,0\n0,1,1",
        "G = [1 1 0; 0 1 1]",
        "[[1, 1, 0], [0, 1, 1]]",
        "1.000000000000000000e+00 1.0 0.0\n0.0 1.0 1.0",
        r"\begin{pmatrix} 1 & 1 & 0 \\ 0 & 1 & 1 \end{pmatrix}",
        "1 0\n1 1\n0 1",
    ],
)
def test_each_spelling_is_the_same_code(text):
    verdict = eic_sat.verify(RING, text, model=C)
    assert verdict.valid and verdict.length == 2


def test_python_objects_need_only_the_model():
    for code in [[1, 1, 0], [0, 1, 1]], np.array([[1, 1, 0], [0, 1, 1]]), ["x1+x2", "x2+x3"]:
        assert eic_sat.verify(RING, code, model=C).valid
        with pytest.raises(InstanceError, match="states no model"):
            eic_sat.verify(RING, code)
    assert eic_sat.verify(RING, ["x1+2x2", "x2+2*x3"], model=C, field=3).valid
    assert eic_sat.verify(nx.path_graph(2), ["x0+x1"], model=C).valid


def test_a_wrong_code_names_who_cannot_decode_what():
    (problem,) = eic_sat.verify(RING, ["x1+x2", "x2"], model=C).problems
    assert "node 'n3' for block 'x3' cannot be decoded" in problem


def test_senders_are_named_or_chosen():
    triangle = nx.complete_graph(3)
    for model in D, T:
        assert eic_sat.verify(triangle, ["1+2", "0"], model=model).valid
        assert eic_sat.verify(triangle, {"0": [[0, 1, 1]], "1": [[1, 0, 0]]}, model=model).valid
    assert (
        "does not hold block '0'" in eic_sat.verify(triangle, ["0: 0+1", "2"], model=D).problems[0]
    )
    assert "does not hold block" in eic_sat.verify(triangle, ["0+1+2"], model=D).problems[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x1+x9", "line 1: the instance has no block 'x9'"),
        ("1 1\n0 1", "there are 3 blocks"),
        ("1 2 0", "no element of GF"),
        ("x1+2x2", "no sum over GF"),
    ],
)
def test_a_code_that_cannot_be_read_is_refused(text, cause):
    with pytest.raises(InstanceError, match=cause):
        eic_sat.verify(RING, text, model=C)


@pytest.mark.parametrize(
    "options", [["--model", C], ["--split", 2, "--field", 3], ["--model", T, "--explain"]]
)
def test_our_own_matrices_read_back(options, tmp_path):
    instance, code = INSTANCES / "triangle.json", tmp_path / "code.txt"
    code.write_text(run("solve", instance, "--format", "matrices", *options).stdout)
    assert json.loads(run("verify", instance, code, "--format", "json").stdout)["valid"]
    rows = [line for line in code.read_text().splitlines() if line[:1].isdigit()]
    code.write_text(
        code.read_text().replace(rows[-1], rows[-1].replace("1", "0").replace("2", "0"))
    )
    assert run("verify", instance, code).returncode == 1


def test_the_order_of_the_columns_is_said_and_can_be_given(tmp_path):
    has, needs = [["B1"], ["A1"], ["B2"], ["A2"]], [["A1"], ["B1"], ["A2"], ["B2"]]
    (source := tmp_path / "instance.json").write_text(json.dumps({"has": has, "needs": needs}))
    (code := tmp_path / "code.txt").write_text(matrix := "1 1 0 0\n0 0 1 1\n")
    done = run("verify", source, code, "--model", C)
    assert done.returncode == 1 and "took the columns for A1 A2 B1 B2" in done.stderr
    for first in "# columns: A1 B1 A2 B2", "# columns A1, B1, A2, B2":
        assert eic_sat.verify(Instance(has, needs), f"{first}\n{matrix}", model=C).valid


def test_a_matrix_may_leave_out_the_coded_blocks():
    instance = Instance([["P"], ["B"]], [["A"], ["A"]], coded={"P": ["A", "B"]})
    assert eic_sat.verify(instance, "1 0", model=C).valid
    assert not eic_sat.verify(instance, "0 1", model=C).valid


def test_a_difference_is_not_taken_for_a_name_in_silence():
    with pytest.raises(InstanceError, match=r"A\+2B over GF"):
        eic_sat.verify(RING, "x1-x2", model=C, field=3)
    (remark,) = eic_sat.solve(Instance([["A-B"]], [["A", "B"]]), C, field=3).warnings
    assert "took 'A-B' for a name" in remark
