"""Prices on the requests, and a case split that rules out one more length of T than they do.

A group *wastes* the worth of its messages, less the prices of the requests that it is the first to
serve. A code of the length can waste only so much in all. Each case is a set of waiting requests,
and names one of them. Every group that could serve it leads to another case, or wastes too much.
"""

from collections.abc import Mapping
from fractions import Fraction
from functools import cache
from typing import Self

from eic_sat.algebra.gf2 import bits, mask_of
from eic_sat.problem.argument import Lines
from eic_sat.proofs.kinds.group_prices import GroupPrices, in_sorted_order
from eic_sat.proofs.scope import Json, Rejected, Scope, field
from eic_sat.proofs.witness import refuted

MOST_PRICED = 200  # requests, which is also the depth of the cases

_Column = tuple[int, int, int]  # a group's waste, its messages and its requests


class GroupCases(GroupPrices):
    """A set of requests is a mask, in the order of the `prices`."""

    length: int = 0
    cases: Mapping[int, int] | None = None  # for each set, the request that is served next

    kind, words = "group-cases", "a search over neighbourhood partitions"

    def bound(self, scope: Scope) -> Fraction:
        if scope.refuter is not None:
            self._check(scope)
        return Fraction(self.length + 1)

    def _check(self, scope: Scope) -> None:
        prices, worth, cases = list(self.prices.values()), self.worth or 1, self.cases or {}
        price = cache(lambda requests: sum(prices[place] for place in bits(requests)))
        slack, everything = self.length * worth - sum(prices), (1 << len(prices)) - 1
        columns: list[_Column] = []
        for messages, group in self.groups(scope):
            if (waste := messages * worth - sum([prices[place] for place in group])) < 0:
                raise Rejected("a message can serve more than the worth that it states")
            if waste <= slack:
                columns.append((waste, messages, mask_of(group)))
        settled: dict[int, int] = {}  # the most messages that are too few for a set

        def rule_out(waiting: int, length: int, slack: int, columns: list[_Column]) -> None:
            if waiting not in cases or not waiting >> cases[waiting] & 1:
                raise Rejected("its cases leave out a way to serve the requests")
            for waste, messages, group in [c for c in columns if c[2] >> cases[waiting] & 1]:
                served, left, room = group & waiting, waiting & ~group, slack - waste
                if not left or settled.get(left, 0) < length - messages:
                    dearer = ((w + price(g & served), m, g) for w, m, g in columns if w <= room)
                    rule_out(left, length - messages, room, [c for c in dearer if c[0] <= room])
            settled[waiting] = length

        rule_out(everything, self.length, slack, columns)

    def explain(self, scope: Scope) -> Lines:
        return refuted(scope, self.words, self.length, len(self.requests))

    def write(self, scope: Scope) -> Json:
        ordered = {r: n for n, r in enumerate(in_sorted_order(scope.with_requests(self.requests)))}
        new = [ordered[request] for request in self.prices]
        cases = [
            [mask_of(new[place] for place in bits(waiting)), new[request]]
            for waiting, request in (self.cases or {}).items()
        ]
        return {**super().write(scope), "length": self.length, "cases": cases}

    @classmethod
    def read(cls, scope: Scope, data: Json) -> Self:
        priced, cases = super().read(scope, data), field(data, "cases", list)
        pairs = all(isinstance(case, list) and len(case) == 2 for case in cases)
        if not pairs or any(type(n) is not int or n < 0 for case in cases for n in case):
            raise Rejected("a case is no pair of whole numbers")
        if len(priced.prices) > MOST_PRICED:
            raise Rejected(f"a case split has more than {MOST_PRICED} requests")
        worth, length = field(data, "worth", int), field(data, "length", int)
        return cls(priced.requests, priced.prices, priced.cuts, worth, length, dict(cases))
