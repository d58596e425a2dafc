"""Plans that cut blocks at byte offsets, so that the lanes of a lane set need no padding.

Blocks with the same holders and needers are filled in as one, so the LP has a row for each kind of
block, whatever its bytes.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from random import Random

from eic_sat.problem.masks import Problem
from eic_sat.problem.structure import kinds
from eic_sat.problem.weights import Weights
from eic_sat.search import tuning
from eic_sat.search.weighted.filling import Filling, greedy_filling, least_filling, loads_of
from eic_sat.search.weighted.lane_sets import LaneSet, find_lane_sets
from eic_sat.search.weighted.layout import cut_to_fit, matched_by_size
from eic_sat.search.weighted.plan import BytePlan


def lane_plans(problem: Problem, weights: Weights, seed: int, cut: bool) -> Iterator[BytePlan]:
    """Ever better plans, ending with the LP's. A large LP is first solved a window at a time.

    Unless they may be `cut`, the blocks stay whole.
    """
    members = [b for b in kinds(problem).values() if any(map(weights.sizes.__getitem__, b))]
    if not members:
        return
    merged, rng = problem.with_blocks(blocks[0] for blocks in members), Random(seed)
    totals = {kind: sum(weights.sizes[b] for b in blocks) for kind, blocks in enumerate(members)}
    lane_sets = find_lane_sets(merged, weights, rng)
    rng.shuffle(lane_sets)
    filling = greedy_filling(lane_sets, weights, range(len(lane_sets)), dict(totals))
    lay_out = partial(cut_to_fit if cut else matched_by_size, problem, weights, members, lane_sets)
    if sum(map(len, members)) < tuning.Lanes.late * len(lane_sets):
        yield lay_out(filling)
    loads, unreported = loads_of(lane_sets, filling), 0
    for window in _windows(merged, lane_sets, filling, rng):
        old = {index: filling[index] for index in window if index in filling}
        demands: Counter[int] = Counter()
        for carried in old.values():
            demands.update(carried)
        fixed = loads - loads_of(lane_sets, old)
        with suppress(FloatingPointError):  # then the window stays as it is
            new = least_filling(lane_sets, weights, window, demands, fixed) if demands else {}
            after = fixed + loads_of(lane_sets, new)
            if weights.score(after) <= weights.score(loads):
                loads = after
                for index in old:
                    del filling[index]
                filling.update(new)
        unreported += len(demands)
        if unreported >= problem.size / 8 or len(window) == len(lane_sets):
            unreported = 0
            yield lay_out(filling)


def _windows(
    merged: Problem, lane_sets: Sequence[LaneSet], filling: Filling, rng: Random
) -> Iterator[Sequence[int]]:
    """The lane sets among a few receivers, then among more, and at last all of them.

    Receivers are drawn with those that they share a lane set with in `filling`, as it then stands.
    """
    entries = [sum(map(len, lane_set.lanes)) for lane_set in lane_sets]
    receivers = [[merged.needers[lane[0]] for lane in lane_set.lanes] for lane_set in lane_sets]
    most, total = tuning.Lanes.window, sum(entries)
    while most < total:
        for _ in range(total // most):
            drawn = rng.sample(list(filling), len(filling))
            order = dict.fromkeys(receiver for index in drawn for receiver in receivers[index])
            rank = {receiver: place for place, receiver in enumerate(order)}.__getitem__
            window, room = [], most
            for index in sorted(range(len(lane_sets)), key=lambda g: max(map(rank, receivers[g]))):
                if (room := room - entries[index]) < 0:
                    break
                window.append(index)
            yield window
        most *= tuning.Lanes.growth
    yield range(len(lane_sets))
