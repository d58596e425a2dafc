"""Chains: requests for distinct blocks, where no node holds the block of a later request.

The columns of a chain's blocks are independent in every code, so its length bounds C, D and T.
A node may as well take all its remaining needs at its turn, so a chain is an order of nodes.
"""

from collections.abc import Sequence
from random import Random

from eic_sat.gf2 import bits
from eic_sat.problem import Pair, Problem

Chain = Sequence[Pair]


def find_chain(
    problem: Problem, width: int = 1, rng: Random | None = None, within: int | None = None
) -> Chain:
    """A long chain on the blocks `within`, by a beam search that keeps `width` states a step."""
    return find_chains(problem, width, rng, within)[0]


def find_chains(
    problem: Problem, width: int, rng: Random | None = None, within: int | None = None
) -> list[Chain]:
    """The longest chains that the beam search meets, on different sets of blocks."""
    start = problem.everything if within is None else within
    moves = [
        (node, needs, ~(needs | problem.has[node]))
        for node, needs in enumerate(problem.needs)
        if needs & start
    ]
    if rng is not None:
        rng.shuffle(moves)
    beam: list[tuple[int, int, tuple[int, ...]]] = [(start, 0, ())]  # (open, taken, nodes)
    best, longest = {0: beam[0][2]}, 0
    while beam:
        reached: dict[int, tuple[int, int, tuple[int, ...], int]] = {}
        for remaining, taken, nodes in beam:
            for node, needs, keep in moves:
                if gain := needs & remaining:
                    grown, left = taken | gain, remaining & keep
                    count = grown.bit_count()
                    if not left:
                        if count > longest:
                            best, longest = {}, count
                        if count == longest and len(best) < width:
                            best[grown] = (*nodes, node)
                    elif left not in reached or reached[left][0] < count:
                        reached[left] = count, grown, nodes, node
        ranked = sorted(reached.items(), key=lambda s: -2 * s[1][0] - s[0].bit_count())[:width]
        beam = [(left, taken, (*nodes, node)) for left, (_, taken, nodes, node) in ranked]
    return [_requests(problem, nodes, start) for nodes in best.values()]


def _requests(problem: Problem, nodes: Sequence[int], remaining: int) -> Chain:
    chain = []
    for node in nodes:
        chain += [(node, block) for block in bits(problem.needs[node] & remaining)]
        remaining &= ~(problem.needs[node] | problem.has[node])
    return chain
