"""Codes that are built in one pass."""

import heapq
from collections.abc import Iterator, Sequence
from itertools import repeat, starmap

from eic_sat import core
from eic_sat.algebra.fields import Echelon, field_of
from eic_sat.algebra.gf2 import Span, bits, lowest, mask_of, vanishing
from eic_sat.problem.code import SERVER, Code, Row, new_row, row_of, rows_of
from eic_sat.problem.masks import Problem
from eic_sat.search.heuristics.cliques import Clique, CliqueGraph
from eic_sat.search.steps import Steps

Packing = list[tuple[Clique, int]]  # cliques, and how often each is used


def uncoded(problem: Problem, central: bool) -> Code:
    """Each needed block once, from its first holder that can send."""
    able = (holders & problem.senders for holders in problem.holders)
    senders = repeat(SERVER) if central else [(nodes & -nodes).bit_length() - 1 for nodes in able]
    return list(map(new_row, zip(senders, zip(range(problem.size)), repeat(()))))


def all_ones_basis(problem: Problem, diagonal: int) -> Iterator[Row | None]:
    """For each request, its row of the fitting matrix whose free entries are all 1.

    That suits algebraic graphs. A row that depends on the earlier ones is None.
    """
    span = core.native.Basis(problem.size) if core.AVAILABLE else Span()
    echelon = Echelon(field_of(problem.field), problem.size)
    for node, block in problem.requests:
        row = problem.has[node] | 1 << block
        if diagonal == 1 and problem.field % 2 == 0:
            yield Row(SERVER, tuple(bits(row))) if span.add(row) else None
        else:
            vector = bytearray(problem.size)
            for other in bits(row):
                vector[other] = diagonal if other == block else 1
            yield row_of(bytes(vector)) if echelon.add(bytes(vector)) else None


def dsatur(graph: CliqueGraph) -> Steps[Packing]:
    """Brélaz's colouring of the complement: next place the request that fits the fewest cliques.

    Ties go to the request with the fewest neighbours. Every demand must be 1.
    """
    adjacency = graph.adjacency
    # One bit plane for each binary digit of the priority, so that a step costs a few mask
    # operations however many requests there are.
    crowding = [graph.size - 1 - near.bit_count() for near in adjacency]
    ties = [
        mask_of(v for v, count in enumerate(crowding) if count >> digit & 1)
        for digit in range(graph.size.bit_length())
    ]
    saturation = [0] * graph.size.bit_length()
    waiting = (1 << graph.size) - 1
    cliques: list[list[int]] = []
    fitting: list[int] = []
    while waiting:
        best = waiting
        for plane in reversed(ties + saturation):
            best = best & plane or best
        vertex, bit = lowest(best), best & -best
        waiting ^= bit
        index = next((i for i, fits in enumerate(fitting) if fits & bit), len(cliques))
        if index == len(cliques):
            cliques.append([])
            fitting.append(waiting)
        cliques[index].append(vertex)
        fits = fitting[index] & adjacency[vertex] & graph.sendable(graph.senders(cliques[index]))
        carry, fitting[index] = fitting[index] & waiting & ~fits, fits
        for digit, plane in enumerate(saturation):
            saturation[digit], carry = plane ^ carry, plane & carry
        if vertex % 64 == 63:
            yield 1e-3 + 1e-9 * graph.size * (300 + len(cliques))
    return [(tuple(clique), 1) for clique in cliques]


def first_fit(graph: CliqueGraph, demands: Sequence[int]) -> Packing:
    """Grow a clique around each vertex in turn. It needs no table of all neighbours."""
    left = list(demands)
    waiting = mask_of(v for v, demand in enumerate(left) if demand)
    packing = []
    while waiting:
        clique, fits = [], waiting
        while fits:
            clique.append(fits.bit_length() - 1)
            fits &= graph.neighbours(clique[-1]) & graph.sendable(graph.senders(clique))
        uses = min(left[vertex] for vertex in clique)
        for vertex in clique:
            left[vertex] -= uses
            if not left[vertex]:
                waiting ^= 1 << vertex
        packing.append((tuple(clique), uses))
    return packing


def largest_first(cliques: Sequence[Clique], demands: list[int]) -> Packing:
    """Use the largest cliques first, and drain the greatest demands first so that they run out
    together. What no clique of two or more can take stays in `demands`."""

    def priority(clique: Clique) -> tuple[int, int, Clique]:
        left = tuple([vertex for vertex in clique if demands[vertex]])
        return -len(left), -sum([demands[vertex] for vertex in left]), left

    uses: dict[Clique, int] = {}
    for size in range(max(map(len, cliques), default=0), 1, -1):
        spent = {vertex for vertex, demand in enumerate(demands) if not demand}
        able = (c for c in cliques if len(c) > size or (len(c) == size and spent.isdisjoint(c)))
        queue = [entry for entry in map(priority, able) if entry[0] == -size]
        heapq.heapify(queue)
        while queue:
            stored = heapq.heappop(queue)
            clique = stored[2]
            if priority(clique) == stored:
                step = 1 + min(demands[vertex] for vertex in clique) // 8
                uses[clique] = uses.get(clique, 0) + step
                for vertex in clique:
                    demands[vertex] -= step
            if (entry := priority(clique))[0] == -size:
                heapq.heappush(queue, entry)
    return list(uses.items())


def sparsest(code: Code, field: int) -> Code:
    """The same centralized code in a basis with fewer terms, which is easier to read and run."""
    if not core.AVAILABLE or field != 2:
        return code
    kernel = core.native.Thinning([mask_of(row.blocks) for row in code])
    while kernel.run(core.WORK):
        pass
    return rows_of(kernel.rows())


def pruned(problem: Problem, code: Code) -> Code:
    """A binary code for C or D, less each term that every request can do without."""
    rows = [mask_of(row.blocks) for row in code]

    def decodes(node: int, block: int) -> bool:
        lacked = problem.everything & ~problem.has[node] & ~(1 << block)
        return any(vector >> block & 1 for vector in vanishing(rows, lacked))

    for position, row in enumerate(code):
        for block in row.blocks:
            rows[position] ^= 1 << block
            if not all(starmap(decodes, problem.requests)):
                rows[position] ^= 1 << block
    return [Row(row.sender, tuple(bits(v))) for row, v in zip(code, rows, strict=True) if v]
