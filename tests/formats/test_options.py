"""On every format, each input option is applied, refused or remarked on."""

import networkx as nx
import numpy as np
import pytest

from eic_sat import Instance, InstanceError, load
from eic_sat.formats.choices import InputFormat, MatrixReading
from eic_sat.formats.loading import records
from reading import lists
from running import FROZEN

SAMPLES = sorted(FROZEN.glob("instances/[!.]*")) + sorted(FROZEN.glob("interchange/[!.]*"))
NAMED = {"edges": "1 2\n2 3", "successors": "1 2\n2 3", "tournaments": "101", "pda": "* 1\n1 *"}
NAMED |= {"sparse6": ":Bd", "digraph6": "&BP_", "matrix": "0 * 0\n0 0 *\n* 0 0"}
NAMED["ceph"] = '[{"pgid": "a", "up": [3, 5], "acting": [3, 4]}]'
NO_GRAPHS = {"ceph", "json", "jsonl", "table", "kafka", "receivers", "cells", "pda", "matrix"}


@pytest.fixture(params=[*SAMPLES, *NAMED], ids=lambda sample: getattr(sample, "name", sample))
def sample(request, tmp_path):
    """A path, and the options that it needs."""
    if request.param not in NAMED:
        return request.param, {"pick": 1}
    (tmp_path / "sample").write_text(NAMED[request.param])
    return tmp_path / "sample", {"input_format": request.param}


def test_every_format_has_a_sample():
    formats = {record.format for path in SAMPLES for record in records(path)}
    assert formats | set(NAMED) == set(InputFormat)


def complement(instance):
    others = (1 - instance.B - instance.R).tolist()
    return Instance.from_matrices(others, instance.R)


def test_matrix_is_applied_or_remarked_on(sample):
    path, options = sample
    plain = load(path, **options)
    notation = next(records(path, input_format=options.get("input_format"))).format
    for reading in MatrixReading:
        try:
            found = load(path, matrix=reading, **options)
        except InstanceError:
            assert notation in ("matrix", "mtx", "arcs")
            assert reading not in ("has", "lacks") or notation == "matrix"
            continue
        if any(f"--matrix {reading} was not used" in warning for warning in found.warnings):
            assert found == plain
            assert reading not in ("has", "lacks") or notation in NO_GRAPHS
        elif reading == "lacks":
            assert lists(found) == lists(complement(plain))
        elif reading == "wants":
            assert (found.B + found.R == 1).all()
        elif reading == "needs":
            assert notation == "matrix"
            assert (found.B == plain.B).all() or not found.requests
        elif reading == "has":
            assert found == plain
        else:
            assert notation in ("matrix", "mtx") or "adjacency" in path.name


def test_input_format_never_turns_syntax_into_labels(sample):
    path, options = sample
    plain = load(path, **options)
    for notation in set(InputFormat) - {"successors"}:  # any rows of words are successors
        try:
            found = load(path, pick=1, input_format=notation)
        except InstanceError:
            continue
        fresh = set(found.blocks) - set(plain.blocks)
        assert all(block.replace("_", "").isalnum() for block in fresh), notation


def test_pick_and_sizes_are_applied_or_refused(sample):
    path, options = sample
    block = load(path, **options).blocks[0]
    assert load(path, sizes={block: 77}, **options).sizes[block] == 77
    for option, cause in [({"pick": 9}, "position"), ({"sizes": {"?": 1}}, "no block")]:
        with pytest.raises(InstanceError, match=cause):
            load(path, **options | option)


@pytest.mark.parametrize(
    "text",
    [
        "0 1\n1 2\n2 0",
        "1 2\n2 3\n3 1",
        "10 11\n11 12\n12 10",
        '{"arcs": [[0, 1], [1, 2], [2, 0]]}',
        '{"0": [1], "1": [2], "2": [0]}',
        "Graph[{1 -> 2, 2 -> 3, 3 -> 1}]",
        "%%MatrixMarket matrix coordinate real general\n3 3 3\n1 2 0.5\n2 3 7\n3 1 4",
    ],
)
def test_an_arc_of_a_conflict_graph_says_what_its_tail_lacks(read, text):
    assert lists(read(text, matrix="lacks")) == "0|2 1|0 2|1"


def test_conflict_graphs_in_arrays_and_in_networkx(tmp_path):
    np.save(tmp_path / "pairs.npy", np.array([[0, 1], [1, 2], [2, 0]]))
    for source in (tmp_path / "pairs.npy", nx.cycle_graph(3, nx.DiGraph)):
        assert lists(load(source, matrix="lacks")) == "0|2 1|0 2|1"
    with pytest.raises(InstanceError, match="applies to a graph"):
        load(nx.cycle_graph(3), matrix="wants")


def test_a_complement_is_held_to_the_limits(read):
    with pytest.raises(InstanceError, match="too many held"):
        read("p edge 20000 1\ne 1 2", matrix="lacks")


@pytest.mark.parametrize("text", ["digraph { a -> b }", '{"a": {"edges": []}, "b": {}}'])
def test_a_file_that_declares_its_format_is_no_list_of_pairs(read, text):
    with pytest.raises(InstanceError, match="leave out --input-format"):
        read(text, input_format="edges")


def test_a_notation_that_the_line_contradicts_earns_a_remark(read):
    assert "digraph6 was not used" in read("Bw", input_format="digraph6").warnings[0]
    assert not read(">>digraph6<<&BP_", input_format="digraph6").warnings


def test_dimacs_with_some_edges_both_ways_may_be_a_digraph(read):
    text = "c arcs\np edge 3 3\ne 1 2\ne 2 1\ne 2 3"
    assert lists(read(text)) == lists(read(text, input_format="edges")) == "0|1 1|02 2|1"
    assert "--input-format arcs" in read(text).warnings[0]
    arcs = read(text, input_format="arcs")
    assert (lists(arcs), arcs.warnings) == ("0|1 1|02 2|", ())
    assert not read("p edge 2 2\ne 1 2\ne 2 1").warnings
