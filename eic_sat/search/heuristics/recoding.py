"""Dense codes: sums of a code's messages, or of single blocks, that take its place.

core/exchange.hpp and core/alignment.hpp describe the two steps. Messages are masks here.
"""

from collections.abc import Sequence
from functools import reduce
from operator import or_
from random import Random

from eic_sat import core
from eic_sat.algebra.gf2 import bits
from eic_sat.problem.code import SERVER, Code, Row
from eic_sat.problem.masks import Problem
from eic_sat.search import tuning
from eic_sat.search.steps import Steps


def fits(problem: Problem, items: int) -> bool:
    """Whether the kernels' tables have room for a code of this length."""
    receivers = min(problem.node_count, problem.request_count)
    return has_room(receivers, items, items + problem.node_count, problem.size)


def has_room(receivers: int, items: int, masks: int, width: int) -> bool:
    """The same, for so many `masks` of `width` blocks."""
    size = receivers * items * (items // 8 + 30) + masks * width // 4
    return items <= tuning.Dense.most_items and size <= tuning.Dense.most_bytes


def exchanged(
    problem: Problem, items: Sequence[int], central: bool, noise: int, rng: Random, most: int
) -> Steps[Code | None]:
    """A code that gives each needer of the items' blocks all that the items do, if one of at most
    `most` messages is found. Unless it is `central`, some node must be able to send each item."""
    lacked = list(dict.fromkeys(lacked for lacked, _ in _receivers(problem, items)))
    senders = [SERVER] if central else problem.useful_senders
    stores = [problem.everything if central else problem.has[sender] for sender in senders]
    kernel = core.native.Exchange(items, lacked, stores, noise, rng.getrandbits(64))
    while kernel.run(core.WORK) and kernel.least_length() <= most:
        yield core.SLICE
    yield 1e-6 * len(items) * (1 + problem.size / 500)
    if kernel.least_length() > most:
        return None
    return [Row(senders[store], tuple(bits(blocks))) for store, blocks in kernel.messages()]


def aligned(
    problem: Problem, items: Sequence[int], central: bool, room: float, rng: Random, most: int
) -> Steps[list[int] | None]:
    """Find fewer sums of the items that still serve every request, or return None.

    No receiver may have to solve for more than `most` of them. If nodes send, they need spare sums
    to choose from, so `room` times as many are kept as a receiver must solve for.
    """
    lacked, wanted = zip(*_receivers(problem, items), strict=True)
    kernel = core.native.Alignment(items, lacked, wanted, rng.getrandbits(64))
    while kernel.run(core.WORK):
        yield core.SLICE
    needs = kernel.needs()
    steps = needs.index(needs[-1])
    if central:
        return kernel.remaining(steps, problem.everything) if needs[-1] <= most else None
    stores = [problem.has[sender] for sender in problem.useful_senders]
    sendable = [sum(not item & ~store for item in items) for store in stores]
    while steps and sum(max(0, count - steps) for count in sendable) < room * (len(items) - steps):
        steps -= 1
    yield 1e-7 * len(stores) * (len(items) + len(needs))
    if not steps or needs[steps] > most:
        return None
    whole, span = kernel.remaining(steps, problem.everything), core.native.Basis(problem.size)
    found, each = [], min(tuning.Dense.most_items, 2 * len(items)) // len(stores) + 1
    for store in stores:
        sums = kernel.remaining(steps, store)
        rng.shuffle(sums)
        found += [item for place, item in enumerate(sums) if span.add(item) or place < each]
        yield 1e-10 * steps * steps * (problem.size + 1000) / 32 + 3e-6 * len(sums)
    return None if any(map(span.add, whole)) else list(filter(None, found))


def _receivers(problem: Problem, items: Sequence[int]) -> list[tuple[int, int]]:
    """What each needer of the items' blocks lacks of them, and wants."""
    used = reduce(or_, items, 0)
    nodes = zip(problem.has, problem.needs, strict=True)
    return [(used & ~has, used & needs) for has, needs in nodes if used & needs]
