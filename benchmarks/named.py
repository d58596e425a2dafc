"""The minrank of named graphs that are hard for SAT."""

import argparse
from itertools import combinations

from common import checked, header, row
from eic_sat import Instance
from eic_sat.families import kneser, mycielski, paley

GRAPHS = {
    "kneser-7-3": lambda: kneser(7, 3),
    "kneser-8-3": lambda: kneser(8, 3),
    "kneser-9-3": lambda: kneser(9, 3),
    "kneser-10-3": lambda: kneser(10, 3),
    "mycielski-6": lambda: mycielski(6),
    "paley-29": lambda: paley(29),
}
ON_REQUEST = {
    "paley-37": lambda: paley(37),
    "paley-41": lambda: paley(41),
    "johnson-8-3": lambda: johnson(8, 3),
}


def johnson(n, k):
    """The k-subsets of n things, adjacent when they share all but one."""
    subsets = list(map(set, combinations(range(n), k)))
    has = [[w for w, other in enumerate(subsets) if len(own - other) == 1] for own in subsets]
    return Instance(has, [[v] for v in range(len(subsets))])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "graphs", nargs="*", default=list(GRAPHS), help=", ".join(GRAPHS | ON_REQUEST)
    )
    parser.add_argument("--cap", type=float, default=60)
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()
    header("graph", "vertices", "bound", "length", "seconds")
    for name in options.graphs:
        instance = (GRAPHS | ON_REQUEST)[name]()
        solution = checked(
            instance, "centralized", exact=True, time_limit=options.cap, jobs=options.jobs
        )
        sizes = len(instance.nodes), solution.lower_bound, solution.length
        row(name, *sizes, f"{solution.seconds:.1f}")


if __name__ == "__main__":
    main()
