"""The counting bound of Krishnan, Natarajan and Lalitha (arXiv 2010.10459), for D and T."""

from collections import Counter
from fractions import Fraction
from math import ceil

from eic_sat.errors import require
from eic_sat.solver.problem import Problem


def counting_bound(problem: Problem) -> int:
    """The sum over blocks of p / (p + q - 1), where p nodes need the block and q hold it.

    q counts listeners too: the bound is proved for the case in which every node may send.
    """
    require(all(problem.holders), "every needed block has a holder")
    needed, held = map(int.bit_count, problem.needers), map(int.bit_count, problem.holders)
    shapes = Counter(zip(needed, held, strict=True))
    return ceil(sum(Fraction(count * p, p + q - 1) for (p, q), count in shapes.items()))
