"""The fragments compile with amsmath alone, whatever the labels hold."""

import shutil
import subprocess

import networkx as nx
import pytest

import eic_sat
from eic_sat import Instance, families
from eic_sat.formats.latex import Labels
from running import INSTANCES, run

AWKWARD = [
    "50%",
    "a&b",
    "#1",
    "$x$",
    "{",
    "}",
    "\\input",
    "~^_",
    "[1]",
    "*",
    "Øré",
    "数",
    "α_1",
    'a"`--',
    "a\nb",
    "w" * 4000,
]


@pytest.mark.parametrize(
    ("label", "typeset"),
    [
        ("W_{1,2}", "$W_{1,2}$"),
        ("x12", "$x_{12}$"),
        ("W1_2", "$W_{1,2}$"),
        ("a_i^{(2)}", "$a_{i}^{(2)}$"),
        ("A1#2", "$A_{1}^{(2)}$"),
        ("W_{\\{1,2\\}}", "$W_{\\{1,2\\}}$"),
        ("logs_1", r"logs\_1"),
        ("W_{\\input}", r"W\_\{\textbackslash{}input\}"),
        ("x_{1", r"x\_\{1"),
        ("7", "7"),
    ],
)
def test_only_a_plain_symbol_is_set_as_mathematics(label, typeset):
    assert Labels([label]).inline(label) == typeset


def test_labels_that_would_look_alike_stay_text():
    assert Labels(["x1", "x_1"]).listed(["x1", "x_1"]) == r"x1, x\_1"


def fragments():
    count = len(AWKWARD)
    ring = Instance(
        {b: [AWKWARD[k - 1], AWKWARD[(k + 1) % count]] for k, b in enumerate(AWKWARD)},
        {b: [b] for b in AWKWARD},
    )
    dense, sized = families.lossy_broadcast(32, 45, 0.4, 1), families.clique(3)
    sized.sizes = {"0": 4, "1": 4, "2": 8}
    for instance, options in [
        (ring, {}),
        (dense, {"model": "centralized"}),
        (families.evenodd(3), {}),
        (families.clique(3), {"split": 2, "field": 3}),
        (sized, {"minimize": "peak"}),
        (Instance([["a"]], [[]]), {}),
    ]:
        yield eic_sat.to_latex(
            instance, eic_sat.solve(instance, time_limit=2, **options), explain=True
        )
    yield eic_sat.to_latex(nx.cycle_graph(5), eic_sat.rate(nx.cycle_graph(5)), explain=True)
    yield eic_sat.sweep(
        eic_sat.Placement([["50%"], []], {"a&b": ["50%"], "_": ["$"]}, name="\\x"), jobs=1
    ).to_latex()
    for command in "solve", "cover", "rate":
        yield run(command, INSTANCES / "pentagon.json", "--format", "latex", "--explain").stdout


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_they_compile(tmp_path):
    pieces = list(fragments())
    assert all(pieces) and r"y_{1} &= b_{" in pieces[-3] and r"\beta" in pieces[-3]
    head = r"\documentclass{article}\usepackage{amsmath}\begin{document}"
    (tmp_path / "all.tex").write_text(
        "\n\\clearpage\n".join([head, *pieces, r"\end{document}"]), "ascii"
    )
    command = [
        "pdflatex",
        "-interaction=nonstopmode",
        "-halt-on-error",
        "-no-shell-escape",
        "all.tex",
    ]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-1500:]
    assert "Missing character" not in (tmp_path / "all.log").read_text(errors="replace")


def test_numbered_blocks_do_not_look_like_arithmetic():
    swap = eic_sat.Instance([[7], [12]], [[12], [7]])
    assert r"x_{7} \oplus x_{12}" in eic_sat.to_latex(swap, eic_sat.solve(swap, "centralized"))
