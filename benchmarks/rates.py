"""How often, and how soon, `rate` closes its bracket on random digraphs.

It takes the first seeds on which an ordinary solve does not already settle the rate.
"""

import argparse
from itertools import count, islice

import eic_sat
from common import MODELS, checked, header, row
from eic_sat.families import random_digraph

SIZES = {"C": 12, "D": 7}
DENSITIES = 0.35, 0.5, 0.65, 0.8


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=8)
    parser.add_argument("--cap", type=float, default=60)
    options = parser.parse_args()
    header("model", "n", "closed", "slowest of those, s", "left open")
    for quantity, n in SIZES.items():
        model = MODELS[quantity]
        drawn = (random_digraph(n, DENSITIES[s % len(DENSITIES)], s) for s in count(1000))
        hard = (
            instance for instance in drawn if not checked(instance, model, exact=True).all_codes
        )
        found = [
            eic_sat.rate(i, model, time_limit=options.cap) for i in islice(hard, options.count)
        ]
        closed = [rate.seconds for rate in found if rate.optimal]
        left = ", ".join(f"{rate.lower} to {rate.upper}" for rate in found if not rate.optimal)
        row(
            quantity, n, f"{len(closed)}/{len(found)}", f"{max(closed, default=0):.1f}", left or "-"
        )


if __name__ == "__main__":
    main()
