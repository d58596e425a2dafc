"""Nodes that each got a random share of what was sent, or that cached one."""

from eic_sat.base import limits
from eic_sat.families.recipe import Recipe, Uniform
from eic_sat.problem.instance import Instance


def lossy_broadcast(nodes: int, blocks: int, p: float, seed: int) -> Instance:
    """Each node misses each block with chance p, and needs all that it missed."""
    return _received(Recipe("lossy-broadcast", nodes=nodes, blocks=blocks, p=p, seed=seed), 1)


def mixed_demands(nodes: int, blocks: int, p: float, wanted: float, seed: int) -> Instance:
    """The same, but a node needs each block that it missed only with chance `wanted`."""
    recipe = Recipe("mixed-demands", nodes=nodes, blocks=blocks, p=p, wanted=wanted, seed=seed)
    recipe.require_probability("wanted")
    return _received(recipe, wanted)


def random_caching(nodes: int, packets: int, p: float, seed: int) -> Instance:
    """Node k needs file k, and has cached each packet of each file with chance p."""
    recipe = Recipe("random-caching", nodes=nodes, packets=packets, p=p, seed=seed)
    recipe.require_whole("packets", 1)
    _require(recipe, nodes, nodes * packets)
    uniform = recipe.uniform()
    holders = {
        (file, f"f{file + 1}p{packet + 1}"): _holders(nodes, p, uniform)
        for file in range(nodes)
        for packet in range(packets)
    }
    has = [[name for (_, name), held in holders.items() if node in held] for node in range(nodes)]
    needs = [
        [name for (file, name), held in holders.items() if file == node and node not in held]
        for node in range(nodes)
    ]
    return recipe.instance(has, needs, [name for _, name in holders])


def _received(recipe: Recipe, wanted: float) -> Instance:
    recipe.require_whole("blocks", 1)
    nodes, blocks, loss = (recipe.parameters[key] for key in ("nodes", "blocks", "p"))
    _require(recipe, nodes, blocks)
    uniform, everyone = recipe.uniform(), range(int(nodes))
    holders = {f"b{b + 1}": _holders(int(nodes), 1 - loss, uniform) for b in range(int(blocks))}
    has = [[name for name, held in holders.items() if node in held] for node in everyone]
    needs = [
        [name for name, held in holders.items() if node not in held and uniform() < wanted]
        for node in everyone
    ]
    return recipe.instance(has, needs, list(holders))


def _holders(nodes: int, chance: float, uniform: Uniform) -> set[int]:
    """A block that no node got goes to a random one, so that the nodes can serve each other."""
    return {node for node in range(nodes) if uniform() < chance} or {int(uniform() * nodes)}


def _require(recipe: Recipe, nodes: float, blocks: float) -> None:
    recipe.require_whole("nodes", 2, limits.MAX_NODES)
    recipe.require_probability("p")
    limits.require_size(int(nodes), int(blocks), int(nodes * blocks))
