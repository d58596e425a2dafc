"""Published heuristics, each run as its authors describe it."""

import heapq
from collections.abc import Callable
from random import Random

from eic_sat import core
from eic_sat.algebra.fields import Echelon, field_of
from eic_sat.algebra.gf2 import Span, bits, lowest, mask_of
from eic_sat.problem.code import SERVER, Code, Row, pieces, row_of, rows_of
from eic_sat.problem.masks import Problem, fitting_row
from eic_sat.search import tuning
from eic_sat.search.heuristics.cliques import CliqueGraph
from eic_sat.search.heuristics.greedy import dsatur
from eic_sat.search.steps import finish


def greedy_cover(problem: Problem, central: bool) -> Code:
    """A clique cover by DSATUR; unless `central`, by cliques that one node can send."""
    graph = CliqueGraph(problem, central, grouped=False)
    return graph.code(finish(dsatur(graph)))


def caching_delivery(problem: Problem, central: bool, one_sender: bool) -> Code:
    """The standard delivery of coded caching, less the messages that depend on others."""
    from eic_sat.search.heuristics.delivery import delivery, independent

    return finish(independent(delivery(problem, central), problem.field, one_sender))


def matching(problem: Problem, central: bool) -> Code:
    """Pairs of blocks, always around the one with the fewest partners left."""
    from eic_sat.search.heuristics.matching import Partners

    partners = Partners(problem, central)
    finish(partners.find())
    return partners.code(partners.greedy_pairs())


def random_linear(problem: Problem, central: bool, seed: int) -> Code:
    """Random combinations, until each node with a request knows every needed block.

    Unless the code is `central`, the node that lacks least sends, as in the randomized data
    exchange of Sprintson and others. One that is new to nobody is left out.
    """
    rng, code, has = Random(seed), [], problem.has
    space = (_BitVectors if problem.field == 2 else _ByteVectors)(problem)
    need = {u: problem.size - has[u].bit_count() for u, needs in enumerate(problem.needs) if needs}
    lacked = {node: space.mask(problem.everything & ~has[node]) for node in need}
    known = {node: space.span() for node in need}
    misses = dict.fromkeys([SERVER] if central else problem.useful_senders, 0)  # in a row
    while need:
        sender = min(
            misses,
            key=lambda s: (misses[s] // tuning.Methods.most_misses, need.get(s, 0), rng.random()),
        )
        vector = space.drawn(rng) & (-1 if central else space.mask(has[sender]))
        helped = [node for node in need if known[node](vector & lacked[node])]
        neediest = max(need.values())
        misses[sender] = 0 if any(need[u] == neediest for u in helped) else misses[sender] + 1
        code += [space.row(vector, sender)] if helped else []
        for node in helped:
            need[node] -= 1
            if not need[node]:
                del need[node]
    return code


class _BitVectors:
    """Vectors as integers, which `&` restricts to some blocks."""

    def __init__(self, problem: Problem) -> None:
        self.size, self.field = problem.size, problem.field

    def mask(self, blocks: int) -> int:
        return blocks

    def drawn(self, rng: Random) -> int:
        return rng.getrandbits(self.size)

    def span(self) -> Callable[[int], bool]:
        """A function that takes a vector in, and says whether it was new."""
        return (core.native.Basis(self.size) if core.AVAILABLE else Span()).add

    def row(self, vector: int, sender: int) -> Row:
        return Row(sender, tuple(bits(vector)))


class _ByteVectors(_BitVectors):
    def mask(self, blocks: int) -> int:
        return sum(255 << 8 * block for block in bits(blocks))

    def drawn(self, rng: Random) -> int:
        return int.from_bytes(rng.choices(range(self.field), k=self.size))

    def span(self) -> Callable[[int], bool]:
        rows = Echelon(field_of(self.field), self.size)
        return lambda vector: rows.add(vector.to_bytes(self.size))

    def row(self, vector: int, sender: int) -> Row:
        return row_of(vector.to_bytes(self.size, "little"), sender)


def least_difference(problem: Problem) -> Code:
    """Birk and Kol's least-difference greedy: merge the two closest rows while any can merge.

    A row of the fitting matrix has ones, stars and zeros. Two rows merge when no one faces a
    zero, and their distance is the number of places where just one of them has a star.
    """
    rows = dict(enumerate((1 << block, problem.has[node]) for node, block in problem.requests))
    queue: list[tuple[int, int, int]] = []

    def pair_up(index: int) -> None:
        ones, stars = rows[index]
        barred = ~(ones | stars)
        for other, (its_ones, its_stars) in rows.items():
            if other < index and not its_ones & barred and not ones & ~(its_ones | its_stars):
                heapq.heappush(queue, ((stars ^ its_stars).bit_count(), other, index))

    for index in rows:
        pair_up(index)
    fresh = len(rows)
    while queue:
        _, first, second = heapq.heappop(queue)
        if first in rows and second in rows:
            (ones, stars), (more_ones, more_stars) = rows.pop(first), rows.pop(second)
            rows[fresh] = ones | more_ones, stars & more_stars
            pair_up(fresh)
            fresh += 1
    return rows_of(ones for ones, _ in rows.values())


def cycle_cover(problem: Problem) -> Code:
    """Pack disjoint cycles, shortest first; a cycle of k blocks takes k - 1 messages."""
    from eic_sat.search.heuristics.shortest_cycles import packed_cycles

    return finish(packed_cycles(problem))


def two_approximation(problem: Problem, central: Code) -> Code:
    """The paper's Algorithm 1: at most two broadcasts for each message of a centralized code.

    A basis is taken from the rows of the fitting matrix. The row of request (u, a) is block a,
    which a holder sends, plus blocks that u holds and sends itself.
    """
    code: Code = []
    for blocks, rows in pieces(central):
        piece = problem.with_blocks(blocks)
        vectors = [mask_of(row.blocks) for row in piece.lower(rows)]
        basis, sent = Span(), Span()
        for node, block in piece.requests:
            row = fitting_row(piece, vectors, node, block)
            if basis.add(row):
                holder = lowest(piece.holders[block] & problem.senders)
                for sender, vector in ((node, row ^ 1 << block), (holder, 1 << block)):
                    if sent.add(vector):
                        code.append(Row(sender, tuple(blocks[b] for b in bits(vector))))
    return code
