"""Local search over linear codes: partial colouring, with vectors for colours.

Each served block has a column c and a decoder x, with x·c = 1, and x·c' = 0 for the column c' of
each other served block that its needers lack. A clique cover is the case in which all are unit
vectors. A move serves one more block, at the price of at most two others; now and then it adds a
vector that costs nothing, which is what leads away from cliques to general codes.
"""

from collections.abc import Iterator, Sequence
from random import Random

from eic_sat.gf2 import bits, lowest, mask_of, transpose, vanishing
from eic_sat.problem import SERVER, Code, Problem, Row

_Choice = tuple[int, int]  # the served blocks in the way, and a vector
_MIX, _REVISIT, _SETBACK, _MOST_WAITING, _AGE = 0.1, 0.1, 0.05, 2, 20


class VectorSearch:
    """Row i of `columns` holds entry i of every column, above a tag with only bit i; likewise
    `decoders`. The tags record which rows a sum was made of."""

    def __init__(self, problem: Problem, central: bool, start: Code, rng: Random) -> None:
        self.problem, self.central, self.rng = problem, central, rng
        self.lacked = [0] * problem.size  # by block: what any of its needers lacks
        for node, block in problem.requests:
            self.lacked[block] |= problem.everything ^ problem.has[node]
        self.lacking = transpose(self.lacked, problem.size)
        self.shift = shift = len(start)
        rows = [mask_of(row.blocks) << shift | 1 << index for index, row in enumerate(start)]
        self.tags = (1 << shift) - 1
        self.served = self.moves = 0
        self.arrival: dict[int, int] = {}  # by block, as a mask
        decoders = [0] * problem.size
        for block, lacked in enumerate(self.lacked):
            for row in vanishing(rows, (lacked ^ 1 << block) << shift):
                if row >> shift + block & 1:
                    decoders[block] = row & self.tags
                    self.served |= 1 << block
                    break
        self.columns = rows
        self.decoders = [row << shift | 1 << i for i, row in enumerate(transpose(decoders, shift))]

    def codes(self) -> Iterator[tuple[float, Code | None]]:
        """Yield the effort spent, with each shorter code as it is found."""
        everything, rng = self.problem.everything, self.rng
        cost = (2e-5 + 2.5e-6 * len(self.columns)) * (1 if self.central else 1.5)
        batch = 1 + int(0.004 / cost)
        yield cost * self.problem.size / 4, None
        while len(self.columns) > 1:
            if self.served == everything:
                self._drop_a_row()
            for _ in range(batch):
                if self.served == everything:
                    break
                revisit = self.served and rng.random() < _REVISIT
                self._serve(rng.choice(bits(self.served if revisit else everything ^ self.served)))
            yield batch * cost, self._code() if self.served == everything else None

    def _drop_a_row(self) -> None:
        users = [
            min(pair, key=int.bit_count) >> self.shift
            for pair in zip(self.columns, self.decoders, strict=True)
        ]
        index = min(range(len(users)), key=lambda i: (users[i].bit_count(), self.rng.random()))
        self.served &= ~users[index]
        del self.columns[index], self.decoders[index]

    def _serve(self, block: int) -> None:
        rng, served = self.rng, self.served & ~(1 << block)
        free_x, xs = self._light(self.columns, served & self.lacked[block])
        free_c, cs = self._light(self._open_rows(block, served), served & self.lacking[block])
        options = [(0, x, c) for x in free_x for c in free_c if (x & c).bit_count() & 1]
        if not options:
            waiting = self.problem.size - served.bit_count()
            most = 2 if waiting <= _MOST_WAITING and rng.random() < _SETBACK else 1
            options = _pairs(free_x, xs, free_c, cs, most)
            if not options:
                return
        # Displacing the longest-standing block keeps the walk from going back and forth.
        leaving, x, c = min(options, key=lambda o: self.arrival.get(o[0], 0) + _AGE * rng.random())
        if served == self.served:
            self.moves += 1
            self.arrival[1 << block] = self.moves
        x = _varied(x, c, free_x, rng)
        c = _varied(c, x, free_c, rng)
        self.served = served & ~leaving | 1 << block
        bit = 1 << block + self.shift
        self.columns = [row | bit if row & c else row & ~bit for row in self.columns]
        self.decoders = [row | bit if row & x else row & ~bit for row in self.decoders]

    def _open_rows(self, block: int, served: int) -> list[int]:
        """The decoder rows of the messages that could take in this block and still be sent."""
        if self.central:
            return self.decoders
        has = self.problem.has
        senders = bits(self.problem.holders[block] & self.problem.senders)
        missing = [(served & ~has[sender]) << self.shift for sender in senders]
        pairs = zip(self.columns, self.decoders, strict=True)
        return [decoder for row, decoder in pairs if not all(map(row.__and__, missing))]

    def _light(self, rows: Sequence[int], on: int) -> tuple[list[int], list[_Choice]]:
        """Sums of rows that vanish on the blocks `on`, and sums that do so but for one or two."""
        shift, tags = self.shift, self.tags
        keep = on << shift | tags
        free, pivots = [], dict[int, int]()
        for row in rows:
            row &= keep
            while pivot := pivots.get(top := row.bit_length()):
                row ^= pivot
            if top > shift:
                pivots[top] = row
            else:
                free.append(row)
        light, done = [], 0
        for top in sorted(pivots):
            row = pivots[top]
            while overlap := row & done:
                row ^= pivots[overlap.bit_length()]
            pivots[top] = row
            done |= 1 << top - 1
            if (blocks := row >> shift).bit_count() <= 2:
                light.append((blocks, row & tags))
        return free, light

    def _code(self) -> Code:
        code = []
        for row in self.columns:
            if blocks := bits(row >> self.shift):
                senders = self.problem.senders_of(blocks)
                code.append(Row(SERVER if self.central else lowest(senders), tuple(blocks)))
        return code


def _varied(vector: int, partner: int, free: list[int], rng: Random) -> int:
    """Thin a vector out, since dense ones block later moves; then, rarely, add something."""
    free = [other for other in free if not (other & partner).bit_count() & 1]
    for other in free:
        if (vector ^ other).bit_count() < vector.bit_count():
            vector ^= other
    return vector ^ rng.choice(free) if free and rng.random() < _MIX else vector


def _pairs(
    free_x: list[int], xs: list[_Choice], free_c: list[int], cs: list[_Choice], most: int
) -> list[tuple[int, int, int]]:
    """The (displaced blocks, decoder, column) with x·c = 1 that displace at most `most`."""
    if most == 1:
        xs = [choice for choice in xs if choice[0].bit_count() == 1]
        single = {blocks: c for blocks, c in cs if blocks.bit_count() == 1}
        pairs = [(a, x, single[a]) for a, x in xs if a in single]
        cs = list(single.items())
    else:
        pairs = [(a | b, x, c) for a, x in xs for b, c in cs if (a | b).bit_count() <= most]
    return (
        [pair for pair in pairs if (pair[1] & pair[2]).bit_count() & 1]
        + [(a, x, c) for a, x in xs for c in free_c if (x & c).bit_count() & 1]
        + [(a, x, c) for a, c in cs for x in free_x if (x & c).bit_count() & 1]
    )
