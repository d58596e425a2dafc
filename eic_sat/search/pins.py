"""Choose the chain to pin, and the direction of the arcs."""

from collections.abc import Mapping, Sequence
from random import Random
from typing import NamedTuple

from eic_sat.bounds.chain import Chain, beam_effort, chain_of, find_orders
from eic_sat.bounds.quick import affordable_width
from eic_sat.encodings.centralized import Centralized
from eic_sat.encodings.columns import Case, scan_order
from eic_sat.encodings.decentralized import Decentralized
from eic_sat.heuristics.greedy import sparsest
from eic_sat.problem import Code, Problem
from eic_sat.reductions import transposed
from eic_sat.steps import Steps


class Pins(NamedTuple):
    problem: Problem
    chain: Chain
    transposed: bool

    def encoding(
        self, length: int, lacked: Mapping[int, Chain] | None, case: Case = ()
    ) -> Centralized:
        """The formula for D when the senders' `lacked` chains are given, and otherwise for C."""
        if lacked is None:
            return Centralized(self.problem, length, self.chain, case)
        return Decentralized(self.problem, length, self.chain, lacked, case)

    def code(self, encoding: Centralized, model: Sequence[int]) -> Code:
        code = (encoding.transposed_code if self.transposed else encoding.code)(model)
        return code if isinstance(encoding, Decentralized) else sparsest(code)

    def looseness(self, length: int) -> int:
        """The holders of the likely unit columns: about the number of unknown decoder bits."""
        blocks = [block for _, block in self.chain] + scan_order(self.problem, self.chain)
        return sum(self.problem.holders[block].bit_count() for block in blocks[:length])


def candidate_pins(
    problem: Problem, may_transpose: bool, effort: float, rng: Random | None = None
) -> Steps[list[Pins]]:
    """The longest chains that `effort` finds, in both directions where that is allowed."""
    views = [(problem, False)]
    if may_transpose and problem.size > 12 and (reverse := transposed(problem)):
        views.append((reverse, True))
    width = affordable_width(problem, effort)
    found = []
    for view, flipped in views:
        orders = find_orders(view, width, rng=rng)[1][:32]
        found += [Pins(view, chain_of(view, order), flipped) for order in orders]
        yield beam_effort(view, width) / 4
    longest = max(len(pins.chain) for pins in found)
    return [pins for pins in found if len(pins.chain) == longest]


def tightest(candidates: list[Pins], length: int) -> Pins:
    if len(candidates) == 1:
        return candidates[0]
    return min(candidates, key=lambda pins: pins.looseness(length))
