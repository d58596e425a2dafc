"""What a linear code must look like if it is no longer than a chain, in any field.

The chain's rows of the fitting matrix then span all others. So an entry outside the chain's rows
and columns is zero, unless a path through the chain leads from its row to its column.
"""

from eic_sat.algebra.gf2 import bits, mask_of, transpose
from eic_sat.errors import require
from eic_sat.problem.chains import Chain, is_chain
from eic_sat.problem.masks import Problem

PROOF = "a chain that no code of its length fits"


def usable_arcs(problem: Problem, chain: Chain) -> Problem:
    """The digraph that such a code would serve too. Node b of it needs block b."""
    require(problem.request_count == problem.size, "each block has one request")
    require(is_chain(problem, chain), "the requests form a chain")
    arcs = [problem.has[node] for node, _ in problem.requests]
    pinned = mask_of(block for _, block in chain)
    onward: dict[int, int] = {}  # from a block of the chain, by paths through the chain

    def through_chain(block: int) -> int:
        reached = 0
        for pin in bits(arcs[block] & pinned):
            reached |= onward[pin]
        return reached

    for _, block in chain:
        onward[block] = arcs[block] | through_chain(block)
    for block in bits(problem.everything ^ pinned):
        arcs[block] &= pinned | through_chain(block)
    return Problem.digraph(transpose(arcs, problem.size), range(problem.size), problem.field)
