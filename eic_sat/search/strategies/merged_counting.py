"""Find nodes whose merging raises the counting bound: they hold much alike, and swap little."""

from collections import defaultdict
from itertools import combinations, product

from eic_sat.algebra.gf2 import bits
from eic_sat.problem.masks import Problem
from eic_sat.problem.structure import kinds
from eic_sat.proofs.kinds.counting import counting_rate
from eic_sat.proofs.kinds.merged_counting import MergedCounting, merged
from eic_sat.search import tuning
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.steps import Steps


def find_mergers(problem: Problem) -> Steps[list[int]]:
    """Each round merges disjoint pairs, the most gainful first."""
    mergers: dict[int, int] = {}  # by their first node
    best, current = (-1.0, list[int]()), problem
    for _ in range(tuning.WideBounds.merging_rounds + 1):
        total, gains = yield from _gains(current)
        if total <= best[0]:
            break
        best, busy = (total, list(mergers.values())), set[int]()
        for u, v in sorted(gains, key=gains.__getitem__, reverse=True):
            if gains[u, v] > 0 and busy.isdisjoint((u, v)):
                busy.update((u, v))
                mergers[u] = mergers.get(u, 1 << u) | mergers.pop(v, 1 << v)
        if not busy:
            break
        current = merged(problem, list(mergers.values()))
        yield 4e-6 * problem.size
    return best[1]


def _gains(problem: Problem) -> Steps[tuple[float, dict[tuple[int, int], float]]]:
    """The bound before rounding, and what merging each pair of nodes would add to it."""
    total, gains = 0.0, defaultdict[tuple[int, int], float](float)
    for step, ((holders, needers), blocks) in enumerate(kinds(problem).items()):
        holding, needing = bits(holders), bits(needers)
        p, q = len(needing), len(holding)
        total += len(blocks) * (now := _share(p, q))
        for pair in combinations(holding, 2):
            gains[pair] += len(blocks) * (_share(p, q - 1) - now)
        for u, v in (*combinations(needing, 2), *product(needing, holding)):
            gains[min(u, v), max(u, v)] += len(blocks) * (_share(p - 1, q) - now)
        if step % 500 == 0:
            yield 2e-4 * (p + q) ** 2
    return total, gains


def _share(needers: int, holders: int) -> float:
    return needers / (needers + holders - 1) if needers else 0.0


def bound(state: SearchState, worker: Worker) -> Steps[None]:
    if counting_rate(state.problem) >= tuning.WideBounds.within_reach * state.lower:
        state.post(MergedCounting((yield from find_mergers(state.problem))))
