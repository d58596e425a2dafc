"""Brute force from the paper's definitions. It imports nothing from the package."""

from functools import cache
from itertools import combinations


@cache
def subspaces(width):
    """Every subspace of GF(2)^width as a set of vectors, by dimension."""
    levels = [{frozenset([0])}]
    for _ in range(width):
        levels.append(
            {
                space | {v ^ extra for v in space}
                for space in levels[-1]
                for extra in range(1 << width)
                if extra not in space
            }
        )
    return levels


def span(vectors):
    space = {0}
    for vector in vectors:
        if vector not in space:
            space |= {v ^ vector for v in space}
    return space


class Oracle:
    """Takes anything with `nodes`, `blocks`, `has`, `needs` and `senders`."""

    def __init__(self, instance):
        bit = {block: 1 << index for index, block in enumerate(instance.blocks)}
        has = {node: sum(bit[b] for b in instance.has[node]) for node in instance.nodes}
        self.width = len(bit)
        self.stores = [has[node] for node in instance.senders]
        self.requests = [(has[u], bit[a]) for u in instance.nodes for a in instance.needs[u]]
        self.everyone = frozenset(range(len(self.requests)))

    def served(self, space):
        return frozenset(
            index
            for index, (held, block) in enumerate(self.requests)
            if any(v & ~held == block for v in space)
        )

    def spaces(self):
        for dimension, level in enumerate(subspaces(self.width)):
            yield from ((dimension, space) for space in level)

    def sendable(self, vector):
        return any(not vector & ~store for store in self.stores)

    def centralized(self):
        return next(d for d, space in self.spaces() if self.served(space) == self.everyone)

    def decentralized(self):
        return next(
            dimension
            for dimension, space in self.spaces()
            if self.served(space) == self.everyone and span(filter(self.sendable, space)) == space
        )

    def task(self):
        best = {frozenset(): 0}
        for store in self.stores:
            options = {}
            for dimension, space in self.spaces():
                if not any(v & ~store for v in space):
                    options.setdefault(self.served(space), dimension)
            for done, cost in list(best.items()):
                for served, dimension in options.items():
                    best[done | served] = min(best.get(done | served, 99), cost + dimension)
        return best[self.everyone]

    def cliques(self):
        return {self.served({v}) for v in range(1, 1 << self.width) if self.sendable(v)}

    def cover(self):
        cliques = self.cliques()
        return next(
            size
            for size in range(len(self.requests) + 1)
            if any(frozenset().union(*c) == self.everyone for c in combinations(cliques, size))
        )

    def optimum(self, model):
        return getattr(self, model)()
