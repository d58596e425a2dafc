"""How many sparse decentralized instances are proved in 10 s, and who finds their codes."""

import argparse
from collections import Counter

from common import checked, header, row
from eic_sat.families import random_digraph


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=24)
    options = parser.parse_args()
    header("G(n, p)", "proved", "gap of 1", "wider gap", "codes from the finder", "from the prover")
    for n, p in (29, 0.2), (25, 0.35):
        gaps, codes = Counter(), Counter()
        for seed in range(1000, 1000 + options.seeds):
            solution = checked(random_digraph(n, p, seed), "decentralized")
            gaps[min(2, solution.length - solution.lower_bound)] += 1
            codes.update({line["strategy"]: line["codes"] for line in solution.stats})
        proved = f"{gaps[0]}/{options.seeds}"
        row(f"({n}, {p})", proved, gaps[1], gaps[2], codes["finder"], codes["prover"])


if __name__ == "__main__":
    main()
