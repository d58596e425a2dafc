"""Brute force for a transfer that went wrong. It imports nothing from the package."""

from functools import cached_property
from itertools import combinations

from oracle import span


class RepairOracle:
    """For whole blocks. `lacks` has, for each live node, the positions that it did not get."""

    def __init__(self, instance, model, messages, lacks):
        self.bit = {block: 1 << place for place, block in enumerate(instance.blocks)}
        self.task, self.lacks = model == "task", lacks
        self.has = {node: self.mask(instance.has[node]) for node in lacks}
        self.old = self.rows(messages)
        self.requests = [(u, block) for u, block in instance.requests if u in lacks]
        self.senders = (
            [None] if model == "centralized" else [u for u in instance.senders if u in lacks]
        )

    @cached_property
    def waiting(self):
        return [request for request in self.requests if not self.serves([], *request)]

    def mask(self, blocks):
        return sum(map(self.bit.get, blocks))

    def rows(self, messages):
        return [(sender, self.mask(blocks)) for sender, blocks in messages]

    def serves(self, new, node, block):
        heard = [row for place, row in enumerate(self.old) if place not in self.lacks[node]] + new
        groups = (
            [[v for s, v in heard if s == own] for own, _ in heard]
            if self.task
            else [[v for _, v in heard]]
        )
        return any(v & ~self.has[node] == self.bit[block] for group in groups for v in span(group))

    def sendable(self):
        """Every message that a live sender can make, from what it holds or can recover."""
        rows = []
        for node in self.senders:
            own = [
                b
                for b in self.bit
                if node is None or self.has[node] & self.bit[b] or self.serves([], node, b)
            ]
            rows += [(node, vector) for vector in span(map(self.bit.get, own)) if vector]
        return rows if self.task else list({v: (s, v) for s, v in rows}.values())

    def gone(self):
        everything = self.sendable()
        return {request for request in self.waiting if not self.serves(everything, *request)}

    def is_possible(self, count):
        """Whether so many new messages serve all that is not gone."""
        left = set(self.waiting) - self.gone()
        choices = combinations(self.sendable(), count)
        return any(all(self.serves(list(new), *request) for request in left) for new in choices)

    def missing_rank(self, node):
        """The rank that this node still misses, if it needs all that it lacks. It scales."""
        unknown, basis = sum(self.bit.values()) & ~self.has[node], {}
        for place, (_, vector) in enumerate(self.old):
            vector &= 0 if place in self.lacks[node] else unknown
            while vector.bit_length() in basis:
                vector ^= basis[vector.bit_length()]
            basis |= {vector.bit_length(): vector} if vector else {}
        return unknown.bit_count() - len(basis)
