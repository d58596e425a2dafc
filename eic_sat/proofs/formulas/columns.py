"""The columns of a code, in the one basis that is left after breaking the symmetry of rows."""

from collections.abc import Container, Iterable, Sequence

from eic_sat.algebra.gf2 import mask_of
from eic_sat.errors import require
from eic_sat.problem.chains import Chain, is_chain
from eic_sat.problem.masks import Problem
from eic_sat.proofs.formulas.cnf import FALSE, TRUE, Formula, dot_size

Case = tuple[bool, ...]
Vector = list[int]  # of literals


class Columns:
    """A vector of `length` literals for each block, forming a matrix of full rank.

    The chain's blocks are unit vectors. The others are scanned from the fewest holders up, and
    each that is independent of those before it is the next unit vector: reduced echelon form.
    Every row space on which the chain is independent has exactly one such basis. `case` fixes,
    for the first blocks of that scan, whether they are independent. Outside GF(2), the free
    columns and the rows are scaled to start with a 1.
    """

    def __init__(
        self, formula: Formula, problem: Problem, length: int, chain: Chain, case: Case = ()
    ) -> None:
        require(length <= problem.size, "a code of full rank has no more rows than blocks")
        require(len(chain) + sum(case) <= length, "every pinned block has a row")
        require(is_chain(problem, chain), "the pinned requests form a chain")
        self.formula, self.problem, self.length = formula, problem, length
        self.pinned = [block for _, block in chain]  # by row
        scan = scan_order(problem, chain)
        self.of: dict[int, Vector] = {}
        for block, independent in zip(scan, case, strict=False):
            if independent:
                self.pinned.append(block)
            else:
                self.of[block] = self._variables(len(self.pinned))
        rest = scan[len(case) :]
        self.of |= {block: self._variables(length) for block in rest}
        self.free = sorted(self.of)
        for row, block in enumerate(self.pinned):
            self.of[block] = [TRUE if index == row else FALSE for index in range(length)]
        rows = [[self.of[block][row] for block in rest] for row in range(length)]
        for nonzero in echelon(formula, rows[len(self.pinned) :], rows[: len(self.pinned)]):
            formula.add(nonzero)
        for block in self.free:
            formula.leading_one(self.of[block])
        free = [block for block in scan if block not in self.pinned]
        for row in range(len(self.pinned) if formula.field > 2 else 0):
            formula.leading_one([self.of[block][row] for block in free])

    def combination(self, node: int, block: int | None = None, wanted: int = TRUE) -> Vector:
        """A combination of the rows that is zero on each block that `node` lacks, except that it
        equals `wanted` on `block`."""
        formula, held = self.formula, self.problem.has[node]
        weights = [
            formula.element() if held >> pin & 1 else wanted if pin == block else FALSE
            for pin in self.pinned
        ]
        weights += [formula.element() for _ in range(self.length - len(self.pinned))]
        for other in self.free:
            if not held >> other & 1:
                formula.dot(weights, self.of[other], wanted if other == block else FALSE)
        return weights

    def containing(self, blocks: Container[int]) -> int:
        """A new literal which implies that the sum of these blocks lies in the row space."""
        formula, scale = self.formula, self.formula.element()
        weights = [scale if pin in blocks else FALSE for pin in self.pinned]
        weights += [formula.element() for _ in range(self.length - len(self.pinned))]
        for other in self.free:
            formula.dot(weights, self.of[other], scale if other in blocks else FALSE)
        return scale

    def _variables(self, count: int) -> Vector:
        return [self.formula.element() if row < count else FALSE for row in range(self.length)]


def scan_order(problem: Problem, chain: Chain) -> list[int]:
    """The blocks outside the chain. A unit column fixes one bit of the decoder of every node
    that lacks its block, so those with the fewest holders come first."""
    pinned = {block for _, block in chain}
    others = (block for block in range(problem.size) if block not in pinned)
    return sorted(others, key=lambda block: problem.holders[block].bit_count())


def columns_size(problem: Problem, length: int, chain: Chain) -> int:
    """At most how many clauses `Columns` adds."""
    return echelon_size(length - len(chain), problem.size - len(chain), length)


def combinations_size(
    problem: Problem, length: int, chain: Chain, counts: Iterable[tuple[int, int]]
) -> int:
    """At most how many clauses `count` combinations for each (node, count) add."""
    pinned = mask_of(block for _, block in chain)
    total = 0
    for node, count in counts:
        held = problem.has[node]
        unknowns = length - len(chain) + (held & pinned).bit_count()
        total += count * (problem.everything & ~held & ~pinned).bit_count() * dot_size(unknowns)
    return total


def echelon_size(rows: int, width: int, all_rows: int) -> int:
    return rows * (width * (all_rows + 3) + 1)


def echelon(formula: Formula, rows: Sequence[Vector], cleared: Sequence[Vector] = ()) -> Vector:
    """Put `rows` in reduced echelon form, with zero rows last and the `cleared` rows zero at
    their pivots. Returns a literal for each row that says whether it is nonzero."""
    nonzero = []
    above: Vector | None = None
    for row in rows:
        started, before = FALSE, []
        for position, entry in enumerate(row):
            before.append(started)
            if entry != FALSE:
                if above is not None:
                    formula.add(-entry, above[position])
                for other in (*cleared, *rows):
                    if other is not row:
                        formula.add(-entry, started, -other[position])
                started = formula.either(started, entry)
        formula.leading_one(row)
        above = before
        nonzero.append(started)
    return nonzero


def cases(pivots: int, misses: int = 2) -> list[Case]:
    """Cases that between them leave nothing out, when `pivots` rows lie beyond the chain."""
    if not pivots or not misses:
        return [()]
    hit = [(True, *case) for case in cases(pivots - 1, misses)]
    return hit + [(False, *case) for case in cases(pivots, misses - 1)]
