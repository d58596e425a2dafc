"""Choose how many bytes of each block go into each lane set: greedily, or by an LP."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from math import ceil, floor

from eic_sat.problem.weights import Weights
from eic_sat.search.engines.continuous import LinearProgram
from eic_sat.search.weighted.lane_sets import LaneSet

Filling = dict[int, dict[int, int]]  # by lane set, the bytes that it carries of each block

_PEAK_WEIGHT = 1000  # of the peak against the mean cost of a sender, so that it comes first
_NOISE = Fraction(1, 50)  # an LP value this close below a whole byte stands for that byte


def length_of(lane_set: LaneSet, carried: Mapping[int, int]) -> int:
    """A lane set sends as many bytes as its fullest lane holds."""
    return max(sum(carried.get(block, 0) for block in lane) for lane in lane_set.lanes)


def loads_of(lane_sets: Sequence[LaneSet], filling: Filling) -> Counter[int]:
    loads: Counter[int] = Counter()
    for index, carried in filling.items():
        loads[lane_sets[index].sender] += length_of(lane_sets[index], carried)
    return loads


def greedy_filling(
    lane_sets: Sequence[LaneSet], weights: Weights, order: Iterable[int], left: dict[int, int]
) -> Filling:
    """Carry all that is `left`. The lane sets that serve a byte most cheaply go first, each for as
    long as all its lanes are full. Blocks with many bytes and few lane sets are served first."""
    order = list(order)
    choices = Counter(block for index in order for lane in lane_sets[index].lanes for block in lane)
    dearest = max(weights.prices.values())

    pressure = {block: left.get(block, 0) / count for block, count in choices.items()}

    def rate(index: int) -> tuple[float, float]:
        sender, lanes = lane_sets[index]
        price = 1 if weights.peak else weights.prices[sender] / dearest
        return price / len(lanes), -sum(max(map(pressure.__getitem__, lane)) for lane in lanes)

    filling: Filling = {}
    for index in sorted(order, key=rate):
        lanes = [[b for b in lane if left.get(b)] for lane in lane_sets[index].lanes]
        length = min(sum(left[block] for block in lane) for lane in lanes)
        for lane in lanes if length else ():
            room = length
            for block in sorted(lane, key=lambda block: choices[block] / left[block]):
                if amount := min(room, left[block]):
                    filling.setdefault(index, {})[block] = amount
                    left[block] -= amount
                    room -= amount
    return filling


def least_filling(
    lane_sets: Sequence[LaneSet],
    weights: Weights,
    window: Sequence[int],
    demands: Mapping[int, int],
    fixed: Mapping[int, int],
) -> Filling:
    """The best way to carry `demands` in the lane sets of `window`, where the senders have `fixed`
    bytes to send besides. It is the LP's optimum in whole bytes."""
    scale = 1 << (sum(demands.values()) // len(demands)).bit_length()
    dearest = max(weights.prices.values())
    prices = {sender: price / dearest for sender, price in weights.prices.items()}
    lp = LinearProgram()
    served = {block: lp.row(demand / scale) for block, demand in demands.items()}
    below_peak = {}
    if weights.peak:
        below_peak = {s: lp.row(price * (fixed.get(s, 0) / scale)) for s, price in prices.items()}
        lp.variable(_PEAK_WEIGHT * len(prices), dict.fromkeys(below_peak.values(), 1.0))
    lengths: dict[int, int] = {}  # by lane set, its variable
    amounts: dict[int, dict[int, int]] = {}  # and that of each block in it
    for index in window:
        sender, lanes = lane_sets[index]
        open_lanes = [kept for lane in lanes if (kept := [b for b in lane if b in served])]
        if not open_lanes:
            continue
        column = {below_peak[sender]: -prices[sender]} if weights.peak else {}
        own = amounts[index] = {}
        for lane in open_lanes:
            row = served[lane[0]] if len(lane) == 1 else lp.row(0)
            column[row] = 1.0
            if len(lane) > 1:
                own |= {block: lp.variable(0, {served[block]: 1, row: -1}) for block in lane}
        lengths[index] = lp.variable(prices[sender], column)
        own |= {lane[0]: lengths[index] for lane in open_lanes if len(lane) == 1}
    lp.solve()
    exact = [Fraction(value) * scale if value else 0 for value in lp.values()]
    used = {index: exact[variable] for index, variable in lengths.items() if exact[variable]}
    shares = {index: {block: exact[v] for block, v in amounts[index].items()} for index in used}
    left = dict(demands)
    filling = _rounded(lane_sets, used, shares, left)
    if any(left.values()):  # blocks too small for the LP to notice
        for index, carried in greedy_filling(lane_sets, weights, window, left).items():
            filling[index] = dict(Counter(filling.get(index, {})) + Counter(carried))
    if any(left.values()):
        raise FloatingPointError("the LP's solution does not carry every byte")
    return filling


def _rounded(
    lane_sets: Sequence[LaneSet],
    lengths: Mapping[int, Fraction | int],
    shares: Mapping[int, Mapping[int, Fraction | int]],
    left: dict[int, int],
) -> Filling:
    """Round down, and put the odd bytes where a lane has room. Then round up the lane sets that are
    nearest to it, as far as bytes remain. What is carried is taken out of `left`."""
    filling: Filling = {index: {} for index in lengths}

    def carry(index: int, block: int, most: int) -> int:
        if (amount := min(most, left[block])) <= 0:
            return 0
        filling[index][block] = filling[index].get(block, 0) + amount
        left[block] -= amount
        return amount

    def top_up(index: int, length: int) -> None:
        for lane in lane_sets[index].lanes:
            room = length - sum(filling[index].get(block, 0) for block in lane)
            for block in sorted(filter(left.get, lane), key=lambda b: not shares[index][b]):
                room -= carry(index, block, room)

    for index, own in shares.items():
        for block, share in own.items():
            if share:
                carry(index, block, floor(share + _NOISE))
    for index, length in lengths.items():
        top_up(index, floor(length + _NOISE))
    for index in sorted(lengths, key=lambda index: -(lengths[index] % 1)):
        top_up(index, ceil(lengths[index] - _NOISE))
    return {index: carried for index, carried in filling.items() if carried}
