"""Find decoding vectors over GF(2), by the elimination that suits each piece of the code."""

from __future__ import annotations

from collections.abc import Iterator, Sequence, Set
from functools import cached_property, reduce
from itertools import chain, compress, islice
from operator import or_
from typing import TYPE_CHECKING, NamedTuple

from eic_sat.base import limits
from eic_sat.check.sparse import DIGITS, SparseCode
from eic_sat.check.sums import BinarySums, Computed
from eic_sat.problem.code import Code, Recipe
from eic_sat.problem.numbered import Rows

if TYPE_CHECKING:
    from eic_sat.check.dense import DensePiece


class Density(NamedTuple):
    """From here on, a connected piece of a code is quicker to decode as a matrix."""

    terms: int = 1000
    work: int = 40  # a node's requests in the piece, times the terms of a message
    unknowns: float = 1.8  # of a node in a message, on average
    few: int = 4  # needs; a node with no more decodes them one by one, from the systematic form
    rows: int = 300  # a piece with k times as many needs k² requests of a node to pay


DENSE = Density()


class BinaryDecoder:
    def __init__(self, held: Rows, needed: Rows, code: Code, one_sender: bool) -> None:
        self.has, self.needs, self.code, self.one_sender = held, needed, code, one_sender

    def unserved(self, node: int) -> list[int]:
        """It lists no dense recipe."""
        if not self.needs[node]:
            return []
        held = set(self.has[node])
        waiting = set(self.needs[node])

        def accept(recipes: list[Recipe]) -> None:
            for recipe in recipes:
                if held.issuperset(recipe.side) and self._sums.isolates(recipe):
                    waiting.remove(recipe.block)

        pieces = [p for p in self._pieces_for(node, waiting) if _is_tangled(p, held, waiting)]
        for piece in pieces:
            waiting -= piece.served(held)
        accept(self._sparse.at_once(node, held, list(waiting)))
        accept(self._sparsely(node, held, waiting, pieces))
        return [block for block in self.needs[node] if block in waiting]

    def of(self, node: int) -> list[Recipe]:
        if not self.needs[node]:
            return []
        held, needs = set(self.has[node]), self.needs[node]
        if len(recipes := self._sparse.at_once(node, held, needs)) == len(needs):
            return recipes
        found = {recipe.block: recipe for recipe in recipes}
        pieces = [p for p in self._pieces_for(node, {*needs} - {*found}) if _is_tangled(p, held)]
        for piece in pieces:
            if wanted := {b for b in needs if b in piece.columns and b not in found}:
                found.update((e.block, e) for e in piece.decoding(node, held, wanted))
        found.update((e.block, e) for e in self._sparsely(node, held, {*needs} - {*found}, pieces))
        return [found[block] for block in needs if block in found]

    def _sparsely(
        self, node: int, held: set[int], needs: set[int], tried: list[DensePiece]
    ) -> list[Recipe]:
        if len(self.needs[node]) > DENSE.few:
            skipped = {position for piece in tried for position in piece.positions} if needs else ()
            return self._sparse.decoding(node, held, needs, skipped)
        recipes = self._sparse.decoding(node, held, needs, self._piece_at)
        for block in needs.difference(recipe.block for recipe in recipes):
            places = dict.fromkeys(map(self._piece_at.get, self._sparse.carrying.get(block, ())))
            pieces = (self._systematic[place] for place in places if place is not None)
            found = (piece.decoding(node, self.has[node], block) for piece in pieces)
            recipes += islice(filter(None, found), 1)
        return recipes

    def _pieces_for(self, node: int, wanted: set[int]) -> list[DensePiece]:
        """The pieces from which this node decodes the `wanted` blocks sooner as matrices."""

        def pays(piece: DensePiece) -> bool:
            count, rows = len(piece.columns.keys() & wanted), len(piece.positions)
            return count * piece.terms >= DENSE.work * rows and count >= rows**2 / DENSE.rows**2

        many = wanted and len(self.needs[node]) > DENSE.few
        return list(filter(pays, self._pieces)) if many else []

    @cached_property
    def _sums(self) -> BinarySums:
        return BinarySums(self.code)

    @cached_property
    def _sparse(self) -> SparseCode:
        return SparseCode(self.code, self.one_sender)

    @cached_property
    def _large(self) -> list[list[int]]:
        return list(_large_pieces(self.code, self.one_sender) if self._sparse.linked else ())

    @cached_property
    def _piece_at(self) -> dict[int, int]:
        return {position: place for place, piece in enumerate(self._large) for position in piece}

    @cached_property
    def _systematic(self) -> Computed[SystematicPiece]:
        return Computed(lambda place: SystematicPiece(self.code, self._large[place]))

    @cached_property
    def _pieces(self) -> list[DensePiece]:
        if not self._large:
            return []
        from eic_sat.check.dense import DensePiece

        return [DensePiece(self.code, positions) for positions in self._large]


def _is_tangled(piece: DensePiece, held: set[int], wanted: Set[int] = frozenset()) -> bool:
    """With few unknowns in a message, recipes are short, and quicker to find one by one.

    A matrix is quicker all the same to tell whether most of the unknowns, those `wanted`, decode.
    """
    lacked = len(piece.columns) - len(held.intersection(piece.columns))
    if 2 * len(piece.columns.keys() & wanted) > lacked:
        return True
    return piece.terms * lacked >= DENSE.unknowns * len(piece.positions) * len(piece.columns)


def _large_pieces(messages: Code, one_sender: bool) -> Iterator[list[int]]:
    """The positions in each large set of messages that shares no block with the others."""
    carrying: dict[int | None, dict[int, list[int]]] = {}
    for position, (sender, blocks, _) in enumerate(messages):
        by_block = carrying.setdefault(sender if one_sender else None, {})
        for block in blocks:
            by_block.setdefault(block, []).append(position)
    seen: set[int] = set()
    for start in range(len(messages)):
        if start in seen:
            continue
        by_block = carrying[messages[start].sender if one_sender else None]
        members, before = [start], len(by_block)
        seen.add(start)
        for position in members:
            for block in filter(by_block.__contains__, messages[position].blocks):
                members += (fresh := set(by_block.pop(block)) - seen)
                seen |= fresh
        terms = sum(len(messages[position].blocks) for position in members)
        fits = len(members) * (before - len(by_block)) <= limits.MAX_DENSE_CELLS
        if fits and terms >= DENSE.terms:
            yield sorted(members)


class SystematicPiece:
    """The messages at `positions`, in reduced echelon form.

    A row's pivot is in no other row, so a node can use only the rows whose pivots it holds or
    wants. The low bits of a row record the messages that were added up.
    """

    def __init__(self, messages: Code, positions: Sequence[int]) -> None:
        names = list(dict.fromkeys(chain.from_iterable(messages[p].blocks for p in positions)))
        self._positions, self._names = positions, names
        self._bits = {name: 1 << place for place, name in enumerate(names, len(positions))}
        rows: dict[int, int] = {}  # by bit length
        for index, position in enumerate(positions):
            row = sum(map(self._bits.__getitem__, set(messages[position].blocks))) | 1 << index
            while pivot := rows.get(row.bit_length()):
                row ^= pivot
            if row.bit_length() > len(positions):
                rows[row.bit_length()] = row
        pivots = 0
        for length in sorted(rows):
            while lower := rows[length] & pivots:
                rows[length] ^= rows[lower.bit_length()]
            pivots |= 1 << length - 1
        self._rows = {names[length - len(positions) - 1]: row for length, row in rows.items()}
        self._all = (1 << len(names)) - 1 << len(positions)

    def decoding(self, node: int, held: Sequence[int], block: int) -> Recipe | None:
        unknown = self._all ^ reduce(or_, filter(None, map(self._bits.get, held)), 0)
        basis: dict[int, int] = {}  # by the bit length of their unknowns
        wanted, total = self._bits[block], self._rows.get(block, 0)
        for row in filter(None, map(self._rows.get, held)):
            while pivot := basis.get((row & unknown).bit_length()):
                row ^= pivot
            if row & unknown:
                basis[(row & unknown).bit_length()] = row
        total ^= wanted
        while pivot := basis.get((total & unknown).bit_length()):
            total ^= pivot
        if total & unknown:
            return None
        digits = bin(total)[:1:-1].encode().translate(DIGITS)
        side = compress(self._names, digits[len(self._positions) :])
        return Recipe(node, block, tuple(compress(self._positions, digits)), tuple(side))
