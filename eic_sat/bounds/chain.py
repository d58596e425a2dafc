"""Chains: requests for distinct blocks, where no node holds the block of a later request.

The columns of a chain's blocks are independent in every code, so its length bounds C, D and T.
A node may as well take all its remaining needs at its turn, so a chain is an order of nodes.
"""

from collections.abc import Sequence
from random import Random

from eic_sat.gf2 import bits
from eic_sat.problem import Pair, Problem

Chain = Sequence[Pair]
Order = tuple[int, ...]
_SLOWEST_BEAM = 1.5


def find_chain(problem: Problem, width: int = 1, within: int | None = None) -> Chain:
    """A long chain on the blocks `within`."""
    return chain_of(problem, find_orders(problem, width, within)[1][0], within)


def chain_of(problem: Problem, order: Order, within: int | None = None) -> Chain:
    """The chain in which these nodes take their turns."""
    remaining = problem.everything if within is None else within
    chain = []
    for node in order:
        chain += [(node, block) for block in bits(problem.needs[node] & remaining)]
        remaining &= ~(problem.needs[node] | problem.has[node])
    return chain


def is_chain(problem: Problem, chain: Chain, lacked_by: int = 0) -> bool:
    """Whether these are requests that form a chain, on blocks that the nodes `lacked_by` lack."""
    earlier = lacked_by
    for node, block in chain:
        if not problem.needers[block] >> node & 1 or problem.holders[block] & earlier:
            return False
        earlier |= 1 << node
    return len({block for _, block in chain}) == len(chain)


def find_orders(
    problem: Problem, width: int, within: int | None = None, rng: Random | None = None
) -> tuple[int, list[Order]]:
    """The greatest length that a beam search of `width` states meets, and orders that reach it."""
    start = problem.everything if within is None else within
    if beam_effort(problem, 1) > _SLOWEST_BEAM:
        return _smallest_first(problem, start)
    moves = [
        (node, needs, ~(needs | problem.has[node]))
        for node, needs in enumerate(problem.needs)
        if needs & start
    ]
    if rng is not None:
        rng.shuffle(moves)
    beam: list[tuple[int, int, Order]] = [(start, 0, ())]  # open blocks, taken blocks, order
    best, longest = {0: beam[0][2]}, 0
    while beam:
        reached: dict[int, tuple[int, int, Order, int]] = {}
        for remaining, taken, order in beam:
            for node, needs, keep in moves:
                if gain := needs & remaining:
                    grown, left = taken | gain, remaining & keep
                    count = grown.bit_count()
                    if not left:
                        if count > longest:
                            best, longest = {}, count
                        if count == longest and len(best) < width:
                            best[grown] = (*order, node)
                    elif left not in reached or reached[left][0] < count:
                        reached[left] = count, grown, order, node
        ranked = sorted(reached.items(), key=lambda s: -2 * s[1][0] - s[0].bit_count())[:width]
        beam = [(left, taken, (*order, node)) for left, (_, taken, order, node) in ranked]
    return longest, list(best.values())


def _smallest_first(problem: Problem, remaining: int) -> tuple[int, list[Order]]:
    """One pass, for when there are too many nodes to weigh them all at every step."""
    length, order = 0, []
    for node in sorted(range(problem.node_count), key=lambda node: problem.has[node].bit_count()):
        if gain := problem.needs[node] & remaining:
            length += gain.bit_count()
            order.append(node)
            remaining &= ~(gain | problem.has[node])
    return length, [tuple(order)]


def beam_effort(problem: Problem, width: int) -> float:
    """Roughly the seconds that `find_orders` takes."""
    movers = min(problem.node_count, problem.request_count)
    return 2e-7 * width * movers * min(movers, problem.size) * (1 + problem.size / 1000)
