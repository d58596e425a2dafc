"""The default search just below and just above each size at which a strategy stops or starts.

The smaller instance is the larger one without its last block.
"""

import argparse

import eic_sat
from common import MODELS, checked, header, row
from eic_sat.families import random_digraph, random_graph, replica_layout

CASES = [  # what changes, the larger instance, and the model
    ("backtracking; grown cliques", random_digraph, (65, 0.5), "C"),
    ("elimination", random_digraph, (131, 0.1), "C"),
    ("finder", random_digraph, (257, 0.1), "C"),
    ("walk in windows", random_digraph, (601, 0.05), "C"),
    ("least difference", random_digraph, (2001, 0.02), "C"),
    ("walk", random_digraph, (3073, 0.02), "C"),
    ("tabu search in windows", replica_layout, (24, 4001, 6), "T"),
    ("pruning and the other detours", random_graph, (8001, 0.01), "D"),
    ("dsatur", random_graph, (10_001, 0.01), "D"),
    ("tabu search on the whole", replica_layout, (24, 10_001, 6), "T"),
    ("workers give way to the verifier", replica_layout, (24, 20_001, 6), "T"),
]


def without_last_block(instance):
    last = instance.blocks[-1]
    has, needs = (
        {node: [block for block in row if block != last] for node, row in side.items()}
        for side in (instance.has, instance.needs)
    )
    return eic_sat.Instance(has, needs)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1000, help="tuning used 0 to 99")
    options = parser.parse_args()
    header("what changes", "instance", "model", "length below", "above", "bound below", "above")
    for change, family, arguments, quantity in CASES:
        larger = family(*arguments, options.seed)
        found = [checked(own, MODELS[quantity]) for own in (without_last_block(larger), larger)]
        figures = [s.length for s in found] + [s.lower_bound for s in found]
        name = f"{family.__name__.replace('_', '-')} {', '.join(map(str, arguments))}"
        row(change, name, quantity, *(f"{figure:,}" for figure in figures))


if __name__ == "__main__":
    main()
