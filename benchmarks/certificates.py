"""The cost of making and checking a certificate, beside solving alone.

For each model there are small instances, and the first few whose bound takes seconds to prove.
"""

import argparse
import tempfile
import time
from itertools import count, islice
from pathlib import Path
from statistics import mean

import eic_sat
from common import MODELS, checked, header, row
from eic_sat.families import random_digraph

SMALL = [(18, p) for p in (0.2, 0.35, 0.5, 0.7)]
HARD = {"C": [(31, 0.35), (38, 0.2), (30, 0.5)], "D": [(25, 0.2), (22, 0.35)]}


def instances(families):
    return (random_digraph(n, p, seed) for seed in count(1000) for n, p in families)


def hard(families, model, least, most):
    """Instances that are proved in `most` seconds, where the last step is a long refutation."""
    for instance in instances(families):
        seen = []
        solution = checked(instance, model, exact=True, time_limit=most, on_improve=seen.append)
        found = min((s.seconds for s in seen if s.length == solution.length), default=most)
        if solution.optimal and solution.seconds - found >= least:
            yield instance


def measure(instance, model, path):
    alone = checked(instance, model, exact=True)
    solution = checked(instance, model, exact=True, certificate=path)
    start = time.perf_counter()
    assert eic_sat.verify(instance, solution, path).optimal
    return alone.seconds, solution.seconds, time.perf_counter() - start, path.stat().st_size


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hard", type=int, default=3, help="instances of each model")
    options = parser.parse_args()
    header("model", "instances", "solve, s", "and certify, s", "check, s", "largest file, kB")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "certificate.json")
        for quantity, model in MODELS.items():
            sets = {"small": islice(instances(SMALL), 8)}
            if quantity in HARD:
                sets["hard"] = islice(hard(HARD[quantity], model, 1.5, 5), options.hard)
            for name, chosen in sets.items():
                *times, sizes = zip(*(measure(own, model, path) for own in chosen), strict=True)
                means = (f"{mean(seconds):.2f}" for seconds in times)
                row(quantity, f"{len(sizes)} {name}", *means, f"{max(sizes) / 1000:,.0f}")


if __name__ == "__main__":
    main()
