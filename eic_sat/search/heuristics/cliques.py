"""The graph whose cliques are the sets of requests that one XOR serves."""

from collections.abc import Iterable, Sequence
from functools import cached_property

from eic_sat.algebra.gf2 import bits, lowest, transpose
from eic_sat.problem.code import SERVER, Code, Pair, Row
from eic_sat.problem.masks import Problem
from eic_sat.problem.structure import kinds
from eic_sat.search import tuning
from eic_sat.search.steps import Steps

Clique = tuple[int, ...]


class CliqueGraph:
    """A vertex stands for `needers[v]` asking for any one of the like blocks `blocks[v]`.

    Two vertices are adjacent when the needers of each hold the other's block, or when they ask
    for one and the same block. Unless the code is `central`, a clique also needs a sender.
    Without `grouped`, every request is a vertex of its own. With `together`, the requests for one
    block are one vertex, which leaves some cliques out.
    """

    def __init__(
        self, problem: Problem, central: bool, grouped: bool = True, together: bool = False
    ) -> None:
        self.problem, self.central = problem, central
        shared = sum(needers.bit_count() for needers in problem.needers if needers & needers - 1)
        self.complete = not grouped or shared <= (0 if together else tuning.Covering.most_shared)
        self.holders: list[int] = []
        self.needers: list[int] = []
        self.blocks: list[list[int]] = []
        self._siblings: dict[int, tuple[int, int]] = {}  # first vertex and count for one block
        for (holders, needers), blocks in kinds(problem).items():
            if grouped and (needers.bit_count() == 1 or not self.complete):
                self._add(holders, [needers], blocks)
                continue
            for block in blocks:
                self._add(holders, [1 << node for node in bits(needers)], [block])
        self.size = len(self.blocks)
        self.demands = [len(blocks) for blocks in self.blocks]
        self.held = transpose(self.holders, problem.node_count)  # by node, a set of vertices
        self._needed = transpose(self.needers, problem.node_count)

    def _add(self, holders: int, needers: list[int], blocks: list[int]) -> None:
        first = len(self.blocks)
        for nodes in needers:
            if len(needers) > 1:
                self._siblings[len(self.blocks)] = first, len(needers)
            self.holders.append(holders)
            self.needers.append(nodes)
            self.blocks.append(blocks)

    def neighbours(self, vertex: int) -> int:
        holders, needers = self.holders[vertex], self.needers[vertex]
        mask = 0
        if self.complete:  # then every vertex has one needer
            for node in bits(holders):
                mask |= self._needed[node]
        else:
            for node in bits((1 << self.problem.node_count) - 1 & ~holders):
                mask |= self._needed[node]
            mask = ~mask
        for node in bits(needers):
            mask &= self.held[node]
        return mask | self._same_block(vertex)

    @cached_property
    def adjacency(self) -> Sequence[int]:
        if not self.complete:
            return [self.neighbours(vertex) for vertex in range(self.size)]
        out = [self.held[lowest(needers)] for needers in self.needers]
        mutual = map(int.__and__, out, transpose(out, self.size))
        return [near | self._same_block(vertex) for vertex, near in enumerate(mutual)]

    def _same_block(self, vertex: int) -> int:
        first, count = self._siblings.get(vertex, (vertex, 1))
        return ((1 << count) - 1 << first) ^ 1 << vertex

    def senders(self, clique: Iterable[int]) -> int:
        """The nodes that can send this clique; all bits when the server does."""
        if self.central:
            return -1
        nodes = self.problem.senders
        for vertex in clique:
            nodes &= self.holders[vertex]
        return nodes

    def sendable(self, senders: int) -> int:
        """The vertices whose block one of these senders holds."""
        if self.central:
            return -1
        mask = 0
        for sender in bits(senders):
            mask |= self.held[sender]
        return mask

    def code(self, cover: Iterable[tuple[Sequence[int], int]]) -> Code:
        """One message for each use of each clique, leaving out what is served already."""
        served = [0] * self.size
        code = []
        for clique, uses in cover:
            sender = SERVER if self.central else lowest(self.senders(clique))
            for _ in range(uses):
                waiting = [v for v in clique if served[v] < self.demands[v]]
                if not waiting:
                    break
                code.append(
                    Row(sender, tuple(sorted({self.blocks[v][served[v]] for v in waiting})))
                )
                for vertex in waiting:
                    served[vertex] += 1
        return code

    def maximal_cliques(self, most: int) -> Steps[tuple[list[Clique], bool]]:
        """The maximal cliques of each neighbourhood, and whether that is all of them.

        Bron and Kerbosch's search with a pivot. It stops once `most` are found.
        """
        adjacency = self.adjacency
        found: dict[Clique, None] = {}
        everything = (1 << self.size) - 1
        scopes = (
            [everything] if self.central else [self.held[s] for s in self.problem.useful_senders]
        )
        stack: list[tuple[Clique, int, int]] = [((), scope, 0) for scope in scopes]
        work = 0
        while stack and len(found) < most:
            clique, open_, closed = stack.pop()
            candidates = bits(open_ | closed)
            pivot = max(candidates, key=lambda v: (adjacency[v] & open_).bit_count())
            for vertex in bits(open_ & ~adjacency[pivot]):
                near = adjacency[vertex]
                if open_ & near:
                    stack.append(((*clique, vertex), open_ & near, closed & near))
                elif not closed & near:
                    found[tuple(sorted((*clique, vertex)))] = None
                open_ ^= 1 << vertex
                closed |= 1 << vertex
            work += 4 + len(candidates)
            if work > 5000:
                yield work * 1e-6 * (1 + self.size / 3000)
                work = 0
        return list(found), self.complete and not stack


def served_by(problem: Problem, cliques: Code) -> list[tuple[Row, list[Pair]]]:
    """Give each request to the first message that serves it."""
    waiting = list(problem.needers)
    served = []
    for row in cliques:
        requests = []
        for block in row.blocks:
            nodes = waiting[block]
            for other in row.blocks:
                if other != block:
                    nodes &= problem.holders[other]
            waiting[block] ^= nodes
            requests += [(node, block) for node in bits(nodes)]
        served.append((row, requests))
    return served
