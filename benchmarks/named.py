"""The minrank of named graphs that are hard for SAT."""

import argparse

from common import checked, header, row
from eic_sat.families import kneser, mycielski, paley

GRAPHS = {
    "kneser-7-3": lambda: kneser(7, 3),
    "kneser-8-3": lambda: kneser(8, 3),
    "kneser-9-3": lambda: kneser(9, 3),
    "kneser-10-3": lambda: kneser(10, 3),
    "mycielski-6": lambda: mycielski(6),
    "paley-29": lambda: paley(29),
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="*", default=list(GRAPHS)[:-1], help=", ".join(GRAPHS))
    parser.add_argument("--cap", type=float, default=60)
    options = parser.parse_args()
    header("graph", "vertices", "bound", "length", "seconds")
    for name in options.graphs:
        instance = GRAPHS[name]()
        solution = checked(instance, "centralized", exact=True, time_limit=options.cap)
        sizes = len(instance.nodes), solution.lower_bound, solution.length
        row(name, *sizes, f"{solution.seconds:.1f}")


if __name__ == "__main__":
    main()
