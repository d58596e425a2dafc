"""Cut sets for coded blocks: each cut is a chain that starts from what its silent nodes hold."""

from eic_sat.problem.argument import Lines
from eic_sat.proofs.kinds.cut_sets import CutSet, CutSets
from eic_sat.proofs.kinds.span_chain import Known, SpanChain, turn_lines
from eic_sat.proofs.scope import Rejected, Scope


class SpanCutSets(CutSets):
    kind, coded = "span-cut-sets", True

    def messages(self, scope: Scope, cut: CutSet) -> int:
        if not isinstance(cut.witness, SpanChain):
            raise Rejected("a cut for coded blocks is no chain over subspaces")
        return Known.given(scope.problem, cut.silent).following(cut.witness.order).gained

    @staticmethod
    def inside(scope: Scope, silent: int) -> Scope:
        return scope

    def within(self, scope: Scope, cut: CutSet) -> Lines:
        return turn_lines(scope, Known.given(scope.problem, cut.silent), cut.witness.turns or ())
