"""The requests that a witness speaks of, numbered in a way that no file's order affects."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from eic_sat.problem.code import Pair
from eic_sat.problem.instance import Instance
from eic_sat.problem.masks import Problem
from eic_sat.search.bounds.implied import with_implied


@dataclass(frozen=True)
class Scope:
    problem: Problem
    nodes: Sequence[str]
    blocks: Sequence[str]

    @staticmethod
    def of(instance: Instance, field: int = 2) -> Scope:
        nodes, blocks = sorted(instance.nodes), sorted(instance.blocks)
        has = {node: instance.has[node] for node in nodes}
        ordered = Instance(has, instance.needs, listeners=instance.listeners, blocks=blocks)
        problem = Problem.of(ordered, field)
        return Scope(problem, nodes, [blocks[block] for block in problem.origin])

    def narrowed(self, problem: Problem) -> Scope:
        """The scope of a sub-problem taken from this one's."""
        return Scope(problem, self.nodes, [self.blocks[block] for block in problem.origin])

    def as_digraph(self, problem: Problem) -> Scope:
        """The scope of a digraph on these blocks. Each node goes by the block that it needs."""
        names = [self.blocks[block] for block in problem.origin]
        return Scope(problem, names, names)

    def with_implied(self, blocks: Iterable[int]) -> Scope:
        """With the implied requests for these blocks. The new nodes are named for their blocks."""
        prefix = "senders of "
        while any(prefix + block in self.node_numbers for block in self.blocks):
            prefix = "all " + prefix
        nodes = [*self.nodes, *(prefix + block for block in self.blocks)]
        return Scope(with_implied(self.problem, blocks), nodes, self.blocks)

    def named(self, requests: Iterable[Pair]) -> list[list[str]]:
        return [[self.nodes[node], self.blocks[block]] for node, block in requests]

    @cached_property
    def node_numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.nodes)}

    @cached_property
    def block_numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.blocks)}
