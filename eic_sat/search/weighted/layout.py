"""Turn the bytes that each lane set carries of each kind of block into messages."""

import heapq
from collections import defaultdict
from collections.abc import Sequence
from itertools import zip_longest

from eic_sat.problem.code import Code, Row
from eic_sat.problem.masks import Problem
from eic_sat.problem.weights import Weights
from eic_sat.search.heuristics.greedy import uncoded
from eic_sat.search.weighted.filling import Filling
from eic_sat.search.weighted.lane_sets import LaneSet
from eic_sat.search.weighted.plan import BytePlan


def cut_to_fit(
    problem: Problem,
    weights: Weights,
    members: Sequence[Sequence[int]],
    lane_sets: Sequence[LaneSet],
    filling: Filling,
) -> BytePlan:
    """Lay the blocks of each kind along its lanes, and end a message where a lane changes block."""
    sizes = weights.sizes
    waiting = [[block for block in reversed(blocks) if sizes[block]] for blocks in members]
    unsent = list(sizes)
    blocks: list[int] = []
    lengths: list[int] = []
    code: Code = []

    def stretches(lane: Sequence[int], carried: dict[int, int]) -> list[list[int]]:
        found = []
        for kind in lane:
            room = carried.get(kind, 0)
            while room:
                block = waiting[kind][-1]
                amount = min(room, unsent[block])
                found.append([block, amount])
                room -= amount
                unsent[block] -= amount
                if not unsent[block]:
                    waiting[kind].pop()
        return found

    for index, carried in filling.items():
        lanes = [stretches(lane, carried) for lane in lane_sets[index].lanes]
        while lanes := [lane for lane in lanes if lane]:
            # A lane's last stretch is padded rather than cut the others short.
            changes = [lane[-1][1] for lane in lanes if len(lane) > 1]
            length = min(changes) if changes else max(lane[-1][1] for lane in lanes)
            first = len(blocks)
            for lane in lanes:
                blocks.append(lane[-1][0])
                lengths.append(min(length, lane[-1][1]))
                lane[-1][1] -= lengths[-1]
                if not lane[-1][1]:
                    lane.pop()
            code.append(Row(lane_sets[index].sender, tuple(range(first, len(blocks)))))
    return _with_empty_blocks(problem, weights, blocks, lengths, code)


def matched_by_size(
    problem: Problem,
    weights: Weights,
    members: Sequence[Sequence[int]],
    lane_sets: Sequence[LaneSet],
    filling: Filling,
) -> BytePlan:
    """Deal each kind's blocks out whole, in proportion to the filling, and XOR those that have the
    same rank in their lanes. That pads little when a kind has many blocks."""
    sizes = weights.sizes
    shares: list[list[tuple[float, int]]] = [
        [] for _ in members
    ]  # how full each is, and its lane set
    for index, carried in filling.items():
        for kind in carried:
            shares[kind].append((0, index))
    dealt: dict[tuple[int, int], list[int]] = defaultdict(list)
    for kind, queue in enumerate(shares):
        queue.sort(key=lambda share: share[1])
        for block in sorted(filter(sizes.__getitem__, members[kind]), key=lambda b: -sizes[b]):
            full, index = queue[0]
            dealt[index, kind].append(block)
            heapq.heapreplace(queue, (full + sizes[block] / filling[index][kind], index))
    blocks: list[int] = []
    code: Code = []
    for index in filling:
        lanes = (
            sorted((b for kind in lane for b in dealt[index, kind]), key=lambda b: -sizes[b])
            for lane in lane_sets[index].lanes
        )
        for rank in zip_longest(*lanes):
            first = len(blocks)
            blocks += [block for block in rank if block is not None]
            code.append(Row(lane_sets[index].sender, tuple(range(first, len(blocks)))))
    return _with_empty_blocks(problem, weights, blocks, [sizes[b] for b in blocks], code)


def _with_empty_blocks(
    problem: Problem, weights: Weights, blocks: list[int], lengths: list[int], code: Code
) -> BytePlan:
    """An empty block takes a message of no bytes, from which `decode` makes its file."""
    empty = problem.with_blocks(block for block, size in enumerate(weights.sizes) if not size)
    plain = uncoded(empty, weights.central)
    rows = [Row(row.sender, (part,)) for part, row in enumerate(plain, len(blocks))]
    return BytePlan([*blocks, *empty.origin], lengths + [0] * empty.size, code + rows)
