"""Large-neighbourhood search: solve a few independent pieces of the code again, together."""

from collections.abc import Callable
from random import Random

from eic_sat.problem import Code, Problem, pieces
from eic_sat.search.board import Board
from eic_sat.steps import Steps, limited

_Piece = tuple[list[int], Code]
_SMALLEST, _LARGEST, _SAMPLE, _EFFORT = 8, 36, 60, 0.08


def regroup(board: Board, rng: Random, solve: Callable[[Board], Steps[None]]) -> Steps[None]:
    """Groups grow while they are solved within their budget, and shrink when they are not."""
    problem, size = board.problem, 14.0
    parts: list[_Piece] = []
    length, unposted = board.upper + 1, 0.0
    while True:
        if board.upper < length:
            parts, length = pieces(board.code), board.upper
            yield 3e-6 * problem.size
        chosen = _related(problem, parts, size, rng)
        yield 2e-3
        unposted += 2e-3
        if len(chosen) > 1:
            group = problem.with_blocks(sorted(b for index in chosen for b in parts[index][0]))
            before = group.lower(row for index in chosen for row in parts[index][1])
            inner = Board(group, board.goal, before)
            yield from limited(solve(inner), _EFFORT)
            size = min(_LARGEST, size + 0.5) if inner.closed else max(_SMALLEST, size - 1)
            if inner.upper < len(before):
                for index in sorted(chosen, reverse=True):
                    parts[index] = parts[-1]
                    parts.pop()
                parts += pieces(group.lift(inner.code))
                length -= len(before) - inner.upper
        if length < board.upper and unposted > 2e-6 * problem.size:
            board.post([row for _, rows in parts for row in rows])
            unposted = 0.0


def _related(problem: Problem, parts: list[_Piece], size: float, rng: Random) -> list[int]:
    """Pieces with many arcs to and from each other, favouring those that serve few a message."""
    holders, needers = problem.holders, problem.needers
    pool = rng.sample(range(len(parts)), min(len(parts), 5 * _SAMPLE))
    pool.sort(key=lambda i: len(parts[i][0]) / len(parts[i][1]) + 2 * rng.random())
    asking, requests = {}, {}
    for index in pool[:_SAMPLE]:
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
