"""Settle the requests that a chain proves to cost one message each.

A step adds requests to the chain, with as many messages. These serve the requests, and also every
request for a block that the chain's nodes hold. docs/methods.md gives the argument.
"""

import time
from math import inf
from typing import NamedTuple

from eic_sat.algebra.gf2 import bits, lowest, mask_of, transpose
from eic_sat.errors import require
from eic_sat.problem.chains import Chain, beyond, is_chain
from eic_sat.problem.code import SERVER, Code, Pair, Row
from eic_sat.problem.masks import Problem
from eic_sat.problem.structure import strong_components


class Peeling(NamedTuple):
    """The optimum is the length of the `chain`, or of the `messages`, plus that of the `rest`."""

    chain: Chain
    messages: Code
    rest: Problem


def peeled(problem: Problem, central: bool, deadline: float = inf) -> Peeling | None:
    """Take every step that there is time for. None when there is no step to take."""
    peeler = _Peeler(problem, central, deadline)
    peeler.take_cliques()
    while peeler.take_crowns() and peeler.take_cliques():
        pass
    if not peeler.chain:
        return None
    require(is_chain(problem, peeler.chain), "the peeled requests form a chain")
    return Peeling(peeler.chain, peeler.messages, beyond(problem, peeler.chain))


class _Peeler:
    def __init__(self, problem: Problem, central: bool, deadline: float) -> None:
        self.problem, self.central, self.deadline = problem, central, deadline
        self.left = problem.everything
        self.chain: list[Pair] = []
        self.messages: Code = []
        self._unchecked = (1 << problem.node_count) - 1  # the nodes that a step may have freed

    def take_cliques(self) -> bool:
        """Settle each node that holds nothing, or only a clique with its need: it is simplicial."""
        problem, before = self.problem, len(self.chain)
        while self._unchecked and time.monotonic() < self.deadline:
            nodes, self._unchecked = bits(self._unchecked), 0
            for node in nodes:
                if not (needs := problem.needs[node] & self.left):
                    continue
                if not (held := problem.has[node] & self.left):
                    self._settle([(node, block, [block]) for block in bits(needs)])
                elif self._is_clique(clique := held | needs & -needs):
                    self._settle([(node, lowest(needs), bits(clique))])
        return len(self.chain) > before

    def take_crowns(self) -> bool:
        """Settle each independent set of a digraph into which all that it holds can be matched.

        These are found among the closed sets of a maximum matching's alternating paths.
        """
        problem, before = self.problem, len(self.chain)
        is_digraph = problem.request_count == problem.size == sum(map(bool, problem.needs))
        if not (self.left and is_digraph and time.monotonic() < self.deadline):
            return False
        needer, left = list(map(lowest, problem.needers)), self.left
        out = [problem.has[node] & left if problem.needs[node] & left else 0 for node in needer]
        into = transpose(out, problem.size)
        mate = _matching(list(map(int.__and__, out, into)), self.deadline)
        carried = {vertex: block for block, vertex in mate.items()}
        # A vertex can be in a crown only with the mates of all that it holds.
        implying = [into[carried[v]] if v in carried else 0 for v in range(problem.size)]
        for members in strong_components(transpose(implying, problem.size), implying):
            crown, held = mask_of(members), 0
            for vertex in members:
                held |= out[vertex]
            head = {v: [b] for v in members if (b := carried.get(v, v)) != v and self.left >> b & 1}
            held &= self.left
            matched = held == mask_of(block for [block] in head.values())
            if matched and crown & self.left == crown and not held & crown:
                self._settle([(needer[v], v, sorted([v, *head.get(v, ())])) for v in members])
        return len(self.chain) > before

    def _is_clique(self, blocks: int) -> bool:
        """Whether their sum serves every request for them."""
        has, unseen = self.problem.has, blocks
        while unseen:
            bit = 1 << (block := unseen.bit_length() - 1)
            if any(has[u] & blocks != blocks ^ bit for u in bits(self.problem.needers[block])):
                return False
            unseen ^= bit
        return True

    def _settle(self, steps: list[tuple[int, int, list[int]]]) -> None:
        """Take these requests, each with the blocks of its message, if all can be sent."""
        senders = [SERVER if self.central else self.problem.senders_of(m) for *_, m in steps]
        if all(senders):
            for (node, block, message), able in zip(steps, senders, strict=True):
                self.chain.append((node, block))
                self.messages.append(Row(SERVER if self.central else lowest(able), tuple(message)))
            for block in (served := [block for *_, message in steps for block in message]):
                self._unchecked |= self.problem.holders[block]
            self.left ^= mask_of(served)


def _matching(neighbours: list[int], deadline: float) -> dict[int, int]:
    """A maximum matching between two copies of a graph's vertices, from the second to the first.

    Each round looks for disjoint augmenting paths, depth first (Pothen and Fan).
    """
    mate: dict[int, int] = {}
    everything = free = (1 << len(neighbours)) - 1
    roots = sorted(range(len(neighbours)), key=lambda vertex: neighbours[vertex].bit_count())
    while time.monotonic() < deadline:
        unseen, unmatched = everything, []
        for root in roots:
            path, steps = [root], list[int]()
            while path and not (ends := neighbours[path[-1]] & free):
                if ahead := neighbours[path[-1]] & unseen:
                    steps.append(ahead.bit_length() - 1)
                    unseen ^= 1 << steps[-1]
                    path.append(mate[steps[-1]])
                else:
                    del path[-1], steps[-1:]
            if path:
                steps.append(ends.bit_length() - 1)
                free ^= 1 << steps[-1]
                mate.update(zip(steps, path, strict=True))
            else:
                unmatched.append(root)
        if len(unmatched) == len(roots):
            break
        roots = unmatched
    return mate
