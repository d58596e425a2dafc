"""Random instances past the reach of brute force, and their variants."""

from random import Random
from typing import NamedTuple

from eic_sat import Instance

FEWEST_BLOCKS, MOST_BLOCKS, MOST_REQUESTS = 8, 25, 60


class Node(NamedTuple):
    has: frozenset
    needs: frozenset
    sends: bool = True


def as_instance(nodes):
    return Instance(
        [sorted(node.has) for node in nodes],
        [sorted(node.needs) for node in nodes],
        listeners=[f"n{number}" for number, node in enumerate(nodes, 1) if not node.sends],
    )


def as_nodes(instance):
    return [
        Node(
            *(frozenset(map(int, side[u])) for side in (instance.has, instance.needs)),
            u in instance.senders,
        )
        for u in instance.nodes
    ]


def is_sendable(nodes):
    needed = frozenset().union(*(node.needs for node in nodes))
    return needed and needed <= frozenset().union(*(node.has for node in nodes if node.sends))


def some(rng, items, chance):
    return frozenset(item for item in items if rng.random() < chance)


def one_request_each(rng, blocks, room):
    density = rng.uniform(0.15, 0.8)
    return [Node(some(rng, blocks, density) - {b}, frozenset([b])) for b in blocks]


def shared_needs(rng, blocks, room):
    """Many nodes ask for each block, so that a cover by cliques is longer than the plain plan."""
    further = int((room - len(blocks)) * min(1, rng.uniform(0.2, 2)))
    wanted = [*blocks, *rng.choices(blocks, k=max(0, further))]
    held = max(1, round((len(blocks) - 1) * rng.uniform(0.4, 0.6)))  # so that few are dominated
    return [
        Node(frozenset(rng.sample([other for other in blocks if other != b], held)), frozenset([b]))
        for b in wanted
    ]


def after_losses(rng, blocks, room):
    """Few nodes, each in need of all or some of what it lacks."""
    loss, appetite, nodes = rng.uniform(0.2, 0.6), rng.choice([0.5, 1, 1]), []
    for _ in range(rng.randint(3, 8)):
        lacked = some(rng, blocks, loss)
        nodes.append(Node(frozenset(blocks) - lacked, some(rng, sorted(lacked), appetite)))
    return nodes


def repeated_blocks(rng, blocks, room):
    copies = [frozenset(blocks[start::4]) for start in range(4)]
    return [
        Node(frozenset().union(*(c for c in copies if c != own and rng.random() < 0.7)), own)
        for own in copies
    ]


def rings(rng, blocks, room):
    """Symmetric, and where odd, above its longest chain."""
    steps, count = rng.choice([(1,), (1, -1), (1, 2), (1, -1, 3, -3)]), len(blocks)
    return [
        Node(frozenset(blocks[(i + step) % count] for step in steps) - {b}, frozenset([b]))
        for i, b in enumerate(blocks)
    ]


def thin_graph(rng, blocks, room):
    """Undirected, with edges between near vertices or between two sides, so that some peels off."""
    reach, two_sided = rng.randint(1, 4), rng.random() < 0.5
    pairs = [(a, b) for a in blocks for b in blocks if a < b]
    edges = some(
        rng, [(a, b) for a, b in pairs if ((b - a) % 2 if two_sided else b - a <= reach)], 0.6
    )
    return [
        Node(frozenset(a + b - v for a, b in edges if v in (a, b)), frozenset([v])) for v in blocks
    ]


SHAPES = [
    one_request_each,
    shared_needs,
    shared_needs,
    after_losses,
    repeated_blocks,
    rings,
    thin_graph,
]


def layout(seed):
    """One to three clusters of different shapes, with helpers, listeners and links between."""
    rng = Random(f"layout {seed}")
    while True:
        blocks = list(range(rng.randint(FEWEST_BLOCKS, MOST_BLOCKS)))
        ends = [end for end in (rng.randint(5, 8), rng.randint(12, 30)) if end < len(blocks) - 2]
        ends = ends if rng.random() < 0.75 else []
        nodes, silent = [], rng.choice([0, 0, 0.3, 1, 1])
        for start, end in zip([0, *ends], [*ends, len(blocks)], strict=True):
            own = blocks[start:end]
            room = MOST_REQUESTS - sum(len(node.needs) for node in nodes) - len(blocks[end:])
            nodes += [
                node._replace(sends=rng.random() >= silent)
                for node in rng.choice(SHAPES)(rng, own, room)
            ]
            reach = rng.choice([0.6, 0.8, 1])
            for _ in range(rng.randrange(3) + (silent > 0)):
                nodes.append(Node(some(rng, own, reach) | some(rng, blocks, 0.1), frozenset()))
        linked = rng.choice([0, 0.03, 0.15])
        nodes = [n._replace(has=n.has | some(rng, blocks, linked) - n.needs) for n in nodes]
        needed = frozenset().union(*(node.needs for node in nodes))
        if unheld := needed.difference(*(node.has for node in nodes if node.sends)):
            nodes.append(Node(unheld, frozenset()))
        if len(needed) >= FEWEST_BLOCKS and sum(len(n.needs) for n in nodes) <= MOST_REQUESTS:
            return nodes


def blocks_of(nodes):
    return sorted(frozenset().union(*(node.has | node.needs for node in nodes)))


# Each draw depends on its own node or block alone, so that shrinking leaves the rest as it was.
def renamed(nodes, seed):
    """The same instance, with the nodes and the blocks in another order."""
    name = Random(seed).sample(range(MOST_BLOCKS), MOST_BLOCKS).__getitem__
    return [
        Node(frozenset(map(name, node.has)), frozenset(map(name, node.needs)), node.sends)
        for node in sorted(nodes, key=lambda node: own_random(node, seed).random())
    ]


def holding_more(nodes, seed):
    """An instance that every code of the given one serves."""
    return [
        node._replace(
            has=node.has | some(own_random(node, seed), range(MOST_BLOCKS), 0.05) - node.needs
        )
        for node in nodes
    ]


def own_random(node, seed):
    return Random(f"{seed} {sorted(node.needs)} {sorted(node.has)}")
