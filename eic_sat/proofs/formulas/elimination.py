"""The fitting matrix, with several chains eliminated from it. See encodings/elimination.md."""

from collections.abc import Sequence

from eic_sat.algebra.fields import Echelon, field_of
from eic_sat.algebra.gf2 import bits
from eic_sat.errors import require
from eic_sat.problem.chains import Chain, is_chain
from eic_sat.problem.code import Code, Pair, row_of
from eic_sat.problem.masks import Problem
from eic_sat.proofs.formulas.cnf import FALSE, TRUE, Formula, dot_size, require_room
from eic_sat.proofs.formulas.columns import echelon, echelon_size
from eic_sat.proofs.formulas.fields import formula_over, growth

Matrix = dict[Pair, dict[int, int]]  # by request and block, the literals that need not be zero


class Elimination:
    """Satisfiable exactly when a centralized code of at most `length` messages exists.

    Each of the `orders` is a chain, from either of its ends. One of them would suffice.
    """

    def __init__(
        self,
        problem: Problem,
        length: int,
        orders: Sequence[Chain],
        most_clauses: int | None = None,
    ) -> None:
        require(bool(orders), "there is a chain to eliminate")
        require_room(elimination_size(problem, length, orders), most_clauses)
        self.problem, self.formula = problem, formula_over(problem.field)
        self.matrix: Matrix = {}
        for node, block in problem.requests:
            free = {held: self.formula.element() for held in bits(problem.has[node])}
            self.matrix[node, block] = {block: TRUE, **free}
        for order in orders:
            require_low_rank(self.formula, problem, self.matrix, order, length)

    def code(self, model: Sequence[int]) -> Code:
        """A basis of the matrix's rows, the sparsest first."""
        blocks = range(self.problem.size)
        rows = [
            self.formula.values(model, [row.get(block, FALSE) for block in blocks])
            for row in self.matrix.values()
        ]
        rows.sort(key=lambda row: -row.count(0))
        return list(
            map(row_of, filter(Echelon(field_of(self.problem.field), len(blocks)).add, rows))
        )


def require_low_rank(
    formula: Formula, problem: Problem, matrix: Matrix, order: Chain, length: int
) -> None:
    """The matrix has rank at most `length`: that of the chain, and that of what it leaves."""
    require(is_chain(problem, order) or is_chain(problem, order[::-1]), "a chain is eliminated")
    require(len(order) <= length, "every eliminated request has a row")
    left = {request: dict(row) for request, row in matrix.items()}
    for request in order:
        pivot_row = left.pop(request)
        require(pivot_row.pop(request[1]) == TRUE, "a chain's pivots stay 1")
        for row in left.values():
            if (factor := row.pop(request[1], FALSE)) != FALSE:
                for block, entry in pivot_row.items():
                    row[block] = formula.less_product(row.get(block, FALSE), factor, entry)
    taken = {block for _, block in order}
    blocks = [block for block in range(problem.size) if block not in taken]
    blocks.sort(key=lambda block: problem.holders[block].bit_count())
    basis = [[formula.element() for _ in blocks] for _ in range(length - len(order))]
    echelon(formula, basis)
    for row in left.values():
        weights = [formula.element() for _ in basis]
        for place, block in enumerate(blocks):
            formula.dot(weights, [vector[place] for vector in basis], row.get(block, FALSE))


def elimination_size(problem: Problem, length: int, orders: Sequence[Chain]) -> int:
    """At most how many clauses the formula has, found without building it."""
    size = 1 + problem.arc_count
    for order in orders:
        left = {(node, b): problem.has[node] | 1 << b for node, b in problem.requests}
        for request in order:
            pivot, entries = 1 << request[1], left.pop(request)
            changed = [other for other, row in left.items() if row & pivot]
            size += dot_size(1) * len(changed) * (entries.bit_count() - 1)
            left.update({other: (left[other] | entries) ^ pivot for other in changed})
        rank, width = length - len(order), problem.size - len(order)
        size += echelon_size(rank, width, rank) + (len(left) * width) * dot_size(rank)
        size += rank * (width + len(left))
    return size * growth(problem.field)
