"""A price for each request, such that no message of any task serves more than a certain worth.

The total price over that worth bounds T. The worth is found in a table, for each sender, of the
messages that every group of its requests needs. There, a family of subsets of k requests is an
integer of 2^k bits, in which bit Q says whether subset Q belongs. One shift then adds a request to
every subset at once.
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from math import gcd
from typing import NamedTuple, Self

from eic_sat.algebra.gf2 import bits, mask_of
from eic_sat.base import limits
from eic_sat.errors import require
from eic_sat.problem.argument import Lines, formula, named, steps
from eic_sat.problem.code import Pair
from eic_sat.problem.masks import Problem
from eic_sat.problem.solution import CENTRALIZED, TASK
from eic_sat.problem.structure import Group, neighbourhood
from eic_sat.proofs.formulas.assignment import Cut
from eic_sat.proofs.scope import Json, Rejected, Scope, field
from eic_sat.proofs.witness import Witness, read, shown, written

MOST_REQUESTS = 22  # in one neighbourhood


class GroupCut(NamedTuple):
    """Some requests, and a witness in C for them alone."""

    requests: Sequence[Pair]
    witness: Witness


class GroupPrices(Witness):
    """The prices and the cuts have the numbers of the sub-problem of the `requests`."""

    requests: Sequence[Pair]
    prices: Mapping[Pair, int]
    cuts: Sequence[GroupCut]
    worth: int | None = None  # without it, the least that the tables allow

    kind, model, words = "group-prices", TASK, "prices on the requests"

    @property
    def inner(self) -> Sequence[Witness]:
        return [cut.witness for cut in self.cuts]

    def bound(self, scope: Scope) -> Fraction:
        total = Fraction(sum(self.prices.values()))
        if self.worth is not None and scope.refuter is None:
            return total / self.worth
        prices = list(self.prices.values())
        worths = (Fraction(sum(prices[r] for r in group), n) for n, group in self.groups(scope))
        worth = max([Fraction(1), *worths])
        if self.worth is not None and self.worth < worth:
            raise Rejected("a message can serve more than the worth that it states")
        return total / (self.worth or worth)

    def groups(self, scope: Scope) -> Iterator[tuple[int, Sequence[int]]]:
        """Each group that a least cover may have to use, after the messages that it needs.

        Its requests are given by their places among the prices.
        """
        own, places = scope.with_requests(self.requests), {r: n for n, r in enumerate(self.prices)}
        place, cuts = [places[r] for r in own.problem.requests], shown_cuts(own, self.cuts)
        yield from ((1, (alone,)) for alone in place)
        for sender in own.problem.useful_senders:
            table = GroupTable(own.problem, sender)
            for cut in cuts:
                table.learn(*cut)
            yield from ((n, [place[r] for r in group]) for n, group in table.new_groups())

    def explain(self, scope: Scope) -> Lines:
        own, unit = scope.with_requests(self.requests), gcd(*self.prices.values())
        priced = [(request, price // unit) for request, price in self.prices.items() if price]
        total = sum(price for _, price in priced)
        yield "Give the requests these prices, and any other the price 0:"
        lines = (
            [f"{named(own.nodes[node])} needs {named(own.blocks[block])}: {price:,}."]
            for (node, block), price in priced
        )
        yield from steps(lines, len(priced), "prices")
        bound = self.bound(scope)
        worth = total / bound if bound else 1
        yield (
            f"For any group of requests that one sender could serve, the prices add up to at most "
            f"{formula(str(worth))} for each message that it needs. Its longest chain shows that"
            + ", or else a search on that group, which only verify can check" * bool(self.cuts)
            + "."
        )
        yield f"All the prices add up to {total:,}, which takes {formula(str(bound))} messages."

    def write(self, scope: Scope) -> Json:
        own = scope.with_requests(self.requests)
        data = {
            "requests": scope.named(self.requests),
            "prices": [self.prices[request] for request in in_sorted_order(own)],
            "cuts": write_cuts(own, self.cuts),
        }
        return data if self.worth is None else data | {"worth": self.worth}

    @classmethod
    def read(cls, scope: Scope, data: Json) -> Self:
        own = scope.with_requests(requests := scope.requests(data))
        prices, worth = field(data, "prices", list), data.get("worth")
        if len(prices) != len(requests) or any(type(p) is not int or p < 0 for p in prices):
            raise Rejected("its prices are not one whole number for each request")
        if worth is not None and field(data, "worth", int) < 1:
            raise Rejected("the worth of a message is not positive")
        by_request = dict(zip(in_sorted_order(own), prices, strict=True))
        return cls(requests, by_request, read_cuts(own, data), worth)


def in_sorted_order(scope: Scope) -> list[Pair]:
    ordered = scope.in_sorted_order().problem
    return [(ordered.outer_node(node), ordered.origin[block]) for node, block in ordered.requests]


def shown_cuts(scope: Scope, cuts: Sequence[GroupCut]) -> list[Cut]:
    """Each cut at what its witness shows."""
    place = {request: index for index, request in enumerate(scope.problem.requests)}.__getitem__
    found = []
    for requests, witness in cuts:
        messages = shown(witness, scope.with_requests(requests, CENTRALIZED))
        found.append(Cut(tuple(sorted(map(place, requests))), int(messages)))
    return found


def write_cuts(scope: Scope, cuts: Sequence[GroupCut]) -> list[Json]:
    return [
        {"requests": scope.named(own), "witness": written(witness, scope.with_requests(own))}
        for own, witness in cuts
    ]


def read_cuts(scope: Scope, data: Json) -> list[GroupCut]:
    groups = ((scope.requests(cut), cut) for cut in field(data, "cuts", list))
    return [GroupCut(own, read(cut, scope.with_requests(own, CENTRALIZED))) for own, cut in groups]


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
