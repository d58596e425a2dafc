"""The counting bound of Krishnan, Natarajan and Lalitha (arXiv 2010.10459), for D and T."""

from collections import Counter
from fractions import Fraction
from typing import Self

from eic_sat.errors import require
from eic_sat.problem.argument import Lines, formula, listed, steps
from eic_sat.problem.masks import Problem
from eic_sat.problem.solution import DECENTRALIZED
from eic_sat.proofs.scope import Json, Scope
from eic_sat.proofs.witness import Witness


class Counting(Witness):
    kind, model, words = "counting", DECENTRALIZED, "the counting bound"
    for_all_codes = True

    def bound(self, scope: Scope) -> Fraction:
        return counting_rate(scope.problem)

    def explain(self, scope: Scope) -> Lines:
        return counting_lines(scope)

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


def counting_lines(scope: Scope) -> Lines:
    problem, shapes = scope.problem, dict[tuple[int, int], list[int]]()
    for block, (holders, needers) in enumerate(zip(problem.holders, problem.needers, strict=True)):
        shapes.setdefault((needers.bit_count(), holders.bit_count()), []).append(block)

    def line(p: int, q: int, blocks: list[int]) -> str:
        cost = Fraction(p, p + q - 1)
        product = formula(f"{len(blocks)} × {cost} = {len(blocks) * cost}")
        return (
            f"{formula(f'p = {p}')} and {formula(f'q = {q}')} for "
            f"{listed(scope.blocks.listed(blocks))}: {product}."
        )

    yield (
        f"When the nodes send, a block that {formula('p')} nodes need and {formula('q')} hold "
        f"costs at least {formula('p / (p + q − 1)')} messages, by the bound of Krishnan, "
        "Natarajan and Lalitha."
    )
    lines = ([line(*shape, shapes[shape])] for shape in sorted(shapes))
    yield from steps(lines, len(shapes), "kinds of block")
    yield f"These add up to {formula(str(counting_rate(problem)))}."
