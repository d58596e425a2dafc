"""The finite fields, and subspaces over them.

An element is an integer below the field's size: its base-p digits are a polynomial's coefficients.
So 0 to p - 1 are the prime field in each. A vector is a byte string of elements.
"""

from collections.abc import Iterable
from functools import cache
from numbers import Integral
from typing import TypeVar

from eic_sat.base.labels import described
from eic_sat.errors import InstanceError

T = TypeVar("T")
# By size: the characteristic, and the digits of x^k, where k is the degree.
_FIELDS = {
    2: (2, (1,)),
    3: (3, (1,)),
    4: (2, (1, 1)),  # x² + x + 1
    5: (5, (1,)),
    7: (7, (1,)),
    8: (2, (1, 1, 0)),  # x³ + x + 1
    9: (3, (1, 1)),  # x² + 2x + 2
}
SIZES = tuple(_FIELDS)


def checked_size(size: object) -> int:
    if not isinstance(size, Integral) or int(size) not in SIZES:
        choices = ", ".join(map(str, SIZES))
        raise InstanceError(
            f"there is no field of size {described(size)} here; choose from {choices}"
        )
    return int(size)


class Field:
    """`plus` and `times` are tables by two elements, `minus` and `inverse` by one."""

    def __init__(self, size: int) -> None:
        prime, carry = _FIELDS[size]
        powers = [prime**place for place in range(len(carry))]
        self.size, self.characteristic, every = size, prime, range(size)

        def plus(a: int, b: int, multiple: int = 1) -> int:
            return sum((a // p + multiple * (b // p)) % prime * p for p in powers)

        def times(a: int, b: int) -> int:
            product = 0
            for power in reversed(powers):  # Horner's rule
                top, shifted = divmod(product * prime, size)
                product = plus(shifted, sum(map(int.__mul__, carry, powers)), top)
                product = plus(product, a, b // power % prime)
            return product

        self.plus = [[plus(a, b) for b in every] for a in every]
        self.times = [[times(a, b) for b in every] for a in every]
        self.minus = [row.index(0) for row in self.plus]
        self.inverse = [0, *(row.index(1) for row in self.times[1:])]
        pairs = [(byte // 16 % size, byte % 16 % size) for byte in range(256)]
        self._added = [bytes(self.plus[a][row[b]] for a, b in pairs) for row in self.times]

    def added(self, vector: bytes, factor: int, other: bytes) -> bytes:
        """`vector` plus `factor` times `other`."""
        paired = int.from_bytes(vector) << 4 | int.from_bytes(other)
        return paired.to_bytes(len(vector)).translate(self._added[factor])

    def combination(self, factors: Iterable[int], vectors: Iterable[bytes], width: int) -> bytes:
        total = bytes(width)
        for factor, vector in zip(factors, vectors, strict=True):
            if factor:
                total = self.added(total, factor, vector)
        return total


@cache
def field_of(size: int) -> Field:
    return Field(size)


class Echelon:
    """A subspace. Only the first `width` entries of a vector count, and the rest ride along."""

    def __init__(self, field: Field, width: int) -> None:
        self._field, self._width = field, width
        self._rows: dict[int, bytes] = {}  # by the place of their leading 1

    def reduce(self, vector: bytes) -> bytes:
        """Its first `width` entries are zero exactly when it is in the subspace."""
        while row := self._rows.get(lead := len(vector) - len(vector.lstrip(b"\0"))):
            vector = self._field.added(vector, self._field.minus[vector[lead]], row)
        return vector

    def add(self, vector: bytes) -> bool:
        """Extend the subspace, and say whether it grew."""
        vector = self.reduce(vector)
        lead = len(vector) - len(vector.lstrip(b"\0"))
        if lead < self._width:
            scale = self._field.inverse[vector[lead]]
            self._rows[lead] = self._field.added(bytes(len(vector)), scale, vector)
        return lead < self._width


def nonzero(terms: Iterable[tuple[T, int]]) -> tuple[tuple[T, ...], tuple[int, ...]]:
    """The items whose coefficient is not zero, and those coefficients: none if all are 1."""
    kept = [pair for pair in terms if pair[1]]
    coefficients = tuple([coefficient for _, coefficient in kept])
    plain = coefficients.count(1) == len(kept)
    return tuple([item for item, _ in kept]), () if plain else coefficients
