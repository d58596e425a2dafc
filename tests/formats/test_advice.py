"""Following a refusal's or a remark's advice leads to the instance that was meant."""

import io
import json

import networkx as nx
import pandas as pd
import pytest

import eic_sat
from eic_sat import Instance, InstanceError
from reading import summary
from running import run

GROUPS = [
    {"pgid": "1.0", "up": [3, 5], "acting": [3, 4]},
    {"pgid": "1.1", "up": [4], "acting": [5]},
]
CEPH = "3:|1.0 4:1.1|1.0 5:1.0|1.1"
REST = {"needs": "rest"}
ADVICE = {  # by text: what is advised, the options that follow it, and the instance
    "node,has,needs\nu,Ø,Å\nv,Å,Ø": ("--literal", {"literal": True}, "u:Å|Ø v:Ø|Å"),
    'node,has,needs\nu,"p,q",all\nv,p,q': ("--literal", {"literal": True}, "u:all|p,q v:q|p"),
    'host,has\nu,"p,q"\nv,r': ("--needs rest", REST, "u:r|p,q v:p,q|r"),
    '{"has": {"u": ["p"], "v": ["q"]}}': ("--needs rest", REST, "u:q|p v:p|q"),
    "H_1 = {2, 3}, H_2 = {1}, H_3 = {2}": ("--needs rest", REST, "1:1|2,3 2:2,3|1 3:1,3|2"),
    "H_1 = {1, 2}, H_2 = {2}": ("--needs rest", REST, "1:|1,2 2:1|2"),
    "H_1 = {a, b}, H_2 = {c}": ("--needs rest", REST, "1:c|a,b 2:a,b|c"),
    "I_1 = {3}, I_2 = {}, I_3 = {1, 2}": (
        "--matrix lacks",
        {"matrix": "lacks"},
        "1:1|2 2:2|1,3 3:3|",
    ),
    "I_1 = {2}, I_2 = {1}": ("--matrix has", {"matrix": "has"}, "1:1|2 2:2|1"),
    "Ann p | q\nBo q | p": (
        "--input-format receivers",
        {"input_format": "receivers"},
        "n1:Ann,p|q n2:Bo,q|p",
    ),
    json.dumps({"pg_stats": GROUPS}): ("--input-format ceph", {"input_format": "ceph"}, CEPH),
    json.dumps({"pg_map": {"pg_stats": GROUPS}}): (
        "--input-format ceph",
        {"input_format": "ceph"},
        CEPH,
    ),
    json.dumps(GROUPS): ("--input-format ceph", {"input_format": "ceph"}, CEPH),
}


def loaded(text, **options):
    return eic_sat.load(io.StringIO(text), **options)


@pytest.mark.parametrize("text", ADVICE)
def test_the_advised_option_gives_the_meant_instance(text):
    advice, options, meaning = ADVICE[text]
    try:
        said = " ".join(loaded(text).warnings)
    except InstanceError as error:
        said = str(error)
    assert advice in said
    assert summary(found := loaded(text, **options)) == meaning and not found.warnings


@pytest.mark.parametrize(
    ("text", "options", "meaning"),
    [
        ("node,has,needs\nu,f(1,g)\nv,g),f(1", {"literal": True}, "u:g)|f(1 v:f(1|g)"),
        ("Ann: p | q\nBo: q | p", {}, "Ann:p|q Bo:q|p"),
        ("has = [[2, 3], [0]]\nneeds = [[0], []]", {}, "n1:0|2,3 n2:|0"),
        ("has = {'u': ['p']}\nneeds = {'u': ['q']}", {}, "u:q|p"),
        ("has = [[0, 1], [1, 0]]\nneeds = [[1, 0], [0, 1]]", {}, "n1:x1|x2 n2:x2|x1"),
        ("V = {1, 2, 3}\nE = {{1, 2}}", {}, "1:1|2 2:2|1 3:3|"),
        ("V = [a, b]\nE = [(a, b)]", {}, "a:a|b b:b|"),
        ("node,block\nu,p\nv,q", REST, "u:q|p v:p|q"),
        ("u: p q\nv: r", REST, "u:r|p,q v:p,q|r"),
        ("1 1 0\n0 0 1", REST, "n1:x3|x1,x2 n2:x1,x2|x3"),
        ('{"nodes": {"u": {"has": [1]}, "v": {"has": [2]}}}', REST, "u:2|1 v:1|2"),
    ],
)
def test_these_are_read(text, options, meaning):
    assert summary(loaded(text, **options)) == meaning


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("(1|2),(2|1)", REST, "this one has needs"),
        (
            json.dumps([GROUPS[0] | {"up": [3, 2**31 - 1]}]),
            {"input_format": "ceph"},
            "erasure coded",
        ),
        ("(1|2),(2|1)", {"sums": True, "literal": True}, "only one"),
        ("V = {1, 2}\nE = {{1, 3}}", {}, "'3' is not among"),
    ],
)
def test_these_are_refused(text, options, cause):
    with pytest.raises(InstanceError, match=cause):
        loaded(text, **options)


@pytest.mark.parametrize("command", ["show", "compare"])
def test_the_commands_take_the_options(command):
    assert (
        run(command, "-", "--needs", "rest", "--literal", stdin="node,has\nu,all\nv,Ø").returncode
        == 0
    )


def test_a_frame_may_have_tuples_for_labels():
    graph = nx.grid_2d_graph(2, 2)
    meant = Instance.from_graph(graph)
    table = pd.DataFrame(
        {"node": list(graph), "has": [list(graph[v]) for v in graph], "needs": [[v] for v in graph]}
    )
    square = pd.DataFrame(
        nx.to_numpy_array(graph), *[pd.Index(list(graph), tupleize_cols=False)] * 2
    )
    both_ways = nx.to_pandas_edgelist(graph.to_directed())
    for frame in table, square, nx.to_pandas_adjacency(graph), both_ways, table.set_index("node"):
        assert eic_sat.load(frame) == meant
