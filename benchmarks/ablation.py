"""Leave out each row of the portfolio in turn, on a quick cut of the other benchmarks.

A row is left out only where the full portfolio credited it with a gain.
"""

import argparse
from functools import partial
from random import Random
from unittest import mock

import literature as lit
from common import MODELS, checked, header, row
from eic_sat import families
from eic_sat.search.machinery.scheduler import interleaved
from eic_sat.search.strategies import portfolio

GENERATED = [  # a family, its arguments, the models and the field
    (families.random_digraph, (26, 0.7), "CD", 2),
    (families.random_digraph, (30, 0.35), "C", 2),
    (families.random_digraph, (22, 0.35), "DT", 2),
    (families.random_digraph, (30, 0.8), "T", 2),
    (families.random_digraph, (44, 0.3), "D", 2),
    (families.random_digraph, (100, 0.1), "C", 2),
    (families.random_digraph, (400, 0.5), "D", 2),
    (families.random_digraph, (3000, 0.005), "C", 2),
    (families.random_graph, (150, 0.1), "T", 2),
    (families.random_graph, (5000, 0.01), "C", 2),
    (families.lossy_broadcast, (8, 200, 0.7), "D", 2),
    (families.lossy_broadcast, (30, 100, 0.3), "C", 3),
    (families.mixed_demands, (10, 1000, 0.3, 0.5), "C", 2),
    (families.replica_layout, (8, 2000, 3), "D", 2),
    (families.replica_layout, (40, 2400, 3), "DT", 2),
]
NAMED = [(families.kneser, (8, 3)), (families.mycielski, (6,))]
PUBLISHED = [
    (lit.coded_caching, (12, 4, 4)),
    (lit.random_caches, (8, 3, 500, 0.3)),
    (lit.delivery_array, (4, 4)),
    (lit.planted_rank, (300, 8, 0.05)),
    (lit.ring, (180, 47)),
    (lit.reshuffle, (40, 5000)),
]


def without(name, state, worker):
    return interleaved([e for e in portfolio.PORTFOLIO if e.name != name], state, worker)


def cases(seed):
    for family, arguments, models, field in GENERATED:
        yield from ((family(*arguments, seed), quantity, field) for quantity in models)
    for family, arguments in NAMED:
        yield family(*arguments), "C", 2
    for family, arguments in PUBLISHED:
        instance, _ = lit.made(family, arguments, Random(seed))
        instance.name = f"{family.__name__} {arguments}"
        yield instance, "C", 2


def main():
    import ablation  # workers find `without` by this name

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1000, help="tuning used 0 to 99")
    parser.add_argument("--seconds", type=float, default=3)
    options = parser.parse_args()
    header("row", "instance", "model", "with it", "without")
    needed = set()
    for instance, quantity, field in cases(options.seed):
        solve = partial(
            checked, instance, MODELS[quantity], field=field, time_limit=options.seconds
        )
        full = solve()
        credited = {own["strategy"] for own in full.stats if own["codes"] or own["bounds"]}
        for name in sorted(credited - {"reductions", "first bound"}):
            with mock.patch.object(portfolio, "explore", partial(ablation.without, name)):
                less = solve()
            worse = less.length > full.length or less.lower_bound < full.lower_bound
            if worse or (full.optimal and less.seconds > 2 * full.seconds + 0.02):
                needed.add(name)
                results = (
                    f"{s.lower_bound} to {s.length}, {s.seconds:.2f} s" for s in (full, less)
                )
                row(name, instance.name, quantity, *results)
    idle = [entry.name for entry in portfolio.PORTFOLIO[1:] if entry.name not in needed]
    print("\nNothing changed without:", ", ".join(idle))


if __name__ == "__main__":
    main()
