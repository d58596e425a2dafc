"""Lossy broadcasts, mixed demands, caches and wide clusters, beside their baselines and bounds.

The search runs through the command line, so its time includes reading, verifying and writing.
"""

import argparse
import tempfile

import eic_sat
from common import MODELS, checked, commanded, header, row
from eic_sat.families import lossy_broadcast, mixed_demands, random_caching, replica_layout
from eic_sat.search.methods import METHODS

BASELINES = "random-linear", "greedy-cover", "matching"
MOST_FOR_DSATUR = 6000  # requests; past this it does not finish in the time
TABLES = {  # the family, its arguments and the models
    "lossy": [
        (lossy_broadcast, (10, 1000, 0.3), "CDT"),
        (lossy_broadcast, (100, 300, 0.3), "CDT"),
        (lossy_broadcast, (200, 2000, 0.3), "CDT"),
        (lossy_broadcast, (200, 2000, 0.6), "CD"),
        *((lossy_broadcast, (50, blocks, 0.3), "D") for blocks in (500, 1000, 2000, 5000)),
    ],
    "mixed": [
        (mixed_demands, (50, 200, 0.3, 0.5), "CDT"),
        (mixed_demands, (10, 1000, 0.3, 0.5), "CD"),
        (mixed_demands, (100, 1000, 0.3, 0.5), "CD"),
        (random_caching, (8, 100, 0.3), "CD"),
        (random_caching, (20, 50, 0.5), "CD"),
    ],
    "wide": [
        (replica_layout, (30, 5000, 3), "DT"),
        (replica_layout, (50, 20_000, 3), "DT"),
        (replica_layout, (100, 20_000, 3), "DT"),
    ],
}
GRID = [
    (nodes, blocks, loss)
    for nodes in (6, 9, 14, 30, 80, 200)
    for blocks in sorted({nodes, 3 * nodes, 2000})
    for loss in (0.1, 0.35, 0.6)
]


def baseline(instance, model, method):
    if model not in METHODS[method]:
        return "-"
    if method == "greedy-cover" and len(instance.requests) > MOST_FOR_DSATUR:
        return "-"
    solution = checked(instance, model, method=method)
    return "-" if solution.warnings else f"{solution.length:,}"


def table(rows, seed, folder, baselines):
    header("instance", "model", *baselines, "search", "bound", "seconds", "peak MB")
    for family, arguments, models in rows:
        instance = family(*arguments, seed)
        name = f"{family.__name__.replace('_', '-')} {', '.join(map(str, arguments))}"
        for quantity in models:
            others = [baseline(instance, MODELS[quantity], method) for method in baselines]
            found, seconds, peak = commanded(instance, folder, "--model", MODELS[quantity])
            lengths = f"{found.length:,}", f"{found.lower_bound:,}"
            row(name, quantity, *others, *lengths, f"{seconds:.1f}", f"{peak / 2**20:.0f}")


def grid(seed):
    """Through the library, which leaves out only reading and writing."""
    header("model", "instances", "proved optimal", "largest gap", "slowest")
    for quantity in "CD":
        found = [eic_sat.solve(lossy_broadcast(*shape, seed), MODELS[quantity]) for shape in GRID]
        gaps = [solution.length - solution.lower_bound for solution in found]
        slowest = max(solution.seconds for solution in found)
        row(quantity, len(found), gaps.count(0), max(gaps), f"{slowest:.1f} s")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "tables", nargs="*", default=["grid", *TABLES], help="grid, " + ", ".join(TABLES)
    )
    parser.add_argument("--seed", type=int, default=1000, help="tuning used 0 to 99")
    parser.add_argument("--alone", action="store_true", help="skip the baselines, while tuning")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for name in options.tables:
            if name == "grid":
                grid(options.seed)
            else:
                table(TABLES[name], options.seed, folder, () if options.alone else BASELINES)


if __name__ == "__main__":
    main()
