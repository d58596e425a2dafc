"""Formulas over other fields, with a literal for each value. See encodings/fields.md."""

from collections.abc import Sequence
from itertools import combinations, product

from eic_sat.algebra.fields import field_of
from eic_sat.proofs.formulas.cnf import FALSE, TRUE, Formula, holds


def formula_over(field: int) -> Formula:
    return Formula() if field == 2 else FieldFormula(field)


def growth(field: int) -> int:
    """At most how many times as many clauses a formula has as over GF(2)."""
    return 1 if field == 2 else field * field + 2


class FieldFormula(Formula):
    """A plain literal still serves as an element, which is then 0 or 1."""

    def __init__(self, field: int) -> None:
        super().__init__()
        self.field, self._tables = field, field_of(field)
        self._equals: dict[int, list[int]] = {}
        self._constants: dict[int, int] = {}

    def equals(self, element: int) -> list[int]:
        """For each value, the literal that says that the element has it."""
        return self._equals.get(element) or [-element, element, *[FALSE] * (self.field - 2)]

    def element(self) -> int:
        element = self.new()
        values = self._equals[element] = [-element, *(self.new() for _ in range(self.field - 1))]
        self.clauses.append(values[:])
        self.clauses += ([-a, -b] for a, b in combinations(values, 2))
        return element

    def constant(self, value: int) -> int:
        if value > 1 and value not in self._constants:
            self._constants[value] = element = self.new()
            self._equals[element] = [TRUE if own == value else FALSE for own in range(self.field)]
            self.add(element)
        return self._constants.get(value) or super().constant(value)

    def leading_one(self, vector: Sequence[int]) -> None:
        started = FALSE
        for entry in vector:
            if entry in self._equals:
                self.add(started, -entry, self._equals[entry][1])
            started = self.either(started, entry)

    def values(self, model: Sequence[int], vector: Sequence[int]) -> bytes:
        return bytes([holds(model, v) for v in self.equals(e)].index(True) for e in vector)

    def less_product(self, total: int, a: int, b: int) -> int:
        if FALSE in (a, b):
            return total
        after = self.element()
        self._require_sum(after, self._product(a, b), total)
        return after

    def dot(self, left: Sequence[int], right: Sequence[int], result: int) -> None:
        """Require the dot product of two vectors to equal `result`."""
        pairs = [(a, b) for a, b in zip(left, right, strict=True) if FALSE not in (a, b)]
        *firsts, last = [self._product(a, b) for a, b in pairs] or [FALSE]
        total = firsts[0] if firsts else FALSE
        for term in firsts[1:]:
            total, before = self.element(), total
            self._require_sum(before, term, total)
        self._require_sum(total, last, result)

    def _product(self, a: int, b: int) -> int:
        if TRUE in (a, b):
            return b if a == TRUE else a
        result = self.element()
        self.clauses += [a, -result], [b, -result], [-a, -b, result]
        self._relate(a, b, result, self._tables.times, range(1, self.field))
        return result

    def _require_sum(self, a: int, b: int, result: int) -> None:
        self._relate(a, b, result, self._tables.plus, range(self.field))

    def _relate(self, a: int, b: int, result: int, table: list[list[int]], group: range) -> None:
        """In a group, any two of the three fix the other."""
        first, second, third = map(self.equals, (a, b, result))
        for i, j in product(group, repeat=2):
            x, y, z = first[i], second[j], third[table[i][j]]
            self.add(-x, -y, z)
            self.add(-x, y, -z)
            self.add(x, -y, -z)
