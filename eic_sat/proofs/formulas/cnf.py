"""A CNF formula under construction, with gates that fold constants away."""

from collections.abc import Sequence

from eic_sat.base import limits

TRUE, FALSE = 1, -1  # variable 1 is a constant


def require_room(clauses: int, most: int | None = None) -> None:
    limits.require_at_most(clauses, most or limits.MAX_CLAUSES, "clauses in a formula")


class Formula:
    """Clauses over the variables 1 to `variables`.

    An element of the field is the literal that says it is not zero. Over GF(2), that is all of it.
    """

    field = 2

    def __init__(self) -> None:
        self.variables = 1
        self.clauses: list[list[int]] = [[TRUE]]
        self._ands: dict[tuple[int, int], int] = {}
        self._xors: dict[tuple[int, int], int] = {}
        self._steps: dict[tuple[int, int, int], int] = {}

    def new(self) -> int:
        self.variables += 1
        if not self.variables & 1023:
            require_room(len(self.clauses))
        return self.variables

    def element(self) -> int:
        """An unknown element."""
        return self.new()

    def constant(self, value: int) -> int:
        return TRUE if value else FALSE

    def leading_one(self, vector: Sequence[int]) -> None:
        """Require the first entry that is not zero to be 1."""

    def values(self, model: Sequence[int], vector: Sequence[int]) -> bytes:
        """The elements in a solver's model."""
        return bytes([holds(model, literal) for literal in vector])

    def add(self, *literals: int) -> None:
        if TRUE not in literals:
            self.clauses.append([lit for lit in literals if lit != FALSE] or [FALSE])

    def both(self, a: int, b: int) -> int:
        """A literal that equals a AND b."""
        if a == FALSE or b == FALSE or a == -b:
            return FALSE
        if a in (TRUE, b):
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

    def less_product(self, total: int, a: int, b: int) -> int:
        """An element that equals `total` less a times b."""
        if a == FALSE or b == FALSE:
            return total
        if abs(total) == TRUE or a == TRUE or b == TRUE:
            return self.differ(total, self.both(a, b))
        key = (total, a, b) if a < b else (total, b, a)
        if (after := self._steps.get(key)) is None:
            after = self._steps[key] = self.new()
            self._step(total, a, b, after)
        return after

    def dot(self, left: Sequence[int], right: Sequence[int], result: int) -> None:
        """Require the dot product of two vectors to equal `result`.

        A running sum takes in one product at a time. With no variable for the product itself,
        a zero on either side carries the sum straight through.
        """
        total, terms = result, []
        for a, b in zip(left, right, strict=True):
            if a == FALSE or b == FALSE:
                continue
            if a == TRUE or b == TRUE:
                total = self.differ(total, b if a == TRUE else a)
            else:
                terms.append((a, b))
        if not terms:
            self.add(-total)
        for remaining, (a, b) in enumerate(terms, 1 - len(terms)):
            after = self.new() if remaining else FALSE
            if total in (FALSE, TRUE) or after == FALSE:
                self._edge_step(total, a, b, after)
            else:
                self._step(total, a, b, after)
            total = after

    def _step(self, before: int, a: int, b: int, after: int) -> None:
        """The two sums differ exactly when both factors are 1."""
        self.clauses += (
            [a, -before, after],
            [a, before, -after],
            [b, -before, after],
            [b, before, -after],
            [-a, -b, before, after],
            [-a, -b, -before, -after],
        )

    def _edge_step(self, before: int, a: int, b: int, after: int) -> None:
        """A step of `dot` with a constant on one side."""
        product = self.differ(before, after)
        self.add(a, -product)
        self.add(b, -product)
        self.add(-a, -b, product)

    def count(self, literals: Sequence[int], most: int) -> list[int]:
        """Literals of which number i is forced true when more than i of `literals` are."""
        if len(literals) <= 1:
            return list(literals[:most])
        half = len(literals) // 2
        return self.total(
            [self.count(part, most) for part in (literals[:half], literals[half:])], most
        )

    def total(self, counts: Sequence[Sequence[int]], most: int) -> list[int]:
        """The sum of unary counts, cut off at `most`: a totalizer."""
        if len(counts) <= 1:
            return [literal for count in counts for literal in count[:most]]
        half = len(counts) // 2
        left, right = self.total(counts[:half], most), self.total(counts[half:], most)
        require_room(len(self.clauses) + len(left) * len(right) // 2)
        merged = [self.new() for _ in range(min(most, len(left) + len(right)))]
        for i, a in enumerate([TRUE, *left]):
            for j, b in enumerate([TRUE, *right]):
                if 0 < i + j <= len(merged):
                    self.add(-a, -b, merged[i + j - 1])
        return merged


def dot_size(terms: int) -> int:
    """At most how many clauses `Formula.dot` adds for this many unknown terms and a known one."""
    return 6 * terms + 5


def holds(model: Sequence[int], literal: int) -> bool:
    """A literal's value in a solver's model. A variable in no clause counts as false."""
    variable = abs(literal)
    return (variable <= len(model) and model[variable - 1] > 0) == (literal > 0)
