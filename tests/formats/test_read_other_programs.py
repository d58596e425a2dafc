"""What other programs write: what it means, and that a refusal's advice leads to that."""

import io
import json
import re

import networkx as nx
import pytest
import scipy.io

from eic_sat import Instance, InstanceError
from eic_sat.formats.loading import records
from reading import lists

RING, PATH, TRIANGLE = "0|1 1|2 2|0", "0|1 1|02 2|1", "0|12 1|02 2|01"
MIXED = "0|1 1|02 2|"
NODES = '<node id="a"/><node id="b"/><node id="c"/>'
GRAPHML = f'<graphml><graph edgedefault="directed">{NODES}%s</graph></graphml>'
YED = '<edge source="%s" target="%s"><data><Arrows source="%s" target="none"/></data></edge>'
GML = "graph [ directed 1 node [ id 1 ] node [ id 2 ] node [ id 3 ] %s ]"
PDA = "* 1 2\n1 * 3\n2 3 *"
KAFKA = '{"partitions": [{"topic": "t", "partition": 0, "replicas": [%s]}]}\n'
CURRENT = "Current partition replica assignment\n"
PROPOSED = "Proposed partition reassignment configuration\n"

READINGS = [
    ("digraph{a->b->c->a}", RING),
    ("strict graph\n{\n-1 -- 0, 1\n0--1 // -1 -- 5\n}", TRIANGLE),
    ('digraph { a -> b [dir=both]; c -> b [dir=back]; a -> c [style="invis"] }', MIXED),
    ("digraph { { edge [dir=none]; a -> b } b -> c }", MIXED),
    ('graph { "node" -- <<b>o</b>> -- "p" + "q"; pq [label=<<i>]</i>>] }', "0|12 1|0 2|0"),
    (GRAPHML % (YED % ("a", "b", "none") + YED % ("c", "b", "standard")), MIXED),
    ('Creator "yFiles"\n' + GML % (
        'edge [ source 1 target 2 graphics [ fill "#000000" ] ] '
        'edge [ source 2 target 3 graphics [ targetArrow "standard" ] ]'), MIXED),
    ('*Vertices 3\n1 "same"\n2 "same"\n*Matrix\n0 1 0\n0 0 1.0\n1 0 0', RING),
    ("*vertices 3\n*edgeslist\n2 1 3", PATH),
    ("%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 0.5\n3 2 -7", PATH),
    ("%MatrixMarket matrix coordinate pattern general\n3 3 4\n1 2\n1 2\n2 3\n3 1", RING),
    ("%%MatrixMarket matrix array integer general\n3 3\n0\n0\n1\n1\n0\n0\n0\n1\n0", RING),
    ("Graph 1, order 3.\n  0 : 1;\n  1 : 0 2;\n  2 : 1;", PATH),
    ("ann: bob\nbob: ann, cyd\ncyd:", MIXED),
    ("ann bob\nbob ann cyd\ncyd", MIXED),
    ("G = Graph({0: [1], 1: [2]})", PATH),
    ("DiGraph({0: [1], 1: [0, 2]})", MIXED),
    ('{"a": ["b"], "b": ["a", "c"], "c": []}', MIXED),
    ("Our ring\n\n[(1, 2), (2, 3), (3, 1)]", RING),
    ("y x[0]\nx[0] y", "0|1 1|0"),
    ("nx.Graph([(1, 2), (2, 3)])", PATH),
    ("Source,Target,Type,Weight\n1,2,Undirected,1\n2,3,Directed,4", MIXED),
    ("G = graph([1 2], [2 3]);", PATH),
    ("S = [1; 2];\nT = [2; 1];\nn = 3;\nG = digraph(S, T, [], n)", "0|1 1|0 2|"),
    ("s = {'a' 'b' 'c'};\nt = {'b' 'c' 'a'};", RING),
    ("source = [1, 3]\ntarget = [3, 1]", "0|2 1| 2|0"),
    ("boolean[][] g = new boolean[][] {{false, true}, {false, false}};", "0|1 1|"),
    ("int n = 3;\nvector<vector<int>> g{{0,1,0},{0,0,1},{1,0,0}};", RING),
    ("{{0, 1, 0}, {0, 0, 1}, {1, 0, 0}}", RING),
    ("int edges[][2] = {{1, 2}, {2, 3}, {3, 1}};", RING),
    (r"\begin{pmatrix} 1 & * & 0 \\ 0 & 1 & \ast \\ * & 0 & 1 \end{pmatrix}", RING),
    ("{0,1,0},\n{0,0,1},\n{1,0,0}", RING),
    ('{"graphs": [{"num_vertices": 3, "arcs": [[0, 1], [1, 0]]}]}', "0|1 1|0 2|"),
    ("'Bw'", TRIANGLE),
    ("Graph(‘Bw’, name='a triangle')", TRIANGLE),
    ('"Bw","Bo"\n"Bo","Bw"', "0|1 1|0"),
    ("sage: DiGraph('BP_')", RING),
    ("nx.from_graph6_bytes(b'Bg\\n')", PATH),
    ("'C\\\\'", "0|23 1|2 2|013 3|02"),
    ('{"elements": {"nodes": [{"data": {"id": "a"}}, {"data": {"id": "b"}}], '
     '"edges": [{"data": {"source": "a", "target": "b"}}]}, "directed": true}', "0|1 1|"),
    ("node,block,before,after\na,p,yes,no\nb,p,no,yes", "|0 0|"),
    ("node,before,after\na,has,needs\nb,needs,has", "1|0 0|1"),
    (f"$ reassign --generate\n{PROPOSED}{KAFKA % 2}{CURRENT}\n{KAFKA % 1}$ ", "|0 0|"),
    ('block,before,after\np,"(1,)","(1, 2)"', "|0 0|"),
    ('Partition,Current Replicas,Target Replicas,Size (GB)\np,1,"1,2",1.5', "|0 0|"),
    ("shard,old,new,size\np,1,2,6\nTotal,,,6", "|0 0|"),
    ('{"graph": {"type": "digraph", "edges": [[0, 1], [1, 2], [2, 0]]}}', RING),
    ('{"meta": {"directed": true}, "graph": {"edges": [[0, 1], [1, 2], [2, 0]]}}', RING),
    ('{"edges": [{"from": 0, "to": 1, "directed": false}, {"from": 1, "to": 2, "arrows": "to"}]}',
     MIXED),
    ('{"graph": {"V": 3, "arcs": [[0, 1], [1, 0]]}}', "0|1 1|0 2|"),
    ('{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 0, "target": 1}]}', "0|1 1|0"),
    ('{"graph": {"adjacency": {"0": [1], "1": [2], "2": [0]}}}', RING),
    ('{"data": {"adjacency_matrix": [[0, 1, 0], [0, 0, 1], [1, 0, 0]]}}', RING),
    (json.dumps(nx.adjacency_data(nx.cycle_graph(3, nx.DiGraph))), RING),
    (json.dumps(nx.to_dict_of_dicts(nx.cycle_graph("abc", nx.DiGraph))), RING),
    ("V1,V2\nAl,Bo\nBo,Cy\nCy,Al", RING),
    ("from_id,to_id\nAl,Bo\nBo,Cy\nCy,Al", RING),
    ("v1 v2\nv3 v4", "0|1 1| 2|3 3|"),
    ("int n = 3;\nint[][] edges = {{1, 2}, {2, 1}, {1, 2}};", "0| 1|2 2|1"),
    ("[(1, 2, None), (2, 3, None), (3, 1, None)]", RING),
    ("A = [0 1 0; 0 0 1; 1 0 0];\nG = digraph(A);", RING),
    ("digraph { a, b, c [shape=box]; a -> b -> c -> a }", RING),
    ("digraph { b -> a, c [dir=both] }", PATH),
]  # fmt: skip

# The text, an option that its refusal must offer, and what it means with that option.
SETTLED = [
    ("1 0 0 1\n0 1 1 0", "--matrix wants", "03|12 12|03"),
    ("u,p,q,r\n1,0,0,1\n0,1,1,0", "--matrix wants", "03|12 12|03"),
    ("1 0\n0 1\n1 1", "--matrix wants", "0|1 1|0 01|"),
    ("1 0 1\n0 0 1\n1 0 0", "--matrix wants", "02|1 2|01 0|12"),
    ("0 1 0\n1 1 0\n1 0 0", "--matrix served", "0|1 |01 2|0"),
    ("NaN 1 0\n0 NaN 1\n1 0 NaN", "--matrix has", RING),
    ("NaN 1 0\n0 NaN 1\n1 0 NaN", "--matrix needs", "1|0 2|1 0|2"),
    ("0 1 NaN\n0 0 1\n1 0 0", "--matrix needs", "1|2 2| 0|"),
    ("0 0 0\n0 0 0\n0 0 0", "--matrix has", "0| 1| 2|"),
    ("* 0 0\n0 * 0", "--matrix needs", "|0 |1"),
    (PDA, "--input-format pda", "12|036 35|147 67|258"),
    ("* 1 2\n1 * 3\n3 2 *", "--input-format pda", "12|036 35|147 67|258"),
    ("* 0 * 1\n0 * 1 *", "--input-format pda", "1|0246 2|1357 5|0246 6|1357"),
    ("* 0 * 1\n0 * 1 *", "--matrix needs", "3|02 2|13"),
    ("1 2  1 3  2 3", "--input-format edges", TRIANGLE),
    ("Graph 1, order 4.\n4 2\n0 1  1 3", "--input-format edges", "0|1 1|03 2| 3|1"),
    ("101", "--input-format tournaments", RING),
    ("1 2 3\n2 3 4\n3 4 1\n4 1 2", "--input-format adjacency", "0|12 1|23 2|03 3|01"),
    ("a b\nb a[", "--input-format arcs", "0|2 1| 2|1"),
    ("[[1, 2], [0, 2], [0, 1]]", "--input-format arcs", "0|12 1|2 2|"),
    ("5 6\n6 5 7\n8", "--input-format successors", "0|1 1|03 2| 3|"),
    ("a a\nb b", "--input-format arcs", "0| 1|"),
    ("NaN 1 NaN\nNaN NaN 1\n1 NaN NaN", "--matrix has", RING),
    ("file,from,to\np,a,b\nq,b,a", "--input-format arcs", "0|1 1|0"),
    ("1 2 3\n2 3 1\n3 4 2\n4 1 2", "--input-format arcs", "0|1 1|2 2|3 3|0"),
    ("1|\n2|", "--input-format receivers", "0| 1|"),
]

CEPH = "PG_STAT STATE UP UP_PRIMARY ACTING ACTING_PRIMARY\n1.a active [2,3] 2 [1,2] 1"
# The text, words of its refusal, the edits that they ask for, and what it then means.
EDITED = [
    (CEPH, "PG_STAT, ACTING and UP with block, before and after",
     {"PG_STAT": "block", "ACTING ": "before ", "UP ": "after "}, "|0 |0 0|"),
    ("0 1 NaN\n0 0 1\n1 0 0", "write 0 or 1 in its place", {"NaN": "0"}, RING),
    ("1 ann\n2 bob\n#\n1 2\n2 1", "keep only their numbers", {" ann": "", " bob": ""}, "0|1 1|0"),
    ("graph TD\na-->b\nb-->a", "written a -> b", {"graph TD": "", "-->": " -> "}, "0|1 1|0"),
    ("1: 2\n2: 1 3", "add an empty one", {"3": "3\n3:"}, MIXED),
    ("[[1], [0, 2], []]", "{0: [1, 2], 1: [], 2: [0]}",
     {"[[1], [0, 2], []]": "{0: [1], 1: [0, 2], 2: []}"}, MIXED),
    ("block,from,to\np,1,2", "before and after", {"from,to": "before,after"}, "|0 0|"),
    ("file,from,to\np,a,b", "before and after", {"from,to": "before,after"}, "|0 0|"),
    ('block,before,after\np,"1,2",2;3', "with commas", {"2;3": '"2,3"'}, "|0 |0 0|"),
    ("block,before,after\np,1,2\nq,1,same", "write out its labels", {"same": "1"}, "|01 0|"),
    (",a,b,c\na,1,,0\nb,,1,0\nc,0,,1", "write that", {",,": ",NaN,"}, "0|1 1|0 2|1"),
    ("a = [1 2 3]\nb = [2 3 1]", "s = [1 2] and t = [2 3]", {"a": "s", "b": "t"}, RING),
    ("id,before,after\np,a,b", "head the column of names block", {"id": "block"}, "|0 0|"),
    (KAFKA % 1, CURRENT.strip(), {KAFKA % 1: CURRENT + KAFKA % 1 + PROPOSED + KAFKA % 2}, "|0 0|"),
]  # fmt: skip

REFUSALS = [
    ("Graph('Bw').complement()", "code is never run"),
    ("G = Graph('Bw')\nH = G.complement()", "keep only the graph's string"),
    ("A = ~[0 1; 1 0];", "--matrix lacks"),
    ("IGRAPH U--- 3 2 --\n+ edges:\n0--1 1--2", "igraph's printout"),
    ("(3,1) 1\n(1,2) 1\n(2,3) 1", "not read as printed"),
    ('{"edges": [[0, 1], {"u": 1, "v": 2, "directed": true}]}', "only some edges"),
    ("digraph { a -> b", "cut short"),
    ("digraph { a -> node }", "keyword"),
    ("digraph { a -- b }", "joins its nodes with ->"),
    ("graph { a -- b }\nc -- d", "line 2: not valid DOT"),
    ("graph { a -- b } graph { c -- d }", "2 graphs"),
    ("graph {" + "{" * 30 + "a" + "}" * 31, "too deeply nested"),
    (GML % "edge [ source 1 target 9 ]", "undefined target"),
    ("graph [" + " a [" * 5000, "nested too deeply"),
    (GRAPHML % '<edge source="a" target="z"/>', "'z' is not a node"),
    (GRAPHML % '<node id="g"><graph/></node>', "ungroup"),
    (GRAPHML % "<hyperedge/>", "hyperedge"),
    ('<!DOCTYPE graphml [<!ENTITY x "y">]>\n' + GRAPHML % "&x;", "entity"),
    ("<svg>\n<g/>\n</svg>", "neither GraphML nor GEXF"),
    ("*Vertices 999999999\n*Edges", "too many nodes"),
    ("*Vertices 3 1\n*Edges\n1 2", "two modes"),
    ("*Vertices 2\n*Edges\n1 3", "not between 1 and 2"),
    ("%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2", "cut short"),
    ("%%MatrixMarket matrix coordinate pattern general\n999999 999999 0", "too many nodes"),
    ("s = [1 2 3];\nt = [2 3];", "3 sources but 2 targets"),
    ("s = [1 2];\nt = [2 3];\nG = digraph(s, t);\nG = addedge(G, 3, 1);", "line 4"),
    ("node,block\nu,D1\nw,D2", "a table needs the columns"),
    ("u:\n  has: D1\n  needs: D2", "no list of its own"),
    ("a: 0 1 0\nb: 0 0 1\nc: 1 0 0", "row of a matrix"),
    ('{"a": {"edges": [[0, 1]]}, "c": {"edges": [[1, 2]]}}', "under 'a' and 'c'"),
    (CURRENT + KAFKA % 1, "once each"),
    (CURRENT + KAFKA % 1 + PROPOSED + KAFKA.replace('"t"', '"u"') % 2, "'u-0' is proposed"),
]


@pytest.mark.parametrize(("text", "meaning"), READINGS)
def test_reading(read, text, meaning):
    assert lists(read(text)) == meaning


@pytest.mark.parametrize(("text", "option", "meaning"), SETTLED)
def test_the_offered_option_gives_the_meaning(read, text, option, meaning):
    with pytest.raises(InstanceError, match=option):
        read(text)
    name, value = option.split()
    assert lists(read(text, **{name[2:].replace("-", "_"): value})) == meaning


@pytest.mark.parametrize(("text", "advice", "edits", "meaning"), EDITED)
def test_the_advised_edit_gives_the_meaning(read, text, advice, edits, meaning):
    with pytest.raises(InstanceError, match=re.escape(advice)):
        read(text)
    for old, new in edits.items():
        text = text.replace(old, new)
    assert lists(read(text)) == meaning


@pytest.mark.parametrize(("text", "cause"), REFUSALS, ids=[cause for _, cause in REFUSALS])
def test_refusal(read, text, cause):
    with pytest.raises(InstanceError, match=re.escape(cause)):
        read(text)


def test_matrix_needs_does_not_leave_every_node_with_nothing(read):
    with pytest.raises(InstanceError, match="--matrix wants"):
        read("1 0 0 1\n0 1 1 0", matrix="needs")


def test_a_feedback_matrix_of_two_named_columns_is_no_list_of_pairs(read):
    assert lists(read("p,q\n1,0\n0,1\n1,1", matrix="wants")) == "0|1 1|0 01|"


def test_a_list_that_a_spreadsheet_made_a_number_earns_a_remark(read):
    assert "'11.12' for one node" in read("block,before,after\np,11.12,12.13").warnings[0]


def test_lists_that_only_run_forward_may_be_arcs(read):
    assert lists(read("1: 2\n2: 3\n3:")) == PATH
    assert "--input-format successors" in read("1: 2\n2: 3\n3:").warnings[0]
    assert lists(read("1: 2\n2: 3\n3:", input_format="successors")) == "0|1 1|2 2|"


@pytest.mark.parametrize(
    ("text", "sizes"),
    [
        ("C~\nC|\nBw", [4, 4, 3]),
        ("C|\nC|", [4, 4]),
        ("['Bw', 'C|',\n 'Dhc']", [3, 4, 5]),
        ("1: 2\n2: 1\n\n1: 2 3\n2: 1\n3: 1\n", [2, 3]),
        ('[{"id": 1, "graph": {"edges": [[0, 1]]}}, {"graph": {"n": 3, "edges": []}}]', [2, 3]),
    ],
)
def test_many_in_one_file(tmp_path, text, sizes):
    (tmp_path / "many").write_text(text)
    assert [len(record.parse().nodes) for record in records(tmp_path / "many")] == sizes


def write_dot(graph, stream):
    stream.write(nx.nx_pydot.to_pydot(graph).to_string().encode())


def write_matrix_market(graph, stream):
    scipy.io.mmwrite(stream, nx.to_scipy_sparse_array(graph))


@pytest.mark.parametrize(
    "write",
    [
        *(nx.write_gml, nx.write_graphml, nx.write_gexf, nx.write_pajek, nx.write_adjlist),
        *(nx.write_multiline_adjlist, write_dot, write_matrix_market),
    ],
)
def test_graphs_come_back_from_their_writers(read, write):
    graphs = [nx.gnp_random_graph(8, 0.25, seed, directed=seed % 2) for seed in range(6)]
    for graph in (nx.petersen_graph(), *graphs):
        write(graph, stream := io.BytesIO())
        assert lists(read(stream.getvalue())) == lists(Instance.from_graph(graph))


@pytest.mark.parametrize("notation", ["arcs", "edges"])
def test_an_empty_file_is_no_graph(read, notation):
    with pytest.raises(InstanceError, match="found no vertex"):
        read("", input_format=notation)
