"""The cost of making and checking a certificate, beside solving alone.

For each model there are small instances, and the first few that take seconds to solve.
"""

import argparse
import tempfile
import time
from itertools import count, islice
from pathlib import Path
from statistics import mean
from unittest import mock

import eic_sat
from common import MODELS, checked, header, row
from eic_sat import core
from eic_sat.families import random_digraph

SMALL = [(18, p) for p in (0.2, 0.35, 0.5, 0.7)]
HARD = {
    "C": [(34, 0.35), (40, 0.2), (32, 0.5)],
    "D": [(27, 0.2), (25, 0.35)],
    "T": [(32, 0.5), (44, 0.35)],
}


def instances(families):
    return (random_digraph(n, p, seed) for seed in count(1000) for n, p in families)


def hard(families, model):
    """The instances that are proved in 2 to 10 s, whatever ends the run."""
    for instance in instances(families):
        solution = checked(instance, model, exact=True, time_limit=10)
        if solution.optimal and solution.seconds >= 2:
            yield instance


def measure(instance, model, path):
    """It solves once more, since the first time was chosen for being slow."""
    alone = checked(instance, model, exact=True)
    solution = checked(instance, model, exact=True, certificate=path, time_limit=60)
    seconds = [alone.seconds, solution.seconds]
    for compiled in True, False:
        with mock.patch.object(core, "AVAILABLE", compiled):
            start = time.perf_counter()
            verdict = eic_sat.verify(instance, solution, path)
            seconds.append(time.perf_counter() - start)
    assert verdict.valid
    return *seconds, path.stat().st_size, verdict.optimal


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hard", type=int, default=5, help="instances of each model")
    parser.add_argument("--models", default="CDT")
    options = parser.parse_args()
    header(
        "model",
        "instances",
        "solve, s",
        "and certify, s",
        "check, s",
        "in Python, s",
        "largest file, kB",
        "certified",
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "certificate.json")
        for quantity in options.models:
            model = MODELS[quantity]
            slow = islice(hard(HARD[quantity], model), options.hard)
            sets = {"small": islice(instances(SMALL), 8), "hard": slow}
            for name, chosen in sets.items():
                *times, sizes, proved = zip(
                    *(measure(own, model, path) for own in chosen), strict=True
                )
                means = (f"{mean(seconds):.2f}" for seconds in times)
                row(
                    quantity,
                    f"{len(sizes)} {name}",
                    *means,
                    f"{max(sizes) / 1000:,.0f}",
                    sum(proved),
                )


if __name__ == "__main__":
    main()
