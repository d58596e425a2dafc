"""Cut the blocks into layers of nearly equal parts, each a problem for the fewest messages.

That finds the codes that are not made of cliques, such as cycles and dense codes.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from math import gcd
from typing import NamedTuple

from eic_sat.problem.code import Code, sent_by
from eic_sat.problem.masks import Problem
from eic_sat.problem.solution import CENTRALIZED
from eic_sat.problem.weights import Weights
from eic_sat.search import tuning
from eic_sat.search.machinery.division import Division, divided
from eic_sat.search.weighted.plan import BytePlan, chosen_senders

Layer = list[tuple[int, int]]  # a block and a length, for each part


class Slicing(NamedTuple):
    layers: Sequence[Layer]
    dealt: bool = False  # each part has its sender before it is coded


class Sliced:
    """The searches on one slicing, and the plan that they amount to at any time."""

    def __init__(self, problem: Problem, weights: Weights, model: str, slicing: Slicing) -> None:
        self.blocks = [block for layer in slicing.layers for block, _ in layer]
        self.lengths = [length for layer in slicing.layers for _, length in layer]
        senders: Sequence[int | None] = [None] * len(self.blocks)
        if slicing.dealt:
            able = [problem.holders[block] & problem.senders for block in self.blocks]
            senders = chosen_senders(weights, self.lengths, able)
        depths = (depth for depth, layer in enumerate(slicing.layers) for _ in layer)
        shares: dict[tuple[int, int | None], list[int]] = {}
        for part, share in enumerate(zip(depths, senders, strict=True)):
            shares.setdefault(share, []).append(part)
        self._searches: list[tuple[int | None, Problem, Division]] = []
        for (_, sender), parts in shares.items():
            own = replace(problem.with_blocks(self.blocks[part] for part in parts), origin=parts)
            goal = model if sender is None else CENTRALIZED
            self._searches.append((sender, own, divided(own, goal)))
        self.parts = Division([state for *_, parts in self._searches for state in parts.states])

    def plan(self) -> BytePlan:
        code: Code = []
        for sender, own, parts in self._searches:
            rows = own.lift(parts.code())
            code += rows if sender is None else sent_by(sender, rows)
        return BytePlan(self.blocks, self.lengths, code)


def slicings(weights: Weights) -> list[Slicing]:
    """The ways to slice that differ from each other, the quickest to pay first."""
    sizes = weights.sizes
    if not any(sizes) or len(sizes) > tuning.Slices.most_blocks:
        return []
    mean, common = -(-sum(sizes) // sum(map(bool, sizes))), gcd(*sizes)
    ways = []
    if common != mean:
        widths = [-(-mean >> halving) for halving in range(tuning.Slices.halvings)]
        thresholds = _thresholds(sizes)
        ways = [list(_in_cells(sizes, widths)), list(_between(sizes, thresholds))]
        if len(sizes) > tuning.Slices.few_cells:
            ways.insert(0, list(_in_classes(sizes, thresholds)))
    cells = (
        [common if common * tuning.Slices.cells >= mean else -(-mean // tuning.Slices.cells)]
        if ways
        else []
    )
    cells += [
        -(-common // k)
        for k in tuning.Slices.splits
        if k * sum(sizes) <= tuning.Slices.few_cells * common
    ]
    ways += [list(_in_cells(sizes, [cell])) for cell in cells or [-(-mean // 2)]]
    empty = [(block, 0) for block, size in enumerate(sizes) if not size]
    found = [Slicing([*way, empty]) for place, way in enumerate(ways) if way not in ways[:place]]
    if weights.senders_matter and len(weights.prices) <= tuning.Slices.most_dealt:
        found.insert(0, found[-1]._replace(dealt=True))
    return found


def _thresholds(sizes: Sequence[int]) -> list[int]:
    """Every size when they are few, or else sizes spaced so that each layer pads about as much."""
    ascending = sorted(filter(None, sizes))
    if len(set(ascending)) <= tuning.Slices.most_thresholds:
        return sorted(set(ascending))

    def padding_at_most(allowed: int) -> list[int]:
        found: list[int] = []
        start = 0
        while start < len(ascending) and len(found) <= tuning.Slices.most_thresholds:
            end, total = start, 0
            while end < len(ascending) and ascending[end] * (end - start) - total <= allowed:
                end, total = end + 1, total + ascending[end]
            found.append(ascending[end - 1])
            start = bisect_right(ascending, found[-1])
        return found

    allowed = sum(ascending) // 1000 + 1
    while len(found := padding_at_most(allowed)) > tuning.Slices.most_thresholds:
        allowed *= 2
    return found


def _between(sizes: Sequence[int], thresholds: Sequence[int]) -> Iterator[Layer]:
    """A layer for the bytes of every block between one threshold and the next."""
    for low, high in pairwise([0, *thresholds]):
        yield [(block, min(size, high) - low) for block, size in enumerate(sizes) if size > low]


def _in_classes(sizes: Sequence[int], thresholds: Sequence[int]) -> Iterator[Layer]:
    """A layer for the whole blocks whose size is between one threshold and the next."""
    for low, high in pairwise([0, *thresholds]):
        yield [(block, size) for block, size in enumerate(sizes) if low < size <= high]


def _in_cells(sizes: Sequence[int], widths: Sequence[int]) -> Iterator[Layer]:
    """A layer for each width, with as many such cells as fit. The last takes what remains too."""
    left = list(sizes)
    for depth, width in enumerate(widths, 1):
        layer: Layer = []
        for block, size in enumerate(left):
            count, left[block] = divmod(size, width)
            layer += [(block, width)] * count
            if depth == len(widths) and left[block]:
                layer.append((block, left[block]))
        yield layer
