"""Hard random digraphs, side by side with another release. Both run as whole commands."""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import geometric_mean

import eic_sat
from common import MODELS, header, row, with_interval
from eic_sat.families import random_digraph

FAMILIES = {
    "C": [(34, 0.35), (40, 0.2), (50, 0.12), (33, 0.5)],
    "D": [(24, 0.35), (27, 0.2), (26, 0.5)],
}


def timed(python, instance, model, cap, folder):
    """The seconds, of which a run without a proof takes the whole cap, and the solution."""
    Path(folder, "instance.json").write_text(json.dumps(instance.to_dict()))
    options = "--model", model, "--time-limit", str(cap), "--format", "json"
    start, command = time.perf_counter(), [python, "-m", "eic_sat", "solve", "instance.json"]
    printed = json.loads(subprocess.check_output([*command, *options], cwd=folder))
    seconds = time.perf_counter() - start
    assert eic_sat.verify(instance, printed).valid
    return seconds if printed["status"] == "optimal" else cap, printed


def summary(quantity, name, families, cap):
    pairs = [pair for family in families for pair in family]
    cells = []
    for seconds in zip(*pairs, strict=True):
        cells += f"{sum(own != cap for own in seconds)}/{len(pairs)}", f"{sum(seconds):.1f}"
    total = with_interval(lambda own: sum(b for _, b in own) / sum(a for a, _ in own), families)
    typical = with_interval(lambda own: geometric_mean(b / a for a, b in own), families)
    row(quantity, name, *cells, total, typical)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", help="of an environment with the other release")
    parser.add_argument("--models", default="CD")
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--cap", type=float, default=20)
    options = parser.parse_args()
    header(
        "model", "G(n, p)", "proved", "seconds", "other proved", "seconds", "in total", "typical"
    )
    with tempfile.TemporaryDirectory() as folder:
        for quantity in options.models:
            families = []
            for n, p in FAMILIES[quantity]:
                families.append([])
                for seed in range(1000, 1000 + options.seeds):
                    instance = random_digraph(n, p, seed)
                    given = instance, MODELS[quantity], options.cap, folder
                    (ours, a), (theirs, b) = (
                        timed(own, *given) for own in (sys.executable, options.python)
                    )
                    assert a["lower_bound"] <= b["length"] and b["lower_bound"] <= a["length"]
                    families[-1].append((ours, theirs))
                summary(quantity, f"({n}, {p})", families[-1:], options.cap)
            summary(f"**{quantity}**", "all", families, options.cap)


if __name__ == "__main__":
    main()
