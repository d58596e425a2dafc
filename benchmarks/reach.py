"""The largest G(n, p) on which 4 of 5 seeds are proved in 10 s. n climbs until that first fails."""

import argparse

from common import MODELS, checked, header, row
from eic_sat import InstanceError
from eic_sat.families import random_digraph

SIZES = [*range(8, 48, 2), *range(48, 64, 4), *range(64, 128, 8), *range(128, 257, 32)]
SEEDS, NEEDED, SECONDS = range(1000, 1005), 4, 10


def passes(n, p, model, field):
    proved = failed = 0
    for seed in SEEDS:
        found = checked(
            random_digraph(n, p, seed), model, exact=True, time_limit=SECONDS, field=field
        )
        proved, failed = proved + found.optimal, failed + (not found.optimal)
        if proved == NEEDED or failed > len(SEEDS) - NEEDED:
            break
    return proved == NEEDED


def reach(p, model, field):
    reached = "-"
    for n in SIZES:
        try:
            if not passes(n, p, model, field):
                return reached
        except InstanceError:  # too sparse to draw at this size
            continue
        reached = n
    return f"{reached} or more"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--models", default="CDT")
    parser.add_argument("--p", type=float, nargs="+", default=[0.1, 0.2, 0.35, 0.5, 0.7, 0.85])
    parser.add_argument("--fields", type=int, nargs="+", default=[2])
    options = parser.parse_args()
    header("model", "field", *(f"p = {p}" for p in options.p))
    for field in options.fields:
        for quantity in options.models:
            row(quantity, f"GF({field})", *(reach(p, MODELS[quantity], field) for p in options.p))


if __name__ == "__main__":
    main()
