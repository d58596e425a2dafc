"""What did not arrive, by the records of a plan's repairs."""

from collections.abc import Callable, Iterable
from typing import Generic, TypeVar

from eic_sat.problem.messages import Repair

Node = TypeVar("Node", int, str)


class Losses(Generic[Node]):
    """`node` turns a label into what stands for the node here: its number, or the label."""

    def __init__(self, repairs: Iterable[Repair], node: Callable[[str], Node]) -> None:
        self.failed: set[Node] = set()
        self.lost: set[int] = set()
        self.missed: dict[Node, set[int]] = {}
        for repair in repairs:
            self.failed.update(map(node, repair.failed))
            self.lost.update(repair.lost)
            for label, positions in repair.missed.items():
                self.missed.setdefault(node(label), set()).update(positions)

    def at(self, node: Node) -> set[int]:
        """The positions that this node lacks."""
        return self.lost.union(self.missed.get(node, ()))
