"""Exact solving beside the plain method of each model, on seeded random digraphs.

A run that passes the cap counts as the cap. The solver's time includes starting its workers; the
baseline's leaves out its start and imports.
"""

import argparse
import sys
from statistics import geometric_mean

import plain
from common import MODELS, checked, header, row
from eic_sat.families import random_digraph

FAMILIES = {
    "C": [(29, 0.5), (31, 0.35), (37, 0.7), (38, 0.2)],
    "D": [(21, 0.5), (22, 0.35), (25, 0.2), (28, 0.7)],
    "T": [(22, 0.7), (25, 0.5), (34, 0.35), (60, 0.15)],
}
TEXTBOOK = {"C": [(8, 0.2), (10, 0.2), (12, 0.5), (25, 0.5)]}


def measure(instance, model, options):
    """The seconds of the solver and of the baseline; None for one that passed the cap."""
    ours = checked(instance, model, exact=True, time_limit=options.cap)
    length, seconds = None, None
    if not options.alone:
        length, seconds = plain.timed(instance, model, options.cap, options.textbook)
        assert length is None or ours.lower_bound <= length <= ours.length, instance.name
    print(instance.name, ours.lower_bound, ours.length, ours.seconds, seconds, file=sys.stderr)
    return ours.seconds if ours.optimal else None, None if length is None else seconds


def report(quantity, name, times, cap):
    ours, theirs = ([t for t in side if t is not None] for side in zip(*times, strict=True))
    totals = [sum(side) + cap * (len(times) - len(side)) for side in (ours, theirs)]
    solved = [f"{len(side)}/{len(times)}" for side in (ours, theirs)]
    speed = f"{totals[1] / totals[0]:.1f}"
    typical = f"{geometric_mean((slow or cap) / (quick or cap) for quick, slow in times):.1f}"
    row(
        quantity, name, solved[0], f"{totals[0]:.1f}", solved[1], f"{totals[1]:.1f}", speed, typical
    )


def plot(results, cap, path):
    from eic_sat.pictures.canvas import new_figure, save

    figure = new_figure(10, 3.3)
    panels = figure.subplots(1, len(results), sharey=True, squeeze=False)[0]
    for axes, (quantity, times) in zip(panels, results.items(), strict=True):
        for name, side in zip(("eic-sat", "plain method"), zip(*times, strict=True), strict=True):
            done = sorted(seconds for seconds in side if seconds is not None)
            axes.step(
                [0.01, *done, cap], [*range(len(done) + 1), len(done)], where="post", label=name
            )
        axes.set(xscale="log", xlim=(0.01, cap), xlabel="seconds", title=MODELS[quantity])
        axes.grid(alpha=0.3)
    panels[0].set_ylabel(f"instances proved, of {len(times)}")
    panels[0].legend()
    save(figure, path)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--models", default="CDT")
    parser.add_argument("--first-seed", type=int, default=1000, help="tuning used 0 to 99")
    parser.add_argument("--seeds", type=int, default=8)
    parser.add_argument("--cap", type=float, default=20)
    parser.add_argument("--textbook", action="store_true", help="compare with no pins, on C")
    parser.add_argument("--alone", action="store_true", help="skip the baseline, while tuning")
    parser.add_argument("--plot", help="a file for instances proved against time")
    options = parser.parse_args()
    header(
        "model", "G(n, p)", "proved", "seconds", "baseline proved", "seconds", "in total", "typical"
    )
    seeds, results = range(options.first_seed, options.first_seed + options.seeds), {}
    for quantity, sizes in (TEXTBOOK if options.textbook else FAMILIES).items():
        if quantity in options.models:
            for n, p in sizes:
                times = [measure(random_digraph(n, p, s), MODELS[quantity], options) for s in seeds]
                report(quantity, f"({n}, {p})", times, options.cap)
                results.setdefault(quantity, []).extend(times)
            report(f"**{quantity}**", "all", results[quantity], options.cap)
    if options.plot:
        plot(results, options.cap, options.plot)


if __name__ == "__main__":
    main()
