"""What each notation means, what earns a remark, and what is refused."""

import pytest

from eic_sat import InstanceError
from reading import summary

RING = "n1:x1|x2 n2:x2|x3 n3:x3|x1"
SWAP = "a:q|p b:p|q"
PLAIN = "1 = the row has the column"
ARCS = "--input-format edges"

READINGS = [
    ('{"HAS": [[1.0], ["2"]], " Wants": [2, 1], "r": 3, "nodes": 2}', "n1:2|1 n2:1|2", ""),
    ('{"has": {"a": "p", "b": "q"}, "needs": {"b": "p", "a": "q"}}', SWAP, ""),
    ('[{"id": "a", "has": "p", "needs": "q"}, {"id": "b", "has": "q", "needs": "p"}]', SWAP, ""),
    ('{"nodes": {"a": {"needs": 1, "sends": "No"}, "b": {"has": 1}}}', "a!:1| b:|1", ""),
    ('{"has": [1, 2], "needs": [2, 1]}', "n1:2|1 n2:1|2", "whole list of one node"),
    ('{"has": [[1]], "needs": [[]], "listeners": ["n1"]}', "n1:|1", "changes nothing"),
    ('{"has": [["D1"]], "needs": [["d1"]]}', "n1:d1|D1", "differ only in case"),
    ('{"has": [["\\u00e9"]], "needs": [["e\\u0301"]]}', "n1:e\u0301|é", "'\\xe9'"),
    ('{"has": [["01"]], "needs": [[1]]}', "n1:1|01", "differ only"),
    ('{"has": [["p, q"]], "needs": [["p"]]}', "n1:p|p, q", "looks like a list"),
    ('{"n": 3, "arcs": [[1, 3]]}', "1:1|3 2:2| 3:3|", ""),
    ('{"n": 3, "edges": [[0, 1]]}', "0:0|1 1:1|0 2:2|", "undirected"),
    ('{"edges": [[1, 2], [2, 1], [2, 3]]}', "1:1|2 2:2|1,3 3:3|", "as arcs"),
    ('{"vertices": ["a", "b"], "Directed": true, "edges": [["b", "a"]]}', "a:a| b:b|a", ""),
    ("(1,2|3)\n(3|-)\n(-|1 2)", "n1:1,2|3 n2:3| n3:|1,2", ""),
    ("1|2\n2|1", "n1:1|2 n2:2|1", ""),
    (r"$(1 \mid 2),\ (2 \mid \emptyset)$", "n1:1|2 n2:2|", ""),
    ("S = {[2:3], ...\n [], 1};", "n1:1|2,3 n2:2| n3:3|1", ""),
    ("010\n001\n100", RING, PLAIN),
    ("1 1 0; 0 1 1; 1 0 1", RING, PLAIN),
    ("A = np.array([[0, 1, 0],\n [0, 0, 1],\n [1, 0, 0]], dtype=int)", RING, PLAIN),
    ("[0 1 0]\n[0 0 1]\n[1 0 0]", RING, PLAIN),
    ("A =\n\n   0   1   0\n   0   0   1\n   1   0   0\n", RING, PLAIN),
    ("0,0;1,0;0,0\n0,0;0,0;1,0\n1,0;0,0;0,0", RING, PLAIN),
    ("[[False, True, False], [False, False, True], [True, False, False]]", RING, PLAIN),
    ("1 2 0\n0 1 2\n2 0 1", RING, "2 = has"),
    ("0 1 2\n1 2 0\n2 0 1", "n1:x2|x3 n2:x1|x2 n3:x3|x1", "2 = has"),
    ("[1 NaN 0; 0 1 NaN; NaN 0 1]", RING, ""),
    ("1,x,0\n0,1,X\n?,0,1", RING, ""),
    ("1 *\n* 1\n1 0", "n1:x1|x2 n2:x2|x1 n3:x1|", ""),
    ("1 * 0\n0 1 *", "n1:x1|x2 n2:x2|x3", "cut short"),
    ("* 1 1\n1 * 0\n1 0 *", "n1:x2,x3|x1 n2:x1|x2 n3:x1|x3", "as a fitting matrix"),
    (",c,a,b\na,0,0,1\nb,1,0,0\nc,0,1,0", "a:a|b b:b|c c:c|a", PLAIN),
    ("   a  b  c\na  0  1  0\nb  0  0  1\nc  1  0  0", "a:a|b b:b|c c:c|a", PLAIN),
    ("0,1,2\n0,1,0\n0,0,1\n1,0,0", "n1:0|1 n2:1|2 n3:2|0", PLAIN),
    ("R = [0 1; 1 0]; B = [1 0; 0 0];", "n1:x2|x1 n2:x1|", ""),
    ("0 1\n0 0", "n1:x1|x2 n2:x2|", "--input-format arcs"),
    ("0 1\n1 2", "0:0|1 1:1|2 2:2|", ARCS),
    ("[(0, 1), (1, 0)]\n", "n1:x1|x2 n2:x2|x1", PLAIN),
    ("[(1, 2), (2, 3)]\n", "1:1|2 2:2|3 3:3|", ARCS),
    ("a b {'weight': 2, 'kind': 'x'}\nb a {}", "a:a|b b:b|a", ""),
    ("a -> b\nb -> a\nc", "a:a|b b:b|a c:c|", "alone on its line"),
    ("1 3\n3 1", "1:1|3 3:3|1", "vertex 2 is in no pair"),
    (",Target,Source,note\n0,b,a,new\n1,c,a,old", "a:a|b,c b:b| c:c|", ARCS),
    ("1 2\n2 3\n3 1\n#N/A 1", "#N/A:#N/A|1 1:1|2 2:2|3 3:3|1", "most are numbers"),
    ("p edge 3 2\ne 1 2\na 2 3", "1:1|2 2:2|1,3 3:3|", ""),
    ("p edge 2 2\ne 1 2", "1:1|2 2:2|1", "may be cut short"),
    ("sep=;\nNode;Has;Needs\na;p;q\nb;q;p", SWAP, ""),
    ("| node | has | needs |\n| --- | --- | --- |\n| a | p | q |\n| b | q | p |", SWAP, ""),
    ("node block state\na p has\na q needs\nb q HAS\nb p wants", SWAP, ""),
    ("block,has,needs\np,a,b\nq,b,a", SWAP, ""),
    ("block,a,b\np,has,needs\nq,needs,has", SWAP, ""),
    (",p,q\na,has,needs\nb,needs,has", SWAP, "took the rows for nodes"),
    ("node,block,has,needs\na,p,1,0\na,q,0,1\nb,q,1,\nb,p,,1", SWAP, ""),
    ("site,has,needs\na,p,q\nb,q,p", SWAP, "'site'"),
    ("node,has,needs,rack\na,p,q,1\nb,q,p,2", SWAP, "passed over the column 'rack'"),
    (',node,has,needs\n0,a,"[\'p\', \'q\']",[]\n1,b,[],[\'p\']', "a:|p,q b:p|", ""),
    ('node, has, needs\na, "1.0, 2", none\nb, , 1', "a:|1,2 b:1|", "'none'"),
    ('node,has,needs\na,"my file,q",\nb,,my file', "a:|my file,q b:my file|", ""),
    ("node,has,needs\na,p\nb,,p", "a:|p b:p|", "line 2 has fewer cells"),
]  # fmt: skip

REFUSALS = [
    ("", "empty"),
    ("just some words about nothing\nand a few more of them", "--input-format"),
    ('{"has": [[1]],\n "needs": [[2]', "line 2, column 15: not valid JSON: it ends too soon"),
    ("{'has': []}", "double quotes"),
    ('{"has": [], "needs": [],}', "comma"),
    ('{"has": [[1]], "neds": [[2]]}', "'neds' a slip for \"needs\""),
    ('{"ndoes": {}}', "'ndoes' a slip for \"nodes\""),
    ('{"has": [[1]], "needs": 2}', "'needs' must be a list"),
    ('{"has": [[1]], "needs": [[2]], "wants": [[3]]}', "mean the same"),
    ('{"has": [[1]], "needs": [[2]], "B": [[1]], "R": [[0]]}', "two spellings"),
    ('{"has": [[0, 0]], "needs": [[1, 1]]}', "look like 0/1 matrices"),
    ('{"has": [[1], [2]], "needs": [[2]]}', "has lists 2 nodes but needs lists 1"),
    ('{"has": [[1]], "needs": [["1"]]}', "node 'n1' both has and needs block '1'"),
    ('{"B": [[0, 1], [1]], "R": [[1, 0], [0, 1]]}', "B row 2 has 1 entries"),
    ('{"B": [[0, 2]], "R": [[1, 0]]}', "B row 1, column 2"),
    ('{"nodes": {"u": {},\n"u": {}}}', "line 2, column 1: 'u' is named twice"),
    ('{"nodes": [{"name": 1, "has": 1}, {"name": "1"}]}', "'1' is named twice"),
    ('{"nodes": {"u": {"hass": []}}}', "node 'u': unknown key 'hass'; did you mean \"has\""),
    ('{"nodes": {"u": {"sends": "maybe"}}}', "sends of node 'u'"),
    ('{"nodes": [{"id": 0}], "colours": [[]]}', "no node says"),
    ('{"nodes": {"u": {"has": [1]}}, "edges": []}', "two spellings"),
    ('{"model": "task", "messages": []}', "a solution, not an instance"),
    ('{"n": 2, "edges": [[0, 2]]}', "both 0 and 2"),
    ('{"n": 3, "edges": [[0, 7]]}', "edges[0]: '7' is not among"),
    ('{"n": 2, "directd": true, "edges": [[0, 1]]}', 'did you mean "directed"'),
    ("(1|2), (2|", "line 1, column 8"),
    ("(1|2), (2,1)", "line 1, column 8"),
    ("{[2],[1", "line 1, column 5"),
    ("{[1],[0]}", "count from 1"),
    ("1 1 0\n0 0 1\n1 0 0", "the diagonal is mixed"),
    ("0 1 0\n0 0\n1 0 0", "line 2: row 2 has 2 entries"),
    ("0 1 0\n0 0 1", "2 by 3"),
    ("0 1 O\n0 0 1\n1 0 0", "line 1 (row 1, column 3): 'O'"),
    ("0 1 1\n1 0 2\n1 0 0\n", "--matrix needs"),
    ("[[0 1 0]\n [0 0 1]\n [1 0 0]", "not closed"),
    ("[[0 1 ... 0]\n ...\n [1 0 ... 0]]", "left out"),
    ("A = [0 1; 1 0]\nC = [0 1; 1 0]", "several matrices"),
    ("B = [0 1 0; 1 0 0]\nR = [1 0; 0 1]", "same shape"),
    (",p,q,r\na,0,1,0\nb,0,0,1\nc,1,0,0", "different names"),
    ("0 1\n1 2\n2", "line 3: half a pair"),
    ("0 1\n1 2 3\n2 0", "line 2: expected a pair"),
    ("3 3\n0 1\n1 2\n2 0", "size of the graph"),
    ("3\n0 1\n1 2\n2 0", "size of the graph"),
    ("p edge 3 3\ne 1 2\ne 2 3", "cut short"),
    ("p edge 2 1\ne 0 1", "line 2: vertex 0"),
    ("p cnf 2 1\n1 2 0", "formula"),
    (">>graph6<<Dh", "needs 2 characters"),
    (">>graph6<<D!c", "'!' is not a graph6 character"),
    ("+DRIBI?", "GAP"),
    ("node,has,neds\na,p,q", "'neds' a slip for needs"),
    ("node,has,needs,sneds\na,p,q,no", "call it sends"),
    ("node,has,has 2,needs\na,p,r,q", "'has 2'"),
    ("node,has,needs\na,p,q\na,r,s", "line 3: node 'a' is named twice"),
    ("node,has,needs\na,p,r,q", "line 2: more cells"),
    ('node,has,needs\na,"p,r', "line 2: a quoted cell is not closed"),
    ("node,has,needs\n,p,q", "line 2: the node has no name"),
    ("node,has,needs\n", "no rows"),
    ("node,block,state\na,p,has\nb,p,ne", "line 3: the state is 'ne'"),
    ("node,block,state,sends\na,p,has,yes\na,q,has,no", "both sends and does not"),
    ("node,p,q\na,has,needs\nb,neds,has", "line 3, column 'p'"),
]


@pytest.mark.parametrize(("text", "meaning", "remark"), READINGS)
def test_reading(read, text, meaning, remark):
    instance = read(text)
    assert summary(instance) == meaning
    assert any(remark in w for w in instance.warnings) if remark else not instance.warnings


@pytest.mark.parametrize(("text", "cause"), REFUSALS)
def test_refusal_names_the_file_and_the_cause(read, tmp_path, text, cause):
    with pytest.raises(InstanceError) as refusal:
        read(text)
    file, _, message = str(refusal.value).partition(": ")
    assert file == str(tmp_path / "input")
    assert cause in message


@pytest.mark.parametrize(
    ("text", "options", "meaning"),
    [
        ("0 1 0\n0 0 1\n1 0 0", {"matrix": "has"}, RING),
        ("0 0 1\n1 0 0\n0 1 0", {"matrix": "lacks"}, RING),
        ("1 1 2\n2 0 1", {"matrix": "needs"}, "n1:x1,x2|x3 n2:x3|x1"),
        ("0 1\n0 0", {"input_format": "arcs"}, "0:0|1 1:1|"),
        ("0 1\n1 2", {"input_format": "Edges"}, "0:0|1 1:1|0,2 2:2|1"),
    ],
)
def test_an_option_settles_the_reading_without_a_remark(read, text, options, meaning):
    instance = read(text, **options)
    assert (summary(instance), instance.warnings) == (meaning, ())


def test_an_unknown_option_value_lists_the_choices(read):
    with pytest.raises(InstanceError, match="has, lacks, needs"):
        read("0", matrix="holds")


def test_other_keys_are_kept_apart(read):
    instance = read('{"Name": "swap", "expected": {"C": 1}, "has": [[1]], "needs": [[2]]}')
    assert (instance.name, instance.metadata) == ("swap", {"expected": {"C": 1}})
