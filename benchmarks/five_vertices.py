"""The rates of all digraphs on five vertices, beside their whole-block optima. It needs nauty."""

import argparse
import csv
import sys
import tempfile
from collections import Counter, defaultdict
from fractions import Fraction
from pathlib import Path

from census import run_census
from common import MODELS, header, row

KNOWN = {"1": 1, "2": 483, "5/2": 28, "3": 5299, "4": 3495, "5": 302}  # in C


def plot(pairs, path):
    from eic_sat.pictures.canvas import new_figure, save

    figure = new_figure(8, 2.8)
    axes = figure.subplots()
    for (rate, length), count in pairs.items():
        axes.scatter(float(rate), length, s=12 + 6 * count**0.5, color="#0072b2", alpha=0.6)
    axes.set(xlabel="decentralized rate over all codes", ylabel="D, on whole blocks")
    axes.set(yticks=range(2, 6), ylim=(1.5, 5.6))
    axes.grid(alpha=0.3)
    save(figure, path)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plot", help="a file for the rate against D")
    options = parser.parse_args()
    chosen = "--model centralized --model decentralized --method rate --time-limit 60"
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "rates.csv")
        seconds = run_census(5, True, chosen.split(), table)
        with table.open(encoding="utf-8", newline="") as file:
            rows = [cells for cells in csv.DictReader(file) if cells["status"] != "infeasible"]
    optima = defaultdict(dict)
    for cells in rows:
        if cells["optimum"]:
            optima[cells["model"], cells["method"]][cells["instance"]] = Fraction(cells["optimum"])
        else:
            print("open:", *map(cells.get, ("instance", "model", "lower_bound", "length")))
    counts = {quantity: Counter(optima[MODELS[quantity], "rate"].values()) for quantity in "CD"}
    rates = sorted({rate for own in counts.values() for rate in own})
    header("rate", *rates)
    for quantity, own in counts.items():
        row(quantity, *(f"{own[rate]:,}" if own[rate] else "" for rate in rates))
    whole = optima[MODELS["D"], "exact"]
    pairs = Counter((rate, whole[name]) for name, rate in optima[MODELS["D"], "rate"].items())
    below = sum(count for (rate, length), count in pairs.items() if rate < length)
    print(f"\nThe rate is below D for {below:,} of {pairs.total():,}. It took {seconds:.0f} s.")
    if options.plot:
        plot(pairs, options.plot)
    if {str(rate): count for rate, count in counts["C"].items()} != KNOWN:
        sys.exit("the centralized counts differ from the known ones")


if __name__ == "__main__":
    main()
