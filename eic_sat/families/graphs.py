"""Named graphs, with one request at each vertex."""

from itertools import combinations
from math import comb, isqrt

from eic_sat.base.limits import MAX_NODES
from eic_sat.families.recipe import Recipe, require_graph_size
from eic_sat.problem.instance import Instance


def cycle(n: int) -> Instance:
    """The undirected cycle. The directed one is `consecutive(n, 1)`."""
    recipe = Recipe("cycle", n=n)
    recipe.require_whole("n", 3, MAX_NODES)
    return recipe.graph([[(v - 1) % n, (v + 1) % n] for v in range(n)])


def clique(n: int) -> Instance:
    """Every node has every block but its own."""
    recipe = Recipe("clique", n=n)
    recipe.require_whole("n", 1, MAX_NODES)
    require_graph_size(n, n - 1)
    return recipe.graph([[w for w in range(n) if w != v] for v in range(n)])


def consecutive(n: int, k: int) -> Instance:
    """Nodes on a ring, each with the blocks of the next k."""
    recipe = Recipe("consecutive", n=n, k=k)
    recipe.require_whole("n", 1, MAX_NODES)
    recipe.require_whole("k", 0, n - 1)
    require_graph_size(n, k)
    return recipe.graph([[(v + step) % n for step in range(1, k + 1)] for v in range(n)])


def kneser(n: int, k: int) -> Instance:
    """The k-subsets of n things, in lexicographic order, adjacent when disjoint."""
    recipe = Recipe("kneser", n=n, k=k)
    recipe.require_whole("n", 1, MAX_NODES)
    recipe.require_whole("k", 1, n)
    require_graph_size(comb(n, k), comb(n - k, k))
    if 2 * k > n:  # no two are disjoint, and the subsets themselves may be large
        return recipe.graph([[]] * comb(n, k))
    number = {subset: v for v, subset in enumerate(combinations(range(n), k))}
    outside = (sorted(set(range(n)).difference(subset)) for subset in number)
    return recipe.graph([[number[other] for other in combinations(rest, k)] for rest in outside])


def paley(q: int) -> Instance:
    """An arc v→w when w − v is a nonzero square modulo the odd prime q.

    That is the Paley graph when q is 1 modulo 4, and the Paley tournament when it is 3.
    """
    recipe = Recipe("paley", q=q)
    recipe.require_whole("q", 3, MAX_NODES)
    if any(q % divisor == 0 for divisor in range(2, isqrt(q) + 1)):
        raise recipe.error(f"q must be an odd prime, not {q}")
    require_graph_size(q, (q - 1) // 2)
    squares = {root * root % q for root in range(1, q)}
    return recipe.graph([[(v + square) % q for square in squares] for v in range(q)])


def mycielski(k: int) -> Instance:
    """The triangle-free graph that needs k colours: k = 3 is the pentagon, 4 has 11 vertices."""
    recipe = Recipe("mycielski", k=k)
    recipe.require_whole("k", 1, (MAX_NODES // 3).bit_length() + 1)  # 3·2^(k−2) − 1 vertices
    neighbours: list[list[int]] = [[]] if k == 1 else [[1], [0]]
    for _ in range(k - 2):
        n = len(neighbours)
        originals = [[*row, *(w + n for w in row)] for row in neighbours]
        shadows = [[*row, 2 * n] for row in neighbours]
        neighbours = [*originals, *shadows, list(range(n, 2 * n))]
    return recipe.graph(neighbours)


def inner_product(k: int) -> Instance:
    """The pairs (u, v) of k-bit vectors with u·v = 1, adjacent when a crossed product is 1.

    The matrix of all products fits it, so C is at most k.
    """
    recipe = Recipe("inner-product", k=k)
    recipe.require_whole("k", 1, 6)

    def odd(u: int, v: int) -> int:
        return (u & v).bit_count() % 2

    pairs = [(u, v) for u in range(2**k) for v in range(2**k) if odd(u, v)]
    return recipe.graph(
        [
            [i for i, (x, y) in enumerate(pairs) if (x, y) != (u, v) and odd(u, y) | odd(x, v)]
            for u, v in pairs
        ]
    )
