"""The default search on instances with known lengths, through the command line."""

import argparse
import tempfile
from random import Random

import literature as lit
from common import MODELS, commanded, header, row

TUNED = [  # a family, its arguments at each size, and the model
    (lit.coded_caching, [(10, 3, 4), (14, 4, 14), (16, 5, 4), (16, 6, 16)], "C"),
    (lit.device_caching, [(8, 3, 3), (12, 4, 12)], "D"),
    (lit.device_caching, [(8, 3, 3), (12, 4, 12)], "T"),
    (lit.random_caches, [(8, 3, 2000, 0.3)], "C"),
    (lit.delivery_array, [(3, 3), (4, 4), (5, 5)], "C"),
    (lit.multi_access, [(8, 2, 3), (11, 3, 3), (12, 3, 3)], "C"),
    (lit.cascaded_computing, [(6, 2, 2), (10, 3, 2)], "D"),
    (lit.hidden_cliques, [(30, 10, 0.1), (151, 20, 0.05), (600, 20, 0.01)], "C"),
    (lit.planted_rank, [(100, 10, 0.1), (300, 8, 0.05), (2000, 10, 0.1)], "C"),
    (lit.ring, [(180, 47), (1000, 333)], "C"),
    (lit.neighbouring_interference, [(100, 14), (1000, 23)], "C"),
    (lit.interlinked_cycles, [(40, 4), (300, 6)], "C"),
    (lit.uniprior, [(10, 12), (200, 40)], "C"),
    (lit.reshuffle, [(20, 400), (40, 5000), (100, 100_000)], "C"),
    (lit.intervals, [(8000, 12), (20_000, 40)], "C"),
    (lit.grid, [(100,), (141,)], "C"),
    (lit.bipartite, [(8000, 4), (20_000, 8)], "C"),
    (lit.disjoint_digraphs, [(220, 14, 0.5), (1000, 14, 0.5)], "C"),
    (lit.excess_shuffle, [(8, 3, 1), (10, 4, 1), (14, 4, 2), (12, 5, 3)], "C"),
    (lit.strong_product, [(7, 3, 11, 4), (8, 3, 11, 5), (7, 3, 11, 4, 13, 5)], "C"),
    (lit.lexicographic_product, [(7, 3, 11, 4, 13, 5), (9, 4, 8, 3, 11, 3)], "C"),
    (lit.odd_intersections, [(20, 3, 0.01), (22, 3, 0.015)], "C"),
    (lit.noisy_caching, [(12, 4, 3, 0.02), (13, 3, 4, 0.03)], "C"),
    (lit.noisy_device_caching, [(10, 3, 2, 0.02), (11, 3, 3, 0.02)], "D"),
]
HELD_OUT = [  # no setting was chosen with these in view
    (lit.shared_caches, [(6, 15, 2), (10, 40, 3), (12, 60, 4)], "C"),
    (lit.permutation_graph, [(200, 30), (2000, 30), (10_000, 30)], "C"),
]


def table(rows, seed, chosen, folder):
    header("instance", "model", "requests", "known", "search", "bound", "seconds", "peak MB")
    for family, sizes, quantity in rows:
        name = family.__name__.replace("_", "-")
        for arguments in sizes if not chosen or name in chosen else ():
            instance, known = lit.made(family, arguments, Random(seed))
            found, seconds, peak = commanded(instance, folder, "--model", MODELS[quantity])
            assert found.lower_bound <= known
            counts = len(instance.requests), known, found.length, found.lower_bound
            label = f"{name} {', '.join(map(str, arguments))}"
            row(
                label,
                quantity,
                *(f"{n:,}" for n in counts),
                f"{seconds:.1f}",
                f"{peak / 2**20:.0f}",
            )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="*", help="default: all")
    parser.add_argument("--seed", type=int, default=1000, help="tuning used 0 to 99")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for rows in TUNED, HELD_OUT:
            table(rows, options.seed, options.families, folder)


if __name__ == "__main__":
    main()
