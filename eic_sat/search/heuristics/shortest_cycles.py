"""Pack cycles of any length, the shortest first, for a server to send.

An arc leads from block a to block b when every node that needs a holds b. Like blocks are handled
together, and all blocks with the same needers have the same arcs.
"""

from functools import reduce
from itertools import pairwise
from operator import and_, or_

from eic_sat.algebra.gf2 import bits, grouped, mask_of
from eic_sat.problem.code import SERVER, Code, Row
from eic_sat.problem.masks import Problem
from eic_sat.problem.structure import kinds
from eic_sat.search import tuning
from eic_sat.search.steps import Steps


def packed_cycles(problem: Problem) -> Steps[Code]:
    """A cycle of k blocks takes the k - 1 sums of consecutive ones. Other blocks go alone."""
    unused = list(kinds(problem).values())
    graph = _Graph(problem.with_blocks(blocks[0] for blocks in unused))
    code: Code = []
    queues = {2: list(range(len(unused)))}  # by a lower bound on the kind's shortest cycle
    while queues:
        shortest = min(queues)
        longest = (
            shortest if shortest < tuning.Pairs.short_cycle else 2 * shortest
        )  # that is looked for
        for start in queues.pop(shortest):
            while unused[start] and (cycle := graph.cycle_through(start, longest)) is not None:
                if not cycle or len(cycle) > shortest:
                    queues.setdefault(len(cycle) or longest + 1, []).append(start)
                    break
                for _ in range(min(len(unused[kind]) for kind in cycle)):
                    blocks = [unused[kind].pop() for kind in cycle]
                    code += [Row(SERVER, tuple(sorted(pair))) for pair in pairwise(blocks)]
                graph.waiting ^= sum(1 << kind for kind in cycle if not unused[kind])
            if graph.effort > 0.003:
                yield graph.effort
                graph.effort = 0.0
    return code + [Row(SERVER, (block,)) for blocks in unused for block in blocks]


class _Graph:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.waiting, self.effort = problem, problem.everything, 0.0
        self._step = 1e-6 + 1e-10 * problem.size  # the effort of visiting a block
        self._arcs, self._alike = [0] * problem.size, [0] * problem.size  # the latter by needers
        for needers, blocks in grouped(problem.needers):
            arcs, alike = reduce(and_, map(problem.has.__getitem__, bits(needers))), mask_of(blocks)
            for block in blocks:
                self._arcs[block], self._alike[block] = arcs, alike

    def cycle_through(self, start: int, longest: int) -> list[int] | None:
        """A shortest cycle of waiting blocks: empty if it is too long, None if there is none."""
        needers, holders = self.problem.needers, self.problem.holders[start]
        closing = reduce(or_, map(self.problem.needs.__getitem__, bits(holders)), 0)
        paths, unseen, cut_short = [[start]], self.waiting & ~self._alike[start], False
        self.effort += self._step * (3 + holders.bit_count() / 4)
        for path in paths:
            self.effort += self._step
            ahead = self._arcs[path[-1]] & unseen
            for block in bits(ahead & closing):
                if needers[block] & holders == needers[block]:
                    return [*path, block]
            cut_short |= bool(ahead) and len(path) + 1 == longest
            while ahead and len(path) + 1 < longest:
                paths.append([*path, block := ahead.bit_length() - 1])
                unseen ^= unseen & self._alike[block]
                ahead &= unseen
                self.effort += self._step
        return [] if cut_short else None
