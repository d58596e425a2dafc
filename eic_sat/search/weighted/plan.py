"""A code on parts of blocks, and the choice of who sends each message."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from eic_sat.algebra.gf2 import bits
from eic_sat.problem.code import Code, Row, pieces, sent_by
from eic_sat.problem.masks import Problem
from eic_sat.problem.weights import Weights
from eic_sat.search import tuning
from eic_sat.search.heuristics.greedy import uncoded


class BytePlan(NamedTuple):
    """Part p is `lengths[p]` bytes of block `blocks[p]`, after that block's earlier parts."""

    blocks: Sequence[int]
    lengths: Sequence[int]
    code: Code  # on the parts

    @staticmethod
    def padded(code: Code, weights: Weights) -> BytePlan:
        """A code on whole blocks."""
        return BytePlan(range(len(weights.sizes)), weights.sizes, code)

    def length(self, row: Row) -> int:
        return max(map(self.lengths.__getitem__, row.blocks))

    def loads(self) -> Counter[int]:
        loads: Counter[int] = Counter()
        for row in self.code:
            loads[row.sender] += self.length(row)
        return loads

    def score(self, weights: Weights) -> tuple[int, int, int]:
        """Less is better: the objective, then the total cost, then the number of messages."""
        return *weights.score(self.loads()), len(self.code)


def plain(problem: Problem, weights: Weights) -> BytePlan:
    """Each needed block whole and once, from the cheapest or the least loaded holder."""
    plan = BytePlan.padded(uncoded(problem, weights.central), weights)
    return with_best_senders(problem, weights, plan, tasks=False)


def with_best_senders(problem: Problem, weights: Weights, plan: BytePlan, tasks: bool) -> BytePlan:
    """The same messages, from senders that do at least as well.

    With `tasks`, messages that a request may have to combine keep a common sender.
    """
    if not weights.senders_matter:
        return plan
    bundles = bundles_of(plan.code) if tasks else [[row] for row in plan.code]
    sizes = [sum(map(plan.length, rows)) for rows in bundles]
    able = [
        problem.senders_of(plan.blocks[part] for row in rows for part in row.blocks)
        for rows in bundles
    ]
    senders = chosen_senders(weights, sizes, able)
    code = [row for s, rows in zip(senders, bundles, strict=True) for row in sent_by(s, rows)]
    return min(plan, plan._replace(code=code), key=lambda plan: plan.score(weights))


def chosen_senders(weights: Weights, sizes: Sequence[int], able: Sequence[int]) -> list[int]:
    """For each item, one of the nodes `able` to send it: the cheapest, or one that keeps the peak
    low. Items with no choice are placed first, and then the longest."""
    prices = weights.prices
    options = {nodes: sorted(bits(nodes), key=prices.__getitem__) for nodes in set(able)}
    chosen = [options[nodes][0] for nodes in able]
    if not weights.peak:
        return chosen
    spent = dict.fromkeys(prices, 0)
    order = sorted(range(len(sizes)), key=lambda item: (able[item].bit_count() > 1, -sizes[item]))
    for turn in range(tuning.Bytes.balancing_passes):
        before = list(chosen)
        for item in order:
            size = sizes[item]
            if turn:
                spent[chosen[item]] -= size * prices[chosen[item]]
            sender = min(options[able[item]], key=lambda s: spent[s] + size * prices[s])
            spent[sender] += size * prices[sender]
            chosen[item] = sender
        if chosen == before:
            break
    return chosen


def bundles_of(code: Code) -> list[Code]:
    """The pieces of each sender's messages."""
    by_sender: dict[int, Code] = {}
    for row in code:
        by_sender.setdefault(row.sender, []).append(row)
    return [rows for own in by_sender.values() for _, rows in pieces(own)]
