"""Large-neighbourhood search: solve a few independent pieces of the code again, together."""

from random import Random

from eic_sat.algebra.gf2 import bits, lowest
from eic_sat.problem.code import Code, pieces
from eic_sat.problem.masks import Problem
from eic_sat.search import tuning
from eic_sat.search.machinery.scheduler import Strategy
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.steps import Steps, limited

_Piece = tuple[list[int], Code]


def improve(state: SearchState, worker: Worker, explore: Strategy) -> Steps[None]:
    """Windows grow while they are solved within their budget, and shrink when they are not."""
    problem, rng, size = state.problem, worker.random(), float(tuning.Pieces.first)
    parts: dict[int, _Piece] = {}  # by first block
    owner = [0] * problem.size

    def adopt(code: Code) -> None:
        for blocks, rows in pieces(code):
            parts[blocks[0]] = blocks, rows
            for block in blocks:
                owner[block] = blocks[0]

    length, unposted = state.upper + 1, 0.0
    while True:
        if state.upper < length:
            parts.clear()
            adopt(state.code)
            length = state.upper
            yield 3e-6 * problem.size
        chosen = _related(problem, parts, _pool(problem, parts, owner, rng), size, rng)
        yield 2e-3
        unposted += 2e-3
        if len(chosen) > 1:
            window = problem.with_blocks(sorted(b for key in chosen for b in parts[key][0]))
            window = window.compact()
            before = window.lower(row for key in chosen for row in parts[key][1])
            inner = SearchState(window, state.goal, before)
            yield from limited(
                explore(inner, Worker(worker.seed, inline=True, depth=worker.depth + 1)),
                tuning.Pieces.effort,
            )
            size = (
                min(tuning.Pieces.largest, size + 0.5)
                if inner.closed
                else max(tuning.Pieces.smallest, size - 1)
            )
            if inner.upper < len(before):
                for key in chosen:
                    del parts[key]
                adopt(window.lift(inner.code))
                length -= len(before) - inner.upper
        if length < state.upper and unposted > 2e-6 * problem.size:
            state.post([row for _, rows in parts.values() for row in rows])
            unposted = 0.0


def _pool(problem: Problem, parts: dict[int, _Piece], owner: list[int], rng: Random) -> list[int]:
    """The pieces to choose from: around a random block where nodes hold little, and otherwise a
    sample that favours those with few blocks a message."""
    near = [rng.randrange(problem.size)]
    for block in near:
        held = problem.has[lowest(problem.needers[block])]
        if held.bit_count() > tuning.Pieces.sparse:
            pool = list(
                {owner[rng.randrange(problem.size)]: None for _ in range(5 * tuning.Pieces.sample)}
            )
            pool.sort(key=lambda key: len(parts[key][0]) / len(parts[key][1]) + 2 * rng.random())
            return pool[: tuning.Pieces.sample]
        near += [other for other in bits(held) if other not in near]
        if len(near) >= tuning.Pieces.sample:
            break
    return list({owner[block]: None for block in near})


def _related(
    problem: Problem, parts: dict[int, _Piece], pool: list[int], size: float, rng: Random
) -> list[int]:
    """Pieces with many arcs to and from each other, and at most `size` requests in all."""
    holders, needers = problem.holders, problem.needers
    asking, requests = {}, {}
    for index in pool:
        asking[index] = requests[index] = 0
        for block in parts[index][0]:
            asking[index] |= needers[block]
            requests[index] += needers[block].bit_count()
    chosen: list[int] = []
    outward, inward = dict.fromkeys(asking, 0), dict.fromkeys(asking, 0)
    while fitting := [i for i in asking if requests[i] <= size and i not in chosen]:
        best = max(
            fitting,
            key=lambda i: (outward[i] + 0.3) * (inward[i] + 0.3) / requests[i] ** 2 * rng.random(),
        )
        chosen.append(best)
        size -= requests[best]
        for index in fitting:
            outward[index] += sum([bool(holders[b] & asking[index]) for b in parts[best][0]])
            inward[index] += sum([bool(holders[b] & asking[best]) for b in parts[index][0]])
    return chosen
