"""Bounds in bytes. They hold for every code, linear or not, however it cuts the blocks.

docs/bytes.md gives the arguments. Nothing is rounded before the cuts are added up.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import starmap
from typing import NamedTuple, Self

from eic_sat.base.labels import quoted
from eic_sat.errors import require
from eic_sat.problem.argument import Lines, formula, listed, steps
from eic_sat.problem.chains import (
    Chain,
)
from eic_sat.problem.code import SERVER
from eic_sat.problem.masks import Problem
from eic_sat.problem.weights import Weights
from eic_sat.proofs.kinds.chain import ListedChain, chain_lines, require_chain
from eic_sat.proofs.kinds.counting import Counting
from eic_sat.proofs.kinds.cut_sets import CutSets, read_cut, write_cut
from eic_sat.proofs.scope import Json, Rejected, Scope, field
from eic_sat.proofs.witness import CHAIN, Witness, written


class ByteCut(NamedTuple):
    """The senders outside `silent` must serve the blocks that it lacks, which takes the bytes of
    `chain`, or without one, those of the counting bound."""

    silent: int
    chain: Chain | None
    multiplier: Fraction = Fraction(1)


class WeightedCuts(Witness):
    """Its bound is in the unit of the scope's weights."""

    cuts: Sequence[ByteCut]

    kind, weighs = "weighted-cuts", True

    @property
    def words(self) -> str:
        if len(self.cuts) != 1 or self.cuts[0].silent:
            return CutSets.words
        return Counting.words if self.cuts[0].chain is None else CHAIN

    def bound(self, scope: Scope) -> int:
        weights = _weights(scope)
        for silent, chain, _ in self.cuts:
            if weights.central and (silent or chain is None):
                raise Rejected("only a chain proves anything in the centralized model")
            require_chain(scope, chain or (), silent)
        total, share = _sums(scope.problem, weights, self.cuts)
        return weights.attainable(total / share) if share else 0

    def explain(self, scope: Scope) -> Lines:
        weights = _weights(scope)

        def lines(place: int, cut: ByteCut) -> Lines:
            silent = listed(scope.nodes.listed(cut.silent)) or "no node"
            why = (
                "the bytes of this chain:"
                if cut.chain is not None
                else f"as a block that {formula('p')} nodes need and {formula('q')} hold costs "
                f"{formula('p / (p + q − 1)')} of its bytes."
            )
            yield (
                f"Cut {place}, with weight {formula(str(cut.multiplier))}, silences {silent}. The "
                f"others send at least {cut_bytes(scope.problem, weights, cut)} bytes, {why}"
            )
            yield from chain_lines(scope, cut.chain or (), 12)

        yield "A cut silences some nodes. The others must then serve the blocks that those lack."
        yield from steps(starmap(lines, enumerate(self.cuts, 1)), len(self.cuts), "cuts", 16)
        total, share = _sums(scope.problem, weights, self.cuts)
        shares = "These shares add up to" if weights.peak else "The greatest such share is"
        yield (
            f"With their weights, the cuts add up to {formula(str(total))} bytes. They count each "
            "sender with the weights of the cuts that do not silence it, divided by its cost. "
            f"{shares} {formula(str(share / weights.unit))}. The quotient is "
            f"{formula(str(total / (share or 1) * weights.unit))}."
        )

    def write(self, scope: Scope) -> Json:
        cuts = []
        for silent, chain, multiplier in self.cuts:
            inner = written(Counting() if chain is None else ListedChain(chain), scope)
            cuts.append(write_cut(scope, silent, multiplier, inner))
        return {"cuts": cuts}

    @classmethod
    def read(cls, scope: Scope, data: Json) -> Self:
        cuts = []
        for cut in field(data, "cuts", list):
            (silent, multiplier), inner = read_cut(scope, cut), field(cut, "witness", dict)
            if (kind := field(inner, "kind", str)) not in (ListedChain.kind, Counting.kind):
                raise Rejected(f"a witness of kind {quoted(kind)} proves nothing about bytes")
            chain = scope.requests(inner) if kind == ListedChain.kind else None
            cuts.append(ByteCut(silent, chain, multiplier))
        return cls(cuts)


def _weights(scope: Scope) -> Weights:
    if scope.weights is None:
        raise Rejected("bytes are bounded only where there are sizes")
    return scope.weights


def counting_bytes(problem: Problem, sizes: Sequence[int], silent: int) -> Fraction:
    """The counting bound on the blocks that `silent` lacks, each weighted by its size."""
    shapes: Counter[tuple[int, int]] = Counter()
    for holders, needers, size in zip(problem.holders, problem.needers, sizes, strict=True):
        if not holders & silent:
            shapes[needers.bit_count(), holders.bit_count()] += size
    require(all(held for _, held in shapes), "every needed block has a holder")
    return Fraction(sum(Fraction(size * p, p + q - 1) for (p, q), size in shapes.items()))


def cut_bytes(problem: Problem, weights: Weights, cut: ByteCut) -> Fraction:
    """The least that the senders outside the cut send together, if its premises hold."""
    if cut.chain is None:
        return counting_bytes(problem, weights.sizes, cut.silent)
    return Fraction(sum(weights.sizes[block] for _, block in cut.chain))


def speakers(weights: Weights, silent: int) -> list[int]:
    """The senders that a cut counts."""
    return [sender for sender in weights.prices if sender == SERVER or not silent >> sender & 1]


def _sums(problem: Problem, weights: Weights, cuts: Iterable[ByteCut]) -> tuple[Fraction, Fraction]:
    """The cuts add up to Σ share(s) × cost(s) ≥ total, where cost(s) is all that sender s spends.

    This gives the total, and what to divide it by for the objective.
    """
    total, shares = Fraction(0), dict.fromkeys(weights.prices, Fraction(0))
    for cut in cuts:
        require(cut.multiplier >= 0, "no cut has a negative multiplier")
        total += cut.multiplier * cut_bytes(problem, weights, cut)
        for sender in speakers(weights, cut.silent):
            shares[sender] += cut.multiplier / weights.prices[sender]
    return total, Fraction(
        sum(shares.values()) if weights.peak else max(shares.values(), default=0)
    )
