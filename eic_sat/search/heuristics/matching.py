"""Codes for many nodes that each hold little: pairs of blocks, triples and short cycles.

A block is served whole here. There is an arc from block a to block b when every node that needs a
holds b. Blocks with arcs both ways are partners if, unless the server sends, a node holds both.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice
from random import Random

from eic_sat.algebra.gf2 import bits, lowest
from eic_sat.problem.code import SERVER, Code, Row
from eic_sat.problem.masks import Problem
from eic_sat.search import tuning
from eic_sat.search.steps import Steps


class Partners:
    def __init__(self, problem: Problem, central: bool) -> None:
        self.problem, self.central = problem, central
        self.senders = [-1 if central else holders & problem.senders for holders in problem.holders]
        self.near: list[list[int]] = [[] for _ in range(problem.size)]

    def find(self) -> Steps[None]:
        """Where there are too many partners to list, each block gets a window of them."""
        holders, needers, senders = self.problem.holders, self.problem.needers, self.senders
        crossing = self.by_needer_and_holder(range(self.problem.size))
        window = max(8, tuning.Pairs.most_tried // (1 + sum(map(len, crossing.values()))))
        shared, work = self.problem.request_count > self.problem.size, 0
        for (u, v), ours in crossing.items():
            if u < v and (theirs := crossing.get((v, u))):
                if len(ours) < len(theirs):
                    ours, theirs = theirs, ours
                ring = theirs + theirs[:window] if len(theirs) > window else theirs
                for place, a in enumerate(ours):
                    first, own = place % len(theirs) if ring is not theirs else 0, senders[a]
                    found = [b for b in ring[first : first + window] if own & senders[b]]
                    if shared:
                        found = [
                            b
                            for b in found
                            if not needers[a] & ~holders[b] | needers[b] & ~holders[a]
                        ]
                    self.near[a] += found
                    for b in found:
                        self.near[b].append(a)
                if (work := work + len(ours) * (10 + min(window, len(theirs)))) > 100_000:
                    yield 1e-7 * work
                    work = 0

    def by_needer_and_holder(self, blocks: Iterable[int]) -> dict[tuple[int, int], list[int]]:
        """A block with several needers stands under the first."""
        crossing: dict[tuple[int, int], list[int]] = defaultdict(list)
        for block in blocks:
            needer = lowest(self.problem.needers[block])
            for holder in bits(self.problem.holders[block]):
                crossing[needer, holder].append(block)
        return dict(crossing)

    def message(self, *blocks: int) -> Row:
        sender = SERVER if self.central else lowest(self.problem.senders_of(blocks))
        return Row(sender, tuple(sorted(blocks)))

    def code(self, mate: dict[int, int], others: Iterable[Row] = ()) -> Code:
        """The `others`, a message for each pair, and each block that is left on its own."""
        code = [*others, *(self.message(a, b) for a, b in mate.items() if a < b)]
        sent = {block for row in code for block in row.blocks}
        return code + [self.message(b) for b in range(self.problem.size) if b not in sent]

    def greedy_pairs(self, taken: Iterable[int] = ()) -> dict[int, int]:
        """Match the block with the fewest partners left, to its partner with the fewest."""
        near, gone = self.near, set(taken)
        degree = [len(others) - sum(map(gone.__contains__, others)) for others in near]
        queue = sorted((count, block) for block, count in enumerate(degree) if count)
        mate: dict[int, int] = {}
        while queue:
            _, a = heapq.heappop(queue)
            if degree[a] and a not in gone:
                b = min((other for other in near[a] if other not in gone), key=degree.__getitem__)
                mate[a], mate[b] = b, a
                gone.update((a, b))
                for other in near[a] + near[b]:
                    degree[other] -= 1
                    if 0 < degree[other] <= tuning.Pairs.scarce and other not in gone:
                        heapq.heappush(queue, (degree[other], other))
        return mate

    def augment(self, mate: dict[int, int], taken: set[int]) -> Steps[None]:
        """Enlarge a matching along short alternating paths. Odd cycles are not followed."""
        for root in range(self.problem.size):
            if root not in mate and root not in taken and self.near[root]:
                came, outer = {root: root}, [root]
                steps = ((a, b) for a in islice(outer, tuning.Pairs.search) for b in self.near[a])
                for a, b in steps:
                    if b not in came and b not in taken:
                        came[b] = a
                        if b not in mate:
                            while (a := came[b]) != b:
                                mate[a], mate[b], b = b, a, mate.get(a, a)
                            break
                        came[mate[b]] = b
                        outer.append(mate[b])
                yield 1e-6 * len(came)

    def larger_cliques(self, rng: Random) -> Iterator[Row]:
        """Disjoint cliques of three or more, grown around the blocks with the fewest partners."""
        holders, near, gone = self.problem.holders, self.near, set[int]()
        least = 1 if self.central else 2  # common holders: the third needer, and a sender
        for a in sorted(range(len(near)), key=lambda block: len(near[block]) * rng.uniform(1, 1.5)):
            if a in gone:
                continue
            own = holders[a]
            others = [
                b for b in near[a] if (own & holders[b]).bit_count() >= least and b not in gone
            ]
            for _ in range(min(tuning.Pairs.seeds, len(others) - 1)):
                if len(clique := self._grown(a, others)) > 2:
                    gone.update(clique)
                    yield self.message(*clique)
                    break

    def _grown(self, first: int, fitting: list[int]) -> list[int]:
        """A clique with the last of the `fitting` partners, which is taken off that list."""
        holders, needers = self.problem.holders, self.problem.needers
        clique, senders = [first], self.senders[first]
        while fitting:
            clique.append(b := fitting.pop())
            senders, held, asking = senders & self.senders[b], holders[b], needers[b]
            fitting = [
                c
                for c in fitting
                if needers[c] & held == needers[c]
                and asking & holders[c] == asking
                and senders & self.senders[c]
            ]
        return clique
