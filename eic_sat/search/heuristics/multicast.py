"""Partition multicast: batches of blocks, each to be learnt whole by all who need any of it."""

from collections.abc import Sequence
from math import ceil, sqrt
from operator import or_
from random import Random

from eic_sat.algebra.gf2 import bits, grouped, mask_of
from eic_sat.problem.masks import Problem
from eic_sat.search import tuning
from eic_sat.search.heuristics.recoding import fits
from eic_sat.search.steps import Steps


def greatest_lack(problem: Problem, blocks: int) -> int:
    """Estimate how many messages an exchange of these blocks needs."""
    nodes = zip(problem.has, problem.needs, strict=True)
    return max(((blocks & ~has).bit_count() for has, needs in nodes if needs & blocks), default=0)


def paying_batches(problem: Problem) -> list[int]:
    """Disjoint batches that take fewer messages than they have blocks: those of each set of nodes
    with needs in common, less the needs of any nodes that hold too little."""
    clusters: list[tuple[int, list[int]]] = []
    covered = 0
    for node, needs in enumerate(problem.needs):
        if needs:
            members = [node]
            if needs & covered:
                met = [cluster for cluster in clusters if cluster[0] & needs]
                clusters = [cluster for cluster in clusters if not cluster[0] & needs]
                for blocks, nodes in met:
                    needs, members = needs | blocks, members + nodes
            clusters.append((needs, members))
            covered |= needs
    apart = [_peeled(problem, *cluster) for cluster in clusters if len(cluster[1]) > 1]
    together = _peeled(problem, covered, [node for _, nodes in clusters for node in nodes])
    best = max(apart, [together], key=lambda batches: sum(saved for saved, _ in batches))
    return [blocks for saved, blocks in best if saved]


def team_batches(problem: Problem) -> list[int]:
    """A batch for each set of nodes that all hold or need the same blocks, of several kinds.

    Those are the batches of coded distributed computing (Li, Maddah-Ali, Yu and Avestimehr).
    """
    teams = grouped(map(or_, problem.holders, problem.needers))
    mixed = (blocks for _, blocks in teams if len({problem.needers[b] for b in blocks}) > 1)
    return list(map(mask_of, mixed)) if len(teams) * problem.size <= tuning.Dense.most_cells else []


def _peeled(problem: Problem, blocks: int, nodes: list[int]) -> tuple[int, int]:
    """An exchange saves as many messages as its poorest needer holds blocks. Drop the needs of poor
    needers for as long as that may pay, and return the best saving with the blocks that stay."""
    best = 0, blocks
    for _ in range(min(len(nodes), 32)):
        held = [
            ((problem.has[u] & blocks).bit_count(), u) for u in nodes if problem.needs[u] & blocks
        ]
        if not held:
            break
        saved, poorest = min(held)
        best = max(best, (saved, blocks), key=lambda option: option[0])
        blocks &= ~problem.needs[poorest]
    return best


def generations(problem: Problem, blocks: int, cubes: float) -> list[list[int]]:
    """A batch, cut into as few parts as can be coded and verified in time.

    The sum over parts and nodes of the cube of what they lack is about `cubes` at most. What the
    neediest nodes lack is dealt out evenly, so the cut costs little.
    """
    nodes = zip(problem.has, problem.needs, strict=True)
    lacks = sorted((blocks & ~has for has, needs in nodes if needs & blocks), key=int.bit_count)
    count = max(1, ceil(sqrt(sum(lack.bit_count() ** 3 for lack in lacks) / cubes)))
    size = blocks.bit_count()
    while count < size and not fits(problem, ceil(size / count)):
        count += 1 + count // 4
    order = [blocks]
    for lack in lacks[:-9:-1] if count > 1 else ():
        order = [half for part in order for half in (part & lack, part & ~lack) if half]
    listed = [block for part in order for block in bits(part)]
    return [sorted(listed[first::count]) for first in range(min(count, size))]


def tasks(problem: Problem, rng: Random, sweeps: int) -> Steps[list[tuple[int, int]]]:
    """Senders, each with a batch of its own blocks, so that the greatest lacks have a small sum.

    Blocks move to the sender for which a smooth maximum of the lacks grows least.
    """
    import numpy as np

    senders = _covering_senders(problem, rng)
    needers = [node for node, needs in enumerate(problem.needs) if needs]
    lacking = np.ones((problem.size, len(needers)), np.int_)
    for column, node in enumerate(needers):
        lacking[bits(problem.has[node]), column] = 0
    options = [
        [k for k, s in enumerate(senders) if holders >> s & 1] for holders in problem.holders
    ]
    home = [first for first, *_ in options]
    loads = np.zeros((len(senders), len(needers)), np.int_)
    np.add.at(loads, home, lacking)
    movable = [block for block, choices in enumerate(options) if len(choices) > 1]
    for sweep in range(sweeps):
        sharpness = 0.2 * 1.3 ** (sweep * tuning.Dense.sweeps / sweeps)
        rng.shuffle(movable)
        for step, block in enumerate(movable):
            loads[home[block]] -= lacking[block]
            rows = loads[options[block]]
            weights = np.exp(sharpness * (rows - rows.max(1, keepdims=True)))
            home[block] = options[block][(weights @ lacking[block] / weights.sum(1)).argmin()]
            loads[home[block]] += lacking[block]
            if step % 200 == 0:
                yield 2e-5 * min(200, len(movable))
    batches = (mask_of(b for b, at in enumerate(home) if at == k) for k in range(len(senders)))
    return [(sender, batch) for sender, batch in zip(senders, batches, strict=True) if batch]


def _covering_senders(problem: Problem, rng: Random) -> Sequence[int]:
    """A greedy cover of the blocks, and a few more of the richest senders."""
    left, chosen = problem.everything, []
    while left:
        rarest = min(bits(left)[:50], key=lambda block: problem.holders[block].bit_count())
        able = bits(problem.holders[rarest] & problem.senders)
        chosen.append(
            max(able, key=lambda s: (problem.has[s] & left).bit_count() * rng.uniform(0.9, 1))
        )
        left &= ~problem.has[chosen[-1]]
    others = sorted(
        set(problem.useful_senders) - set(chosen), key=lambda s: -problem.has[s].bit_count()
    )
    return chosen + others[: rng.randint(0, tuning.Dense.spare_senders)]
