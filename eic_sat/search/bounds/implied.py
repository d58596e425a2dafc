"""Requests that every code must serve once the nodes themselves send it.

Some message contains a needed block, and that message lies within what one of the block's senders
holds. So a node that held all that those senders hold, but for the block, could decode it. Such an
implied request changes neither D nor T, in any field, and it can lengthen a chain.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import reduce
from operator import or_

from eic_sat.algebra.gf2 import bits
from eic_sat.problem.chains import Chain
from eic_sat.problem.code import SERVER
from eic_sat.problem.masks import Problem

IMPLIED = SERVER  # stands for the node of an implied request, in a chain of the plain problem
PROOF = "a chain with implied requests"


def with_implied(problem: Problem, blocks: Iterable[int]) -> Problem:
    """The problem with a new node for each block b, numbered `node_count` + b, that never sends.

    The nodes of these `blocks` make the implied requests, and the others hold and need nothing.
    """
    holders, needers = list(problem.holders), list(problem.needers)
    for block in blocks:
        node = 1 << problem.node_count + block
        senders = bits(problem.holders[block] & problem.senders)
        for other in bits(reduce(or_, [problem.has[s] for s in senders], 0) & ~(1 << block)):
            holders[other] |= node
        needers[block] |= node
    return replace(
        problem,
        node_count=problem.node_count + problem.size,
        holders=tuple(holders),
        needers=tuple(needers),
    )


def spelled_out(problem: Problem, chain: Chain) -> tuple[Problem, Chain]:
    """The problem with the implied requests that this chain uses, and the chain within it."""
    if not (blocks := [block for node, block in chain if node == IMPLIED]):
        return problem, chain
    numbered = [(problem.node_count + b if node == IMPLIED else node, b) for node, b in chain]
    return with_implied(problem, blocks), numbered
