"""Few nodes and many blocks, through the command line: reading, solving, verifying and writing."""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

import eic_sat
from common import header, row
from eic_sat.families import coded_shuffle, replica_layout

LAYOUTS = [(7, 2_000), (8, 2_000), (8, 20_000), (8, 200_000), (12, 20_000), (16, 20_000)]


def watched(*arguments):
    """The seconds that a command takes, and the peak memory of it and its workers together."""
    start, peak = time.perf_counter(), 0
    process = psutil.Popen([sys.executable, "-m", "eic_sat", *arguments], stdout=subprocess.DEVNULL)
    while process.poll() is None:
        try:
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
        except psutil.Error:
            pass
        time.sleep(0.05)
    assert process.returncode == 0
    return time.perf_counter() - start, peak


def measure(name, instance, model, folder):
    source, result = Path(folder, "instance.json"), Path(folder, "solution.json")
    source.write_text(json.dumps(instance.to_dict()))
    floor, _ = watched("solve", source, "--model", model, "--method", "uncoded", "-o", result)
    seconds, peak = watched("solve", source, "--model", model, "-o", result)
    solution = eic_sat.load_solution(result)
    assert eic_sat.verify(instance, solution).valid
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
