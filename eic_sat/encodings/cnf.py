"""A CNF formula under construction, with gates that fold constants away."""

from collections.abc import Iterable, Sequence
from itertools import product

from eic_sat import limits

TRUE, FALSE = 1, -1  # variable 1 is a constant
_SIGNS = {
    size: [signs for signs in product((1, -1), repeat=size) if signs.count(-1) % 2 == 0]
    for size in range(1, 5)
}


class Formula:
    """Clauses over the variables 1 to `variables`."""

    def __init__(self) -> None:
        self.variables = 1
        self.clauses: list[list[int]] = [[TRUE]]
        self._ands: dict[tuple[int, int], int] = {}
        self._xors: dict[tuple[int, int], int] = {}

    def new(self) -> int:
        self.variables += 1
        if not self.variables & 1023:
            limits.require_at_most(len(self.clauses), limits.MAX_CLAUSES, "clauses in a formula")
        return self.variables

    def add(self, *literals: int) -> None:
        if TRUE not in literals:
            self.clauses.append([lit for lit in literals if lit != FALSE] or [FALSE])

    def both(self, a: int, b: int) -> int:
        """A literal that equals a AND b."""
        if a == FALSE or b == FALSE or a == -b:
            return FALSE
        if a == TRUE or a == b:
            return b
        if b == TRUE:
            return a
        key = (a, b) if a < b else (b, a)
        if (gate := self._ands.get(key)) is None:
            gate = self._ands[key] = self.new()
            self.clauses += [-gate, a], [-gate, b], [gate, -a, -b]
        return gate

    def either(self, a: int, b: int) -> int:
        """A literal that equals a OR b."""
        return -self.both(-a, -b)

    def differ(self, a: int, b: int) -> int:
        """A literal that equals a XOR b."""
        sign = 1 if (a > 0) == (b > 0) else -1
        a, b = sorted((abs(a), abs(b)))
        if a == b:
            return sign * FALSE
        if a == TRUE:
            return sign * -b
        if (gate := self._xors.get((a, b))) is None:
            gate = self._xors[a, b] = self.new()
            self.clauses += [-gate, a, b], [-gate, -a, -b], [gate, -a, b], [gate, a, -b]
        return sign * gate

    def parity(self, literals: Iterable[int], odd: bool) -> None:
        """Require the XOR of the literals to be `odd`, in pieces of at most four literals."""
        rest, flipped = _without_constants(literals)
        odd ^= flipped
        while len(rest) > 4:
            link = self.new()
            self._short_parity([*rest[:3], link], False)
            rest = [*rest[3:], link]
        if rest:
            self._short_parity(rest, odd)
        elif odd:
            self.add()

    def xor(self, literals: Iterable[int]) -> int:
        """A literal that equals the XOR of the literals."""
        rest, flipped = _without_constants(literals)
        if len(rest) <= 2:
            total = self.differ(*[*rest, FALSE, FALSE][:2])
        else:
            total = self.new()
            self.parity([*rest, total], False)
        return -total if flipped else total

    def products(self, left: Sequence[int], right: Sequence[int]) -> list[int]:
        """The terms of a dot product."""
        return [self.both(a, b) for a, b in zip(left, right, strict=True)]

    def _short_parity(self, literals: list[int], odd: bool) -> None:
        if not odd:
            literals = [-literals[0], *literals[1:]]
        self.clauses += [list(map(int.__mul__, s, literals)) for s in _SIGNS[len(literals)]]


def _without_constants(literals: Iterable[int]) -> tuple[list[int], bool]:
    listed = list(literals)
    return [lit for lit in listed if abs(lit) != TRUE], listed.count(TRUE) % 2 == 1


def holds(model: Sequence[int], literal: int) -> bool:
    """A literal's value in a solver's model. A variable in no clause counts as false."""
    variable = abs(literal)
    return (variable <= len(model) and model[variable - 1] > 0) == (literal > 0)


def vector(model: Sequence[int], literals: Sequence[int]) -> int:
    """The values of the literals, as a mask."""
    return sum(1 << index for index, literal in enumerate(literals) if holds(model, literal))
