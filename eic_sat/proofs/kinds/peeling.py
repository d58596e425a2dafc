"""A chain, and a bound for the blocks that its nodes neither take nor hold.

The chain's decoders are independent and vanish on those blocks, so the two add up in any model.
"""

from collections.abc import Sequence
from typing import Self

from eic_sat.base.amounts import Exact
from eic_sat.problem.argument import Lines, below, listed
from eic_sat.problem.chains import Chain, beyond
from eic_sat.problem.masks import Problem
from eic_sat.proofs.kinds.chain import ListedChain, chain_lines, require_chain
from eic_sat.proofs.scope import Json, Scope
from eic_sat.proofs.witness import Witness, explained, read, shown, written


class Peeled(Witness):
    chain: Chain
    rest: Witness

    kind = "peeling"

    @property
    def words(self) -> str:
        return self.rest.words

    @property
    def inner(self) -> Sequence[Witness]:
        return [self.rest]

    @property
    def is_chain(self) -> bool:
        return self.rest.is_chain

    def bound(self, scope: Scope) -> Exact:
        return len(self.chain) + shown(self.rest, _rest(scope, self.chain))

    def as_chain(self, problem: Problem) -> Chain:
        rest = beyond(problem, self.chain)
        return [*self.chain, *((u, rest.origin[b]) for u, b in self.rest.as_chain(rest))]

    def explain(self, scope: Scope) -> Lines:
        if self.is_chain:
            yield from ListedChain(self.as_chain(scope.problem)).explain(scope)
            return
        yield (
            f"These requests form a chain of length {len(self.chain):,}: no node here holds a "
            "block of a later line."
        )
        yield from chain_lines(scope, self.chain)
        rest = _rest(scope, self.chain)
        yield (
            f"None of its nodes holds any of {listed(rest.blocks.labels)}. So a linear code needs "
            "the messages for those on top:"
        )
        yield from below(explained(self.rest, rest))

    def write(self, scope: Scope) -> Json:
        rest = written(self.rest, _rest(scope, self.chain))
        return {"chain": scope.named(self.chain), "witness": rest}

    @classmethod
    def read(cls, scope: Scope, data: Json) -> Self:
        chain = scope.requests(data, "chain")
        return cls(chain, read(data, _rest(scope, chain)))


def _rest(scope: Scope, chain: Chain) -> Scope:
    require_chain(scope, chain)
    return scope.narrowed(beyond(scope.problem, chain))
