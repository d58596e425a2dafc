"""One core beside two, on instances that one core proves in 0.1 to 2 s."""

import argparse
from statistics import geometric_mean, mean

from common import MODELS, checked, header, row, with_interval
from eic_sat.families import random_digraph
from exact import FAMILIES

SAT = "prover", "elimination"
QUICKEST, SLOWEST = 0.1, 2


def proving(solution, cores):
    """The share of these cores' time that went to the provers."""
    seconds = sum(line["seconds"] for line in solution.stats if line["strategy"] in SAT)
    return seconds / (cores * solution.seconds)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=12)
    options = parser.parse_args()
    header("model", "instances", "one core, s", "two, s", "speed-up", "prover on one", "on two")
    for quantity in "CD":
        pairs = []
        for n, p in FAMILIES[quantity]:
            for seed in range(1000, 1000 + options.seeds):
                given = random_digraph(n, p, seed), MODELS[quantity]
                one = checked(*given, exact=True, time_limit=SLOWEST, jobs=1)
                if one.optimal and one.seconds >= QUICKEST:
                    pairs.append((one, checked(*given, exact=True, time_limit=20, jobs=2)))
        ones, twos = zip(*pairs, strict=True)
        seconds = (f"{geometric_mean(s.seconds for s in side):.2f}" for side in (ones, twos))
        gain = with_interval(geometric_mean, [[one.seconds / two.seconds for one, two in pairs]])
        shares = mean(proving(s, 1) for s in ones), mean(proving(s, 2) for s in twos)
        row(quantity, len(pairs), *seconds, gain, *(f"{share:.0%}" for share in shares))


if __name__ == "__main__":
    main()
