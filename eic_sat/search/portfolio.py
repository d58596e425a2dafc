"""Which strategies each lane runs, and with what share of its core."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from random import Random

from eic_sat.bounds.groups import MOST_REQUESTS, widest_neighbourhood
from eic_sat.bounds.quick import chain_bound, quick_bound
from eic_sat.errors import TooLargeError
from eic_sat.heuristics.baselines import greedy_cover
from eic_sat.heuristics.cliques import CliqueGraph
from eic_sat.heuristics.greedy import adjacency_code, first_fit
from eic_sat.heuristics.vectors import VectorSearch
from eic_sat.search.board import COVER, Board, Lane, Stuck
from eic_sat.search.covers import least_cover, tabu_cover
from eic_sat.search.cutsets import bound_by_cutsets
from eic_sat.search.factorization import Prover, find_shorter
from eic_sat.search.regroup import regroup
from eic_sat.search.scheduler import Strategy, interleave
from eic_sat.search.task_assignment import solve_by_assignment
from eic_sat.search.task_groups import FEW_REQUESTS, solve_by_groups
from eic_sat.solution import DECENTRALIZED, TASK
from eic_sat.steps import Steps

EXACT_RANGE = 64  # requests; up to here a proof is the likely end of a run
_SINGLY = 3000  # requests; past this they are only handled by kind


def explore(board: Board, lane: Lane) -> Steps[None]:
    """All of one lane's work on a board."""
    yield from _opening(board, lane)
    if not board.closed:
        rng = Random(f"{lane.seed} {lane.index} {lane.brief}")
        strategies = _brief(board, lane, rng) if lane.brief else _full(board, lane, rng)
        yield from interleave(board, strategies)


def _opening(board: Board, lane: Lane) -> Steps[None]:
    problem = board.problem
    board.post(quick_bound(problem, board.central, 0))
    if board.closed:
        return
    if problem.request_count <= _SINGLY:
        board.post(greedy_cover(problem, board.central))
    elif lane.index == lane.count - 1:
        graph = CliqueGraph(problem, board.central)
        board.post(graph.code(first_fit(graph, graph.demands)))
    yield 2e-5 * problem.request_count
    if not board.closed and board.central and 12 < problem.request_count <= _SINGLY:
        board.post(adjacency_code(problem))


def _brief(board: Board, lane: Lane, rng: Random) -> list[Strategy]:
    """What settles an easy problem before a worker could start."""
    requests = board.problem.request_count
    if board.goal == COVER:
        return [Strategy(least_cover(board, lane))] if requests <= FEW_REQUESTS else []
    if board.goal == TASK:
        few = board.reduced.request_count <= FEW_REQUESTS
        return [Strategy(solve_by_groups(board, lane) if few else _longer_chains(board, 0.005))]
    strategies = [Strategy(_wander(board, rng), 0.7, charged=0.004)]
    if requests > (40 if board.central else 30):
        return [*strategies, Strategy(_longer_chains(board, 0.005))]
    return [
        Strategy(Prover(board, lane, board.central).steps()),
        Strategy(find_shorter(board, lane, rng), 0.5, charged=0.02),
        *strategies,
    ]


def _full(board: Board, lane: Lane, rng: Random) -> list[Strategy]:
    """Provers lead on a problem in exact range; beyond it, heuristics do until the gap is small."""
    requests = board.problem.request_count
    near = requests <= EXACT_RANGE

    def proving() -> float:
        return 1.0 if near or lane.exact or board.upper - board.lower <= 2 else 0.05

    everywhere = _heuristics(board, lane, rng, near)
    once = [Strategy(least_cover(board, lane), 0.1 if near and board.goal != COVER else 2, 2)]
    if board.goal == TASK:
        once.insert(0, _task_prover(board, lane, proving))
    elif board.goal != COVER:
        prover = Prover(board, lane, board.central).steps()
        everywhere.append(Strategy(_proof(board, prover), proving))
        if requests <= 4 * EXACT_RANGE:
            finder = find_shorter(board, lane, rng)
            everywhere.append(Strategy(finder, lambda: 0.8 * proving(), patience=0.7))
    if not near:
        once.append(Strategy(_longer_chains(board, 1.0), 0.3))
    if board.goal in (DECENTRALIZED, TASK):
        once.append(Strategy(bound_by_cutsets(board), 0.1 if near else 0.5))
        alone = replace(lane, index=0, count=1)
        once.append(Strategy(_optional(Prover(board, alone, True).steps()), 0.05, charged=0.5))
    # The first of these has a core to itself; the others are dealt out to the remaining lanes.
    homes = [0] + [1 + i % (lane.count - 1) if lane.count > 1 else 0 for i in range(len(once))]
    for strategy, home in zip(once, homes, strict=False):
        if home == lane.index:
            everywhere.append(strategy)
    return everywhere


def _heuristics(board: Board, lane: Lane, rng: Random, near: bool) -> list[Strategy]:
    strategies = []
    if board.problem.request_count <= _SINGLY:
        linear = board.goal not in (COVER, TASK)
        if linear:
            strategies.append(Strategy(_wander(board, rng), *((0.5, 0.2) if near else (2, 20))))
        if not (linear and near):
            strategies.append(Strategy(tabu_cover(board, rng), 0.1 if near else 1, 0.3))
    if not near:
        inner = partial(explore, lane=Lane(lane.seed, brief=board.goal not in (COVER, TASK)))
        if board.goal in (COVER, TASK):
            inner = partial(_solve_group, lane=lane)
        strategies.append(Strategy(regroup(board, rng, inner), 0.5, 2))
    return strategies


def _solve_group(board: Board, lane: Lane) -> Steps[None]:
    if board.goal == COVER:
        yield from least_cover(board, lane)
    elif widest_neighbourhood(board.reduced) <= 14:
        yield from solve_by_groups(board, lane)


def _task_prover(board: Board, lane: Lane, proving: Callable[[], float]) -> Strategy:
    few = board.problem.request_count <= _SINGLY
    if few and widest_neighbourhood(board.reduced) <= MOST_REQUESTS:
        return Strategy(_proof(board, solve_by_groups(board, lane)), 3)
    return Strategy(_proof(board, solve_by_assignment(board, lane)), proving)


def _wander(board: Board, rng: Random) -> Steps[None]:
    """Local search from the best code, starting over whenever another strategy gets ahead."""
    while board.upper > 1:
        length = board.upper
        for effort, code in VectorSearch(board.problem, board.central, board.code, rng).codes():
            if code is not None:
                board.post(code)
                length = min(length, len(code))
            yield effort
            if board.upper < length:
                break
        else:
            return


def _longer_chains(board: Board, effort: float) -> Steps[None]:
    for share in (0.03, 0.2, 1):
        board.post(chain_bound(board.problem, share * effort))
        yield share * effort / 3


def _proof(board: Board, steps: Steps[None]) -> Steps[None]:
    """The strategy that an exact run relies on: say so when it cannot run."""
    try:
        yield from steps
    except TooLargeError as error:
        board.post(Stuck(f"the formula would not fit: {error}"))


def _optional(steps: Steps[None]) -> Steps[None]:
    try:
        yield from steps
    except TooLargeError:
        return
