"""Erdős–Rényi graphs and digraphs, in time proportional to their size."""

import math
from collections.abc import Iterator

from eic_sat.base.limits import MAX_NODES
from eic_sat.families.recipe import Recipe, Uniform, require_graph_size
from eic_sat.problem.instance import Instance

_RESAMPLING_WORK = 1_500_000  # vertices and arcs drawn before giving up
_LEAST_ATTEMPTS = 10


_MOST_RANK = 50  # a draw has 53 bits


def random_digraph(n: int, p: float, seed: int) -> Instance:
    """G(n, p) with arcs, given that every node has a block and every block has a holder."""
    recipe = _checked(Recipe("random-digraph", n=n, p=p, seed=seed), least_nodes=2)
    uniform = recipe.uniform()
    attempts = max(_LEAST_ATTEMPTS, int(_RESAMPLING_WORK / (n * (2 + n * p))))
    for _ in range(attempts if p > 0 else 0):
        # Rows are independent, so conditioning each on its own gives the same distribution as
        # rejecting whole digraphs, and succeeds on much sparser ones.
        rows = [
            [w + (w >= v) for w in _successes(n - 1, p, uniform, at_least_one=True)]
            for v in range(n)
        ]
        if len(set().union(*rows)) == n:
            return recipe.graph(rows)
    raise recipe.error(
        f"with n = {n} and p = {p}, samples keep leaving a block without a holder; "
        f"try p = {math.log(n) / (n - 1):.2g} or more"
    )


def random_graph(n: int, p: float, seed: int) -> Instance:
    """Plain undirected G(n, p). With an isolated vertex, only a central server can solve it."""
    recipe = _checked(Recipe("random-graph", n=n, p=p, seed=seed), least_nodes=1)
    uniform = recipe.uniform()
    rows: list[list[int]] = [[] for _ in range(n)]
    for v in range(n):
        for w in _successes(v, p, uniform):
            rows[v].append(w)
            rows[w].append(v)
    return recipe.graph(rows)


def _checked(recipe: Recipe, least_nodes: int) -> Recipe:
    recipe.require_whole("n", least_nodes, MAX_NODES)
    recipe.require_probability("p")
    n = int(recipe.parameters["n"])
    require_graph_size(n, (n - 1) * recipe.parameters["p"])
    return recipe


def _successes(
    trials: int, p: float, uniform: Uniform, *, at_least_one: bool = False
) -> Iterator[int]:
    """Which of `trials` coins of bias p come up, found by drawing the geometric gaps."""
    if p in (0, 1):
        yield from range(trials if p else 0)
        return
    log_miss = math.log1p(-p)
    last = -1
    if at_least_one:
        chance_of_any = -math.expm1(trials * log_miss)
        last = min(trials - 1, int(math.log1p(-uniform() * chance_of_any) / log_miss))
        yield last
    while (gap := math.log1p(-uniform()) / log_miss) < trials - 1 - last:
        last += 1 + int(gap)
        yield last


def planted_rank(n: int, k: int, p: float, seed: int) -> Instance:
    """The arcs of a random binary matrix of rank at most k, and each other arc with chance p.

    That matrix fits the digraph, so C is at most k.
    """
    recipe = Recipe("planted-rank", n=n, k=k, p=p, seed=seed)
    recipe.require_whole("n", 1, MAX_NODES)
    recipe.require_whole("k", 1, _MOST_RANK)
    recipe.require_probability("p")
    require_graph_size(n, n * (1 + p) / 2)
    uniform, rows, columns = recipe.uniform(), list[int](), list[int]()
    while len(rows) < n:
        row, column = int(uniform() * 2**k), int(uniform() * 2**k)
        if (row & column).bit_count() % 2:
            rows.append(row)
            columns.append(column)
    arcs = [[(row & column).bit_count() % 2 for column in columns] for row in rows]
    return recipe.graph(
        [[w for w in range(n) if w != v and (arcs[v][w] or uniform() < p)] for v in range(n)]
    )
