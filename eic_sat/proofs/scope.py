"""What a witness speaks of: some requests, a model, and the labels that a certificate uses."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

from eic_sat.algebra.gf2 import bits, mask_of
from eic_sat.base.labels import described, quoted
from eic_sat.problem.code import Pair
from eic_sat.problem.instance import Instance
from eic_sat.problem.masks import Problem
from eic_sat.problem.solution import CENTRALIZED

if TYPE_CHECKING:
    from eic_sat.problem.weights import Weights

T = TypeVar("T")
Json = dict[str, Any]


class Rejected(Exception):
    """A witness or a certificate does not establish its claim."""


def field(data: object, key: str, kind: type[T]) -> T:
    """The value under this key of a stored witness."""
    value = data.get(key) if isinstance(data, Mapping) else None
    if not isinstance(value, kind) or isinstance(value, bool):
        raise Rejected(f'a witness lacks a proper "{key}"')
    return value


@dataclass(frozen=True, eq=False, repr=False)
class Names:
    """The labels of some nodes or blocks. A search has none, and calls them by their numbers."""

    labels: Sequence[str] = ()
    what: str = "nodes"
    tiers: Sequence[int] = ()  # of the nodes; those that a witness adds sort after the others
    whole: Names | None = None  # all the nodes, where these are only some

    def __getitem__(self, number: int) -> str:
        return self.labels[number] if self.labels else str(number)

    def number(self, label: object) -> int:
        if not isinstance(label, str) or label not in self._numbers:
            raise Rejected(f"{described(label)} is not one of the {self.what} in question")
        return self._numbers[label]

    def numbers(self, labels: object) -> list[int]:
        if not isinstance(labels, list):
            raise Rejected(f"a list of {self.what} is malformed")
        return list(map(self.number, labels))

    def mask(self, labels: object) -> int:
        return mask_of(self.numbers(labels))

    def listed(self, numbers: Iterable[int] | int) -> list[str]:
        """The labels of these numbers, or of the bits of a mask."""
        own = bits(numbers) if isinstance(numbers, int) else numbers
        return list(map(self.labels.__getitem__, own))

    def picked(self, numbers: Sequence[int]) -> Names:
        if not self.labels:
            return self
        tiers = [self.tiers[number] for number in numbers] if self.tiers else ()
        return Names(self.listed(numbers), self.what, tiers, self.whole or self)

    def is_in_use(self, label: str) -> bool:
        return label in self._numbers or (self.whole is not None and self.whole.is_in_use(label))

    def in_sorted_order(self, numbers: Iterable[int]) -> list[int]:
        order = sorted(numbers, key=self.labels.__getitem__)
        return sorted(order, key=self.tiers.__getitem__) if self.tiers else order

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {label: number for number, label in enumerate(self.labels)}


_UNNAMED = Names()


@dataclass(frozen=True, eq=False, repr=False)
class Scope:
    """A witness bounds the length of any linear code that serves `problem` in `model`.

    With `rate`, it bounds the rate of all codes instead, and nothing is rounded. With `weights`,
    it bounds their objective. Without a `refuter`, the slow checks are taken on trust: those of
    logged proofs, which it gets with their formula, and of tables that the search has just made.
    """

    problem: Problem
    model: str
    nodes: Names = _UNNAMED
    blocks: Names = _UNNAMED
    rate: bool = False
    weights: Weights | None = None
    refuter: Callable[[Any, Any], None] | None = None  # it raises ValueError on a wrong proof
    depth: int = 0  # of the witnesses around this one

    @staticmethod
    def of(instance: Instance, model: str, problem: Problem | None = None) -> Scope:
        """All the requests of an instance. Its `problem` may be at hand already."""
        problem = problem or Problem.of(instance)
        labels = list(map(instance.blocks.__getitem__, problem.origin))
        return Scope(problem, model, Names(instance.nodes), Names(labels, "needed blocks"))

    def narrowed(self, problem: Problem, model: str | None = None) -> Scope:
        """The scope of a sub-problem that was taken from this one's."""
        nodes = self.nodes.picked(problem.node_origin) if problem.node_origin else self.nodes
        blocks = self.blocks.picked(problem.origin)
        return replace(self, problem=problem, model=model or self.model, nodes=nodes, blocks=blocks)

    def with_requests(self, requests: Sequence[Pair], model: str | None = None) -> Scope:
        """A bound for some of the requests holds for all."""
        if not requests:
            raise Rejected("a witness speaks of no request")
        self.require_requests(requests)
        return self.narrowed(self.problem.with_requests(requests), model)

    def as_digraph(self, problem: Problem) -> Scope:
        """The scope, in C, of a digraph on these blocks. A node goes by the block that it needs."""
        blocks = self.blocks.picked(problem.origin)
        nodes = Names(blocks.labels)
        return replace(self, problem=problem, model=CENTRALIZED, nodes=nodes, blocks=blocks)

    def in_sorted_order(self) -> Scope:
        """The same, numbered by its labels, so that the order of an instance's file is no matter.

        Stored proofs rest on this numbering.
        """
        problem = self.problem.with_blocks(self.blocks.in_sorted_order(range(self.problem.size)))
        return self.narrowed(problem.with_nodes(self.nodes.in_sorted_order(problem.active_nodes)))

    def named(self, requests: Iterable[Pair]) -> list[list[str]]:
        nodes, blocks = self.nodes.labels, self.blocks.labels
        return [[nodes[node], blocks[block]] for node, block in requests]

    def requests(self, data: object, key: str = "requests") -> list[Pair]:
        """The pairs of labels under this key, in numbers."""
        listed, node, block = field(data, key, list), self.nodes.number, self.blocks.number
        if not all(isinstance(pair, list) and len(pair) == 2 for pair in listed):
            raise Rejected("a list of requests is malformed")
        return [(node(receiver), block(needed)) for receiver, needed in listed]

    def require_requests(self, pairs: Sequence[Pair]) -> None:
        for node, block in pairs:
            if not self.problem.needers[block] >> node & 1:
                who, what = quoted(self.nodes[node]), quoted(self.blocks[block])
                raise Rejected(f"node {who} does not need block {what}")
        if len(set(pairs)) != len(pairs):
            raise Rejected("a request is listed twice")
