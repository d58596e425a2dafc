"""The centralized model as a rank-bounded factorization. See encodings/centralized.md."""

from collections.abc import Sequence

from eic_sat import limits
from eic_sat.bounds.chain import Chain
from eic_sat.encodings.cnf import TRUE, Formula, vector
from eic_sat.encodings.columns import Case, Columns
from eic_sat.gf2 import transpose
from eic_sat.problem import Code, Problem, rows_of


class Centralized:
    """Satisfiable exactly when a centralized code of `length` messages exists (in this case).

    Requires len(chain) <= length <= problem.size. With `optional`, a request counts only while
    its literal in `served` is true; those of the chain must always be.
    """

    def __init__(
        self, problem: Problem, length: int, chain: Chain, case: Case = (), optional: bool = False
    ) -> None:
        limits.require_at_most(
            clause_estimate(problem, length, len(chain)), limits.MAX_CLAUSES, "clauses in a formula"
        )
        self.problem, self.length = problem, length
        self.formula = Formula()
        self.columns = Columns(self.formula, problem, length, chain, case)
        self.served = [self.formula.new() if optional else TRUE for _ in problem.requests]
        self.decoders = [
            self.columns.combination(node, block, served)
            for (node, block), served in zip(problem.requests, self.served, strict=True)
        ]

    def rows(self, model: Sequence[int]) -> list[int]:
        """The rows of β, as sets of blocks."""
        columns = [vector(model, self.columns.of[block]) for block in range(self.problem.size)]
        return transpose(columns, self.length)

    def code(self, model: Sequence[int]) -> Code:
        return rows_of(self.rows(model))

    def transposed_code(self, model: Sequence[int]) -> Code:
        """A code for the problem with all arcs reversed: there the decoders are the columns."""
        return rows_of(transpose([vector(model, x) for x in self.decoders], self.length))


def clause_estimate(problem: Problem, length: int, pinned: int) -> int:
    """About how many clauses the formula has, found without building it."""
    held = sum(
        has.bit_count() * needs.bit_count()
        for has, needs in zip(problem.has, problem.needs, strict=True)
    )
    share = held / max(1, problem.request_count * problem.size)
    unknowns = length - pinned + share * pinned
    free = problem.size - pinned
    decoding = 6 * problem.request_count * (1 - share) * free * unknowns
    return int(
        decoding + length * (problem.size + problem.request_count + free * (length - pinned))
    )
