"""The counting bound of Krishnan, Natarajan and Lalitha (arXiv 2010.10459), for D and T."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from math import ceil
from operator import or_

from eic_sat.algebra.gf2 import bits
from eic_sat.errors import require
from eic_sat.problem.masks import Problem


def counting_bound(problem: Problem) -> int:
    return ceil(counting_rate(problem))


def counting_rate(problem: Problem) -> Fraction:
    """The sum over blocks of p / (p + q - 1), where p nodes need the block and q hold it.

    q counts listeners too: the bound is proved for the case in which every node may send.
    """
    require(all(problem.holders), "every needed block has a holder")
    needed, held = map(int.bit_count, problem.needers), map(int.bit_count, problem.holders)
    shapes = Counter(zip(needed, held, strict=True))
    return Fraction(sum(Fraction(count * p, p + q - 1) for (p, q), count in shapes.items()))


def merged(problem: Problem, mergers: Sequence[int]) -> Problem:
    """The problem in which each of these sets of nodes is one node, which holds all that they do.

    Every code of the given problem is a code of this one, so its bounds hold there.
    """
    within = reduce(or_, mergers, 0)
    require(sum(mergers) == within, "no node is in two mergers")
    leader = {node: merger & -merger for merger in mergers for node in bits(merger)}

    def image(nodes: int) -> int:
        return reduce(or_, map(leader.__getitem__, bits(nodes & within)), nodes & ~within)

    holders = tuple(map(image, problem.holders))
    whole = Problem(problem.node_count, image(problem.senders), holders, (), (), problem.field)
    return whole.with_needers(
        (b, image(nodes) & ~holders[b]) for b, nodes in enumerate(problem.needers)
    )
