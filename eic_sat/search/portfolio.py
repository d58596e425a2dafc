"""Which strategies each lane runs, and with what share of its core."""

from dataclasses import replace
from functools import partial
from random import Random

from eic_sat.bounds.groups import MOST_REQUESTS, widest_neighbourhood
from eic_sat.bounds.quick import chain_bound, quick_bound
from eic_sat.errors import TooLargeError
from eic_sat.heuristics.baselines import greedy_cover
from eic_sat.heuristics.greedy import adjacency_code
from eic_sat.reductions import kinds
from eic_sat.search.board import COVER, Board, Lane, Stuck
from eic_sat.search.cutsets import bound_by_cutsets
from eic_sat.search.finder import find_shorter
from eic_sat.search.prover import Prover
from eic_sat.search.regroup import regroup
from eic_sat.search.scheduler import Strategy, interleave
from eic_sat.search.task_assignment import solve_by_assignment
from eic_sat.search.walks import cover_by_kinds, tabu_cover, wander
from eic_sat.solution import CENTRALIZED, DECENTRALIZED, TASK
from eic_sat.steps import Steps, limited

EXACT_RANGE = 64  # requests; up to here a proof is the likely end of a run
_SINGLY = 3000  # requests; past this they are only handled by kind
_BRIEF_NEIGHBOURHOOD = 20


def explore(board: Board, lane: Lane) -> Steps[None]:
    """All of one lane's work on a board."""
    yield from _opening(board, lane)
    if not board.closed:
        rng = Random(f"{lane.seed} {lane.index} {lane.brief}")
        strategies = _brief(board, lane, rng) if lane.brief else _full(board, lane, rng)
        yield from interleave(board, strategies)


def brief_effort(board: Board) -> float:
    """When to hand over to workers: after about what it costs to start one. The search for T runs
    on one core wherever it runs, so it stays longer."""
    return 1.5 if board.goal == TASK else 0.08


def _opening(board: Board, lane: Lane) -> Steps[None]:
    problem = board.problem
    if lane.index == 0:
        board.post(quick_bound(problem, board.central, 0))
    if board.closed:
        return
    if problem.request_count <= _SINGLY:
        board.post(greedy_cover(problem, board.central))
    bulky = problem.request_count > EXACT_RANGE
    if lane.index == lane.count - 1 and not board.closed and (bulky or _repetitive(board)):
        yield from cover_by_kinds(board)
    yield 2e-5 * problem.request_count
    if not board.closed and board.central and 12 < problem.request_count <= _SINGLY:
        board.post(adjacency_code(problem))


def _repetitive(board: Board) -> bool:
    """Like blocks slow SAT down, and make a cover by kinds both quick and good."""
    return len(kinds(board.problem)) < board.problem.size


def _brief(board: Board, lane: Lane, rng: Random) -> list[Strategy]:
    """What settles an easy problem before a worker could start."""
    requests = board.problem.request_count
    if board.goal == COVER:
        return [Strategy(_least_cover(board, lane))] if requests <= 24 else []
    chains = Strategy(_longer_chains(board, 0.005))
    if board.goal == TASK:
        if widest_neighbourhood(board.reduced) > _BRIEF_NEIGHBOURHOOD:
            return [chains]
        tabu = Strategy(limited(tabu_cover(board, lane), 0.02), 0.3, charged=0.02)
        return [Strategy(_by_groups(board, lane)), tabu]
    walk = Strategy(wander(board, rng), 0.7, charged=0.004)
    crowded = not board.central and len(board.problem.useful_senders) > EXACT_RANGE
    if crowded or requests > (40 if board.central else 30):
        return [walk, chains]
    return [
        Strategy(Prover(board, lane, board.central).steps()),
        Strategy(find_shorter(board, lane, rng), 0.5, charged=0.05),
        walk,
    ]


def _full(board: Board, lane: Lane, rng: Random) -> list[Strategy]:
    """Provers lead on a problem in exact range; beyond it, heuristics do until the gap is small."""
    requests = board.problem.request_count
    near = requests <= EXACT_RANGE

    def proving() -> float:
        return 1.0 if near or lane.exact or board.upper - board.lower <= 2 else 0.05

    everywhere, once = _heuristics(board, lane, rng, near), []
    if board.goal == TASK:
        if requests <= _SINGLY and widest_neighbourhood(board.reduced) <= MOST_REQUESTS:
            once.append(Strategy(_by_groups(board, lane), 5))
        else:
            assigning = _proof(board, solve_by_assignment(board, lane))
            once.append(Strategy(assigning, proving, charged=0 if proving() == 1 else 1))
    elif board.goal != COVER:
        prover = Prover(board, lane, board.central).steps()
        everywhere.append(Strategy(_proof(board, prover), proving))
        if requests <= 4 * EXACT_RANGE:
            finder = find_shorter(board, lane, rng)
            everywhere.append(Strategy(finder, lambda: 0.8 * proving(), patience=0.4))
    if near and board.goal != COVER and not _repetitive(board):
        once.append(Strategy(_least_cover(board, lane), 0.1, 2, charged=3))
    else:
        once.append(Strategy(_least_cover(board, lane), 2, 2))
        once.append(Strategy(_longer_chains(board, 1.0), 0.3))
    if board.goal in (DECENTRALIZED, TASK):
        once.append(Strategy(bound_by_cutsets(board), 0.2, charged=0.5 * near))
        alone = Prover(board, replace(lane, index=0, count=1), central=True)
        once.append(Strategy(alone.steps(), 0.05, charged=1))
    # What one lane can do alone is dealt out, starting from the last lane.
    return everywhere + once[lane.count - 1 - lane.index :: lane.count]


def _heuristics(board: Board, lane: Lane, rng: Random, near: bool) -> list[Strategy]:
    linear = board.goal not in (COVER, TASK)  # where the search over linear codes applies
    strategies = []
    if board.problem.request_count <= _SINGLY:
        if linear:
            weight, patience = (0.3, 0.05) if near else (2, 20)
            strategies.append(Strategy(wander(board, rng), weight, patience))
        if not (linear and near):
            # D and T give it more than the cover method does, so as not to lose to that method.
            weight, patience = {CENTRALIZED: (1, 0.3), COVER: (2, 2)}.get(board.goal, (6, 20))
            strategies.append(Strategy(tabu_cover(board, lane), weight, patience))
    if not near:
        inner = partial(explore, lane=Lane(lane.seed, brief=True))
        strategies.append(Strategy(regroup(board, rng, inner), 0.5, 0.5 if linear else 2))
    return strategies


def _least_cover(board: Board, lane: Lane) -> Steps[None]:
    from eic_sat.search.covers import least_cover  # loads numpy, which C and D seldom need

    yield from least_cover(board, lane)


def _by_groups(board: Board, lane: Lane) -> Steps[None]:
    from eic_sat.search.task_groups import solve_by_groups  # likewise

    yield from solve_by_groups(board, lane)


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
