"""Syntax never becomes a label, and a label that only looks odd stays as it is."""

import csv
import io
import json
import random

import networkx as nx
import numpy as np
import pytest

from eic_sat import Instance, InstanceError
from reading import lists, summary

TOP = "node,has,needs\n"
EDGES = {"input_format": "edges"}
PATH = "1:1|2 2:2|1,3 3:3|2"


def table(*rows):
    csv.writer(text := io.StringIO()).writerows(rows)
    return TOP + text.getvalue()


AS_MEANT = [
    (r"(x_1 \mid x_{2}), (x_2 \mid x_{1})", {}, "n1:x_1|x_2 n2:x_2|x_1"),
    (r"(\mathbf{x}_1|x2), (x₂|x_1)", {}, "n1:x_1|x2 n2:x2|x_1"),
    ("R1: x1 | x2, x3\nR2: x2 | x1", {}, "R1:x1|x2,x3 R2:x2|x1"),
    ("User 1: (1|2)\nUser 2: (2|1)", {}, "User 1:1|2 User 2:2|1"),
    ("1: 1 | 2\n2: 2 | none", {}, "1:1|2 2:2|"),
    ("{1,2} | {3}\n{3} | {1}", {}, "n1:1,2|3 n2:3|1"),
    ("{1|2}, {2|1}", {}, "n1:1|2 n2:2|1"),
    ('"1|2,3"\n"3|1"', {}, "n1:1|2,3 n2:3|1"),
    (r"1 | 2 \\" + "\n" + r"2 | 1 \\", {}, "n1:1|2 n2:2|1"),
    ("(W_{1,2}|W_{2,1}), (W_{2, 1}|W_{1, 2})", {}, "n1:W_{1,2}|W_{2,1} n2:W_{2,1}|W_{1,2}"),
    ("((1,2)|(2,1),(3,1)), ((2,1)|(1,2))", {}, "n1:(1,2)|(2,1),(3,1) n2:(2,1)|(1,2)"),
    (table(["u", "[np.int64(1)]", "0"], ["w", "[np.int32(0)]", "1"]), {}, "u:0|1 w:1|0"),
    (table(["u", "[np.str_('a')]", "b"], ["w", "[np.str_('b')]", "a"]), {}, "u:b|a w:a|b"),
    (table(["u", "[np.float64(1.0)]", "2"], ["w", "'2'", "1"]), {}, "u:2|1 w:1|2"),
    (table(["u", "[(2, 1), (3, 1)]", "(1, 2)"], ["w", "[(1, 2)]", "(2,1)"]), {},
     "u:(1, 2)|(2,1),(3, 1) w:(2,1)|(1, 2)"),
    (table(["u", "(1,2) (1,3)", "(2,1)"], ["w", "(2,1)", "(1,2)"]), {},
     "u:(2,1)|(1,2),(1,3) w:(1,2)|(2,1)"),
    (table(["u", "((1, 2), (1, 3))", "((2, 1),)"]), {}, "u:(2, 1)|(1, 2),(1, 3)"),
    (table(["u", "{1, 2}", "set()"], ["w", "frozenset()", "frozenset({1})"]), {}, "u:|1,2 w:1|"),
    (table(["u", "array([1, 2])", "array([], dtype=int64)"], ["w", "", 1]), {}, "u:|1,2 w:1|"),
    (table(["u", "['a, b', \"c'\"]", "[]"], ["w", "", "['a, b']"]), {}, "u:|a, b,c' w:a, b|"),
    (table(["u", r"$\{1, 2\}$", "3"], ["w", r"\{3\}", "1"]), {}, "u:3|1,2 w:1|3"),
    (table(["u", "$x_1, x_2$", "x_3"], ["w", "x_3", "$x_{1}$"]), {}, "u:x_3|x_1,x_2 w:x_1|x_3"),
    (TOP + "u,[1, 2],[3]\nw,[3],[1]", {}, "u:3|1,2 w:1|3"),
    ('node,block,state\nu,"(1, 2)",has\nu,"(1, 3)",has\nw,"(1, 2)",needs', {},
     "u:|(1, 2),(1, 3) w:(1, 2)|"),
    ("node,block,state\nn_{1},p,needs\nn_1,q,has", {}, "n_{1}:p|q"),
    ('block,before,after\np,[np.int64(1)],"[1, 2]"', {}, "1:|p 2:p|"),
    (r"(x_1|\mathbf x_2), (x_2|\mathbf x_1)", {}, "n1:x_1|x_2 n2:x_2|x_1"),
    (r"\left(1 \middle| \lbrace 2\rbrace\right), \left(2 \bigm| 1\right)", {}, "n1:1|2 n2:2|1"),
    (r"R_1 = (1 \mid 2), R_2 = (2 \mid 1)", {}, "R_1:1|2 R_2:2|1"),
    ("node0 node1\nnode1 node2", EDGES,
     "node0:node0|node1 node1:node1|node0,node2 node2:node2|node1"),
    ("node1 node2\nnode2 node3", EDGES,
     "node1:node1|node2 node2:node2|node1,node3 node3:node3|node2"),
    ("node1,node2\n1,2\n2,3", EDGES, PATH),
    ("{np.int64(1): [2], 2: [1, 3], 3: [2]}", {}, PATH),
    ("{{1, 2}, {2, 3}}", EDGES, PATH),
    ("E = {(1, 2), (2, 3)}", EDGES, PATH),
    (r"$E = \{\{1,2\}, \{2,3\}\}$", EDGES, PATH),
    ("{1, 2}\n{2, 3}", EDGES, PATH),
    ("{1,2}, {2,3}", EDGES, PATH),
    ("(1, 2) {'weight': 5}\n(2, 3) {}", EDGES, PATH),
    ("[(1, np.int64(2)), (2, 3)]", EDGES, PATH),
    ("1 --> 2\n2 --> 3", EDGES, PATH),
    ("{1: [np.int64(2)], 2: [1, 3], 3: [2]}", {}, PATH),
    ("1: (2,)\n2: (1, 3)\n3: [2]", {}, PATH),
    ("x_1 x_{2}\nx_2 x_{1}", {}, "x_1:x_1|x_2 x_2:x_2|x_1"),
]  # fmt: skip

KEPT = [
    (r"(x_{1}|x_{2}), (x_{2}|x_{1})", {}, "n1:x_{1}|x_{2} n2:x_{2}|x_{1}"),
    (r"(\alpha|x'), (x'|x), (x|\alpha)", {}, r"n1:\alpha|x' n2:x'|x n3:x|\alpha"),
    ("h:1 | h:2\nh:2 | h:1", {}, "n1:h:1|h:2 n2:h:2|h:1"),
    (r"(\mathbf{}|2), (2|-)", {}, r"n1:\mathbf{}|2 n2:2|"),
    ("(1|2), (3|4)", {}, "n1:1|2 n2:3|4"),
    (table(["u", "np.int64(1)", ""], ["w", "", "np.int64(1)"]), {},
     "u:|np.int64(1) w:np.int64(1)|"),
    (table(["u", "all,p1", ""], ["w", "", "all"]), {}, "u:|all,p1 w:all|"),
    (table(["u", "all", "p"], ["w", "p", "all"]), {}, "u:p|all w:all|p"),
    (table(["u", "to,be", "or"], ["w", "or", "not"]), {}, "u:or|be,to w:not|or"),
    (table(["u", "(1, 2)", "(3,)"], ["w", "()", "(1, 2)"]), {}, "u:3|1,2 w:1,2|"),
    (table(["u", "file (1).txt,a/b", "f()"]), {}, "u:f()|a/b,file (1).txt"),
    (table(["u", "logs-0,t1-3", "2024-12"]), {}, "u:2024-12|logs-0,t1-3"),
    (table(["u", "C:", "a(1)"], ["w", "c(1)", "C:"]), {}, "u:a(1)|C: w:C:|c(1)"),
    ("(1, 2) (2, 3)\n(3, 4) (4, 1)", {"input_format": "arcs"}, "1:1|2 2:2|3 3:3|4 4:4|1"),
    ("1 2 {3}\n2 3 {0.5}", EDGES, PATH),
    (table(["u", "x[0],x", "x*"], ["w", "x[1]", "x"]), {}, "u:x*|x,x[0] w:x|x[1]"),
    (table(["u", "all_users.csv", r"data\in\a"]), {}, r"u:data\in\a|all_users.csv"),
    ("node,D5,D6\nCA,has,needs\nCO,needs,has", {}, "CA:D6|D5 CO:D5|D6"),
    (table(["u", r"\mathbf{x}", "x"], ["w", "x", r"\mathbf{x}"]), {},
     r"u:x|\mathbf{x} w:\mathbf{x}|x"),
    (table(["u", "logs-0-1,v1..v2.patch", "logs-0"]), {}, "u:logs-0|logs-0-1,v1..v2.patch"),
    ("all any\nany all", {}, "all:all|any any:any|all"),
    ("Cy 1\nBo 2", {"input_format": None}, "1:1| 2:2| Bo:Bo|2 Cy:Cy|1"),
]  # fmt: skip

REFUSED = [
    (r"(1|2,\ldots,5), (2|1)", {}, r"\ldots"),
    ("(1|2,…,5), (2|1,...,4)", {}, "..."),
    ("(1|2..5), (2|1)", {}, "2..5"),
    ("(1|2-4), (2|1), (4|1)", {}, "2-4"),
    ("(1|[2:4]), (2|1), (3|1)", {}, "2:4"),
    (r"(1|[4]\setminus\{1\}), (2|1)", {}, "setminus"),
    (r"(1|x_2 \oplus x_3), (2|x_1)", {}, "oplus"),
    ("(x1|x2+x3), (x2|x1), (x3|x1)", {}, "x2+x3"),
    ("R1 = x1 | x2\nR2 = x2 | x1", {}, "="),
    ("R1 x1 | x2\nR2 x2 | x1", {}, "R1"),
    ("R1:x1 | x2\nR2:x2 | x1", {}, "R1:x1"),
    ("1. x1 | x2\n2. x2 | x1", {}, "1"),
    ("(1|x_2), (2|x_1)", {}, "1"),
    ("wants x1 | has x2\nwants x2 | has x1", {}, "has"),
    (table(["u", "p1", "all"], ["w", "p2", "all"]), {}, "all"),
    (table(["s", "ALL", ""], ["u", "red", "ALL"]), {}, "ALL"),
    (table(["u", "p1,p2", "*"]), {}, "*"),
    (table(["u", "all but p1", "p1"], ["w", "p1,p2", ""]), {}, "all but p1"),
    (table(["u", "p1,p2", "the rest"]), {}, "the rest"),
    (table(["u", "NA", "1"], ["w", "1", "NA"]), {}, "NA"),
    (table(["u", "p1 and p2", "p3"], ["w", "p3", "p1 and p2"]), {}, "and"),
    (table(["u", "p1,p2 and p3", ""], ["w", "", "p2,p3"]), {}, "p2 and p3"),
    (table(["u", "1,2", "3"], ["w", "1 3", "2"]), {}, "1 3"),
    (table(["u", "p1-p3", "p4"], ["w", "p4", "p2"]), {}, "p1-p3"),
    (table(["u", "A-C", "D"], ["w", "D", "A"]), {}, "A-C"),
    (table(["u", "range(1, 3)", "3"]), {}, "range(1, 3)"),
    (table(["u", "c(1, 2)", "c(3, 4)"]), {}, "c(1, 2)"),
    (table(["u", "[1, 2", "3"]), {}, "[1"),
    (table(["u", "x_1", "x2"], ["w", "x_2", "x1"]), {}, "x_1"),
    ('block,has,needs\np,"a,b",all', {}, "all"),
    ("node,block,state\nu,p,has\nw,all,needs", {}, "all"),
    ("(1|2 - 4), (2|1), (3|1), (4|1)", {}, "-"),
    (r"(1|\text{all}), (2|1)", {}, "all"),
    ("R0 x0 | x1\nR1 x1 | x0", {}, "R0"),
    (table(["u", "p1,p2", "(all)"], ["w", "p3", "(all)"]), {}, "(all)"),
    (table(["u", "p1", "!p1"], ["w", "p2", "!p2"]), {}, "!p1"),
    (table(["u", "Any[1, 2]", "3"], ["w", "3", "1"]), {}, "Any[1, 2]"),
    ("1-2, 2-3\n3-4, 4-1", EDGES, "1-2"),
    ("<1,2>\n<2,3>", EDGES, "<1"),
    ("1\t2, 3\n2\t3", EDGES, "2, 3"),
    ("1-2\n2-3", EDGES, "1-2"),
    ("(x_1|x_{2:4}), (x_2|x_1), (x_3|x_4)", {}, "x_{2:4}"),
    (r"(1|\cdot), (2|1)", {}, "cdot"),
    ("1: [np.int64(2)]\n2: [1]", {}, "np.int64(2)"),
    ("1: 2\n2: 3", EDGES, "2:"),
    ("1 {2, 3}\n2 {1, 3}\n3 1", EDGES, "{1, 3}"),
    ("1 2\n2 3\n... ...\n9 1", EDGES, "..."),
    ("a (0, 1)\nb (0,", EDGES, "(0"),
    ("1: 2 ... 5\n2: 1", {"input_format": "successors"}, "..."),
]


@pytest.mark.parametrize(("text", "options", "meaning"), AS_MEANT + KEPT)
def test_reading(read, text, options, meaning):
    assert summary(read(text, **options)) == meaning


@pytest.mark.parametrize(("text", "options", "piece"), REFUSED)
def test_a_refusal_quotes_the_syntax(read, text, options, piece):
    with pytest.raises(InstanceError) as refusal:
        read(text, **options)
    assert any(piece in quote for quote in str(refusal.value).split("'")[1::2])


@pytest.mark.parametrize(
    ("text", "remark"),
    [
        ("(x_1|x_{2}), (x_2|x_1)", "'x_{2}' for another spelling of 'x_2'"),
        (table(["u", "a_1", "a1"], ["w", "a1", "a_1"]), "kept apart"),
        (table(["u", "1-3", "2"], ["w", "2", "1-3"]), "took '1-3' for a name"),
        (table(["u", "1-3", "4-6"], ["w", "4-6", "1-3"]), "took '1-3' for a name"),
        (table(["u", "p1", "alle"], ["w", "p2", "alle"]), "took 'alle' for a name"),
        (table(["u", "TBD", "p1"], ["w", "p1", "p2"]), "took 'TBD' for a name"),
        ('node,block,state\nu,"(1, 2)",has\nw,"(1, 2)",needs', "took '(1, 2)' for a list"),
        ("{{2, 3}, {1, 3}, {1, 2}}", "--input-format edges"),
        (table(["u", "NA", "EU"], ["w", "EU", "NA"]), "took 'NA' for a name"),
    ],
)
def test_a_doubt_earns_a_remark(read, text, remark):
    assert any(remark in warning for warning in read(text).warnings)


def test_the_advice_on_tuples_and_on_sets_of_edges_works(read):
    assert read('node,block,state\nu,"[(1, 2)]",has\nw,"[(1, 2)]",needs').blocks == ("(1, 2)",)
    with pytest.raises(InstanceError, match="--input-format edges"):
        read("{{1, 2}, {2, 3}, {3, 1}}")


def test_strings_in_json_stay_exactly(read):
    names = ["all", "...", "x_{1}", "x_1", "np.int64(1)", "1", "1.0", "(0,", "a, b", " R1:", "none"]
    meant = Instance({"u": names}, {"u": [], "w": names[:3]})
    facts = [("u", name, "has") for name in names] + [("w", name, "needs") for name in names[:3]]
    records = [dict(zip(("node", "block", "state"), fact, strict=True)) for fact in facts]
    for data in (meant.to_dict(), records):
        assert read(json.dumps(data)) == meant


GRAPHS = [nx.grid_2d_graph(3, 4), nx.hypercube_graph(3), nx.line_graph(nx.grid_2d_graph(2, 3))]


@pytest.mark.parametrize("graph", GRAPHS, ids=["grid", "cube", "line graph"])
def test_vertices_that_are_tuples_come_back(read, graph):
    nx.write_adjlist(graph, adjacency := io.BytesIO())
    texts = [
        *(
            "\n".join(nx.generate_edgelist(graph, d, data))
            for d in " ,\t"
            for data in (True, False)
        ),
        str(graph.edges),
        str(graph.edges(data=True)),
        nx.to_pandas_edgelist(graph).to_csv(),
    ]
    for text in texts:
        assert read(text, **EDGES) == Instance.from_graph(graph), text
    for text in (texts[0], str(graph.edges), str(graph.edges(data=True))):
        assert read(text).nodes == read(text, **EDGES).nodes
    bare = "\n".join(nx.generate_adjlist(graph))
    assert read(bare) == Instance.from_graph(graph)
    with pytest.raises(InstanceError):
        read(bare, **EDGES)
    near = nx.to_dict_of_lists(graph)
    for text in (adjacency.getvalue(), str(near), "\n".join(f"{v}: {near[v]}" for v in near)):
        assert read(text) == Instance.from_graph(graph), text


@pytest.mark.parametrize("seed", range(40))
def test_cells_as_python_prints_them_come_back(read, seed):
    rng = random.Random(seed)
    spellings = rng.choice(
        [
            [int, np.int64, np.uint8],
            [lambda b: f"p{b}", lambda b: np.str_(f"p{b}")],
            [lambda b: (b, 7), lambda b: (np.int64(b), 7)],
            [lambda b: ("A", (b, 7))],
            [lambda b: frozenset({b, 7})],
        ]
    )
    sides = [([0, 1, 2], [3, 4])] + [
        (order[: rng.randint(0, 3)], order[3 : rng.randint(3, 5)])
        for order in (rng.sample(range(5), 5) for _ in range(3))
    ]
    kind = rng.choice([list, tuple, set])
    rows = [
        [f"n{n}", *(repr(kind(map(rng.choice(spellings), blocks))) for blocks in both)]
        for n, both in enumerate(sides)
    ]
    instance = read(table(*rows))

    def columns(instance):
        return sorted((instance.B + 2 * instance.R).T.tolist())

    assert columns(instance) == columns(Instance(*zip(*sides, strict=True))), table(*rows)


def test_brackets_that_never_close_cost_no_more_than_others(read):
    with pytest.raises(InstanceError, match="half a bracket"):
        read(table(["u", "(a," * 50_000, "b"]))
    assert lists(read(table(["u", "(a,1)," * 50_000, "b"]))) == "1|0"
