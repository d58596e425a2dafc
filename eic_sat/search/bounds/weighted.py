"""Bounds in bytes. They hold for every code, linear or not, however it cuts the blocks.

docs/bytes.md gives the arguments. Nothing is rounded before the cuts are added up.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from eic_sat.errors import require
from eic_sat.problem.chains import Chain, is_chain
from eic_sat.problem.code import SERVER
from eic_sat.problem.masks import Problem
from eic_sat.problem.weights import Weights


class ByteCut(NamedTuple):
    """The senders outside `silent` must serve the blocks that it lacks, which takes the bytes of
    `chain`, or without one, those of the counting bound."""

    silent: int
    chain: Chain | None
    multiplier: Fraction = Fraction(1)


def counting_bytes(problem: Problem, sizes: Sequence[int], silent: int) -> Fraction:
    """The counting bound on the blocks that `silent` lacks, each weighted by its size."""
    shapes: Counter[tuple[int, int]] = Counter()
    for holders, needers, size in zip(problem.holders, problem.needers, sizes, strict=True):
        if not holders & silent:
            shapes[needers.bit_count(), holders.bit_count()] += size
    require(all(held for _, held in shapes), "every needed block has a holder")
    return Fraction(sum(Fraction(size * p, p + q - 1) for (p, q), size in shapes.items()))


def cut_bytes(problem: Problem, weights: Weights, cut: ByteCut) -> Fraction:
    """The least that the senders outside the cut send together."""
    if weights.central:
        require(not cut.silent and cut.chain is not None, "only a chain bounds the server")
    if cut.chain is None:
        return counting_bytes(problem, weights.sizes, cut.silent)
    require(is_chain(problem, cut.chain, cut.silent), "a cut's chain is one, on blocks it lacks")
    return Fraction(sum(weights.sizes[block] for _, block in cut.chain))


def speakers(weights: Weights, silent: int) -> list[int]:
    """The senders that a cut counts."""
    return [sender for sender in weights.prices if sender == SERVER or not silent >> sender & 1]


def weighted_bound(problem: Problem, weights: Weights, cuts: Iterable[ByteCut]) -> int:
    """The bound on the objective that follows from adding up the cuts.

    The sum says that Σ share(s) × cost(s) ≥ total, where cost(s) is all that sender s spends.
    """
    total, shares = Fraction(0), dict.fromkeys(weights.prices, Fraction(0))
    for cut in cuts:
        require(cut.multiplier >= 0, "no cut has a negative multiplier")
        total += cut.multiplier * cut_bytes(problem, weights, cut)
        for sender in speakers(weights, cut.silent):
            shares[sender] += cut.multiplier / weights.prices[sender]
    share = sum(shares.values()) if weights.peak else max(shares.values(), default=0)
    return weights.attainable(total / share) if share else 0
