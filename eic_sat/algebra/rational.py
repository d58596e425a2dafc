"""Solve a sparse linear system exactly."""

import heapq
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction


def solve_exactly(rows: Sequence[Iterable[int]], totals: Sequence[int]) -> list[Fraction] | None:
    """Values whose sum over each row's unknowns is its total; None when they are not unique."""
    return solve_equations([dict.fromkeys(row, 1) for row in rows], totals, len(rows))


def solve_equations(
    rows: Sequence[Mapping[int, int]], totals: Sequence[int], unknowns: int
) -> list[Fraction] | None:
    """The same with coefficients, and with any number of rows."""
    equations = [{u: Fraction(c) for u, c in row.items() if c} for row in rows]
    sums = [Fraction(total) for total in totals]
    using: list[set[int]] = [set() for _ in range(unknowns)]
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
            if sums[index]:
                return None
            continue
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
    if len(pivots) < unknowns:
        return None
    values = [Fraction(0)] * unknowns
    for index, pivot in reversed(pivots.items()):
        known = sum(c * values[unknown] for unknown, c in equations[index].items())
        values[pivot] = (sums[index] - known) / equations[index][pivot]
    return values
