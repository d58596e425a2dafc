"""Sizes and costs are exact, and a bad one is an error only when it is used."""

import io
import json
import pickle
import re
from fractions import Fraction

import pytest

from eic_sat import Instance, InstanceError, solve

HAS, NEEDS = {"a": ["p"], "b": ["q"]}, {"a": ["q"], "b": ["p"]}
SWAP = Instance(HAS, NEEDS)


@pytest.mark.parametrize(
    ("stated", "size"),
    [
        (0, 0), (4096.0, 4096), ("4096.0", 4096), ("4 KiB", 4096), ("1.5GB", 1_500_000_000),
        ("2.01 tb", 2_010_000_000_000), ("1,234,567", 1_234_567), ("4.096e+03", 4096),
        (2**60 + 1, 2**60 + 1), (f"{2**60 + 1}", 2**60 + 1), ("1.1 KiB", 1126), ("7 bytes", 7),
    ],
)  # fmt: skip
def test_a_size_is_exact(stated, size):
    (found,) = Instance(HAS, NEEDS, sizes={"p": stated}).sizes_of(["p"]).values()
    assert (found, type(found)) == (size, int)


@pytest.mark.parametrize(
    "stated", [-1, 1.5, "1,5", "1.234", "1.000", "4,096", "4K", "big", "1e999", float("inf")]
)
def test_a_bad_size_is_an_error_only_when_used(read, stated):
    instance = read(json.dumps({"has": HAS, "needs": NEEDS, "sizes": {"p": stated, "q": 1}}))
    assert instance.sizes_of(["q"]) == {"q": 1}
    for copy in (instance, read(json.dumps(instance.to_dict(), allow_nan=False))):
        with pytest.raises(InstanceError, match=f"size of block 'p': '?{stated}"):
            copy.sizes_of(["q", "p"])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (json.dumps({"has": HAS, "needs": NEEDS, "sizes": [1, 2]}), "found a list"),
        (json.dumps({"has": HAS, "needs": NEEDS, "sizes": {"p": True}}), "true is not a number"),
        (json.dumps({"has": HAS, "needs": NEEDS, "sizes": {"q": 2}}), "none is given"),
        ("node,block,state,size\na,p,has,1\nb,p,needs,2", "both 1 and 2"),
    ],
)
def test_sizes_that_cannot_be_used(read, text, cause):
    instance = read(text)
    assert instance.sizes
    with pytest.raises(InstanceError, match=f"size of block 'p': .*{cause}"):
        instance.sizes_of(["p"])


def test_costs_are_exact_and_positive(read):
    for stated, cost in [(0.1, "1/10"), ("0.1", "1/10"), (Fraction(1, 3), "1/3"), (3, "3")]:
        instance = read(json.dumps(Instance(HAS, NEEDS, costs={"a": stated}).to_dict()))
        assert (instance.cost_of("a"), instance.cost_of("b")) == (Fraction(cost), 1)
    for stated in (0, -2, "1,5", float("nan"), "dear"):
        instance = Instance(HAS, NEEDS, costs={"a": stated})
        with pytest.raises(InstanceError, match=f"cost of node 'a': '?{stated}"):
            instance.cost_of("a")


SIZES, COSTS = {"p": 2048, "q": 1024}, {"a": Fraction(5, 2)}


@pytest.mark.parametrize(
    ("text", "sizes", "costs"),
    [
        ("node,has,needs,cost\na,p,q,2.5\nb,q,p,", {}, COSTS),
        ("block,has,needs,Size (KiB)\np,a,b,2\nq,b,a,1", SIZES, {}),
        ("node,block,state,size,cost\na,p,has,2 KiB,2.5\na,q,needs,,2.5\n"
         "b,q,has,1024,\nb,p,needs,2048", SIZES, COSTS),
        ("node,p,q,cost\na,has,needs,2.5\nb,needs,has,\nsize,2048,1024,", SIZES, COSTS),
        ("block,size,a,b\np,2048,has,needs\nq,1024,needs,has\ncost,,2.5,", SIZES, COSTS),
        ('partition,current,target,size\np,a,"a,b",2048\nq,b,a,1024', SIZES, {}),
        ("node,before,after,cost\na,p,q,2.5\nb,q,p,", {}, COSTS),
    ],
)  # fmt: skip
def test_each_table_gives_what_its_rows_can(read, text, sizes, costs):
    instance = read(text)
    assert (instance, instance.sizes, instance.costs, instance.warnings) == (SWAP, sizes, costs, ())


def test_nodes_without_names_have_costs(read):
    assert read("has,needs,cost\np,q,\n\nq,p,3").costs == {"n2": 3}


def test_sizes_that_are_no_mapping_are_converted_as_stated(read):
    assert read(json.dumps({"has": HAS, "needs": NEEDS, "sizes": [1]})).to_dict()["sizes"] == [1]


def test_a_grid_may_have_a_block_named_cost(read):
    assert read("node,cost\na,has\nb,needs").requests == (("b", "cost"),)


@pytest.mark.parametrize(
    "table",
    [
        "p,2048\nq,1024\nr,5",
        "p 2 KiB\nq 1024",
        "Sizes in May\n\nsize (KiB);block\n2;p\n1;q",
        ",block,bytes\n0,p,2048\n1,q,1024",
    ],
)
def test_sizes_from_a_table_override_stated_ones(read, tmp_path, table):
    (tmp_path / "sizes").write_text(table)
    text = json.dumps({"has": HAS, "needs": NEEDS, "sizes": {"p": "wrong"}})
    assert read(text, sizes=tmp_path / "sizes").to_dict()["sizes"] == SIZES


def test_sizes_from_a_folder(read, tmp_path):
    (tmp_path / "blocks").mkdir()
    text = '{"has": [["x/y"], ["q"]], "needs": [["q"], ["x/y"]]}'
    with pytest.raises(InstanceError, match="blocks: gives the size of no block"):
        read(text, sizes=tmp_path / "blocks")
    (tmp_path / "blocks" / "x%2Fy").write_bytes(b"12345")
    assert read(text, sizes=tmp_path / "blocks").sizes == {"x/y": 5}


def test_equality_ignores_them_and_older_pickles_have_none():
    instance = Instance(HAS, NEEDS, sizes=SIZES, costs=COSTS)
    assert (instance, hash(instance)) == (SWAP, hash(SWAP))
    assert pickle.loads(pickle.dumps(instance)).sizes == SIZES
    del instance.sizes, instance.costs
    older = pickle.loads(pickle.dumps(instance))
    assert (older.to_dict(), older.cost_of("a")) == (SWAP.to_dict(), 1)


MOVES = "block;before;after;size (MiB)\np;a;b;1.200\nq;b;a;%s"


@pytest.mark.parametrize(
    ("text", "remark"),
    [
        (
            "node,has,needs,cost\na,p,q,n/a\nb,q,p,2",
            "cost of 'a' is 'n/a', so it was taken to be 1",
        ),
        ("node;has;needs;cost\na;p;q;1.500\nb;q;p;2", "cost of 'a' is '1.500'"),
        ("node,p,q,cost\na,has,needs,NaN\nb,needs,has,2", "cost of 'a' is 'NaN'"),
        (MOVES % "850", "size of 'p' is '1.200', whose point was taken to mark decimals"),
        (MOVES % "0.5", None),
        ((MOVES % "850").replace(";", ","), None),
        ("node,has,needs,cost\na,p,q,\nb,q,p,2", None),
        ("node,block,state,cost\na,p,has,n/a\na,q,needs,3\nb,q,has,\nb,p,needs,", None),
    ],
)
def test_a_doubtful_amount_earns_a_remark_where_it_is_used(read, text, remark):
    instance = pickle.loads(pickle.dumps(read(text)))
    for objective in ("bytes", "messages"):
        warnings = solve(instance, "decentralized", minimize=objective, jobs=1).warnings
        doubts = [w for w in (*instance.warnings, *warnings) if re.match("the (cost|size) of", w)]
        assert [remark in w for w in doubts] == [True] * (bool(remark) and objective == "bytes")


def test_other_sizes_end_a_doubt_or_raise_one(read):
    assert not read(MOVES % "850", sizes={"p": 5}).doubts
    assert read(MOVES % "0.5", sizes=io.StringIO("block;size (GB)\nq;2.048")).doubts.keys() == {
        ("size", "q")
    }


def test_sizes_from_kafka_log_dirs(read):
    def broker(*replicas):
        keys = ("partition", "size", "isFuture")
        return {"logDirs": [{"partitions": [dict(zip(keys, r, strict=True)) for r in replicas]}]}

    brokers = [broker(("p", 2000, False), ("q", 9999, True)), {"logDirs": [{"error": "offline"}]}]
    brokers.append(broker(("p", 2048, False), ("q", 1024, False), ("r", 1, False)))
    text = f"Querying brokers\nReceived 1,2\n{json.dumps({'brokers': brokers})}\n"
    instance = read(json.dumps(SWAP.to_dict()), sizes=io.StringIO(text))
    assert instance.sizes == SIZES
    assert "took the largest" in instance.warnings[0]
    with pytest.raises(InstanceError, match="not valid JSON"):
        read(json.dumps(SWAP.to_dict()), sizes=io.StringIO(text[:-40]))
    with pytest.raises(InstanceError, match="give it as --sizes"):
        read(text)
