"""Brute force over GF(q), from the definitions. It imports nothing from the package."""

from functools import cache
from itertools import product, zip_longest

MODULI = {4: (2, [1, 1, 1]), 8: (2, [1, 1, 0, 1]), 9: (3, [2, 2, 1])}  # lowest power first


class Arithmetic:
    """On the polynomials that the integers stand for."""

    def __init__(self, size):
        self.prime, self.modulus = MODULI.get(size, (size, [0, 1]))

    def digits(self, element):
        return [element // self.prime**i % self.prime for i in range(len(self.modulus) - 1)]

    def number(self, digits):
        while len(digits) >= len(self.modulus):
            shifted = [0] * (len(digits) - len(self.modulus)) + self.modulus
            digits = [d - digits[-1] * m for d, m in zip(digits, shifted, strict=True)][:-1]
        return sum(digit % self.prime * self.prime**i for i, digit in enumerate(digits))

    def plus(self, a, b):
        return self.number([x + y for x, y in zip_longest(self.digits(a), self.digits(b))])

    def times(self, a, b):
        digits = [0] * (2 * len(self.modulus))
        for (i, x), (j, y) in product(enumerate(self.digits(a)), enumerate(self.digits(b))):
            digits[i + j] += x * y
        return self.number(digits)


@cache
def tables(size):
    field, every = Arithmetic(size), range(size)
    return [
        [[operation(a, b) for b in every] for a in every] for operation in (field.plus, field.times)
    ]


def span(size, width, vectors):
    (plus, times), space = tables(size), {(0,) * width}
    for vector in vectors:
        if vector not in space:
            space = {
                tuple(plus[a][times[c][b]] for a, b in zip(old, vector, strict=True))
                for old in space
                for c in range(size)
            }
    return frozenset(space)


@cache
def subspaces(size, width):
    """(dimension, vectors) of each, from its basis in reduced echelon form."""
    found = []
    for chosen in product((0, 1), repeat=width):
        rows = [
            product(
                *(range(size) if j > i and not chosen[j] else [int(i == j)] for j in range(width))
            )
            for i in range(width)
            if chosen[i]
        ]
        found += [(len(basis), span(size, width, basis)) for basis in product(*rows)]
    return sorted(found, key=lambda pair: pair[0])


class FieldOracle:
    def __init__(self, instance, size):
        self.size, self.width = size, len(instance.blocks)
        place = instance.blocks.index
        has = {node: set(map(place, instance.has[node])) for node in instance.nodes}
        self.stores = [has[node] for node in instance.senders]
        self.requests = [(has[u], place(a)) for u in instance.nodes for a in instance.needs[u]]
        self.everyone = frozenset(range(len(self.requests)))

    def served(self, space):
        supports = supports_in(space)
        return frozenset(
            index
            for index, (held, block) in enumerate(self.requests)
            if any(support - held == {block} for support in supports)
        )

    def optimum(self, model):
        spaces = subspaces(self.size, self.width)
        if model == "task":
            return self.task(spaces)
        return next(
            dimension
            for dimension, space in spaces
            if self.served(space) == self.everyone
            and (model == "centralized" or self.sent(space) == space)
        )

    def sent(self, space):
        vectors = [v for v in space if any(support_of(v) <= store for store in self.stores)]
        return span(self.size, self.width, vectors)

    def task(self, spaces):
        best = {frozenset(): 0}
        for store in self.stores:
            options = {}
            for dimension, space in spaces:
                if all(support <= store for support in supports_in(space)):
                    options.setdefault(self.served(space), dimension)
            for (done, cost), (served, more) in product(list(best.items()), options.items()):
                best[done | served] = min(best.get(done | served, 99), cost + more)
        return best[self.everyone]


def support_of(vector):
    return frozenset(index for index, entry in enumerate(vector) if entry)


@cache
def supports_in(space):
    return set(map(support_of, space))
