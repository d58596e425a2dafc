"""Cut sets, for D and T: the nodes outside a set must serve all requests for blocks that it lacks.

Give every receiver all the blocks that the set holds. The set's own messages then tell nobody
anything, and the others' messages are a centralized code for the remaining requests.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from operator import or_
from typing import NamedTuple, Self

from eic_sat.algebra.gf2 import bits
from eic_sat.base.amounts import Exact
from eic_sat.problem.argument import Lines, below, formula, listed, steps
from eic_sat.problem.chains import chain_length
from eic_sat.problem.masks import Problem
from eic_sat.problem.solution import CENTRALIZED, DECENTRALIZED
from eic_sat.proofs.kinds.chain import Turns, chain_lines
from eic_sat.proofs.scope import Json, Rejected, Scope, field
from eic_sat.proofs.witness import Witness, read, shown, written


class CutSet(NamedTuple):
    """The senders that are not `silent` send at least what the witness shows, in C, for the blocks
    that the silent ones lack."""

    silent: int
    witness: Witness
    multiplier: Fraction


class CutSets(Witness):
    """The cuts are added up with their multipliers, and divided by the most times that they count
    one sender. With `holders_only`, a sender that holds no needed block is not counted."""

    cuts: Sequence[CutSet]
    holders_only: bool = True

    kind, model, words = "cut-sets", DECENTRALIZED, "cut sets"

    @property
    def inner(self) -> Sequence[Witness]:
        return [cut.witness for cut in self.cuts]

    @property
    def for_all_codes(self) -> bool:
        return all(witness.for_all_codes for witness in self.inner)

    def bound(self, scope: Scope) -> Fraction:
        if any(cut.multiplier < 0 for cut in self.cuts):
            raise Rejected("a multiplier is negative or undefined")
        total = sum(cut.multiplier * self.messages(scope, cut) for cut in self.cuts)
        return total / load if (load := self.load(scope.problem)) else load

    def load(self, problem: Problem) -> Fraction:
        """The most times that the cuts count one sender."""
        senders = problem.senders & (reduce(or_, problem.holders, 0) if self.holders_only else -1)
        counts = (
            sum(c.multiplier for c in self.cuts if not c.silent >> s & 1) for s in bits(senders)
        )
        return Fraction(max(counts, default=0))

    def messages(self, scope: Scope, cut: CutSet) -> Exact:
        if isinstance(cut.witness, Turns):  # it names no block, so the sub-problem need not be made
            lacked = lacked_by_all(scope.problem, cut.silent)
            return chain_length(scope.problem, cut.witness.order, lacked)
        return shown(cut.witness, self.inside(scope, cut.silent))

    @staticmethod
    def inside(scope: Scope, silent: int) -> Scope:
        """The scope of a cut's witness."""
        blocks = bits(lacked_by_all(scope.problem, silent))
        return scope.narrowed(scope.problem.with_blocks(blocks), CENTRALIZED)

    def explain(self, scope: Scope) -> Lines:
        yield (
            "A cut gives every receiver all that some silent nodes hold. Their messages then tell "
            "nobody anything, so the other nodes must send all that is still needed."
        )
        cuts = (self._cut_lines(scope, place, cut) for place, cut in enumerate(self.cuts, 1))
        yield from steps(cuts, len(self.cuts), "cuts", 16)
        total = sum(cut.multiplier * self.messages(scope, cut) for cut in self.cuts)
        load = self.load(scope.problem)
        yield (
            f"With their weights, the cuts add up to {formula(str(total))}, and count each sender "
            f"with a weight of at most {formula(str(load))}. The quotient is "
            f"{formula(str(self.bound(scope)))}."
        )

    def _cut_lines(self, scope: Scope, place: int, cut: CutSet) -> Lines:
        silent = listed(scope.nodes.listed(cut.silent)) or "no node"
        yield (
            f"Cut {place}, with weight {formula(str(cut.multiplier))}, silences {silent}. "
            f"The others send at least {self.messages(scope, cut)}, by {cut.witness.words}:"
        )
        yield from self.within(scope, cut)

    def within(self, scope: Scope, cut: CutSet) -> Lines:
        own = self.inside(scope, cut.silent)
        if cut.witness.is_chain:
            return chain_lines(own, cut.witness.as_chain(own.problem), 12)
        return below(cut.witness.explain(own))

    def write(self, scope: Scope) -> Json:
        cuts = [
            write_cut(scope, silent, multiplier, written(witness, self.inside(scope, silent)))
            for silent, witness, multiplier in self.cuts
        ]
        return {"cuts": cuts, "holders_only": self.holders_only}

    @classmethod
    def read(cls, scope: Scope, data: Json) -> Self:
        cuts = []
        for cut in field(data, "cuts", list):
            silent, multiplier = read_cut(scope, cut)
            cuts.append(CutSet(silent, read(cut, cls.inside(scope, silent)), multiplier))
        return cls(cuts, data.get("holders_only") is True)


def lacked_by_all(problem: Problem, nodes: int) -> int:
    """The blocks that none of these nodes holds."""
    blocks = problem.everything
    for node in bits(nodes):
        blocks &= ~problem.has[node]
    return blocks


def write_cut(scope: Scope, silent: int, multiplier: Fraction, witness: Json) -> Json:
    return {
        "silent": scope.nodes.listed(silent),
        "numerator": multiplier.numerator,
        "denominator": multiplier.denominator,
        "witness": witness,
    }


def read_cut(scope: Scope, cut: object) -> tuple[int, Fraction]:
    """The silent nodes of a stored cut, and its multiplier."""
    silent = scope.nodes.mask(field(cut, "silent", list))
    top, bottom = field(cut, "numerator", int), field(cut, "denominator", int)
    if top < 0 or bottom < 1:
        raise Rejected("a multiplier is negative or undefined")
    return silent, Fraction(top, bottom)
