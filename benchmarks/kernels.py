"""Each kernel on one thread, beside the Python that release 0.1.0 had in its place.

A search is timed to the best length that the Python reaches in a few seconds. The last column is
the longest that one call of the kernel ran, which is how soon it can be stopped.
"""

import argparse
import json
import os
import subprocess
import sys
import time
from random import Random
from statistics import geometric_mean

from eic_sat.families import random_digraph  # all else is imported by the side that has it

SECONDS = 3
CASES = [
    ("walk", 100, 0.2),
    ("walk", 1000, 0.05),
    ("tabu search", 100, 0.7),
    ("tabu search", 1000, 0.5),
    ("chain search", 100, 0.1),
    ("chain search", 1000, 0.05),
    ("elimination", 2000, 0.5),
    ("thinning", 300, 0.1),
]


def python_lengths(kernel, instance):
    """The lengths that 0.1.0 reaches, step by step. This runs with that release on the path."""
    from eic_sat.bounds.chain import find_orders
    from eic_sat.gf2 import Span
    from eic_sat.heuristics import baselines, cliques, greedy, tabu, vectors

    from eic_sat.problem import Problem

    problem = Problem.of(instance)
    graph = cliques.CliqueGraph(problem, True, grouped=False)
    cover, full = baselines.greedy_cover(problem, True), greedy.adjacency_code(problem)
    start = [clique for clique, _ in greedy.dsatur(graph)]
    yield len(cover)
    if kernel in ("walk", "tabu search"):
        walk = vectors.VectorSearch(problem, True, cover, Random(0)).codes
        for _, code in walk() if kernel == "walk" else tabu.shrink_cover(graph, start, Random(0)):
            yield code and len(code)
    elif kernel == "chain search":
        find_orders(problem, 16)
    else:
        Span(problem.has) if kernel == "elimination" else greedy.sparsest(full)


def compiled_lengths(kernel, instance):
    from eic_sat import core
    from eic_sat.algebra.gf2 import mask_of
    from eic_sat.problem.masks import Problem
    from eic_sat.search import tuning
    from eic_sat.search.heuristics import baselines, chain_search, cliques, greedy
    from eic_sat.search.machinery.state import SearchState, Worker
    from eic_sat.search.steps import finish
    from eic_sat.search.strategies.walk import walk

    problem = Problem.of(instance)
    cover = baselines.greedy_cover(problem, True)
    full = list(filter(None, greedy.all_ones_basis(problem, 1)))
    state = SearchState(problem, "centralized", cover)
    graph = cliques.CliqueGraph(problem, True, grouped=False)
    start = [mask_of(clique) for clique, _ in finish(greedy.dsatur(graph))]
    yield len(cover)
    if kernel == "walk":
        yield from (state.upper for _ in walk(state, Worker()))
    elif kernel == "tabu search":
        tenure = core.native.Tenure(tuning.Cliques.per_uncovered, tuning.Cliques.spread)
        search = core.native.Tabu(graph.adjacency, [], start, tenure, [0])
        while True:
            yield len(search.run(core.WORK // 10) or ())
    elif kernel == "chain search":
        yield from (None for _ in chain_search.search_orders(problem, 16))
    elif kernel == "elimination":
        sum(map(core.native.Basis(problem.size).add, problem.has))
    else:
        greedy.sparsest(full, problem.field)


def timed(lengths, target=0):
    """The best length, and the seconds to it, or to the end where there is one."""
    best, start, reached = next(lengths), time.perf_counter(), 0.0
    for length in lengths:
        now = time.perf_counter() - start
        if length and length < best:
            best, reached = length, now
        if best <= target or (now > SECONDS and reached):
            return best, reached
    return 0, time.perf_counter() - start


class Watched:
    """A stand-in for the core that records the longest call of any kernel."""

    def __init__(self, target, calls):
        self.target, self.calls = target, calls

    def __getattr__(self, name):
        def call(*arguments):
            start = time.perf_counter()
            result = getattr(self.target, name)(*arguments)
            self.calls.append(time.perf_counter() - start)
            return Watched(result, self.calls) if hasattr(result, "run") else result

        return call


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("release", help="a checkout of 0.1.0, as from git worktree add")
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    from common import header, row
    from eic_sat import core
    from eic_sat.families import delivery_array, lossy_broadcast, mixed_demands
    from eic_sat.problem.masks import Problem
    from eic_sat.search.machinery.state import SearchState, Worker
    from eic_sat.search.steps import finish, limited
    from eic_sat.search.strategies import chains, covers, dense

    header("kernel", "G(n, p)", "Python, s", "compiled, s", "ratio", "longest call, ms")
    native, environment = core.native, {**os.environ, "PYTHONPATH": options.release}
    for kernel, n, p in CASES:
        pairs, calls = [], []
        core.native = Watched(native, calls)
        for seed in range(1000, 1000 + options.seeds):
            command = [sys.executable, __file__, "--python", json.dumps([kernel, n, p, seed])]
            target, slow = json.loads(subprocess.check_output(command, env=environment))
            best, quick = timed(compiled_lengths(kernel, random_digraph(n, p, seed)), target)
            assert best <= target
            pairs.append((slow, quick))
        slow, quick = map(geometric_mean, zip(*pairs, strict=True))
        times = f"{slow:.3f}", f"{quick:.4f}", f"{slow / quick:.1f}", f"{1000 * max(calls):.0f}"
        row(kernel, f"({n}, {p})", *times)
    for name, instance, strategy in [
        ("exchange", lossy_broadcast(200, 2000, 0.6, 1000), dense.shorter_codes),
        ("alignment", mixed_demands(100, 1000, 0.3, 0.5, 1000), dense.shorter_codes),
        ("growth", delivery_array(4, 5), covers.by_growth),
        ("annealing", random_digraph(3000, 0.005, 1000), chains.by_annealing),
    ]:
        core.native = Watched(native, calls := [])
        finish(limited(strategy(SearchState(Problem.of(instance), "centralized"), Worker()), 2))
        row(name, "-", "-", "-", "-", f"{1000 * max(calls):.0f}")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--python"]:
        kernel, n, p, seed = json.loads(sys.argv[2])
        print(json.dumps(timed(python_lengths(kernel, random_digraph(n, p, seed)))))
    else:
        main()
