"""A plain problem that is no harder than one with coded blocks.

Write every held block in a basis of blocks, and give its holder each basis block that occurs in
it. Keep only the requests for basis blocks. Every code still serves, so any bound carries over.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Self

from eic_sat.algebra.spaces import Combinations
from eic_sat.base.amounts import Exact
from eic_sat.problem.argument import Lines, listed
from eic_sat.problem.masks import Problem
from eic_sat.proofs.kinds.parts import Summed
from eic_sat.proofs.scope import Json, Rejected, Scope, field
from eic_sat.proofs.witness import Witness, read, shown, written


class InBasis(Witness):
    basis: Sequence[int]  # of the tied blocks; the others are all in it
    witness: Witness

    kind, coded = "in-a-basis", True

    @property
    def words(self) -> str:
        return self.witness.words

    @property
    def inner(self) -> Sequence[Witness]:
        return [self.witness]

    @property
    def for_all_codes(self) -> bool:
        """A sum over parts rounds each part up, and in T the rate does not add up."""
        return self.witness.for_all_codes and not isinstance(self.witness, Summed)

    def bound(self, scope: Scope) -> Exact:
        return shown(self.witness, scope.narrowed(relaxed(scope.problem, self.basis)))

    def explain(self, scope: Scope) -> Lines:
        yield (
            f"Write every held sum in the basis {listed(scope.blocks.listed(self.basis))}, and "
            "give its holder each of those blocks that occurs in it. Keep only the requests for "
            "plain blocks and those of the basis. Every code still serves, and no block is coded "
            "any more."
        )
        yield from self.witness.explain(scope.narrowed(relaxed(scope.problem, self.basis)))

    def write(self, scope: Scope) -> Json:
        own = scope.narrowed(relaxed(scope.problem, self.basis))
        return {"basis": scope.blocks.listed(self.basis), "witness": written(self.witness, own)}

    @classmethod
    def read(cls, scope: Scope, data: Json) -> Self:
        basis = scope.blocks.numbers(field(data, "basis", list))
        return cls(basis, read(data, scope.narrowed(relaxed(scope.problem, basis))))


def relaxed(problem: Problem, basis: Sequence[int]) -> Problem:
    """The plain problem. Raises Rejected unless the basis is one, and spans all held blocks."""
    holders, chosen = list(problem.holders), set(basis)
    for spans in problem.tied_spans:
        own = [block for block in spans.blocks if block in chosen]
        ways = Combinations(spans.span(), list(enumerate(map(spans.vector.__getitem__, own))))
        if ways.zeros:
            raise Rejected("the blocks of a basis are not independent")
        for block in (block for block in spans.blocks if problem.holders[block]):
            if (way := ways.of(spans.vector[block])) is None:
                raise Rejected("a basis does not span the held blocks")
            for place, _ in spans.vectors.terms(way):
                holders[own[place]] |= problem.holders[block]
    kept = (block for block in range(problem.size) if block in chosen or block not in problem.tie)
    plain = replace(problem, holders=tuple(holders), coded=())
    return plain.with_needers((block, problem.needers[block] & ~holders[block]) for block in kept)
