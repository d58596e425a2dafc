"""Few nodes and many blocks, as in distributed computing and storage."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from math import comb

from eic_sat.base import limits
from eic_sat.families.recipe import Recipe, Uniform
from eic_sat.problem.instance import Instance

Placement = tuple[Sequence[int], int]  # a block's holders, and the node that needs it


def coded_shuffle(nodes: int, copies: int) -> Instance:
    """For each set of `copies` holders and each other node, `copies` blocks that it needs."""
    recipe = _checked(Recipe("coded-shuffle", nodes=nodes, copies=copies), nodes)
    blocks = comb(nodes, copies) * (nodes - copies) * copies
    limits.require_size(nodes, blocks, blocks * (copies + 1))
    placements = (
        (holders, needer)
        for holders in combinations(range(nodes), copies)
        for needer in sorted(set(range(nodes)).difference(holders))
        for _ in range(copies)
    )
    return _placed(recipe, nodes, placements)


def replica_layout(nodes: int, blocks: int, copies: int, seed: int) -> Instance:
    """Each block lies on `copies` random nodes and is needed by one more."""
    recipe = Recipe("replica-layout", nodes=nodes, blocks=blocks, copies=copies, seed=seed)
    _checked(recipe, nodes).require_whole("blocks", 1)
    limits.require_size(nodes, blocks, blocks * (copies + 1))
    return _placed(recipe, nodes, _random_placements(nodes, blocks, copies, recipe.uniform()))


def _checked(recipe: Recipe, nodes: int) -> Recipe:
    recipe.require_whole("nodes", 2, limits.MAX_NODES)
    recipe.require_whole("copies", 1, nodes - 1)
    return recipe


def _random_placements(
    nodes: int, blocks: int, copies: int, uniform: Uniform
) -> Iterator[Placement]:
    order = list(range(nodes))
    for _ in range(blocks):
        for place in range(copies + 1):
            other = place + int(uniform() * (nodes - place))
            order[place], order[other] = order[other], order[place]
        yield order[:copies], order[copies]


def _placed(recipe: Recipe, nodes: int, placements: Iterable[Placement]) -> Instance:
    has: list[list[str]] = [[] for _ in range(nodes)]
    needs: list[list[str]] = [[] for _ in range(nodes)]
    blocks = []
    for number, (holders, needer) in enumerate(placements, 1):
        blocks.append(block := f"b{number}")
        needs[needer].append(block)
        for holder in holders:
            has[holder].append(block)
    return recipe.instance(has, needs, blocks)
