"""Count every small graph and digraph by optimal length, through nauty and `eic-sat compare`.

    python benchmarks/census.py

It needs nauty's geng and directg (in Debian, the package nauty). Where the counts are known,
from brute force for the digraphs and OEIS A084268 for the graphs, a difference gives exit 1.
"""

import argparse
import csv
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from fractions import Fraction
from pathlib import Path

# (vertices, directed, model): the counts for lengths 1, 2, ..., and the infeasible count
KNOWN = {
    (5, True, "centralized"): ([1, 483, 5327, 3495, 302], 0),
    (5, True, "decentralized"): ([0, 62, 1880, 3693, 1239], 2734),
    (5, True, "task"): ([0, 56, 1675, 3553, 1590], 2734),
    (8, False, "centralized"): ([1, 302, 5721, 5366, 867, 81, 7, 1], 0),
    (9, False, "centralized"): ([1, 1118, 87381, 155291, 28722, 2028, 118, 8, 1], 0),
}
RATIOS = {"D / C": ("decentralized", "centralized"), "T / D": ("task", "decentralized")}


def nauty(program: str) -> str:
    found = shutil.which(f"nauty-{program}") or shutil.which(program)
    return found or sys.exit(f"census.py: {program} was not found; install nauty")


def run_census(vertices: int, directed: bool, options: list[str], table: Path) -> float:
    """Run the pipeline into `table`, and return its wall time."""
    commands = [[nauty("geng"), "-q", str(vertices)]]
    compare = [sys.executable, "-m", "eic_sat", "compare", "-", "--method", "exact"]
    if directed:
        commands.append([nauty("directg"), "-q"])
    else:
        compare += ["--model", "centralized"]
    commands.append([*compare, "--csv", str(table), *options])
    start = time.perf_counter()
    stages: list[subprocess.Popen[bytes]] = []
    for command in commands:
        source = stages[-1].stdout if stages else None
        stages.append(subprocess.Popen(command, stdin=source, stdout=subprocess.PIPE))
        if source is not None:
            source.close()
    stages[-1].communicate()
    if any(stage.wait() for stage in stages):
        sys.exit("census.py: the pipeline failed")
    return time.perf_counter() - start


def counts_by_model(table: Path) -> dict[str, Counter[str]]:
    """Instances by optimal length, or by status where there is none."""
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    with table.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            counts[row["model"]][row["optimum"] or row["status"]] += 1
    return counts


def report(vertices: int, directed: bool, table: Path, seconds: float) -> bool:
    """Print one census. False when it differs from the known counts."""
    counts = counts_by_model(table)
    total = next(iter(counts.values())).total()
    kind = "digraphs" if directed else "graphs"
    print(f"\n{total:,} {kind} on {vertices} vertices, in {seconds:.1f} s\n")
    lengths = [str(length) for length in range(1, vertices + 1)]
    print("| model |", " | ".join(lengths), "| infeasible | unproved | errors | known counts |")
    print("| --- " * (vertices + 5) + "|")
    agreed = True
    for model, found in counts.items():
        cells = [found[key] for key in (*lengths, "infeasible", "feasible", "error")]
        verdict = "none"
        if known := KNOWN.get((vertices, directed, model)):
            same = cells == [*known[0], known[1], 0, 0]
            verdict, agreed = "agree" if same else "DIFFER", agreed and same
        print(f"| {model} |", " | ".join(f"{cell:,}" for cell in cells), f"| {verdict} |")
    if directed:
        print_ratios(table)
    sys.stdout.flush()
    return agreed


def print_ratios(table: Path) -> None:
    """For each ratio, how many digraphs have it, and the first that has the greatest."""
    waiting: dict[str, dict[str, int]] = defaultdict(dict)
    found: dict[str, dict[Fraction, list[str]]] = {name: defaultdict(list) for name in RATIOS}
    with table.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            (own := waiting[row["instance"]])[row["model"]] = int(row["optimum"] or 0)
            if len(own) == 3 and all(waiting.pop(row["instance"]).values()):
                for name, (top, bottom) in RATIOS.items():
                    found[name][Fraction(own[top], own[bottom])].append(row["instance"])
    for name, ratios in found.items():
        counts = ", ".join(f"{ratio}: {len(ratios[ratio]):,}" for ratio in sorted(ratios))
        print(f"\n{name} is {counts}; the first of the greatest is {ratios[max(ratios)][0]}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--digraphs", type=int, nargs="*", default=[5], metavar="VERTICES")
    parser.add_argument("--graphs", type=int, nargs="*", default=[8, 9], metavar="VERTICES")
    parser.add_argument("--jobs", metavar="N", help="cores to use (default: all)")
    arguments = parser.parse_args()
    options = ["--jobs", arguments.jobs] if arguments.jobs else []
    censuses = [(n, True) for n in arguments.digraphs] + [(n, False) for n in arguments.graphs]
    agreed = True
    for vertices, directed in censuses:
        with tempfile.TemporaryDirectory() as folder:
            table = Path(folder) / "census.csv"
            seconds = run_census(vertices, directed, options, table)
            agreed &= report(vertices, directed, table, seconds)
    sys.exit(0 if agreed else 1)


if __name__ == "__main__":
    main()
