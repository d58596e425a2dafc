"""Exact solving beside the plain method of each model, on seeded random digraphs.

A run that passes the cap counts as the cap. The solver's time includes starting its workers; the
baseline's leaves out its start and imports. An interval holds 90% of the ratios that come from
drawing each family's instances again, with replacement.
"""

import argparse
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import chain
from statistics import geometric_mean

import plain
from common import MODELS, checked, header, row, with_interval
from eic_sat.base.process import usable_cores
from eic_sat.families import random_digraph

FAMILIES = {
    "C": [(29, 0.5), (31, 0.35), (37, 0.7), (38, 0.2)],
    "D": [(21, 0.5), (22, 0.35), (25, 0.2), (28, 0.7)],
    "T": [(22, 0.7), (25, 0.5), (34, 0.35), (60, 0.15)],
}
TEXTBOOK = {"C": [(8, 0.2), (10, 0.2), (12, 0.5), (25, 0.5)]}


def measure(instances, model, options):
    """For each instance, the seconds of the solver and of the baseline; None past the cap.

    The baseline needs one core, so each core runs it on another instance.
    """

    def baseline(instance):
        if options.alone:
            return None, None
        return plain.timed(instance, model, options.cap, options.textbook)

    ours = [checked(instance, model, exact=True, time_limit=options.cap) for instance in instances]
    with ThreadPoolExecutor(usable_cores()) as pool:
        theirs = list(pool.map(baseline, instances))
    times = []
    for instance, own, (length, seconds) in zip(instances, ours, theirs, strict=True):
        assert length is None or own.lower_bound <= length <= own.length, instance.name
        print(
            model, instance.name, own.lower_bound, own.length, own.seconds, seconds, file=sys.stderr
        )
        times.append((own.seconds if own.optimal else None, None if length is None else seconds))
    return times


def in_total(pairs):
    return sum(slow for _, slow in pairs) / sum(quick for quick, _ in pairs)


def typical(pairs):
    return geometric_mean(slow / quick for quick, slow in pairs)


def report(quantity, name, families, cap):
    capped = [[(quick or cap, slow or cap) for quick, slow in times] for times in families]
    cells = []
    for side in zip(*chain(*families), strict=True):
        proved = len(side) - side.count(None)
        cells += f"{proved}/{len(side)}", f"{sum(seconds or cap for seconds in side):.1f}"
    row(quantity, name, *cells, with_interval(in_total, capped), with_interval(typical, capped))


def plot(results, cap, path):
    from eic_sat.pictures.canvas import new_figure, save

    figure = new_figure(10, 3.3)
    panels = figure.subplots(1, len(results), sharey=True, squeeze=False)[0]
    for axes, (quantity, families) in zip(panels, results.items(), strict=True):
        times = list(chain(*families))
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
    parser.add_argument("--seeds", type=int, default=24)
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
                times = measure([random_digraph(n, p, s) for s in seeds], MODELS[quantity], options)
                report(quantity, f"({n}, {p})", [times], options.cap)
                results.setdefault(quantity, []).append(times)
            report(f"**{quantity}**", "all", results[quantity], options.cap)
    if options.plot:
        plot(results, options.cap, options.plot)


if __name__ == "__main__":
    main()
