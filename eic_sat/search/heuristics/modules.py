"""Modules: sets of blocks whose requests all other requests treat alike, in both directions."""

from random import Random

from eic_sat.algebra.gf2 import mask_of
from eic_sat.problem.masks import Problem
from eic_sat.problem.structure import transposed
from eic_sat.search import tuning
from eic_sat.search.steps import Steps


def modules(problem: Problem, rng: Random) -> Steps[list[list[int]]]:
    """Large disjoint modules that have an arc inside. They need one request for each block."""
    if (reverse := transposed(problem)) is None:
        return []
    for block in rng.sample(range(problem.size), min(problem.size, tuning.Detours.module_tries)):
        if found := (yield from _without(reverse, block)):
            others = yield from _without(reverse, max(found, key=len)[0])
            around = next((set(own) for own in others if block in own), set())
            apart = [own for own in found if around.isdisjoint(own)]
            return [*apart, sorted(around)] if around else found
    return []


def _without(reverse: Problem, left_out: int) -> Steps[list[list[int]]]:
    """The largest modules without this block: split each set by its arcs to and from outside."""
    out, into = reverse.holders, reverse.has
    waiting, found = [[b for b in range(reverse.size) if b != left_out]], []
    while waiting:
        inside = mask_of(blocks := waiting.pop())
        parts: dict[tuple[int, int], list[int]] = {}
        for block in blocks:
            parts.setdefault((out[block] & ~inside, into[block] & ~inside), []).append(block)
        if len(parts) > 1:
            waiting += [part for part in parts.values() if len(part) > 1]
        elif any(out[block] & inside for block in blocks):
            found.append(blocks)
        yield 2e-10 * len(blocks) * (4000 + reverse.size)
    return found
