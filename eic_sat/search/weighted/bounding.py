"""Find heavy chains and cut sets, and the multipliers that add them up to the greatest bound."""

import heapq
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from itertools import accumulate
from operator import or_

from eic_sat import core
from eic_sat.algebra.gf2 import bits, mask_of, transpose
from eic_sat.problem.chains import Order, chain_of
from eic_sat.problem.masks import Problem
from eic_sat.problem.solution import CENTRALIZED, DECENTRALIZED
from eic_sat.problem.structure import islands
from eic_sat.problem.weights import Weights
from eic_sat.proofs.kinds.cut_sets import lacked_by_all
from eic_sat.proofs.kinds.weighted_cuts import (
    ByteCut,
    WeightedCuts,
    cut_bytes,
    speakers,
)
from eic_sat.proofs.scope import Scope
from eic_sat.proofs.witness import Bound, bound_of
from eic_sat.search import tuning
from eic_sat.search.engines.continuous import LinearProgram
from eic_sat.search.heuristics.chain_search import affordable_width, annealing, find_orders
from eic_sat.search.peeling import peeled

_DENOMINATOR = 10**6  # a multiplier is taken for the nearest fraction with no larger one


def first_proof(problem: Problem, weights: Weights) -> Bound:
    """What one pass shows."""
    cut, _ = _strongest_cut(problem, weights, _ChainSearch(problem, weights), 0, 0)
    return _proof(problem, weights, [cut])


def proofs(problem: Problem, weights: Weights) -> Iterator[Bound]:
    """A heavy chain or the counting bound, and then, where the nodes send, cut sets."""
    search = _ChainSearch(problem, weights)
    longest = find_orders(problem, affordable_width(problem, 0.01))[1]
    if peeling := peeled(problem, central=True):
        longest.append([node for node, _ in peeling.chain] + search.nodes)
    if core.AVAILABLE:
        longest.append(annealing(problem, 0).run(core.WORK) or ())
    found = [_strongest_cut(problem, weights, search, 0, tuning.ByteCuts.chain_effort, longest)]
    yield _proof(problem, weights, [found[0][0]])
    if len(weights.prices) > 1:
        sets = _silent_sets(problem, weights)
        effort = tuning.ByteCuts.cuts_effort / len(sets)
        found += [_strongest_cut(problem, weights, search, silent, effort) for silent in sets]
        with suppress(FloatingPointError):
            yield _proof(problem, weights, _combined(weights, found))


def _proof(problem: Problem, weights: Weights, cuts: Sequence[ByteCut]) -> Bound:
    """The bound of these cuts, in the unit of the weights."""
    model = CENTRALIZED if weights.central else DECENTRALIZED
    return bound_of(WeightedCuts(cuts), Scope(problem, model, weights=weights))


def _strongest_cut(
    problem: Problem,
    weights: Weights,
    search: "_ChainSearch",
    silent: int,
    effort: float,
    orders: Sequence[Order] = (),
) -> tuple[ByteCut, Fraction]:
    within = lacked_by_all(problem, silent)
    tried = [*orders, *search.orders(within, bits(silent), effort)]
    order = max(tried, key=lambda order: search.worth(order, within))
    cuts = [ByteCut(silent, chain_of(problem, order, within))]
    if not weights.central:
        cuts.append(ByteCut(silent, None))
    return max(((cut, cut_bytes(problem, weights, cut)) for cut in cuts), key=lambda pair: pair[1])


def _silent_sets(problem: Problem, weights: Weights) -> list[int]:
    """Every set of senders when they are few. Otherwise each sender, the cheapest ones, and each
    set that leaves only the holders of an island or of one block, the largest blocks first."""
    senders = sorted(weights.prices, key=weights.prices.__getitem__)
    everyone = mask_of(senders)
    if len(senders) <= tuning.ByteCuts.all_subsets:
        sets = [mask_of(senders[i] for i in bits(subset)) for subset in range(1 << len(senders))]
    else:
        cheapest = accumulate((1 << sender for sender in senders), or_)
        sets = list({weights.prices[s]: c for s, c in zip(senders, cheapest, strict=True)}.values())
        sets += [1 << sender for sender in senders]
        for blocks in islands(problem):
            sets.append(everyone & ~reduce(or_, map(problem.holders.__getitem__, blocks)))
        largest = sorted(range(problem.size), key=lambda block: -weights.sizes[block])
        sets += [everyone & ~problem.holders[block] for block in largest]
    proper = [silent for silent in dict.fromkeys(sets) if silent not in (0, everyone)]
    return proper[
        : max(1, min(tuning.ByteCuts.most_cuts, tuning.ByteCuts.most_cut_blocks // problem.size))
    ]


def _combined(weights: Weights, found: Sequence[tuple[ByteCut, Fraction]]) -> list[ByteCut]:
    """The cuts with the dual values of the LP over the senders' loads."""
    largest, dearest = max(least for _, least in found) or 1, max(weights.prices.values())
    lp = LinearProgram()
    columns: dict[int, dict[int, float]] = {sender: {} for sender in weights.prices}
    for cut, least in found:
        row = lp.row(float(least / largest))
        for sender in speakers(weights, cut.silent):
            columns[sender][row] = 1
    if weights.peak:
        below_peak = {sender: lp.row(0) for sender in columns}
        lp.variable(1, dict.fromkeys(below_peak.values(), 1.0))
    for sender, column in columns.items():
        price = weights.prices[sender] / dearest
        if weights.peak:
            lp.variable(0, column | {below_peak[sender]: -price})
        else:
            lp.variable(price, column)
    lp.solve()
    if not any(duals := lp.multipliers()[: len(found)]):
        return []
    ratios = (Fraction(dual / max(duals)).limit_denominator(_DENOMINATOR) for dual in duals)
    return [cut._replace(multiplier=r) for (cut, _), r in zip(found, ratios, strict=True) if r]


class _ChainSearch:
    """A beam search over orders of the nodes, for the chain with the most bytes."""

    def __init__(self, problem: Problem, weights: Weights) -> None:
        self.problem = problem
        self.planes = transpose(weights.sizes, max(weights.sizes, default=0).bit_length())
        needing = [node for node, needs in enumerate(problem.needs) if needs]
        self.nodes = sorted(needing, key=lambda node: self.bytes_of(problem.has[node]))

    def bytes_of(self, blocks: int) -> int:
        return sum([(blocks & plane).bit_count() << k for k, plane in enumerate(self.planes)])

    def worth(self, order: Order, remaining: int) -> int:
        taken = 0
        for node in order:
            if gain := self.problem.needs[node] & remaining:
                taken |= gain
                remaining &= ~(gain | self.problem.has[node])
        return self.bytes_of(taken)

    def orders(self, within: int, first: Order, effort: float) -> Iterator[Order]:
        """Orders that start with `first`, nodes that hold none of the blocks `within`."""
        problem = self.problem
        yield [*first, *self.nodes]
        yield [*first, *sorted(self.nodes, key=lambda u: -self.bytes_of(problem.needs[u] & within))]
        for node in first:
            within &= ~problem.needs[node]
        nodes = [node for node in self.nodes if problem.needs[node] & within]
        weighing = (8 + len(self.planes)) * (2e-7 + 3e-10 * problem.size)
        if width := min(
            tuning.ByteCuts.widest, int(effort / (weighing * (1 + len(nodes)) ** 2 / 2))
        ):
            yield [*first, *self._beam(nodes, within, width)]

    def _beam(self, nodes: Sequence[int], within: int, width: int) -> Order:
        """A state is the blocks that are still open. A taken byte counts twice an open one."""
        needs, has = self.problem.needs, self.problem.has
        best: tuple[int, Order] = 0, ()
        beam = {within: best}
        while beam:
            reached: dict[int, tuple[int, Order]] = {}
            for remaining, (taken, order) in beam.items():
                for node in nodes:
                    if gain := needs[node] & remaining:
                        after, total = remaining & ~(gain | has[node]), taken + self.bytes_of(gain)
                        if after not in reached or total > reached[after][0]:
                            reached[after] = total, (*order, node)
            best = max([best, *reached.values()], key=lambda state: state[0])
            hope = {b: 2 * taken + self.bytes_of(b) for b, (taken, _) in reached.items()}
            kept = heapq.nlargest(width, hope, hope.__getitem__)
            beam = {blocks: reached[blocks] for blocks in kept}
        return best[1]
