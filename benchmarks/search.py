"""Codes found in the default 10 s beyond exact reach, beside the baselines of the same run."""

import argparse
from statistics import mean

from common import MODELS, checked, header, row
from eic_sat.families import random_digraph

BASELINES = {
    "C": ["greedy-cover", "ldg", "cycle-cover"],
    "D": ["greedy-cover", "cover", "two-approx"],
    "T": ["greedy-cover", "cover"],
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--models", default="CDT")
    parser.add_argument("--n", type=int, default=100)
    parser.add_argument("--p", type=float, nargs="+", default=[0.1, 0.2, 0.5, 0.7])
    parser.add_argument("--first-seed", type=int, default=1000, help="tuning used 0 to 99")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--quick", action="store_true", help="compare with DSATUR only")
    options = parser.parse_args()
    header(
        "model",
        "G(n, p)",
        "DSATUR",
        "best baseline",
        "search",
        "gain",
        "bound",
        "losses",
        "slowest",
    )
    for p in options.p:
        seeds = range(options.first_seed, options.first_seed + options.seeds)
        instances = [random_digraph(options.n, p, seed) for seed in seeds]
        known = {}  # a cover is the same code in both models that have it
        for quantity in options.models:
            model, methods = MODELS[quantity], BASELINES[quantity][: 1 if options.quick else None]
            known = {m: known[m] for m in known if m == "cover"}
            for method in methods:
                if method not in known:
                    known[method] = [checked(i, model, method=method).length for i in instances]
            best = [min(lengths) for lengths in zip(*(known[m] for m in methods), strict=True)]
            found = [checked(instance, model) for instance in instances]
            length, dsatur = mean(s.length for s in found), mean(known["greedy-cover"])
            row(
                quantity,
                f"({options.n}, {p})",
                f"{dsatur:.1f}",
                f"{mean(best):.1f}",
                f"{length:.1f}",
                f"{1 - length / dsatur:.1%}",
                f"{mean(s.lower_bound for s in found):.1f}",
                sum(s.length > other for s, other in zip(found, best, strict=True)),
                f"{max(s.seconds for s in found):.1f} s",
            )


if __name__ == "__main__":
    main()
