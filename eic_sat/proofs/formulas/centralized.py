"""The centralized model as a rank-bounded factorization. See encodings/centralized.md."""

from collections.abc import Sequence

from eic_sat.problem.chains import Chain
from eic_sat.problem.code import Code, row_of
from eic_sat.problem.masks import Problem
from eic_sat.proofs.formulas.cnf import TRUE, require_room
from eic_sat.proofs.formulas.columns import Case, Columns, Vector, columns_size, combinations_size
from eic_sat.proofs.formulas.fields import formula_over, growth


class Centralized:
    """Satisfiable exactly when a centralized code of `length` messages exists (in this case).

    With `optional`, a request outside the chain counts only while its literal in `served` is
    true. A formula that could pass `most_clauses` is refused before it is built.
    """

    def __init__(
        self,
        problem: Problem,
        length: int,
        chain: Chain,
        case: Case = (),
        optional: bool = False,
        most_clauses: int | None = None,
    ) -> None:
        require_room(centralized_size(problem, length, chain), most_clauses)
        require_room(length * (problem.size + problem.request_count))  # the columns and decoders
        self.problem, self.length = problem, length
        self.formula = formula_over(problem.field)
        self.columns = Columns(self.formula, problem, length, chain, case)
        self.served = [
            self.formula.new() if optional and request not in chain else TRUE
            for request in problem.requests
        ]
        self.decoders = [
            self.columns.combination(node, block, served)
            for (node, block), served in zip(problem.requests, self.served, strict=True)
        ]

    def rows(self, model: Sequence[int], columns: Sequence[Vector] = ()) -> list[bytes]:
        """The rows of β, unless other columns are given."""
        columns = columns or [self.columns.of[block] for block in range(self.problem.size)]
        return [self.formula.values(model, row) for row in zip(*columns, strict=True)]

    def code(self, model: Sequence[int]) -> Code:
        return [row_of(row) for row in self.rows(model)]

    def transposed_code(self, model: Sequence[int]) -> Code:
        """A code for the problem with all arcs reversed: there the decoders are the columns."""
        return [row_of(row) for row in self.rows(model, self.decoders) if any(row)]


def centralized_size(problem: Problem, length: int, chain: Chain) -> int:
    """At most how many clauses the formula has, found without building it."""
    counts = ((node, needs.bit_count()) for node, needs in enumerate(problem.needs) if needs)
    size = columns_size(problem, length, chain) + combinations_size(problem, length, chain, counts)
    unknowns = 0 if problem.field == 2 else length * (problem.size + problem.request_count)
    return 1 + (size + unknowns) * growth(problem.field)


def require_plausible(problem: Problem, length: int) -> None:
    """Refuse, before any chain is sought, what would not fit even with every row pinned."""
    share = problem.arc_count / max(1, problem.request_count * problem.size)
    decoding = 6 * problem.request_count * (1 - share) * (problem.size - length) * share * length
    require_room(
        int(decoding) * growth(problem.field) + length * (problem.size + problem.request_count)
    )
