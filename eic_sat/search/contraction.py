"""Contract a sparse digraph as far as that loses nothing, and map a code for the rest back."""

import time
from collections.abc import Callable
from functools import cache
from math import inf

from eic_sat.algebra.gf2 import bits, mask_of
from eic_sat.errors import require
from eic_sat.problem.code import Code, pieces, rows_of
from eic_sat.problem.masks import Problem, fitting_row
from eic_sat.problem.structure import transposed
from eic_sat.proofs.kinds.contraction import DROP_ARCS, Contraction
from eic_sat.search import tuning


def fully_contracted(problem: Problem, deadline: float = inf) -> Contraction:
    """Take every step that loses nothing, and that there is time for."""
    graph = Contraction(problem)
    while graph.out:
        waiting = sorted(graph.out, reverse=True)
        while waiting and time.monotonic() < deadline:
            vertex = waiting.pop()
            if vertex in graph.out and min(len(graph.out[vertex]), len(graph.into[vertex])) <= 1:
                waiting += sorted(graph.take(vertex))
        if waiting or not graph.take(DROP_ARCS):
            break
    return graph


def _undone(graph: Contraction, code: Code, row_of: Callable[[int], int]) -> Code:
    """A code for the whole, from one for the rest in the old numbers.

    `row_of` gives the sum of its messages from which a vertex of the rest decodes.
    """
    added: dict[int, int] = {}  # to that sum, by vertex
    messages = []

    def side(vertex: int) -> int:
        row = row_of(vertex) if vertex in graph.out else 0
        return row ^ added.get(vertex, 0) ^ 1 << vertex

    for vertex, heads, gained in reversed(graph.history):
        require(min(len(heads), len(gained)) <= 1, "a contraction that is undone lost nothing")
        borrowed = {tail: side(tail) & mask_of(fresh) for tail, fresh in gained.items()}
        message = added[vertex] = 1 << vertex | max(borrowed.values(), default=0)
        for tail in filter(borrowed.__getitem__, borrowed):
            added[tail] = added.get(tail, 0) ^ message
        messages.append(message)
    return code + rows_of(messages)


def has_a_thin_vertex(problem: Problem) -> bool:
    """Whether contraction may find a step. Dropping arcs can bring one about in a small digraph."""
    if (
        arcs := problem.arc_count
    ) <= tuning.Reductions.few_arcs or arcs > tuning.Reductions.most_arcs:
        return arcs <= tuning.Reductions.few_arcs
    reverse = transposed(problem) or problem
    return any(mask.bit_count() <= 1 for mask in (*reverse.holders, *reverse.has))


def expanded(graph: Contraction, code: Code) -> Code:
    rest = graph.rest()
    place = {vertex: index for index, vertex in enumerate(rest.origin)}
    sent: dict[int, list[int]] = {}  # for each block, the messages of its piece
    for blocks, rows in pieces(code):
        vectors = [mask_of(row.blocks) for row in rows]
        sent.update(dict.fromkeys(blocks, vectors))

    @cache
    def row_of(vertex: int) -> int:
        row = fitting_row(rest, sent[place[vertex]], place[vertex], place[vertex])
        return mask_of(rest.origin[block] for block in bits(row))

    return _undone(graph, rest.lift(code), row_of)
