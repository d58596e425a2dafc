"""A bound for a digraph with every arc reversed. A matrix has the rank of its transpose."""

from collections.abc import Sequence
from typing import Self

from eic_sat.base.amounts import Exact
from eic_sat.problem.argument import Lines
from eic_sat.problem.code import Pair
from eic_sat.problem.structure import transposed
from eic_sat.proofs.scope import Json, Rejected, Scope
from eic_sat.proofs.witness import AS_DIGRAPH, Witness, read, shown, written


class Reversed(Witness):
    requests: Sequence[Pair]
    witness: Witness

    kind = "reversal"

    @property
    def words(self) -> str:
        return self.witness.words

    @property
    def inner(self) -> Sequence[Witness]:
        return [self.witness]

    def bound(self, scope: Scope) -> Exact:
        return shown(self.witness, reversed_scope(scope, self.requests))

    def explain(self, scope: Scope) -> Lines:
        yield (
            f"{AS_DIGRAPH} Reverse every arc. That keeps the least linear code's length, since a "
            "matrix has the rank of its transpose."
        )
        yield from self.witness.explain(reversed_scope(scope, self.requests))

    def write(self, scope: Scope) -> Json:
        inner = written(self.witness, reversed_scope(scope, self.requests))
        return {"requests": scope.named(self.requests), "witness": inner}

    @classmethod
    def read(cls, scope: Scope, data: Json) -> Self:
        requests = scope.requests(data)
        return cls(requests, read(data, reversed_scope(scope, requests)))


def reversed_scope(scope: Scope, requests: Sequence[Pair]) -> Scope:
    own = scope.with_requests(requests)
    if (reverse := transposed(own.problem)) is None:
        raise Rejected("it takes for a digraph an instance in which a block has several requests")
    return own.as_digraph(reverse)
