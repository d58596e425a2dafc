"""Share each message of a code among the nodes that can send it, to lower the peak.

A message is an XOR byte by byte, so any stretch of it is a message on that stretch of its blocks.
"""

from bisect import bisect_left
from collections.abc import Mapping
from itertools import pairwise
from math import inf

from eic_sat.algebra.gf2 import bits
from eic_sat.problem.code import Code, Row, pieces
from eic_sat.problem.masks import Problem
from eic_sat.problem.weights import Weights
from eic_sat.search import tuning
from eic_sat.search.weighted.plan import BytePlan, bundles_of

_MOST_BYTES = 2**53  # that a float can count
_LEAST_PRICE = 1e-100  # of the highest, so that dividing by a price cannot overflow


def striped(problem: Problem, weights: Weights, plan: BytePlan, tasks: bool) -> BytePlan:
    """With `tasks`, messages that a request may have to combine are cut and sent together."""
    by_senders: dict[int, list[Code]] = {}
    for rows in bundles_of(plan.code) if tasks else ([row] for row in plan.code):
        able = problem.senders_of(plan.blocks[part] for row in rows for part in row.blocks)
        by_senders.setdefault(able, []).append(rows)
    totals = {
        able: sum(plan.length(row) for rows in bundles for row in rows)
        for able, bundles in by_senders.items()
    }
    if max(totals.values()) > _MOST_BYTES:
        return plan
    stretches: dict[Row, list[tuple[int, int]]] = {}  # where each ends, and who sends it
    for able, quotas in _levelled(_as_floats(weights.prices), totals).items():
        for rows in by_senders[able]:
            own = _dealt(list(map(plan.length, rows)), quotas)
            stretches.update(dict.fromkeys(rows, own))
    return _cut(plan, stretches)


def _as_floats(prices: Mapping[int, int]) -> dict[int, float]:
    """The prices as parts of the highest, since whole ones can be too large for a float."""
    highest = max(prices.values(), default=0)
    return {s: price and max(price / highest, _LEAST_PRICE) for s, price in prices.items()}


def _levelled(
    prices: Mapping[int, float], totals: Mapping[int, int]
) -> dict[int, list[list[float]]]:
    """For each set of senders, the bytes of each. In turn, each set's go to its least loaded."""
    spent, shares = dict.fromkeys(prices, 0.0), dict[int, dict[int, float]]()
    for able, total in totals.items():
        shares[able] = dict.fromkeys(bits(able), total / able.bit_count())
        for sender, amount in shares[able].items():
            spent[sender] += amount * prices[sender]
    entries = sum(map(len, shares.values()))
    for _ in range(min(tuning.Bytes.levelling_passes, 1 + tuning.Bytes.levelling_work // entries)):
        moved = 0.0
        for able, share in shares.items():
            others = {sender: spent[sender] - share[sender] * prices[sender] for sender in share}
            for sender, amount in _poured(totals[able], others, prices).items():
                moved += abs(amount - share[sender])
                share[sender], spent[sender] = amount, others[sender] + amount * prices[sender]
        if moved < 0.01:
            break
    return {
        able: [[s, a] for s, a in share.items() if a >= 0.5] or [[bits(able)[0], 0]]
        for able, share in shares.items()
    }


def _poured(
    total: int, spent: Mapping[int, float], prices: Mapping[int, float]
) -> dict[int, float]:
    """Bytes for each sender, so that all who get any end with the same cost."""
    if free := [sender for sender in spent if not prices[sender]]:
        return {sender: total * (sender == free[0]) for sender in spent}
    level, width, filled = inf, 0.0, float(total)
    for sender in sorted(spent, key=spent.__getitem__):
        if spent[sender] >= level:
            break
        width, filled = width + 1 / prices[sender], filled + spent[sender] / prices[sender]
        level = filled / width
    return {sender: max(0.0, level - own) / prices[sender] for sender, own in spent.items()}


def _dealt(lengths: list[int], quotas: list[list[float]]) -> list[tuple[int, int]]:
    """Stretches of these messages, for one sender after another as its quota is used up."""
    stretches, start, longest = [], 0, max(lengths)

    def bytes_until(offset: int) -> int:
        return sum([min(length, offset) for length in lengths])

    while True:
        (sender, quota), before = quotas[-1], bytes_until(start)
        end = longest
        if len(quotas) > 1 and quota < sum(lengths) - before:
            end = bisect_left(range(longest), before + quota - 0.5, start, key=bytes_until)
        left = quotas[-1][1] = quota - (bytes_until(end) - before)
        if end > start or not longest:
            stretches.append((end, int(sender)))
        if len(quotas) > 1 and (end < longest or left < 0.5):
            quotas.pop()
            quotas[-1][1] += left  # so that rounding does not add up
        if (start := end) == longest:
            return stretches


def _cut(plan: BytePlan, stretches: Mapping[Row, list[tuple[int, int]]]) -> BytePlan:
    """All parts of a piece of the code are cut wherever one of its messages changes hands."""
    cuts, code = dict[int, list[int]](), list[tuple[int, list[tuple[int, int]]]]()
    for parts, rows in pieces(plan.code):
        offsets = sorted({0, *(end for row in rows for end, _ in stretches[row][:-1])})
        cuts.update(dict.fromkeys(parts, offsets))
        for row in rows:
            for place, offset in enumerate(offsets):
                terms = [
                    (part, place) for part in row.blocks if not place or plan.lengths[part] > offset
                ]
                if terms:
                    own = stretches[row]
                    code.append((next((s for end, s in own if end > offset), own[-1][1]), terms))
    blocks, lengths, first = list[int](), list[int](), list[int]()
    for part, (block, length) in enumerate(zip(plan.blocks, plan.lengths, strict=True)):
        edges = [0, *(offset for offset in cuts.get(part, ()) if 0 < offset < length), length]
        first.append(len(blocks))
        blocks += [block] * (len(edges) - 1)
        lengths += (end - start for start, end in pairwise(edges))
    rows = [Row(s, tuple(first[part] + place for part, place in terms)) for s, terms in code]
    return BytePlan(blocks, lengths, rows)
