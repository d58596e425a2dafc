"""Lane sets: a sender and some receivers, with a lane for each receiver.

A lane takes bytes of the blocks that its receiver needs and that all others in the lane set hold,
so one XOR of the lanes serves them all. The nodes that need one block count as one receiver.
"""

from collections.abc import Iterator, Sequence
from itertools import islice
from random import Random
from typing import NamedTuple

from eic_sat.algebra.gf2 import bits, mask_of
from eic_sat.problem.code import SERVER
from eic_sat.problem.masks import Problem
from eic_sat.problem.weights import Weights
from eic_sat.search import tuning

Lanes = tuple[int, ...]  # each a set of blocks


class LaneSet(NamedTuple):
    sender: int
    lanes: tuple[tuple[int, ...], ...]  # the blocks that each can take


def find_lane_sets(problem: Problem, weights: Weights, rng: Random) -> list[LaneSet]:
    """Each block alone, and all larger lane sets if they are few, or else a sample of them."""
    receivers = _Receivers(problem)
    senders = sorted(weights.prices, key=weights.prices.__getitem__)
    found = dict.fromkeys(islice(receivers.listed(senders), tuning.Lanes.most_lane_sets))
    if receivers.trials > tuning.Lanes.listing_trials or len(found) == tuning.Lanes.most_lane_sets:
        found = dict.fromkeys(receivers.sampled(senders, rng)) | {
            lane_set: None for lane_set in found if len(lane_set[1]) == 2
        }
    for sender, lanes in list(found):
        for left_out in range(len(lanes)):  # a lane more at no loss to the others
            found.pop((sender, lanes[:left_out] + lanes[left_out + 1 :]), None)
    lane_sets = [LaneSet(s, tuple(tuple(bits(lane)) for lane in lanes)) for s, lanes in found]
    for block, holders in enumerate(problem.holders):
        able = senders if weights.central else bits(holders & problem.senders)
        lane_sets += [LaneSet(sender, ((block,),)) for sender in able]
    if weights.peak:
        return lane_sets
    lane_sets.sort(key=lambda lane_set: -weights.prices[lane_set.sender])
    return list({lane_set.lanes: lane_set for lane_set in lane_sets}.values())


class _Receivers:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.trials = problem, 0.0
        wanted: dict[int, list[int]] = {}
        for block, needers in enumerate(problem.needers):
            wanted.setdefault(needers, []).append(block)
        self.needs = {receiver: mask_of(blocks) for receiver, blocks in wanted.items()}
        self.has = dict.fromkeys(wanted, problem.everything)
        for receiver in wanted:
            for node in bits(receiver):
                self.has[receiver] &= problem.has[node]

    def listed(self, senders: Sequence[int]) -> Iterator[tuple[int, Lanes]]:
        """Lane sets of two lanes or more, the smaller first, for as long as the trials last."""
        level: list[tuple[int, Lanes, int, list[int] | None, int]]
        level = [(s, (), self._held(s), None, 0) for s in senders]
        while level:
            smaller, level = level, []
            for sender, lanes, common, candidates, last in smaller:
                later = [r for r in candidates or self._wanting(common) if r > last]
                fitting = self._fitting(lanes, common, later)
                for receiver in fitting:
                    grown, shared = self._joined(lanes, common, receiver)
                    if lanes:
                        yield sender, grown
                    if shared and receiver != fitting[-1]:
                        level.append((sender, grown, shared, fitting if lanes else None, receiver))
                if self.trials > tuning.Lanes.listing_trials:
                    return

    def sampled(self, senders: Sequence[int], rng: Random) -> Iterator[tuple[int, Lanes]]:
        """Lane sets grown at random, with each step of their growth."""
        starts = {sender: self._wanting(self._held(sender)) for sender in senders}
        self.trials = 0
        while self.trials <= tuning.Lanes.sampling_trials:
            sender = rng.choice(senders)
            members, fitting = [], starts[sender]
            lanes: Lanes = ()
            common = self._held(sender)
            while fitting:
                members.append(rng.choice(fitting))
                lanes, common = self._joined(lanes, common, members[-1])
                fitting = self._fitting(lanes, common, fitting)
                if len(lanes) > 1:
                    yield (
                        sender,
                        tuple(lane for _, lane in sorted(zip(members, lanes, strict=True))),
                    )

    def _held(self, sender: int) -> int:
        return self.problem.everything if sender == SERVER else self.problem.has[sender]

    def _wanting(self, blocks: int) -> list[int]:
        if blocks.bit_count() > len(self.needs):
            return sorted(receiver for receiver, needs in self.needs.items() if needs & blocks)
        return sorted({self.problem.needers[block] for block in bits(blocks)})

    def _fitting(self, lanes: Lanes, common: int, candidates: list[int]) -> list[int]:
        """The receivers that can join and leave no lane empty. All members hold `common`."""
        cost = (1 + len(lanes) / 2) * (1 + self.problem.size / tuning.Lanes.blocks_a_trial)
        self.trials += (1 + len(candidates)) * cost
        return [
            receiver
            for receiver in candidates
            if self.needs[receiver] & common and all(map(self.has[receiver].__and__, lanes))
        ]

    def _joined(self, lanes: Lanes, common: int, receiver: int) -> tuple[Lanes, int]:
        has = self.has[receiver]
        return (*(lane & has for lane in lanes), self.needs[receiver] & common), common & has
