"""Plans that cut blocks at byte offsets, so that the lanes of a group need no padding.

Blocks with the same holders and needers are filled in as one, so the LP has a row for each kind of
block, whatever its bytes.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from random import Random

from eic_sat.solver.heuristics.greedy import uncoded
from eic_sat.solver.problem import Code, Problem, Row
from eic_sat.solver.reductions import kinds
from eic_sat.solver.weighted.filling import Filling, greedy_filling, least_filling, loads_of
from eic_sat.solver.weighted.groups import Group, find_groups
from eic_sat.solver.weighted.plan import Plan
from eic_sat.solver.weights import Weights

_WINDOW = 25_000  # entries of an LP that takes a second or two
_GROWTH = 4  # of the windows, once they add up to the whole LP


def lane_plans(problem: Problem, weights: Weights, seed: int) -> Iterator[Plan]:
    """Ever better plans, ending with the LP's. A large LP is first solved a window at a time."""
    members = [b for b in kinds(problem).values() if any(map(weights.sizes.__getitem__, b))]
    if not members:
        return
    merged, rng = problem.with_blocks(blocks[0] for blocks in members), Random(seed)
    totals = {kind: sum(weights.sizes[b] for b in blocks) for kind, blocks in enumerate(members)}
    groups = find_groups(merged, weights, rng)
    rng.shuffle(groups)
    filling = greedy_filling(groups, weights, range(len(groups)), dict(totals))
    yield _laid_out(problem, weights, members, groups, filling)
    loads, unreported = loads_of(groups, filling), 0
    for window in _windows(merged, groups, filling, rng):
        old = {index: filling[index] for index in window if index in filling}
        demands: Counter[int] = Counter()
        for carried in old.values():
            demands.update(carried)
        fixed = loads - loads_of(groups, old)
        new = least_filling(groups, weights, window, demands, fixed) if demands else None
        if new is not None:
            after = fixed + loads_of(groups, new)
            if weights.score(after) <= weights.score(loads):
                loads = after
                for index in old:
                    del filling[index]
                filling.update(new)
        unreported += len(demands)
        if unreported >= problem.size / 8 or len(window) == len(groups):
            unreported = 0
            yield _laid_out(problem, weights, members, groups, filling)


def _windows(
    merged: Problem, groups: Sequence[Group], filling: Filling, rng: Random
) -> Iterator[Sequence[int]]:
    """The groups among a few receivers, then among more, and at last all of them.

    Receivers are drawn with those that they share a group with in `filling`, as it then stands.
    """
    entries = [sum(map(len, group.lanes)) for group in groups]
    receivers = [[merged.needers[lane[0]] for lane in group.lanes] for group in groups]
    most, total = _WINDOW, sum(entries)
    while most < total:
        for _ in range(total // most):
            drawn = rng.sample(list(filling), len(filling))
            order = dict.fromkeys(receiver for index in drawn for receiver in receivers[index])
            rank = {receiver: place for place, receiver in enumerate(order)}.__getitem__
            window, room = [], most
            for index in sorted(range(len(groups)), key=lambda g: max(map(rank, receivers[g]))):
                if (room := room - entries[index]) < 0:
                    break
                window.append(index)
            yield window
        most *= _GROWTH
    yield range(len(groups))


def _laid_out(
    problem: Problem,
    weights: Weights,
    members: Sequence[Sequence[int]],
    groups: Sequence[Group],
    filling: Filling,
) -> Plan:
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
        lanes = [stretches(lane, carried) for lane in groups[index].lanes]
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
            code.append(Row(groups[index].sender, tuple(range(first, len(blocks)))))
    empty = problem.with_blocks(block for block, size in enumerate(sizes) if not size)
    for block, row in zip(empty.origin, uncoded(empty, weights.central), strict=True):
        code.append(Row(row.sender, (len(blocks),)))
        blocks.append(block)
        lengths.append(0)
    return Plan(blocks, lengths, code)
