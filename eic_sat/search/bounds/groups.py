"""A lower bound on the messages for every group of requests in each sender's neighbourhood.

A family of subsets of k requests is an integer of 2^k bits, in which bit Q says whether subset Q
belongs. One shift then adds a request to every subset at once.
"""

from collections.abc import Sequence
from functools import cache

from eic_sat.algebra.gf2 import bits, mask_of
from eic_sat.base import limits
from eic_sat.errors import require
from eic_sat.problem.code import Pair
from eic_sat.problem.masks import Problem

MOST_REQUESTS = 22  # in one neighbourhood
Group = tuple[int, ...]  # positions in `problem.requests`, ascending


def neighbourhood(problem: Problem, sender: int) -> Group:
    """The requests for blocks that the sender holds."""
    holders = problem.holders
    return tuple(i for i, (_, b) in enumerate(problem.requests) if holders[b] >> sender & 1)


def widest_neighbourhood(problem: Problem) -> int:
    """The most requests that one sender could serve."""
    asking = list(map(int.bit_count, problem.needers)).__getitem__
    return max(sum(map(asking, bits(problem.has[sender]))) for sender in problem.useful_senders)


class GroupTable:
    """`needing[j]` holds the groups in one neighbourhood known to need at least j messages.

    At first those are the groups that contain a chain of j requests.
    """

    def __init__(self, problem: Problem, sender: int) -> None:
        self.members = neighbourhood(problem, sender)
        limits.require_at_most(len(self.members), MOST_REQUESTS, "requests to tabulate")
        self._position = {request: index for index, request in enumerate(self.members)}
        self._without = _without(len(self.members))
        self._everything = (1 << (1 << len(self.members))) - 1
        self._listed: dict[int, int] = {}  # by level, the groups handed out so far
        half = self._half = len(self.members) // 2
        self._low, self._high = _subsets(self.members[:half]), _subsets(self.members[half:])
        may_follow = self._may_follow(problem, [problem.requests[i] for i in self.members])
        self.needing = [self._everything]
        chains = 1
        while chains:
            shorter, chains = chains, 0
            for index, family in enumerate(may_follow):
                chains |= (shorter & family) << (1 << index)
            self.needing.append(self._with_supersets(chains))
        self._changed = set(range(1, len(self.needing) - 1))

    def learn(self, group: Group, messages: int) -> None:
        """Record that a group, and so each that contains it, needs at least `messages`."""
        require(messages <= len(group), "a group needs at most a message for each request")
        if all(request in self._position for request in group):
            family = self._with_supersets(1 << mask_of(self._position[r] for r in group))
            self.needing += [0] * (messages + 2 - len(self.needing))
            for level in range(1, messages + 1):
                if family & ~self.needing[level]:
                    self.needing[level] |= family
                    self._changed |= {level - 1, level} - {0}

    def new_groups(self) -> list[tuple[int, Group]]:
        """(bound, group) for the groups of two or more that a least cover may have to use, less
        those that an earlier call returned."""
        found = []
        low, high, half = self._low, self._high, self._half
        for level in sorted(self._changed):
            listed = self._listed.get(level, 0)
            fresh = self._useful(level) & ~listed
            self._listed[level] = listed | fresh
            found += [(level, low[q & len(low) - 1] + high[q >> half]) for q in bits(fresh)]
        self._changed.clear()
        return found

    def _useful(self, level: int) -> int:
        """Leave out a group that can grow at no cost, or shed one request and one message."""
        within = self._everything ^ self.needing[level + 1]
        cheaper = self._everything ^ self.needing[level]
        useless = cheaper
        for index, without in enumerate(self._without):
            useless |= (within >> (1 << index)) & without | (cheaper & without) << (1 << index)
        return within & ~useless

    def _may_follow(self, problem: Problem, requests: Sequence[Pair]) -> list[int]:
        """For each request, the subsets that it can stand in front of in a chain."""
        families = []
        for node, own in requests:
            family = self._everything
            for without, (_, block) in zip(self._without, requests, strict=True):
                if block == own or problem.holders[block] >> node & 1:
                    family &= without
            families.append(family)
        return families

    def _with_supersets(self, family: int) -> int:
        for index, without in enumerate(self._without):
            family |= (family & without) << (1 << index)
        return family


@cache
def _without(count: int) -> tuple[int, ...]:
    """For each of `count` requests, the family of the subsets that lack it."""
    if not count:
        return ()
    half = 1 << count - 1
    return (*(family | family << half for family in _without(count - 1)), (1 << half) - 1)


def _subsets(members: Group) -> list[Group]:
    subsets: list[Group] = [()]
    for member in members:
        subsets += [(*subset, member) for subset in subsets]
    return subsets
