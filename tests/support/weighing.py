"""Seeded instances with sizes and costs, and the least bytes by brute force."""

import random
from fractions import Fraction
from types import SimpleNamespace

from eic_sat import Instance
from oracle import Oracle, span
from samples import general

OBJECTIVES = ("bytes", "peak")
COSTS = (1, 1, 2, Fraction(1, 2), Fraction(7, 3))
HUB = Instance(
    {"hub": ["A", "B"], "u": ["B"], "w": ["A"]},
    {"u": ["A"], "w": ["B"]},
    sizes={"A": 6000, "B": 4000},
    costs={"hub": 1.5},
)


def weighed(instance, sizes, costs=None):
    """The instance with these sizes, which are a mapping or follow the blocks."""
    if not isinstance(sizes, dict):
        sizes = dict(zip(instance.blocks, sizes, strict=False))
    return Instance(
        instance.has, instance.needs, listeners=instance.listeners, sizes=sizes, costs=costs
    )


def sized(seed, choices, most_blocks=5):
    """Every other one has costs."""
    rng, instance = random.Random(seed), general(seed, most_blocks)
    costs = {node: rng.choice(COSTS) for node in instance.nodes} if seed % 2 else None
    return weighed(instance, [rng.choice(choices) for _ in instance.blocks], costs)


def scaled(instance, factor):
    return weighed(
        instance, {b: size * factor for b, size in instance.sizes.items()}, instance.costs
    )


def objective_of(instance, objective, messages, lengths):
    """From the definition, for (sender, names) messages and the bytes under each name."""
    spent = {}
    for sender, names in messages:
        cost = 1 if sender is None else instance.costs.get(sender, 1)
        spent[sender] = spent.get(sender, 0) + cost * max(lengths[name] for name in names)
    return max(spent.values(), default=0) if objective == "peak" else sum(spent.values())


def least(instance, model, objective):
    """The best value of any linear code on single bytes."""

    def cells(blocks):
        return [(block, byte) for block in blocks for byte in range(instance.sizes[block])]

    oracle = Oracle(
        SimpleNamespace(
            nodes=instance.nodes,
            senders=instance.senders,
            blocks=cells(instance.blocks),
            has={node: cells(blocks) for node, blocks in instance.has.items()},
            needs={node: cells(blocks) for node, blocks in instance.needs.items()},
        )
    )
    if model == "centralized":
        return oracle.centralized()
    combine = max if objective == "peak" else lambda a, b: a + b
    best = {frozenset() if model == "task" else frozenset([0]): 0}  # by requests served, or by span
    for sender, store in zip(instance.senders, oracle.stores, strict=True):
        own = [(d, space) for d, space in oracle.spaces() if not any(v & ~store for v in space)]
        own = [(d, oracle.served(space) if model == "task" else space) for d, space in own]
        for before, value in list(best.items()):
            for dimension, more in own:
                after = before | more if model == "task" else frozenset(span(before | more))
                total = combine(value, dimension * instance.costs.get(sender, 1))
                best[after] = min(best.get(after, total), total)
    served = (lambda done: done) if model == "task" else oracle.served
    return min(value for reached, value in best.items() if served(reached) == oracle.everyone)
