"""Coded blocks by the definitions: every subspace is tried. It shares nothing with the solver."""

from functools import cache
from itertools import combinations, product
from random import Random

from eic_sat import Instance

# GF(4) is 0, 1, x and x + 1, where x times x is x + 1.
TIMES_4 = [[0, 0, 0, 0], [0, 1, 2, 3], [0, 2, 3, 1], [0, 3, 1, 2]]


def plus(a, b, field):
    return tuple(x ^ y if field == 4 else (x + y) % field for x, y in zip(a, b, strict=True))


def times(factor, vector, field):
    return tuple(TIMES_4[factor][x] if field == 4 else factor * x % field for x in vector)


def span(vectors, width, field):
    found = {(0,) * width}
    for vector in vectors:
        if vector not in found:
            found = {plus(v, times(c, vector, field), field) for v in found for c in range(field)}
    return frozenset(found)


@cache
def subspaces(width, field):
    """By dimension, all of them."""
    vectors, levels = list(product(range(field), repeat=width)), [{span((), width, field): ()}]
    for _ in range(width):
        wider = ((*basis, v) for own, basis in levels[-1].items() for v in vectors if v not in own)
        levels.append({span(basis, width, field): basis for basis in wider})
    return levels


def values(instance, field):
    """Each block as a vector over the plain ones."""
    plain = [block for block in instance.blocks if block not in instance.coded]

    def value(block):
        total = tuple(int(block == other) for other in plain)
        for term, factor in instance.coded.get(block, {}).items():
            total = plus(total, times(factor, value(term), field), field)
        return total

    return {block: value(block) for block in instance.blocks}, len(plain)


def optima(instance, field=2):
    """C, D and T, or None where there is no code."""
    value, width = values(instance, field)
    known = {u: span(map(value.get, own), width, field) for u, own in instance.has.items()}
    requests = [(u, value[b]) for u, b in instance.requests if value[b] not in known[u]]
    reach = [{plus(wanted, v, field) for v in known[u]} for u, wanted in requests]
    stores = [known[sender] for sender in instance.senders]
    central, decentral, tasks = [], [], {}
    for dimension, level in enumerate(subspaces(width, field)):
        for space in level:
            served = frozenset(i for i, own in enumerate(reach) if not space.isdisjoint(own))
            if any(space <= store for store in stores):
                tasks.setdefault(served, dimension)
            if len(served) == len(requests):
                central.append(dimension)
                sendable = (v for store in stores for v in space & store)
                decentral += [dimension] * (span(sendable, width, field) == space)
    best = {frozenset(): 0}
    for _ in stores:
        for (done, cost), (served, more) in product(list(best.items()), tasks.items()):
            best[done | served] = min(best.get(done | served, 99), cost + more)
    return min(central), min(decentral, default=None), best.get(frozenset(range(len(requests))))


def serves(instance, model, messages, field=2):
    value, width = values(instance, field)
    groups = {None: []}
    for message in messages:
        total = (0,) * width
        for block, factor in zip(message.blocks, message.coefficients, strict=True):
            total = plus(total, times(factor, value[block], field), field)
        held = message.sender in instance.senders and instance.has[message.sender]
        if model != "centralized" and not set(message.blocks) <= set(held or ()):
            return False
        groups.setdefault(message.sender if model == "task" else None, []).append(total)
    return all(
        any(
            value[block] in span([*map(value.get, instance.has[node]), *sent], width, field)
            for sent in groups.values()
        )
        for node, block in instance.requests
    )


def random_coded(seed, field=2):
    """Some sums may rest on others or cancel, and some blocks may lie outside every sum."""
    rng = Random(f"coded {seed}")
    blocks, coded = [f"x{i}" for i in range(rng.randint(3, {2: 5, 3: 4, 4: 3}[field]))], {}
    usable = blocks[: rng.choice([2, 3, len(blocks), len(blocks)])]
    for number in range(rng.randint(1, 5)):
        terms = rng.choice(
            list(combinations(usable, rng.randint(1 + (number < 3), min(3, len(usable)))))
        )
        coded[f"s{number}"] = {term: rng.randrange(1, field) for term in terms}
        usable = [*usable, f"s{number}"]
    has, needs = [], []
    for _ in range(rng.randint(2, 6)):
        order = rng.sample([*blocks, *coded], len(blocks) + len(coded))
        has.append(order[: rng.randint(1, 3)])
        needs.append(order[3:][: rng.choice([0, 1, 1, 1, 2])])
    return Instance(has, needs, coded=coded, listeners=["n1"] * (rng.random() < 0.3))
