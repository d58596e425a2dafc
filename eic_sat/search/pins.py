"""Choose the chain to pin, and the direction of the arcs."""

import heapq
from collections.abc import Mapping, Sequence
from random import Random
from typing import NamedTuple

from eic_sat.bounds.chain import Chain, beam_effort, chain_of, find_orders
from eic_sat.bounds.quick import affordable_width
from eic_sat.encodings.centralized import Centralized
from eic_sat.encodings.columns import Case, scan_order
from eic_sat.encodings.decentralized import Decentralized
from eic_sat.errors import require
from eic_sat.heuristics.greedy import sparsest
from eic_sat.problem import Code, Problem
from eic_sat.reductions import transposed
from eic_sat.steps import Steps

_TINY, _MOST_REQUESTS = 12, 130
_UNPINNED = 4


class Pins(NamedTuple):
    problem: Problem
    chain: Chain
    transposed: bool

    def encoding(
        self, length: int, lacked: Mapping[int, Chain] | None, case: Case, most_clauses: int | None
    ) -> Centralized:
        """The formula for D when the senders' `lacked` chains are given, and otherwise for C."""
        if lacked is None:
            return Centralized(self.problem, length, self.chain, case, most_clauses=most_clauses)
        require(not self.transposed, "only the centralized model may reverse the arcs")
        return Decentralized(self.problem, length, self.chain, lacked, case, most_clauses)

    def code(self, encoding: Centralized, model: Sequence[int]) -> Code:
        code = (encoding.transposed_code if self.transposed else encoding.code)(model)
        return code if isinstance(encoding, Decentralized) else sparsest(code)

    def looseness(self, length: int) -> int:
        """About the number of unknown decoder bits, which predicts the time to solve.

        It counts the holders of the likely unit columns, with a charge for each outside the chain.
        """
        blocks = [block for _, block in self.chain] + scan_order(self.problem, self.chain)
        holders = sum(self.problem.holders[block].bit_count() for block in blocks[:length])
        return holders + _UNPINNED * (length - len(self.chain))


def candidate_pins(
    problem: Problem, may_transpose: bool, effort: float, rng: Random | None = None
) -> Steps[list[Pins]]:
    """Long or light chains, the longest first, in both directions where that is allowed."""
    views = [(problem, False)]
    if may_transpose and problem.size > _TINY and (reverse := transposed(problem)):
        views.append((reverse, True))
    width = affordable_width(problem, effort)
    found = []
    for view, flipped in views:
        chains = [chain_of(view, order) for order in find_orders(view, width, rng=rng)[1][:32]]
        if problem.size > _TINY and problem.request_count <= _MOST_REQUESTS:
            chains += _light_chains(view, 1 + width // 3)
        found += [Pins(view, chain, flipped) for chain in chains]
        yield beam_effort(view, width) / 2
    found.sort(key=lambda pins: -len(pins.chain))
    return [pins for pins in found if len(pins.chain) >= len(found[0].chain) - 2]


def _light_chains(problem: Problem, width: int) -> list[Chain]:
    """For each length, some chains whose blocks have few holders: a beam search."""
    moves = [
        (1 << block, ~(problem.has[node] | 1 << block), problem.holders[block].bit_count(), request)
        for request in problem.requests
        for node, block in [request]
    ]
    beam: list[tuple[int, int, int, Chain]] = [(0, problem.everything, 0, ())]
    found: list[Chain] = []
    while beam:
        reached = {
            taken | bit: (weight + holders, remaining & keep, taken | bit, (*chain, request))
            for weight, remaining, taken, chain in beam
            for bit, keep, holders, request in moves
            if remaining & bit
        }
        found += [state[3] for state in heapq.nsmallest(6, reached.values())]
        open_ = (state for state in reached.values() if state[1])
        beam = heapq.nsmallest(width, open_, key=lambda s: s[0] - 6 * s[1].bit_count())
    return found


def tightest(candidates: list[Pins], length: int) -> Pins:
    if len(candidates) == 1:
        return candidates[0]
    return min(candidates, key=lambda pins: pins.looseness(length))
