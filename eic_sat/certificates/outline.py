"""What a search knows of its bound, by name, so that a certificate's maker need not find it."""

from collections.abc import Sequence
from typing import NamedTuple

from eic_sat.problem.chains import Chain
from eic_sat.search.contraction import DROP_ARCS
from eic_sat.search.machinery.incumbent import Incumbent

NamedChain = Sequence[list[str]]  # each request is a node and a block


class Part(NamedTuple):
    blocks: Sequence[str]
    bound: int
    chain: NamedChain
    pinned: Sequence[Sequence[str]] = ()


class Outline(NamedTuple):
    """The `peeled` chain comes first, then the `steps` of a contraction, and then the `parts`."""

    peeled: NamedChain = ()
    steps: Sequence[str | None] = ()
    parts: Sequence[Part] = ()

    @staticmethod
    def of(best: Incumbent) -> "Outline":
        nodes: Sequence[str] = best.instance.nodes
        blocks, found, outline = best.block_names(), best.bounds, Outline()

        def named(chain: Chain) -> NamedChain:
            return [[nodes[node], blocks[block]] for node, block in chain]

        def listed(numbers: Sequence[int]) -> list[str]:
            return [blocks[block] for block in numbers]

        if (peeling := found.peeling) is not None:
            outline = Outline(peeled=named(peeling.chain))
            blocks = [blocks[block] for block in peeling.rest.origin]
        if (graph := found.contraction) is not None:
            steps = [None if step == DROP_ARCS else blocks[step] for step in graph.steps]
            outline = outline._replace(steps=steps)
            nodes = blocks = [blocks[vertex] for vertex in sorted(graph.out)]
        parts = [
            Part(listed(part.blocks), part.bound, named(part.chain), list(map(listed, part.pinned)))
            for part in found.summands()
        ]
        return outline._replace(parts=parts)

    def chain(self) -> NamedChain:
        """The chains joined into one. Those that follow a contraction are left out."""
        parts = () if self.steps else self.parts
        return [*self.peeled, *(request for part in parts for request in part.chain)]
