"""Shrink a sparse digraph without changing its C. docs/methods.md gives the argument.

Each block is a vertex, with an arc to each block that its one needer holds.
"""

import time
from collections.abc import Callable
from math import inf

from eic_sat.algebra.gf2 import bits, mask_of
from eic_sat.base import limits
from eic_sat.errors import require
from eic_sat.problem.code import Code, rows_of
from eic_sat.problem.masks import Problem
from eic_sat.problem.structure import components

DROP_ARCS = -1  # a step that drops the arcs between strong components


class Contraction:
    """A step contracts a vertex: its predecessors get its successors, and one message is counted.

    Any steps give a lower bound. They lose nothing while each vertex has at most one arc in or out.
    """

    def __init__(self, problem: Problem) -> None:
        require(problem.request_count == problem.size, "each block has one request")
        require(problem.field == 2, "codes are mapped back only over GF(2)")
        self._arcs = 0  # that there ever were
        self._count_arcs(problem.arc_count)
        self.out = {block: set(bits(problem.has[node])) for node, block in problem.requests}
        self.into: dict[int, set[int]] = {block: set() for block in self.out}
        for tail, heads in self.out.items():
            for head in heads:
                self.into[head].add(tail)
        self.steps: list[int] = []
        # For each contracted vertex: its successors, and the arcs that each predecessor gained.
        self._history: list[tuple[int, set[int], dict[int, set[int]]]] = []

    @staticmethod
    def fully(problem: Problem, deadline: float = inf) -> "Contraction":
        """Take every step that loses nothing, and that there is time for."""
        graph = Contraction(problem)
        while graph.out:
            waiting = sorted(graph.out, reverse=True)
            while waiting and time.monotonic() < deadline:
                vertex = waiting.pop()
                if (
                    vertex in graph.out
                    and min(len(graph.out[vertex]), len(graph.into[vertex])) <= 1
                ):
                    waiting += sorted(graph.take(vertex))
            if waiting or not graph.take(DROP_ARCS):
                break
        return graph

    @property
    def messages(self) -> int:
        return len(self._history)

    def take(self, step: int) -> set[int]:
        """Take a step, and return the vertices whose arcs it changed."""
        self.steps.append(step)
        if step == DROP_ARCS:
            return self._drop_arcs()
        heads, tails = self.out[step], self.into[step]
        changed = self._delete(step)
        self._count_arcs(len(heads) * len(tails))
        gained = {tail: heads - self.out[tail] for tail in tails}
        self._history.append((step, heads, gained))
        for tail, fresh in gained.items():
            self.out[tail] |= fresh
            for head in fresh:
                self.into[head].add(tail)
        for looped in heads & tails:  # it now holds what it needs
            changed |= self._delete(looped)
        return changed

    def rest(self) -> Problem:
        """The vertices that are left. Node b needs block b, and `origin` has the old numbers."""
        kept = sorted(self.out)
        place = {vertex: index for index, vertex in enumerate(kept)}.__getitem__
        holders = tuple(mask_of(map(place, self.into[vertex])) for vertex in kept)
        return Problem.digraph(holders, kept, 2)

    def expanded(self, code: Code, fitting_row: Callable[[int], int]) -> Code:
        """A code for the whole, from one for the rest in the old numbers.

        `fitting_row` gives the sum of its messages from which a vertex of the rest decodes.
        """
        added: dict[int, int] = {}  # to that sum, by vertex
        messages = []

        def side(vertex: int) -> int:
            row = fitting_row(vertex) if vertex in self.out else 0
            return row ^ added.get(vertex, 0) ^ 1 << vertex

        for vertex, heads, gained in reversed(self._history):
            require(min(len(heads), len(gained)) <= 1, "a contraction that is undone lost nothing")
            borrowed = {tail: side(tail) & mask_of(fresh) for tail, fresh in gained.items()}
            message = added[vertex] = 1 << vertex | max(borrowed.values(), default=0)
            for tail in filter(borrowed.__getitem__, borrowed):
                added[tail] = added.get(tail, 0) ^ message
            messages.append(message)
        return code + rows_of(messages)

    def _count_arcs(self, more: int) -> None:
        self._arcs += more
        limits.require_at_most(self._arcs, limits.MAX_ENTRIES, "arcs in a contraction")

    def _delete(self, vertex: int) -> set[int]:
        heads, tails = self.out.pop(vertex) - {vertex}, self.into.pop(vertex) - {vertex}
        for head in heads:
            self.into[head].remove(vertex)
        for tail in tails:
            self.out[tail].remove(vertex)
        return heads | tails

    def _drop_arcs(self) -> set[int]:
        rest, changed = self.rest(), set[int]()
        for blocks, _ in components(rest):
            own = {rest.origin[block] for block in blocks}
            for tail in own:
                for head in self.out[tail] - own:
                    self.out[tail].remove(head)
                    self.into[head].remove(tail)
                    changed |= {tail, head}
        return changed
