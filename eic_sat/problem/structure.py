"""How a problem falls apart: its kinds of block, components, islands and neighbourhoods.

docs/methods.md says why each keeps the optimum.
"""

from collections.abc import Sequence
from functools import reduce
from operator import or_

from eic_sat.algebra.gf2 import Span, bits, grouped, lowest, mask_of, transpose
from eic_sat.problem.code import Code, Pair, rows_of
from eic_sat.problem.masks import Problem, fitting_row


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
    has, distinct = problem.has, grouped(problem.needers)
    rivals = [0] * problem.node_count  # by node: who shares a need with it, and then holds less
    for needers, _ in distinct:
        for node in bits(needers):
            rivals[node] |= needers
    for node, own in enumerate(has):
        poorer = (w for w in bits(rivals[node]) if has[w] & own == has[w])
        rivals[node] = mask_of(w for w in poorer if has[w] != own or w < node)
    kept = list(problem.needers)
    for needers, blocks in distinct:
        nodes = mask_of(node for node in bits(needers) if not rivals[node] & needers)
        for block in blocks:
            kept[block] = nodes
    return problem.with_needers(enumerate(kept))


def components(problem: Problem) -> list[tuple[list[int], bool]]:
    """The blocks of each strong component of the problem graph, and whether it has a cycle.

    A part without a cycle may join several blocks that have no arc between them. No node that
    needs a block of one part holds a block of a later part. C and T are the sums over the parts;
    D is not.
    """
    # An arc leads from a node to each node that needs one of its blocks. A block lies on a cycle
    # when it is held within the last component that needs it.
    into, by_needers = _holders_by_needer(problem)
    trees = strong_components(transpose(into, problem.node_count), into)
    place = {node: index for index, tree in enumerate(trees) for node in tree}.__getitem__
    members = list(map(mask_of, trees))
    found: dict[tuple[int, bool], list[int]] = {}
    for needers, blocks in by_needers:
        last = max(map(place, bits(needers)))
        for block in blocks:
            found.setdefault((last, not problem.holders[block] & members[last]), []).append(block)
    return [(sorted(found[key]), not key[1]) for key in sorted(found)]


def acyclic_chain(problem: Problem) -> list[Pair]:
    """A request for each block that lies on no cycle, in an order that makes them a chain."""
    blocks = (block for own, cyclic in components(problem) if not cyclic for block in own)
    return [(lowest(problem.needers[block]), block) for block in blocks]


def islands(problem: Problem) -> list[list[int]]:
    """The blocks of each part that shares no node with the rest. Even D is the sum over these."""
    into, by_needers = _holders_by_needer(problem)
    for needers, _ in by_needers:
        into[lowest(needers)] |= needers
    links = list(map(or_, into, transpose(into, problem.node_count)))
    trees = _forest(links, range(problem.node_count))
    place = {node: index for index, tree in enumerate(trees) for node in tree}
    found: dict[int, list[int]] = {}
    for needers, blocks in by_needers:
        found.setdefault(place[lowest(needers)], []).extend(blocks)
    return [sorted(blocks) for blocks in found.values()]


def tied_parts(problem: Problem, as_islands: bool) -> list[tuple[list[int], bool]]:
    """The components, or else the islands, of a problem with coded blocks.

    A tied set counts as one block, and always needs a search.
    """
    sets = [*problem.tied, *([block] for block in problem.untied)]
    holders, needers = (
        tuple([reduce(or_, map(side.__getitem__, own)) for own in sets])
        for side in (problem.holders, problem.needers)
    )
    merged = Problem(problem.node_count, 0, holders, needers, range(len(sets)), problem.field)
    parts, count = [], len(problem.tied)
    for own, cyclic in [(i, True) for i in islands(merged)] if as_islands else components(merged):
        apart = [] if cyclic else [[member] for member in own if member < count]
        rest = own if cyclic else [member for member in own if member >= count]
        parts += [(members, True) for members in apart] + [(rest, cyclic)] * bool(rest)
    return [(sorted(b for member in own for b in sets[member]), cyclic) for own, cyclic in parts]


def _holders_by_needer(problem: Problem) -> tuple[list[int], list[tuple[int, list[int]]]]:
    """For each node, who holds any block that it needs; and the blocks, by their needers."""
    by_needers, holding = grouped(problem.needers), [0] * problem.node_count
    for needers, blocks in by_needers:
        holders = reduce(or_, map(problem.holders.__getitem__, blocks))
        for node in bits(needers):
            holding[node] |= holders
    return holding, by_needers


def strong_components(out: Sequence[int], into: Sequence[int]) -> list[list[int]]:
    """The strong components of a digraph, by Kosaraju's method. No arc leads to a later one."""
    finished = [vertex for tree in _forest(into, range(len(out))) for vertex in tree]
    return _forest(out, finished[::-1])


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


def transposed_code(problem: Problem, code: Code) -> Code:
    """From a binary code, one for the reversed arcs: a basis of the fitting matrix's columns.

    In any other field the result is empty.
    """
    if problem.field != 2:
        return []
    rows, span = [mask_of(row.blocks) for row in code], Span()
    fitting = [fitting_row(problem, rows, node, block) for node, block in problem.requests]
    return rows_of(filter(span.add, sorted(transpose(fitting, problem.size), key=int.bit_count)))


Group = tuple[int, ...]  # positions in `problem.requests`, ascending


def neighbourhood(problem: Problem, sender: int) -> Group:
    """The requests for blocks that the sender holds."""
    holders = problem.holders
    return tuple(i for i, (_, b) in enumerate(problem.requests) if holders[b] >> sender & 1)


def widest_neighbourhood(problem: Problem) -> int:
    """The most requests that one sender could serve."""
    asking = list(map(int.bit_count, problem.needers)).__getitem__
    return max(sum(map(asking, bits(problem.has[sender]))) for sender in problem.useful_senders)
