"""The counting bound of Krishnan, Natarajan and Lalitha (arXiv 2010.10459), for D and T."""

from collections import Counter
from fractions import Fraction
from typing import Self

from eic_sat.errors import require
from eic_sat.problem.masks import Problem
from eic_sat.problem.solution import DECENTRALIZED
from eic_sat.proofs.scope import Json, Scope
from eic_sat.proofs.witness import Witness


class Counting(Witness):
    kind, model, words = "counting", DECENTRALIZED, "the counting bound"
    for_all_codes = True

    def bound(self, scope: Scope) -> Fraction:
        return counting_rate(scope.problem)

    def write(self, scope: Scope) -> Json:
        return {}

    @classmethod
    def read(cls, scope: Scope, data: Json) -> Self:
        return cls()


def counting_rate(problem: Problem) -> Fraction:
    """The sum over blocks of p / (p + q - 1), where p nodes need the block and q hold it.

    q counts listeners too: the bound is proved for the case in which every node may send.
    """
    require(all(problem.holders), "every needed block has a holder")
    needed, held = map(int.bit_count, problem.needers), map(int.bit_count, problem.holders)
    shapes = Counter(zip(needed, held, strict=True))
    return Fraction(sum(Fraction(count * p, p + q - 1) for (p, q), count in shapes.items()))
