"""Anneal the shares of the requests, so that each sender's shares have a low rank.

A move takes one request out. It then chooses its shares anew, so that they fall into what the other
requests have each sender send, for one sender after another as long as that is possible.
"""

from math import exp
from random import Random

from eic_sat.algebra.spaces import Subspace
from eic_sat.problem.code import Code
from eic_sat.problem.spans import Shares, Spans, Way
from eic_sat.search import tuning


class Sharing:
    def __init__(self, spans: Spans, one_sender: bool, rng: Random) -> None:
        self._shares = shares = Shares(spans, spans.senders, one_sender)
        self._vectors, self._rng, self._one_sender = spans.vectors, rng, one_sender
        requests = spans.requests(independent=not one_sender)
        self._nodes = [node for node, _ in requests]
        self._ways = [shares.ways(*request) for request in requests]
        self._now = [ways[0].start for ways in self._ways]
        self._masks = [spans.vectors.stretch(p.start, len(p)) for p in shares.places.values()]
        self.length = len(self._sent(self._now))
        zeros = max(len(way.zeros) for ways in self._ways for way in ways)
        steps = len(requests) * len(self._masks) + (1 + zeros) * (shares.width + len(self._masks))
        self.effort = 3e-5 + steps * (3e-7 if spans.vectors.size == 2 else 2e-6)  # of a move

    def code(self) -> Code:
        return [row for v in self._sent(self._now).rows.values() for row in self._shares.rows(v)]

    def move(self, temperature: float) -> None:
        rng, now = self._rng, self._now
        request = rng.randrange(len(now))
        for other, node in enumerate(() if self._one_sender else self._nodes):
            if node == self._nodes[request] and other != request:  # any basis of its needs will do
                now[other] = self._vectors.added(
                    now[other], rng.randrange(self._vectors.size), now[request]
                )
        others = self._sent(now[:request] + now[request + 1 :])
        way = rng.choice(self._ways[request])
        shares, more = self._fitted(
            way if self._one_sender else way._replace(start=now[request]), others
        )
        rise = len(others) + more - self.length
        if rise <= 0 or rng.random() < exp(-rise / temperature):
            now[request], self.length = shares, self.length + rise

    def _sent(self, chosen: list[int]) -> Subspace:
        """Each row lies within the places of one sender."""
        parts = (shares & mask for shares in chosen for mask in self._masks)
        return Subspace(self._vectors, filter(None, parts))

    def _fitted(self, way: Way, sent: Subspace) -> tuple[int, int]:
        """Shares, and the number of senders for which they are not within what is `sent`.

        Each vector here is what is left of some shares beyond that, and above it those shares.
        """
        vectors, rng = self._vectors, self._rng
        shift = self._shares.width * vectors.step
        start, *free = (v << shift | sent.project(v) for v in (way.start, *way.zeros))
        skipping = rng.random() < tuning.Coded.skipping
        for mask in rng.sample(self._masks, len(self._masks)):
            if free and not (skipping and rng.random() < 0.5):
                rest, *fewer = self._cleared([*free, start], mask)
                if not rest & mask:
                    start, free = rest, fewer
        start = vectors.added(start, 1, vectors.drawn(free, rng))
        return start >> shift, sum(bool(start & mask) for mask in self._masks)

    def _cleared(self, given: list[int], mask: int) -> list[int]:
        """The last vector, cleared at these places by the others, and their clear sums."""
        vectors, pivots, clear = self._vectors, dict[int, int](), []
        for vector in given:
            while pivot := pivots.get(lead := vectors.lead(vector & mask)):
                vector = vectors.less(vector, vectors.entry(vector, lead), pivot)
            if lead < 0:
                clear.append(vector)
            else:
                scale = vectors.field.inverse[vectors.entry(vector, lead)]
                pivots[lead] = vectors.added(0, scale, vector)
        return [vector, *clear[: len(clear) - (lead < 0)]]
