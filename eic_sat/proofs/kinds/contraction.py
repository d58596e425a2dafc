"""Shrink a sparse digraph without changing its C. docs/methods.md gives the argument.

Each block is a vertex, with an arc to each block that its one needer holds.
"""

from collections.abc import Sequence
from typing import Self

from eic_sat.algebra.gf2 import bits, mask_of
from eic_sat.base import limits
from eic_sat.base.amounts import Exact
from eic_sat.base.labels import quoted
from eic_sat.errors import require
from eic_sat.problem.argument import Lines, below, named, steps
from eic_sat.problem.chains import Chain
from eic_sat.problem.masks import Problem
from eic_sat.problem.solution import CENTRALIZED
from eic_sat.problem.structure import acyclic_chain, components
from eic_sat.proofs.kinds.chain import ListedChain
from eic_sat.proofs.scope import Json, Rejected, Scope, field
from eic_sat.proofs.witness import AS_DIGRAPH, Witness, explained, read, shown, written

DROP_ARCS = -1  # a step that drops the arcs between strong components


class Contracted(Witness):
    """Some steps of a contraction, and a witness for the digraph that they leave."""

    steps: Sequence[int]
    rest: Witness

    kind = "contraction"

    @property
    def words(self) -> str:
        return f"{self.rest.words} after contraction"

    @property
    def inner(self) -> Sequence[Witness]:
        return [self.rest]

    @property
    def is_chain(self) -> bool:
        return self.rest.is_chain

    def bound(self, scope: Scope) -> Exact:
        graph = _contracted(scope, self.steps)
        return graph.messages + shown(self.rest, scope.as_digraph(graph.rest()))

    def as_chain(self, problem: Problem) -> Chain:
        """A cycle through contracted vertices and the rest's chain would be one in that chain."""
        graph = _contracted(Scope(problem, CENTRALIZED), self.steps)
        rest = graph.rest()
        blocks = [rest.origin[block] for _, block in self.rest.as_chain(rest)]
        own = problem.with_blocks(sorted(blocks + [vertex for vertex, *_ in graph.history]))
        return [(node, own.origin[block]) for node, block in acyclic_chain(own)]

    def explain(self, scope: Scope) -> Lines:
        if self.is_chain:
            yield from ListedChain(self.as_chain(scope.problem)).explain(scope)
            return
        graph = _contracted(scope, self.steps)
        yield (
            f"{AS_DIGRAPH} To contract a vertex, delete it and give its arcs to each vertex that "
            "points to it. A vertex that then points to itself goes too. Each contraction saves at "
            f"least one message, and these steps make {graph.messages:,}:"
        )
        dropping = "Drop the arcs that lie on no cycle."
        lines = (
            [dropping if s == DROP_ARCS else f"Contract {named(scope.blocks[s])}."]
            for s in self.steps
        )
        yield from steps(lines, len(self.steps), "steps")
        yield "For the digraph that is left:"
        yield from below(explained(self.rest, scope.as_digraph(graph.rest())))

    def write(self, scope: Scope) -> Json:
        rest = scope.as_digraph(_contracted(scope, self.steps).rest())
        steps = [None if step == DROP_ARCS else scope.blocks[step] for step in self.steps]
        return {"steps": steps, "witness": written(self.rest, rest)}

    @classmethod
    def read(cls, scope: Scope, data: Json) -> Self:
        names = field(data, "steps", list)
        steps = [DROP_ARCS if name is None else scope.blocks.number(name) for name in names]
        return cls(steps, read(data, scope.as_digraph(_contracted(scope, steps).rest())))


def _contracted(scope: Scope, steps: Sequence[int]) -> "Contraction":
    if scope.problem.request_count != scope.problem.size:
        raise Rejected("it contracts an instance in which a block has several requests")
    if scope.problem.field != 2:
        raise Rejected("contraction is a witness only over GF(2)")
    graph = Contraction(scope.problem)
    for step in steps:
        if step != DROP_ARCS and step not in graph.out:
            raise Rejected(
                f"it contracts block {quoted(scope.blocks[step])}, which is gone by then"
            )
        graph.take(step)
    return graph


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
        self.history: list[tuple[int, set[int], dict[int, set[int]]]] = []

    @property
    def messages(self) -> int:
        return len(self.history)

    def take(self, step: int) -> set[int]:
        """Take a step, and return the vertices whose arcs it changed."""
        self.steps.append(step)
        if step == DROP_ARCS:
            return self._drop_arcs()
        heads, tails = self.out[step], self.into[step]
        changed = self._delete(step)
        self._count_arcs(len(heads) * len(tails))
        gained = {tail: heads - self.out[tail] for tail in tails}
        self.history.append((step, heads, gained))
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
