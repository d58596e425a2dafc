"""Solve a sparse square linear system exactly."""

import heapq
from collections.abc import Iterable, Sequence
from fractions import Fraction


def solve_exactly(rows: Sequence[Iterable[int]], totals: Sequence[int]) -> list[Fraction] | None:
    """Values whose sum over each row's unknowns is its total; None when they are not unique."""
    equations = [dict.fromkeys(row, Fraction(1)) for row in rows]
    sums = [Fraction(total) for total in totals]
    using: list[set[int]] = [set() for _ in rows]
    for index, equation in enumerate(equations):
        for unknown in equation:
            using[unknown].add(index)
    queue = sorted((len(equation), index) for index, equation in enumerate(equations))
    pivots: dict[int, int] = {}
    while queue:  # the shortest equation first keeps the others short
        size, index = heapq.heappop(queue)
        equation = equations[index]
        if index in pivots or size != len(equation):
            continue
        if not equation:
            return None
        pivot = pivots[index] = min(equation, key=lambda unknown: len(using[unknown]))
        for other in [row for row in using[pivot] if row not in pivots]:
            target = equations[other]
            factor = target[pivot] / equation[pivot]
            sums[other] -= factor * sums[index]
            for unknown, coefficient in equation.items():
                target[unknown] = target.get(unknown, 0) - factor * coefficient
                using[unknown].add(other)
                if not target[unknown]:
                    del target[unknown]
                    using[unknown].discard(other)
            heapq.heappush(queue, (len(target), other))
    values = [Fraction(0)] * len(rows)
    for index, pivot in reversed(pivots.items()):
        known = sum(c * values[unknown] for unknown, c in equations[index].items())
        values[pivot] = (sums[index] - known) / equations[index][pivot]
    return values
