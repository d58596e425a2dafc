"""The task model as an integer program, and as one self-contained formula: encodings/task.md."""

from collections.abc import Sequence

from eic_sat.algebra.gf2 import bits
from eic_sat.problem.chains import chain_of
from eic_sat.problem.masks import Problem
from eic_sat.problem.structure import Group
from eic_sat.proofs.formulas.assignment import (
    AssignmentFormula,
    Cut,
    Tasks,
    neighbourhoods,
    require_possible,
)
from eic_sat.proofs.formulas.cnf import FALSE, dot_size, require_room
from eic_sat.proofs.formulas.columns import Vector, echelon, echelon_size
from eic_sat.proofs.formulas.fields import growth
from eic_sat.search.encodings.program import Program
from eic_sat.search.heuristics.chain_search import find_orders


class TaskBased(AssignmentFormula):
    """Satisfiable exactly when a task-based code of at most `length` messages exists."""

    def __init__(self, problem: Problem, length: int) -> None:
        require_room(task_size(problem, length))
        super().__init__(problem, length, chain_cuts(problem))
        self.columns: dict[int, dict[int, Vector]] = {}  # by sender, then by block
        for sender in self.sends:
            self._code(problem, sender)
            self._decoding(problem, sender)

    def _code(self, problem: Problem, sender: int) -> None:
        """The sender's β, in echelon form, with a nonzero row only where it sends."""
        formula, sends = self.formula, self.sends[sender]
        columns = {block: [formula.element() for _ in sends] for block in bits(problem.has[sender])}
        rows = [[column[row] for column in columns.values()] for row in range(len(sends))]
        for nonzero, sent in zip(echelon(formula, rows), sends, strict=True):
            formula.add(-nonzero, sent)
        self.columns[sender] = columns

    def _decoding(self, problem: Problem, sender: int) -> None:
        """Each request that the sender serves has a decoder; the others may use zero."""
        for request, served in self.serves[sender].items():
            node, needed = problem.requests[request]
            decoder = [self.formula.element() for _ in self.sends[sender]]
            for block, column in self.columns[sender].items():
                if not problem.has[node] >> block & 1:
                    self.formula.dot(decoder, column, served if block == needed else FALSE)


def task_size(problem: Problem, length: int) -> int:
    """At most how many clauses the senders' codes and decoders take. The assignment's own are
    counted as they are made."""
    total = 0
    for sender in problem.useful_senders:
        held = problem.has[sender]
        rows = min(length, held.bit_count())
        total += echelon_size(rows, held.bit_count(), rows)
        for has, needs in zip(problem.has, problem.needs, strict=True):
            total += (needs & held).bit_count() * (held & ~has).bit_count() * dot_size(rows)
    return total * growth(problem.field)


def chain_cuts(problem: Problem) -> list[Cut]:
    """Some longest chains in each neighbourhood."""
    position = {request: index for index, request in enumerate(problem.requests)}
    groups: dict[Group, None] = {}
    for sender in problem.useful_senders:
        held = problem.has[sender]
        for order in find_orders(problem, 16, held)[1]:
            groups[tuple(sorted(position[r] for r in chain_of(problem, order, held)))] = None
    return [Cut(group, len(group)) for group in groups]


class AssignmentProgram:
    """Its least cost is at most T, and equals T once the cuts price its optimum truly."""

    def __init__(self, problem: Problem, cuts: Sequence[Cut]) -> None:
        for cut in cuts:
            require_possible(problem, cut)
        self.program = program = Program()
        self.serves: dict[int, dict[int, int]] = {}
        self.count: dict[int, int] = {}
        for sender, members in neighbourhoods(problem).items():
            self.count[sender] = count = program.variable(problem.has[sender].bit_count(), 1)
            self.serves[sender] = serves = {request: program.variable(1) for request in members}
            for variable in serves.values():
                program.at_least({count: 1, variable: -1}, 0)
            for cut in cuts:
                terms = {serves[request]: -1 for request in cut.group if request in serves}
                if len(terms) > cut.spare + 1:
                    program.at_least({count: 1, **terms}, -cut.spare)
        for request in range(problem.request_count):
            program.at_least({s[request]: 1 for s in self.serves.values() if request in s}, 1)

    def tasks(self, values: Sequence[int]) -> Tasks:
        return {
            sender: (tuple(r for r, v in serves.items() if values[v]), values[self.count[sender]])
            for sender, serves in self.serves.items()
        }
