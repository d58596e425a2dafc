"""Few nodes and many blocks, through the command line: reading, solving, verifying and writing."""

import argparse
import tempfile

from common import commanded, header, row
from eic_sat.families import coded_shuffle, replica_layout

LAYOUTS = [(7, 2_000), (8, 2_000), (8, 20_000), (8, 200_000), (12, 20_000), (16, 20_000)]


def measure(name, instance, model, folder):
    _, floor, _ = commanded(instance, folder, "--model", model, "--method", "uncoded")
    solution, seconds, peak = commanded(instance, folder, "--model", model)
    length, bound = solution.length, solution.lower_bound
    gap, memory = f"{length / bound - 1:.2%}", f"{peak / 2**20:.0f}"
    row(name, f"{length:,}", f"{bound:,}", gap, f"{seconds:.1f}", f"{floor:.1f}", memory)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model", default="decentralized")
    parser.add_argument("--seed", type=int, default=1000, help="tuning used 0 to 99")
    options = parser.parse_args()
    header("instance", "length", "bound", "gap", "seconds", "uncoded, seconds", "peak MB")
    with tempfile.TemporaryDirectory() as folder:
        measure("shuffle, 8 nodes, 840 blocks", coded_shuffle(8, 3), options.model, folder)
        for nodes, blocks in LAYOUTS:
            instance = replica_layout(nodes, blocks, 3, options.seed)
            measure(f"{nodes} nodes, {blocks:,} blocks", instance, options.model, folder)


if __name__ == "__main__":
    main()
