"""Subspaces over any of the fields, with each vector packed into one integer."""

from collections.abc import Iterable, Sequence
from functools import cache
from random import Random
from typing import Self

from eic_sat.algebra.fields import field_of
from eic_sat.algebra.gf2 import bits, mask_of


class Vectors:
    """The arithmetic of one field. An entry takes `step` bits: one over GF(2), else a byte."""

    def __init__(self, size: int) -> None:
        self.size, self.field, self.step = size, field_of(size), 1 if size == 2 else 8

    def __reduce__(self) -> tuple[object, ...]:
        return vectors_over, (self.size,)

    def unit(self, place: int) -> int:
        return 1 << place * self.step

    def of(self, terms: Iterable[tuple[int, int]]) -> int:
        """The vector with these entries, which are at distinct places."""
        if self.size == 2:
            return mask_of(place for place, entry in terms if entry)
        return sum(entry << 8 * place for place, entry in terms)

    def terms(self, vector: int) -> list[tuple[int, int]]:
        """The places and values of the entries that are not zero."""
        if self.size == 2:
            return [(place, 1) for place in bits(vector)]
        entries = vector.to_bytes(-(-vector.bit_length() // 8), "little")
        return [(place, entry) for place, entry in enumerate(entries) if entry]

    def entry(self, vector: int, place: int) -> int:
        return vector >> place * self.step & (1 << self.step) - 1

    def lead(self, vector: int) -> int:
        """The highest place whose entry is not zero, or -1."""
        return (vector.bit_length() - 1) // self.step

    def stretch(self, start: int, count: int) -> int:
        """What `&` takes to keep only these places."""
        return (1 << count * self.step) - 1 << start * self.step

    def added(self, vector: int, factor: int, other: int) -> int:
        """`vector` plus `factor` times `other`."""
        if factor < 2 and self.size % 2 == 0:
            return vector ^ other if factor else vector
        size = -(-(vector | other).bit_length() // 8)
        return int.from_bytes(self.field.added(vector.to_bytes(size), factor, other.to_bytes(size)))

    def less(self, vector: int, factor: int, other: int) -> int:
        return self.added(vector, self.field.minus[factor], other)

    def combination(self, terms: Iterable[tuple[int, int]]) -> int:
        """The sum of these vectors, each times its factor."""
        total = 0
        for vector, factor in terms:
            total = self.added(total, factor, vector)
        return total

    def drawn(self, basis: Iterable[int], rng: Random) -> int:
        return self.combination((vector, rng.randrange(self.size)) for vector in basis)


@cache
def vectors_over(size: int) -> Vectors:
    return Vectors(size)


class Subspace:
    """It is kept in echelon form. The lowest `riding` places of a vector only ride along."""

    def __init__(self, vectors: Vectors, spanning: Iterable[int] = (), riding: int = 0) -> None:
        self.vectors, self.riding = vectors, riding
        self.rows: dict[int, int] = {}  # by the place of their leading 1
        for vector in spanning:
            self.add(vector)

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, vector: int) -> bool:
        return self.vectors.lead(self.reduce(vector)) < self.riding

    def extended(self, more: Iterable[int] = ()) -> Self:
        """A copy, with these vectors added."""
        copy = type(self)(self.vectors, (), self.riding)
        copy.rows = self.rows.copy()
        for vector in more:
            copy.add(vector)
        return copy

    def reduce(self, vector: int) -> int:
        """Only its riding places are left exactly when it is in the subspace."""
        rows, vectors = self.rows, self.vectors
        if vectors.size == 2:
            while row := rows.get(vector.bit_length() - 1):
                vector ^= row
        else:
            while row := rows.get(lead := vectors.lead(vector)):
                vector = vectors.less(vector, vector >> 8 * lead, row)
        return vector

    def project(self, vector: int) -> int:
        """Clear every place that leads a row. Unlike `reduce`, this is a linear map."""
        step, left, rows = self.vectors.step, 0, self.rows
        while step == 1 and (lead := vector.bit_length() - 1) >= self.riding:
            left |= (top := 0 if lead in rows else 1 << lead)
            vector ^= top or rows[lead]
        while (lead := self.vectors.lead(vector := self.reduce(vector))) >= self.riding:
            left |= (top := vector >> lead * step << lead * step)
            vector ^= top
        return left | vector

    def add(self, vector: int) -> bool:
        """Extend the subspace, and say whether it grew."""
        vectors, vector = self.vectors, self.reduce(vector)
        if (lead := (vector.bit_length() - 1) // vectors.step) < self.riding:
            return False
        top = vector >> lead * vectors.step
        self.rows[lead] = (
            vector if top == 1 else vectors.added(0, vectors.field.inverse[top], vector)
        )
        return True

    def within(self, spanning: Sequence[int], width: int) -> list[int]:
        """What it shares with the span of these independent vectors of `width` places."""
        shift = width * self.vectors.step
        both, shared = Subspace(self.vectors, (), width), []
        both.rows = {lead + width: row << shift for lead, row in self.rows.items()}
        for vector in spanning:
            if not both.add(rest := both.reduce(vector << shift | vector)):
                shared.append(rest)
        return shared


class Combinations:
    """The ways to make a vector from some generators, and from what is `known` for free.

    A way is itself a vector, with each generator's factor at that generator's place. `zeros` is a
    basis of the ways to make nothing.
    """

    def __init__(self, known: Subspace, generators: Sequence[tuple[int, int]]) -> None:
        """A generator comes as its place and its vector."""
        self._vectors = vectors = known.vectors
        count = 1 + max((place for place, _ in generators), default=-1)
        self._shift, self._rows = count * vectors.step, Subspace(vectors, (), count)
        self._rows.rows = {lead + count: row << self._shift for lead, row in known.rows.items()}
        self.zeros: list[int] = []
        for place, vector in generators:
            rest = self._rows.reduce(vector << self._shift | vectors.unit(place))
            if not self._rows.add(rest):
                self.zeros.append(rest)

    def of(self, vector: int) -> int | None:
        """One way, which takes the earliest generators that will do."""
        rest = self._rows.reduce(vector << self._shift)
        return None if rest >> self._shift else self._vectors.less(0, 1, rest)
