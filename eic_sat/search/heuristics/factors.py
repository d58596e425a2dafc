"""Recognise a digraph that contains a strong product of two smaller ones on all its vertices.

The arcs that change just one coordinate are told by their ends' neighbourhoods (Hammack and
Imrich). Opposite sides of a square of those change the same coordinate.
"""

from itertools import combinations
from typing import NamedTuple

from eic_sat.algebra.gf2 import bits, mask_of, transpose
from eic_sat.problem.masks import Problem
from eic_sat.problem.structure import transposed
from eic_sat.search.steps import Steps


class Product(NamedTuple):
    first: Problem
    second: Problem
    blocks: list[list[int]]  # by a block of each


def factored(problem: Problem) -> Steps[Product | None]:
    """It needs one request for each block. What it returns has been checked."""
    if (reverse := transposed(problem)) is None:
        return None
    closed = [held | 1 << block for block, held in enumerate(reverse.holders)]
    skeleton = [0] * problem.size
    for x, own in enumerate(closed):
        others = bits(own ^ 1 << x)
        kept = [y for y in others if not _is_bypassed(closed, x, y, own & reverse.has[y])]
        yield 5e-6 * len(others) * (1 + problem.size / 2000)
        if 2 * len(kept) > len(others) + 1 and len(others) > 2:  # no product keeps so many
            return None
        for y in kept:
            skeleton[x] |= 1 << y
            skeleton[y] |= 1 << x
    colours = yield from _colours(skeleton)
    for chosen in colours if len(colours) > 1 else ():
        rest = [edge for other in colours if other is not chosen for edge in other]
        if found := _checked(problem, closed, _layers(chosen), _layers(rest)):
            return found
        yield 1e-5 * problem.size
    return None


def _is_bypassed(closed: list[int], x: int, y: int, between: int) -> bool:
    """Whether a vertex on a path from x to y is nearer to each, judged by the neighbourhoods."""
    common = closed[x] & closed[y]

    def nearer(end: int, middle: int, other: int) -> bool:
        return end & middle != common or (end != middle != other and middle | other == other)

    while between:
        z = between.bit_length() - 1
        between ^= 1 << z
        own, middle, other = closed[x], closed[z], closed[y]
        if middle & common == common and nearer(own, middle, other) and nearer(other, middle, own):
            return True
    return False


def _colours(skeleton: list[int]) -> Steps[list[list[tuple[int, int]]]]:
    """Classes of edges that must change the same coordinate."""
    from networkx.utils import UnionFind

    classes: UnionFind[tuple[int, int]] = UnionFind()

    def edge(x: int, y: int) -> tuple[int, int]:
        return min(x, y), max(x, y)

    for x, around in enumerate(skeleton):
        for y, z in combinations(bits(around), 2):
            corners = skeleton[y] & skeleton[z] & ~around & ~(1 << x)
            if skeleton[y] >> z & 1 or corners.bit_count() != 1:
                classes.union(edge(x, y), edge(x, z))
            else:
                classes.union(edge(x, y), edge(z, corner := corners.bit_length() - 1))
                classes.union(edge(x, z), edge(y, corner))
        yield 3e-6 * around.bit_count() ** 2
    return sorted(map(sorted, classes.to_sets()))


def _layers(edges: list[tuple[int, int]]) -> list[int]:
    import networkx as nx

    return sorted(map(mask_of, nx.connected_components(nx.Graph(edges))))


def _checked(
    problem: Problem, closed: list[int], rows: list[int], columns: list[int]
) -> Product | None:
    if len(rows) * len(columns) != problem.size:
        return None
    if any((row & column).bit_count() != 1 for row in rows for column in columns):
        return None
    blocks = [[(row & column).bit_length() - 1 for column in columns] for row in rows]
    lines = [line[0] for line in blocks], blocks[0]
    arcs = [
        [mask_of(i for i, y in enumerate(line) if closed[x] >> y & 1) for x in line]
        for line in lines
    ]
    down = [sum(rows[i] for i in bits(own)) for own in arcs[0]]
    across = [sum(columns[j] for j in bits(own)) for own in arcs[1]]
    pairs = ((down[i] & across[j], x) for i, line in enumerate(blocks) for j, x in enumerate(line))
    if any(wanted & ~closed[x] for wanted, x in pairs):
        return None
    held = ([own ^ 1 << v for v, own in enumerate(factor)] for factor in arcs)
    first, second = (
        Problem.digraph(transpose(h, len(h)), range(len(h)), problem.field) for h in held
    )
    return Product(first, second, blocks)
