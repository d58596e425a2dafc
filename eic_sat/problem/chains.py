"""Chains: requests for distinct blocks, where no node holds the block of a later request.

The columns of a chain's blocks are independent in every code, so its length bounds C, D and T.
A node may as well take all its remaining needs at its turn, so a chain is an order of nodes.
"""

from collections.abc import Sequence

from eic_sat.algebra.gf2 import bits, mask_of
from eic_sat.problem.code import Pair
from eic_sat.problem.masks import Problem

Chain = Sequence[Pair]
Order = Sequence[int]


def chain_of(problem: Problem, order: Order, within: int | None = None) -> Chain:
    """The chain in which these nodes take their turns."""
    remaining = problem.everything if within is None else within
    chain = []
    for node in order:
        if gain := problem.needs[node] & remaining:
            chain += [(node, block) for block in bits(gain)]
            remaining &= ~(gain | problem.has[node])
    return chain


def is_chain(problem: Problem, chain: Chain, lacked_by: int = 0) -> bool:
    """Whether these are requests that form a chain, on blocks that the nodes `lacked_by` lack."""
    requests = all(problem.needers[block] >> node & 1 for node, block in chain)
    distinct = len({block for _, block in chain}) == len(chain)
    return requests and distinct and held_too_early(problem, chain, lacked_by) is None


def held_too_early(problem: Problem, chain: Chain, earlier: int = 0) -> int | None:
    """The first block that an earlier node of the chain holds, or one of the `earlier` nodes."""
    for node, block in chain:
        if problem.holders[block] & earlier:
            return block
        earlier |= 1 << node
    return None


def beyond(problem: Problem, chain: Chain) -> Problem:
    """The problem of the blocks that are not in the chain, and that none of its nodes holds.

    The chain's decoders are independent and vanish on those blocks. So in any model, a linear code
    is longer than the shortest code for them by at least the length of the chain.
    """
    nodes, taken = mask_of({node for node, _ in chain}), {block for _, block in chain}
    free = (block for block, holders in enumerate(problem.holders) if not holders & nodes)
    return problem.with_blocks(block for block in free if block not in taken)


def chain_length(problem: Problem, order: Order, remaining: int) -> int:
    """The length of that chain, found without listing it."""
    length = 0
    for node in order:
        if gain := problem.needs[node] & remaining:
            length += gain.bit_count()
            remaining &= ~(gain | problem.has[node])
    return length
