"""A chain: requests for distinct blocks, where no node holds the block of a later request.

Each of its blocks is new to a node that knows the earlier ones, so it costs a whole message.
"""

from itertools import groupby
from operator import itemgetter
from typing import Self

from eic_sat.base.labels import quoted
from eic_sat.problem.argument import Lines, listed, named, steps
from eic_sat.problem.chains import Chain, Order, chain_length, chain_of, held_too_early
from eic_sat.problem.masks import Problem
from eic_sat.problem.words import counted
from eic_sat.proofs.scope import Json, Rejected, Scope
from eic_sat.proofs.witness import CHAIN, Witness


class ListedChain(Witness):
    requests: Chain

    kind, words = "chain", CHAIN
    for_all_codes = is_chain = True

    def bound(self, scope: Scope) -> int:
        require_chain(scope, self.requests)
        return len(self.requests)

    def as_chain(self, problem: Problem) -> Chain:
        return self.requests

    def explain(self, scope: Scope) -> Lines:
        yield "These requests form a chain: no node here holds a block of a later line."
        yield from chain_lines(scope, self.requests)
        yield (
            "A listener with all the other blocks can decode one line after another, just as its "
            f"node does. So the messages must carry all {counted(len(self.requests), 'block')}."
        )

    def write(self, scope: Scope) -> Json:
        return {"requests": scope.named(self.requests)}

    @classmethod
    def read(cls, scope: Scope, data: Json) -> Self:
        return cls(scope.requests(data))


class Turns(Witness):
    """The chain in which these nodes, in turn, take all that they still can. Any order gives one.

    This is how searches post a chain, since it is short however many blocks there are.
    """

    order: Order

    kind, words = "chain", CHAIN
    for_all_codes = is_chain = True

    @property
    def turns(self) -> Order:
        return self.order

    def bound(self, scope: Scope) -> int:
        return chain_length(scope.problem, self.order, scope.problem.everything)

    def as_chain(self, problem: Problem) -> Chain:
        return chain_of(problem, self.order)

    def explain(self, scope: Scope) -> Lines:
        return ListedChain(self.as_chain(scope.problem)).explain(scope)

    def write(self, scope: Scope) -> Json:
        return ListedChain(self.as_chain(scope.problem)).write(scope)

    @classmethod
    def read(cls, scope: Scope, data: Json) -> Self:
        return cls([node for node, _ in scope.requests(data)])


def chain_lines(scope: Scope, chain: Chain, most: int = 40) -> Lines:
    """A line for each node's turn."""
    turns = [(node, [block for _, block in own]) for node, own in groupby(chain, itemgetter(0))]
    lines = (
        [f"{place}. {named(scope.nodes[node])} needs {listed(scope.blocks.listed(blocks))}."]
        for place, (node, blocks) in enumerate(turns, 1)
    )
    return steps(lines, len(turns), "turns", most)


def require_chain(scope: Scope, chain: Chain, lacking: int = 0) -> None:
    """These must be requests that form a chain, on blocks that the nodes `lacking` do not hold."""
    scope.require_requests(chain)
    if len({block for _, block in chain}) != len(chain):
        raise Rejected("a chain repeats a block")
    if (block := held_too_early(scope.problem, chain, lacking)) is not None:
        silent = scope.problem.holders[block] & lacking
        holder = "a silent node, which is said to lack it," if silent else "an earlier node"
        raise Rejected(f"in a chain, {holder} holds block {quoted(scope.blocks[block])}")
