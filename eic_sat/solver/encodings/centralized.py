"""The centralized model as a rank-bounded factorization. See encodings/centralized.md."""

from collections.abc import Sequence

from eic_sat.solver.bounds.chain import Chain
from eic_sat.solver.encodings.cnf import TRUE, Formula, require_room, vector
from eic_sat.solver.encodings.columns import Case, Columns, columns_size, combinations_size
from eic_sat.solver.gf2 import transpose
from eic_sat.solver.problem import Code, Problem, rows_of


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
        self.formula = Formula()
        self.columns = Columns(self.formula, problem, length, chain, case)
        self.served = [
            self.formula.new() if optional and request not in chain else TRUE
            for request in problem.requests
        ]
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


def centralized_size(problem: Problem, length: int, chain: Chain) -> int:
    """At most how many clauses the formula has, found without building it."""
    counts = ((node, needs.bit_count()) for node, needs in enumerate(problem.needs) if needs)
    return (
        1 + columns_size(problem, length, chain) + combinations_size(problem, length, chain, counts)
    )


def require_plausible(problem: Problem, length: int) -> None:
    """Refuse, before any chain is sought, what would not fit even with every row pinned."""
    share = problem.arc_count / max(1, problem.request_count * problem.size)
    decoding = 6 * problem.request_count * (1 - share) * (problem.size - length) * share * length
    require_room(int(decoding) + length * (problem.size + problem.request_count))
