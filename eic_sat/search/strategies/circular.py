"""Codes for blocks that lie around a circle, where each node lacks those of one arc.

A large field has a code in which any L columns are independent. GF(2) has none, but it has one in
which any L adjacent columns are (Vaddi and Rajan), and that is enough here.
"""

from collections.abc import Sequence

from eic_sat.algebra.gf2 import Span, bits, transpose
from eic_sat.problem.code import rows_of
from eic_sat.problem.masks import Problem
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.steps import Steps


def around_a_circle(state: SearchState, worker: Worker) -> Steps[None]:
    """Try each length from the bound up, in both directions, and keep the first that decodes."""
    problem = state.problem
    circle = yield from _circle(problem)
    length = state.lower
    while circle and length < state.upper:
        for order in circle, circle[::-1]:
            placed = sorted(zip(order, _adjacent_independent(problem.size, length), strict=True))
            columns = [column for _, column in placed]
            if (yield from _decodes(problem, columns)):
                return state.post(rows_of(transpose(columns, length)))
        length += 1


def _circle(problem: Problem) -> Steps[list[int]]:
    """The blocks, each beside one with much the same holders. Empty if there is no such order."""
    holders, order, left = problem.holders, [0], list(range(1, problem.size))
    while left:
        last = holders[order[-1]]
        distances = [(last ^ holders[block]).bit_count() for block in left]
        nearest = min(distances)
        if nearest > 2 + min(last.bit_count(), problem.node_count - last.bit_count()) // 2:
            return []
        order.append(left.pop(distances.index(nearest)))
        yield 1e-10 * len(distances) * (1000 + problem.node_count)
    return order


def _adjacent_independent(count: int, length: int) -> list[int]:
    """Vectors of `length` bits, of which any `length` in cyclic succession are independent.

    As in Euclid's algorithm, identity matrices fill the rows and the columns in turn.
    """
    vectors, first, low = [0] * count, 0, 0
    while side := min(count - first, length - low):
        for step in range(side):
            vectors[first + step] |= 1 << low + step
        first, low = (first + side, low) if side == length - low else (first, low + side)
    return vectors


def _decodes(problem: Problem, columns: Sequence[int]) -> Steps[bool]:
    """Whether each needed column is independent of all others that its node lacks."""
    for has, needs in zip(problem.has, problem.needs, strict=True):
        if needs:
            others = bits(problem.everything ^ has ^ needs)
            span = Span(map(columns.__getitem__, others))
            yield 1e-6 * (20 + len(others))
            if not all(span.add(columns[block]) for block in bits(needs)):
                return False
    return True
