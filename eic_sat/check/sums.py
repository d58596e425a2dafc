"""Multiply decoding vectors out. This shares nothing with the ways of finding them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, reduce
from operator import xor
from typing import TypeVar

from eic_sat.algebra.fields import field_of, nonzero
from eic_sat.algebra.spaces import vectors_over
from eic_sat.problem.code import SERVER, Code, Recipe, Row
from eic_sat.problem.coded import Definition, tied_sets

T = TypeVar("T")

MANY_MESSAGES = 8  # from here on, a binary recipe is quicker to multiply out on bit masks
WIDEST_MASK = 2**15  # blocks; past this, those masks are made afresh
MOST_TERMS = 300  # past this, a recipe over another field is quicker to multiply out on vectors


class Computed(dict[int, T]):
    """A mapping that fills itself."""

    def __init__(self, compute: Callable[[int], T]) -> None:
        self._compute = compute

    def __missing__(self, key: int) -> T:
        value = self[key] = self._compute(key)
        return value


class Sums(ABC):
    field: int

    @abstractmethod
    def isolates(self, recipe: Recipe) -> bool:
        """Whether the recipe's messages, which must exist, and side blocks add up to its block."""


class BinarySums(Sums):
    field = 2

    def __init__(self, code: Code) -> None:
        self._code = code
        self._bits: Computed[int] = Computed(lambda block: 1 << len(self._bits))
        self._masks = Computed(lambda position: self._mask(code[position].blocks))

    def isolates(self, recipe: Recipe) -> bool:
        if len(recipe.messages) < MANY_MESSAGES:
            total = set(recipe.side)
            for position in recipe.messages:
                total.symmetric_difference_update(self._code[position].blocks)
            return total == {recipe.block}
        if len(self._bits) > WIDEST_MASK:
            self._bits.clear()
            self._masks.clear()
        sent = reduce(xor, map(self._masks.__getitem__, recipe.messages), 0)
        return sent == self._mask(recipe.side) ^ self._bits[recipe.block]

    def _mask(self, blocks: Iterable[int]) -> int:
        return sum(map(self._bits.__getitem__, set(blocks)))


class FieldSums(Sums):
    """No row may list a block twice."""

    def __init__(self, code: Code, field: int) -> None:
        self.field, self._code = field, code
        self._vectors = Computed(self._vector)

    def isolates(self, recipe: Recipe) -> bool:
        field, count = field_of(self.field), len(recipe.messages)
        factors = recipe.coefficients or (1,) * (count + len(recipe.side))
        rows = [self._code[position] for position in recipe.messages]
        total = dict(zip(recipe.side, factors[count:], strict=True))
        if sum(len(row.blocks) for row in rows) > MOST_TERMS:
            vectors, columns = map(self._vectors.__getitem__, recipe.messages), self._columns
            sent = field.combination(factors[:count], vectors, len(columns))
            sums = [(Row(SERVER, *nonzero(zip(columns, sent, strict=True))), 1)]
        else:
            sums = list(zip(rows, factors[:count], strict=True))
        for row, factor in sums:
            for block, coefficient in row.terms:
                total[block] = field.plus[total.get(block, 0)][field.times[factor][coefficient]]
        return total.pop(recipe.block, 0) == 1 and not any(total.values())

    @cached_property
    def _columns(self) -> dict[int, int]:
        used = dict.fromkeys(block for row in self._code for block in row.blocks)
        return {block: column for column, block in enumerate(used)}

    def _vector(self, position: int) -> bytes:
        vector = bytearray(len(self._columns))
        for block, coefficient in self._code[position].terms:
            vector[self._columns[block]] = coefficient
        return bytes(vector)


class CodedSums(Sums):
    """A recipe is right when nothing is left of its error once the definitions are put in."""

    def __init__(self, code: Code, field: int, definitions: Sequence[Definition[int]]) -> None:
        self.field, self._vectors = field, vectors_over(field)
        self._value: dict[int, tuple[int, int]] = {}  # a tied block's set, and its vector there
        defined = dict(definitions)
        for tied in tied_sets(definitions):
            plain = (block for block in tied if block not in defined)
            self._value |= {
                b: (tied[0], self._vectors.unit(place)) for place, b in enumerate(plain)
            }
        for block, terms in definitions:
            (self._value[block],) = self._total(self._values(terms)).items()
        self._sent = Computed(lambda position: self._total(self._values(code[position].terms)))

    def isolates(self, recipe: Recipe) -> bool:
        count = len(recipe.messages)
        factors = recipe.coefficients or (1,) * (count + len(recipe.side))
        own = (recipe.block, self._vectors.field.minus[1])
        terms = self._values([own, *zip(recipe.side, factors[count:], strict=True)])
        for position, factor in zip(recipe.messages, factors[:count], strict=True):
            terms += [(value, factor) for value in self._sent[position].items()]
        return not any(self._total(terms).values())

    def _values(self, terms: Iterable[tuple[int, int]]) -> list[tuple[tuple[int, int], int]]:
        """A block that no definition names is a set by itself."""
        return [(self._value.get(block) or (block, 1), factor) for block, factor in terms]

    def _total(self, terms: Iterable[tuple[tuple[int, int], int]]) -> dict[int, int]:
        total: dict[int, int] = {}
        for (tied, vector), factor in terms:
            total[tied] = self._vectors.added(total.get(tied, 0), factor, vector)
        return total
