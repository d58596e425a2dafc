"""Smaller problems with the same optimum. docs/methods.md gives the arguments."""

from collections.abc import Sequence

from eic_sat.solver.gf2 import bits, lowest, transpose
from eic_sat.solver.problem import Problem

_MOST_KINDS = 3000  # more kinds of block than this take too long to decompose


def kinds(problem: Problem) -> dict[tuple[int, int], list[int]]:
    """The blocks, grouped by (holders, needers). Blocks of one kind are interchangeable."""
    groups: dict[tuple[int, int], list[int]] = {}
    for block, kind in enumerate(zip(problem.holders, problem.needers, strict=True)):
        groups.setdefault(kind, []).append(block)
    return groups


def without_dominated(problem: Problem) -> Problem:
    """Drop (u, a) when w needs a too and holds no more than u: whatever serves w serves u.

    Every block keeps a request, and so its number.
    """
    if problem.request_count == problem.size:
        return problem
    has = problem.has
    kept: dict[int, int] = {}
    for needers in set(problem.needers):
        kept[needers] = 0
        for node in sorted(bits(needers), key=lambda node: has[node].bit_count()):
            if all(has[other] & ~has[node] for other in bits(kept[needers])):
                kept[needers] |= 1 << node
    return problem.with_needers(enumerate(kept[needers] for needers in problem.needers))


def components(problem: Problem) -> list[tuple[list[int], bool]]:
    """The blocks of each strong component of the problem graph, and whether it has a cycle.

    No node that needs a block of one part holds a block of a later part. C and T are the sums
    over the parts; D is not.
    """
    groups = kinds(problem)
    if len(groups) > _MOST_KINDS:
        return [(list(range(problem.size)), True)]
    has = transpose([holders for holders, _ in groups], problem.node_count)
    onward = []
    for _, needers in groups:
        reach = 0
        for node in bits(needers):
            reach |= has[node]
        onward.append(reach)
    finished = [kind for tree in _forest(onward, range(len(groups))) for kind in tree]
    trees = _forest(transpose(onward, len(groups)), finished[::-1])
    members = list(groups.values())
    return [
        (sorted(block for kind in tree for block in members[kind]), len(tree) > 1)
        for tree in reversed(trees)
    ]


def islands(problem: Problem) -> list[list[int]]:
    """The blocks of each part that shares no node with the rest. Even D is the sum over these."""
    groups = kinds(problem)
    if len(groups) > _MOST_KINDS:
        return [list(range(problem.size))]
    found: dict[int, list[int]] = {}  # by the nodes that touch it
    for (holders, needers), blocks in groups.items():
        nodes = holders | needers
        for other in [other for other in found if other & nodes]:
            nodes, met = nodes | other, found.pop(other)
            blocks, fewer = (met, blocks) if len(met) > len(blocks) else (blocks, met)
            blocks += fewer
        found[nodes] = blocks
    return [sorted(blocks) for blocks in found.values()]


def are_islands(problem: Problem, parts: Sequence[Sequence[int]]) -> bool:
    """Whether no node holds or needs blocks of two of these parts."""
    earlier = 0
    for blocks in parts:
        nodes = 0
        for block in blocks:
            nodes |= problem.holders[block] | problem.needers[block]
        if nodes & earlier:
            return False
        earlier |= nodes
    return True


def _forest(arcs: Sequence[int], roots: Sequence[int]) -> list[list[int]]:
    """The trees of a depth-first search, each in finishing order: one pass of Kosaraju's."""
    unseen = (1 << len(arcs)) - 1
    trees = []
    for root in roots:
        if unseen >> root & 1:
            unseen ^= 1 << root
            path, tree = [root], []
            while path:
                if ahead := arcs[path[-1]] & unseen:
                    path.append(lowest(ahead))
                    unseen ^= 1 << path[-1]
                else:
                    tree.append(path.pop())
            trees.append(tree)
    return trees


def transposed(problem: Problem) -> Problem | None:
    """The problem with every arc reversed, which has the same C; None unless each block has one
    request. Node b of the result needs block b."""
    if problem.request_count != problem.size:
        return None
    holders = [problem.has[node] for node, _ in problem.requests]
    return Problem.digraph(holders, tuple(range(problem.size)), problem.field)
