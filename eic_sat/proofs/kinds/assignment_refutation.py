"""A logged refutation of the formula that assigns requests to senders, which bounds T."""

from collections.abc import Sequence
from typing import Self

from eic_sat.problem.solution import TASK
from eic_sat.proofs.formulas.assignment import AssignmentFormula
from eic_sat.proofs.formulas.cnf import Formula
from eic_sat.proofs.formulas.columns import Case
from eic_sat.proofs.kinds.group_prices import GroupCut, read_cuts, shown_cuts, write_cuts
from eic_sat.proofs.refutation import Refutation, common_fields
from eic_sat.proofs.scope import Json, Scope
from eic_sat.proofs.witness import Witness


class AssignmentRefutation(Refutation):
    cuts: Sequence[GroupCut]

    kind, model = "assignment-refutation", TASK

    @property
    def inner(self) -> Sequence[Witness]:
        return [cut.witness for cut in self.cuts]

    def formula(self, own: Scope, case: Case) -> Formula:
        return AssignmentFormula(own.problem, self.length, shown_cuts(own, self.cuts)).formula

    def write(self, scope: Scope) -> Json:
        cuts = write_cuts(self.numbering.scope(scope), self.cuts)
        return {"cuts": cuts, **super().write(scope)}

    @classmethod
    def read(cls, scope: Scope, data: Json) -> Self:
        numbering, length, logs = common_fields(scope, data)
        return cls(numbering, length, logs, read_cuts(numbering.scope(scope), data))
