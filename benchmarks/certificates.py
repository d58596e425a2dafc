"""The cost of making and checking a certificate, beside solving alone."""

import argparse
import tempfile
import time
from pathlib import Path

import eic_sat
from common import MODELS, checked, header, row
from eic_sat.families import random_digraph


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--n", type=int, nargs="+", default=[6, 14, 18])
    parser.add_argument("--seeds", type=int, default=2)
    parser.add_argument("--cap", type=float, default=20)
    options = parser.parse_args()
    header("model", "n", "certified", "solve, s", "and certify, s", "check, s", "largest file, kB")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "certificate.json")
        for quantity, model in MODELS.items():
            for n in options.n:
                seeds = range(1000, 1000 + options.seeds)
                instances = [random_digraph(n, p, s) for p in (0.2, 0.35, 0.5, 0.7) for s in seeds]
                certified, largest, seconds = 0, 0, [0.0, 0.0, 0.0]
                for instance in instances:
                    limit = {"exact": True, "time_limit": options.cap}
                    seconds[0] += checked(instance, model, **limit).seconds
                    solution = checked(instance, model, certificate=path, **limit)
                    seconds[1] += solution.seconds
                    start = time.perf_counter()
                    verdict = eic_sat.verify(instance, solution, path)
                    seconds[2] += time.perf_counter() - start
                    assert verdict.valid
                    certified += verdict.optimal
                    largest = max(largest, path.stat().st_size)
                means = (f"{total / len(instances):.3f}" for total in seconds)
                row(quantity, n, f"{certified}/{len(instances)}", *means, f"{largest / 1000:.1f}")


if __name__ == "__main__":
    main()
