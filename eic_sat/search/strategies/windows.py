"""Run a local search on a window of a code that is too large for it: some of its pieces."""

from collections.abc import Callable
from random import Random

from eic_sat.algebra.gf2 import bits, lowest
from eic_sat.problem.code import Code, Row, pieces, recombined, row_from
from eic_sat.problem.masks import Problem
from eic_sat.problem.solution import TASK
from eic_sat.search import tuning
from eic_sat.search.heuristics.cycles import CyclePacking
from eic_sat.search.heuristics.matching import Partners
from eic_sat.search.heuristics.shortest_cycles import packed_cycles
from eic_sat.search.machinery.scheduler import Strategy
from eic_sat.search.machinery.state import COVER, CliqueCover, SearchState, Worker
from eic_sat.search.steps import Steps, evenly, limited
from eic_sat.search.strategies.tabu import shrink_cover
from eic_sat.search.strategies.walk import walk

_Piece = tuple[list[int], Code]


def covers(state: SearchState, worker: Worker) -> Steps[None]:
    """Tabu search: on the whole cover if its graph fits, and on windows of pieces that are one
    message. Where both apply, either can be the better one, so they take turns."""
    if state.problem.request_count <= max(tuning.Windows.cover_requests):
        return shrink_cover(state, worker)

    def search(inner: SearchState, worker: Worker) -> Steps[None]:
        inner.take(CliqueCover(inner.code))
        return shrink_cover(inner, worker)

    windows = _improve(
        state, worker, search, tuning.Windows.cover_requests, lambda _, rows: len(rows) == 1
    )
    if state.problem.request_count > tuning.Windows.most_whole:
        return windows
    return evenly(windows, shrink_cover(state, worker))


def codes(state: SearchState, worker: Worker) -> Steps[None]:
    """The walk, on any pieces."""
    return _improve(state, worker, walk, tuning.Windows.code_requests, lambda *_: True)


def cycles(state: SearchState, worker: Worker) -> Steps[None]:
    """Packing cycles in a random order, on single blocks and on pieces that look like cycles."""

    def search(inner: SearchState, worker: Worker) -> Steps[None]:
        problem, rng = inner.problem, worker.random()
        if inner.central:
            shuffled = problem.with_blocks(rng.sample(range(problem.size), problem.size))
            packed = shuffled.lift((yield from packed_cycles(shuffled)))
            code = [row_from(row.sender, row.terms) for row in packed]
        else:
            partners = Partners(problem, central=False)
            packing = CyclePacking(partners, list(range(problem.size)), inner.goal == TASK, rng)
            yield from packing.pack()
            code = partners.code({}, packing.code())
        inner.post(recombined(code, inner.code))

    def is_no_clique(blocks: list[int], rows: Code) -> bool:
        return len(blocks) == 1 or len(blocks) - 1 == len(rows) > 1

    if state.central or state.problem.is_sparse:
        yield from _improve(state, worker, search, tuning.Windows.cycle_requests, is_no_clique)


def _improve(
    state: SearchState,
    worker: Worker,
    search: Strategy,
    sizes: tuple[int, ...],
    suits: Callable[[list[int], Code], bool],
) -> Steps[None]:
    problem, rng, code = state.problem, worker.random(), state.code
    while True:
        if state.code is not code:  # what was gained here and elsewhere adds up
            state.post(code := recombined(state.code, code))
        parts = [part for part in pieces(code) if suits(*part)]
        yield (overhead := 0.001 + 4e-6 * problem.size)
        gone, gained, spent = set[int](), list[Row](), 0.0
        while (
            spent < 3 * overhead
            and len(chosen := _window(problem, parts, rng.choice(sizes), rng)) > 1
        ):
            window = problem.with_blocks(
                sorted(b for blocks, _ in chosen for b in blocks)
            ).compact()
            before = window.lower(row for _, rows in chosen for row in rows)
            inner = SearchState(window, state.goal, before)
            yield 1e-6 * (2 * len(parts) + 10 * window.request_count)
            allowed = tuning.Windows.effort * (window.request_count + 300)
            yield from limited(search(inner, worker._replace(seed=rng.getrandbits(32))), allowed)
            spent += allowed
            if inner.upper < len(before):
                gone.update(window.origin)
                gained += window.lift(inner.code)
                parts = [part for part in parts if part[0][0] not in gone]
        if gained:
            code = recombined(
                [row for row in code if row.blocks[0] not in gone] + gained, state.code
            )
            state.post(CliqueCover(code) if state.goal == COVER else code)


def _window(problem: Problem, parts: list[_Piece], size: int, rng: Random) -> list[_Piece]:
    """Pieces with at most `size` requests in all. Those that save little, and that serve only
    nodes near a random one, come first."""
    if not parts:
        return []
    first = rng.choice(rng.choice(parts)[0])
    rank = _by_distance(problem, lowest(problem.needers[first]), size, rng)

    def remoteness(part: _Piece) -> float:
        blocks, rows = part
        far = max(
            [rank.get(problem.needers[b].bit_length() - 1, problem.node_count) for b in blocks]
        )
        return (1 + far) * len(blocks) / len(rows) * (1 + tuning.Windows.spread * rng.random())

    chosen = []
    for part in sorted(parts, key=remoteness):
        if (requests := sum([problem.needers[block].bit_count() for block in part[0]])) <= size:
            chosen.append(part)
            size -= requests
    return chosen


def _by_distance(problem: Problem, start: int, most: int, rng: Random) -> dict[int, int]:
    """Up to about `most` nodes, numbered breadth first from needers to holders."""
    order, seen = [start], 1 << start
    for node in order:
        if needs := problem.needs[node]:
            for block in {lowest(needs), needs.bit_length() - 1}:
                fresh = bits(problem.holders[block] & ~seen)
                seen |= problem.holders[block]
                order += rng.sample(fresh, len(fresh))
        if len(order) > 2 * most:
            break
    return {node: place for place, node in enumerate(order)}
