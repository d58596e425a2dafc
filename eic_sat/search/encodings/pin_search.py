"""Find chains that are worth pinning: long ones, and ones whose blocks have few holders."""

from collections.abc import Callable, Iterable
from random import Random
from typing import NamedTuple

from eic_sat.algebra.gf2 import mask_of
from eic_sat.problem.chains import chain_of
from eic_sat.problem.masks import Problem
from eic_sat.problem.structure import transposed
from eic_sat.proofs.kinds.implied_requests import IMPLIED, with_implied
from eic_sat.search import tuning
from eic_sat.search.encodings.pins import Pins
from eic_sat.search.heuristics.chain_search import (
    affordable_width,
    beam_effort,
    find_orders,
    light_chains,
)
from eic_sat.search.steps import Steps


class View(NamedTuple):
    """A problem with the same optimum, whose chains are `searched` for."""

    problem: Problem
    searched: Problem
    transposed: bool

    def pins(self, chain: Iterable[tuple[int, int]]) -> Pins:
        named = [(node if node < self.problem.node_count else IMPLIED, b) for node, b in chain]
        return Pins(self.problem, named, self.transposed)


def plain_view(problem: Problem) -> View:
    return View(problem, problem, False)


def views_of(problem: Problem, central: bool) -> list[View]:
    """C may reverse the arcs, and D may add implied requests."""
    if problem.size <= tuning.Pins.tiny:
        return [plain_view(problem)]
    if central and (reverse := transposed(problem)):
        return [plain_view(problem), View(reverse, reverse, True)]
    if not central and problem.request_count <= tuning.Pins.most_requests:
        return [View(problem, with_implied(problem, range(problem.size)), False)]
    return [plain_view(problem)]


def candidate_pins(
    views: list[View], effort: float, rng: Random | None = None, kept: int | None = None
) -> Steps[list[Pins]]:
    """Long or light chains, the longest first. Each view gets up to about `effort`."""
    found = []
    for view in views:
        problem = view.problem
        weighs = (
            problem.size > tuning.Pins.tiny and problem.request_count <= tuning.Pins.most_requests
        )
        # The search for light chains meets the longest ones too, so it gets most of the effort.
        width = affordable_width(
            problem, min(effort / 2, tuning.Pins.long_effort) if weighs else effort
        )
        orders = find_orders(problem, width, rng=rng)[1]
        found += [view.pins(chain_of(problem, order)) for order in orders]
        yield 3e-5 * len(orders) + beam_effort(problem, width)
        if weighs:
            holders = [nodes.bit_count() for nodes in problem.holders]
            seed = round(1e9 * effort) if rng is None else rng.getrandbits(64)
            light = yield from light_chains(
                view.searched, holders, effort, kept or tuning.Pins.kept, seed
            )
            found += map(view.pins, light)
    return longest_first(found)


def differing(candidates: Iterable[Pins], merit: Callable[[Pins], int], count: int) -> list[Pins]:
    """Long and light chains, each with many blocks that the earlier ones lack."""
    tuned = tuning.Elimination
    pool = [(mask_of(b for _, b in pins.chain), merit(pins), pins) for pins in candidates]
    apart, picked = [0] * len(pool), list[Pins]()  # by candidate, the fewest blocks that are new
    left = list(range(len(pool)))
    while left and len(picked) < count:
        taken, _, pins = pool[max(left, key=lambda i: pool[i][1] + tuned.novelty * apart[i])]
        for index in left:
            new = (pool[index][0] & ~taken).bit_count()
            apart[index] = min(apart[index], new) if picked else new
        left = [index for index in left if apart[index]]
        picked.append(pins)
    return picked


def longest_first(candidates: Iterable[Pins]) -> list[Pins]:
    """Without repeats, and without those that are much shorter than the longest."""
    distinct = {(frozenset(b for _, b in pins.chain), pins.transposed): pins for pins in candidates}
    found = sorted(distinct.values(), key=lambda pins: -len(pins.chain))
    return [pins for pins in found if len(pins.chain) >= len(found[0].chain) - tuning.Pins.shorter]
