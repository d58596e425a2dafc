"""Short cycles of blocks, each of which saves one message. matching.py defines the arcs."""

from collections.abc import Iterator
from itertools import pairwise
from random import Random

from eic_sat.algebra.gf2 import bits, lowest
from eic_sat.problem.code import Code
from eic_sat.search import tuning
from eic_sat.search.heuristics.matching import Partners
from eic_sat.search.steps import Steps


class CyclePacking:
    """The XORs of consecutive blocks give every needer the XOR of any two. They need a sender each,
    and in a task-based code one sender for all."""

    def __init__(
        self, partners: Partners, blocks: list[int], one_sender: bool, rng: Random
    ) -> None:
        self.partners, self.problem, self.one_sender = partners, partners.problem, one_sender
        self.rng, self.free = rng, set(blocks)
        self.cycles: dict[int, tuple[int, ...]] = {}  # by each of their blocks
        self._work = 0

    def pack(self) -> Steps[None]:
        """Greedily, the shortest first."""
        for size in tuning.Pairs.sizes:
            self._index()
            for block in self.rng.sample(sorted(self.free), len(self.free)):
                if block in self.free and (cycle := next(self._through((block,), size), None)):
                    self.free.difference_update(cycle)
                    self.cycles.update(dict.fromkeys(cycle, cycle))
                if self._work > 20_000:
                    yield 2e-7 * self._work
                    self._work = 0

    def code(self) -> Code:
        code = []
        for cycle in dict.fromkeys(self.cycles.values()):
            rows = [self.partners.message(*pair) for pair in pairwise(cycle)]
            if self.one_sender:
                sender = self.partners.message(*cycle).sender
                rows = [row._replace(sender=sender) for row in rows]
            code += rows
        return code

    def _index(self) -> None:
        """Blocks by a needer and a holder, and by two holders."""
        self._crossing = self.partners.by_needer_and_holder(sorted(self.free))
        self._beside: dict[tuple[int, int], list[int]] = {}
        for block in sorted(self.free):
            holders = bits(self.problem.holders[block])
            for holder in holders:
                for sender in [-1] if self.partners.central else holders:
                    self._beside.setdefault((holder, sender), []).append(block)

    def _through(self, path: tuple[int, ...], size: int) -> Iterator[tuple[int, ...]]:
        problem, senders, last = self.problem, self.partners.senders, path[-1]
        asking, able = problem.needers[last], senders[last]
        for block in path if self.one_sender else ():
            able &= senders[block]
        if len(path) == size - 1:
            lists = [
                self._crossing.get((u, lowest(asking)), ()) for u in bits(problem.holders[path[0]])
            ]
        else:
            nodes = [-1] if self.partners.central else bits(able)
            lists = [self._beside.get((lowest(asking), sender), ()) for sender in nodes]
        self._work += 15 + sum(map(len, lists))
        onward = [
            block
            for blocks in lists
            for block in blocks
            if block in self.free
            and able & senders[block]
            and not asking & ~problem.holders[block]
            and block not in path
        ]
        if len(path) == size - 1:
            first = problem.holders[path[0]]
            yield from ((*path, block) for block in onward if not problem.needers[block] & ~first)
        else:
            for block in onward[: round(tuning.Pairs.most_paths ** (1 / (size - 2)))]:
                yield from self._through((*path, block), size)
