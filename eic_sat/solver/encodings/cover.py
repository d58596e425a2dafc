"""Set cover with demands, as an integer program. See encodings/cover.md."""

from collections.abc import Sequence

from eic_sat.solver.encodings.program import Program

Column = tuple[int, tuple[int, ...]]  # a cost, and the items that it covers


def cover_program(demands: Sequence[int], columns: Sequence[Column]) -> Program:
    """Variable j counts the uses of column j; each item is covered as often as it demands."""
    program = Program()
    covering: list[dict[int, int]] = [{} for _ in demands]
    for cost, items in columns:
        uses = program.variable(max(demands[item] for item in items), cost)
        for item in items:
            covering[item][uses] = 1
    for terms, demand in zip(covering, demands, strict=True):
        if demand:
            program.at_least(terms, demand)
    return program
