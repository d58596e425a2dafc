"""Which strategy runs where, and with what share of a core. `Entry` explains the columns.

docs/methods.md describes each row. A row that stops at some size has a cheaper one beside it, and
benchmarks/thresholds.py measures both sides of each such limit.
"""

from collections.abc import Callable
from functools import partial
from math import gcd

from eic_sat import core
from eic_sat.algebra.fields import SIZES as ANY
from eic_sat.problem.solution import CENTRALIZED as C
from eic_sat.problem.solution import DECENTRALIZED as D
from eic_sat.problem.solution import TASK as T
from eic_sat.problem.structure import kinds, widest_neighbourhood
from eic_sat.search import tuning
from eic_sat.search.machinery.scheduler import Condition, Entry, Strategy, interleaved, loaded
from eic_sat.search.machinery.state import COVER, SearchState, Worker
from eic_sat.search.steps import Steps, limited


def requests(most: float, above: int = 0) -> Condition:
    return lambda state: above < state.problem.request_count <= most


def unless(*conditions: Condition) -> Condition:
    return lambda state: not all(condition(state) for condition in conditions)


def compiled(state: SearchState) -> bool:
    return core.AVAILABLE


def like_blocks(state: SearchState) -> bool:
    """Many blocks have the same holders and needers as another."""
    return len(kinds(state.problem)) <= 0.9 * state.problem.size


def few_kinds(state: SearchState) -> bool:
    return len(kinds(state.problem)) <= min(1000, state.problem.size / 10)


def shared_needs(state: SearchState) -> bool:
    return state.problem.has_shared_needs


def graph_like(state: SearchState) -> bool:
    """Most nodes have few requests, and there are too many for a search to end at once."""
    return 12 < state.problem.request_count <= 3 * state.problem.node_count


def walkable(state: SearchState) -> bool:
    """The walk's kernel is compiled for up to this many blocks."""
    return state.problem.size <= 3072


def sparse(state: SearchState) -> bool:
    return state.problem.is_sparse and not state.problem.has_shared_needs


def tabulated(state: SearchState) -> bool:
    """Each sender's groups of requests fit into a table."""
    from eic_sat.proofs.kinds.group_prices import MOST_REQUESTS

    problem = state.problem
    few = problem.size <= MOST_REQUESTS * problem.node_count and problem.request_count <= 20_000
    return few and widest_neighbourhood(state.reduced) <= MOST_REQUESTS


def without_exchange(state: SearchState) -> bool:
    """Exchange cannot run, and a dense code can be verified in a few seconds."""
    problem = state.problem
    if problem.field % 2 == 0 and core.AVAILABLE:
        return False
    return problem.field == 2 or problem.request_count * problem.size <= 1_500_000


def repeated(state: SearchState) -> bool:
    """The numbers of blocks of each kind have a common factor."""
    return gcd(*map(len, kinds(state.problem).values())) > 1


def single_needs(state: SearchState) -> bool:
    return state.reduced.request_count == state.problem.size


def has_vectors(state: SearchState) -> bool:
    """The vectors of all blocks, coded or not, can be kept together."""
    return state.problem.size <= tuning.Coded.most_blocks


def several_sets(state: SearchState) -> bool:
    return len(state.problem.tied[0]) < state.problem.size


def detour(name: str, deepest: int = 0) -> Strategy:
    """A row that runs the portfolio again, on other problems. It may do so within so many others."""

    def strategy(state: SearchState, worker: Worker) -> Steps[None]:
        if worker.depth <= deepest:
            run: Callable[..., Steps[None]] = loaded(name)
            yield from run(state, worker, explore)

    strategy.__name__ = name
    return strategy


INF = float("inf")
SMALL, LARGE = requests(64), requests(INF, above=64)
HUGE = requests(INF, above=600)
CODES = C, D, T
ALL = *CODES, COVER
GF2, EVEN = (2,), (2, 4, 8)  # a binary code is a code over every even field

# fmt: off
PORTFOLIO = [
    # First codes and bounds.
    Entry("first bound",       "quick:bound",                 ALL,    ANY,  share=100, inline=ALL, alone=INF),
    Entry("exchange",          "dense:shorter_codes",         CODES,  EVEN, (compiled, LARGE, shared_needs), share=30, patience=0.01),
    Entry("caching delivery",  "covers:by_teams",             ALL,    ANY,  (requests(INF, above=12),), share=10, patience=0.01, inline=ALL, once=True),
    Entry("repeats",           detour("composed:repeats", 8), CODES,  ANY,  (requests(INF, above=12), repeated), share=40, patience=0.03, delay=0.0001, once=True),
    Entry("cover by kinds",    "covers:by_kinds",             ALL,    ANY,  (like_blocks,), share=15, patience=0.05, inline=ALL, once=True),
    Entry("dsatur",            "covers:by_dsatur",            ALL,    ANY,  (requests(10_000),), share=5, patience=0.005, inline=ALL, once=True),
    Entry("grown cliques",     "covers:by_growth",            ALL,    ANY,  (compiled, LARGE, unless(few_kinds)), share=25, patience=0.1, delay=0.001),
    Entry("pairs and cycles",  "pairs:pairs_and_cycles",      ALL,    ANY,  (unless(few_kinds),), share=10, patience=0.1, delay=0.003, once=True),
    Entry("cut sets",          "cut_sets:bound",              (D, T), ANY,  share=10, patience=0.003, delay=0.003, once=True, alone=INF),
    Entry("all ones",          "quick:all_ones",              (C,),   ANY,  (graph_like,), share=3, patience=0.01, inline=ALL, once=True),
    Entry("shortest cycles",   "quick:shortest_cycles",       (C,),   ANY,  share=10, patience=0.01, delay=0.003, once=True),
    Entry("circle",            "circular:around_a_circle",    (C,),   EVEN, (graph_like,), share=10, patience=0.05, delay=0.02, once=True),
    Entry("random sums",       "quick:random_xors",           (C, D), ANY,  (without_exchange,), delay=0.02, once=True),
    Entry("least difference",  "quick:least_difference",      (C,),   ANY,  (requests(2000),), delay=0.05, once=True),
    # Codes that the side information hides, and codes from other problems.
    Entry("full teams",        "strays:fill_teams",           ALL,    ANY,  (unless(graph_like),), share=15, patience=0.03, delay=0.003, once=True),
    Entry("low rank",          "strays:low_rank",             (C, D), EVEN, (LARGE, graph_like, single_needs, requests(8000)), share=5, patience=0.005, delay=0.02, once=True),
    Entry("modules",           detour("composed:by_modules", 8), (C, D), ANY, (graph_like, single_needs, requests(8000)), share=10, patience=0.1, delay=0.003, once=True),
    Entry("factors",           detour("composed:by_factors", 8), (C,), ANY,  (graph_like, single_needs, requests(8000)), share=10, patience=0.03, delay=0.003, once=True),
    Entry("pruning",           detour("pruning:solve_pruned"), CODES, ANY,  (compiled, requests(8000, above=12), single_needs), share=12, patience=0.2, delay=0.01, once=True, wide=True),
    Entry("tries at the bound", "finder:try_the_bound",       (C, D), ANY,  (requests(256, above=12),), share=1, patience=0.3, delay=0.2, wide=True),
    Entry("tasks apart",       detour("composed:by_tasks"),   (D, T), ANY,  share=0.5, patience=0.02, delay=0.1, once=True, wide=True),
    Entry("stricter model",    detour("other_models:from_stricter"), (C, D), ANY, (requests(8000),), share=0.3, patience=0.01, delay=0.3, once=True, wide=True),
    Entry("two-approx",        detour("other_models:from_the_server"), (D,), GF2, (requests(8000),), share=0.3, patience=0.01, delay=0.3, once=True, wide=True),
    # Exhaustive searches, which give both proofs and codes.
    Entry("backtracking",      "short_codes:backtracking",    (C, D), GF2,  (compiled, SMALL), share=0.7, patience=0.015, inline=ALL, exhaustive=True),
    Entry("prover",            "prover:prove",                (C, D), ANY,  share=2, delay=0.003, inline=ALL, exhaustive=True, essential=True),
    Entry("elimination",       "prover:eliminate",            (C,),   ANY,  (compiled, requests(INF, above=12)), share=2, delay=0.04, inline=ALL, exhaustive=True),
    Entry("finder",            "finder:find_shorter",         (C,),   ANY,  (requests(256),), share=0.4, patience=0.3, delay=0.025, inline=ALL, exhaustive=True),
    Entry("finder",            "finder:find_shorter",         (D,),   ANY,  (requests(256),), share=1, patience=2, delay=0.025, inline=ALL, exhaustive=True),
    Entry("sampling",          "sampling:find_short",         (C, D), EVEN, (LARGE,), share=2, patience=0.01, delay=0.01),
    Entry("bound by C",        "prover:bound_by_c",           (D, T), ANY,  share=0.3, patience=0.1, delay=0.1, once=True, exhaustive=True),
    Entry("task groups",       "task_groups:solve",           (T,),   ANY,  (tabulated,), share=5, inline=ALL, once=True, essential=True),
    Entry("task assignment",   "task_assignment:solve",       (T,),   ANY,  (unless(tabulated),), delay=0.1, once=True, exhaustive=True, essential=True),
    Entry("least cover",       "least_cover:least_cover",     ALL,    ANY,  (unless(like_blocks),), share=6, patience=0.02, delay=0.03, inline=(COVER,), once=True),
    # Local searches for codes.
    Entry("walk",              "walk:walk",                   (C, D), EVEN, (compiled, walkable), share=1, patience=0.12, delay=0.001, inline=ALL),
    Entry("tabu search",       "windows:covers",              ALL,    ANY,  (compiled,), share=1, patience=0.02, delay=0.04, inline=(T,)),
    Entry("walk in windows",   "windows:codes",               (C, D), EVEN, (compiled, HUGE), share=0.8, patience=0.02, delay=0.05),
    Entry("cycles in windows", "windows:cycles",              CODES,  ANY,  (LARGE,), share=0.8, patience=0.01, delay=0.05),
    Entry("small pieces",      detour("large_neighbourhood:improve", 8), ALL,    ANY,  (LARGE,), share=0.4, patience=0.02, delay=0.05),
    Entry("alignment",         "dense:shorter_codes",         CODES,  EVEN, (compiled, unless(LARGE, shared_needs)), share=0.5, patience=0.01, delay=0.1),
    # Searches for bounds.
    Entry("beam of chains",    "chains:by_beams",             ALL,    ANY,  (compiled,), share=0.3, patience=0.03, delay=0.1, inline=ALL, once=True, alone=0.5),
    Entry("annealed chains",   "chains:by_annealing",         ALL,    ANY,  (compiled, LARGE), share=1.5, patience=0.01, delay=0.003, once=True, alone=0.05),
    Entry("tight chain",       "chains:past_a_chain",         CODES,  ANY,  (requests(1000),), delay=0.1, once=True, alone=INF),
    Entry("merged counting",   "merged_counting:bound",       (D, T), ANY,  (LARGE, sparse), share=3, delay=0.03, once=True, alone=INF),
    Entry("sender chains",     "sender_chains:bound",         (T,),   ANY,  (sparse, unless(requests(300), tabulated)), share=20, patience=0.03, delay=0.02, once=True, alone=INF),
    # Problems with coded blocks take only these rows, and the others through a detour.
    Entry("chains of spans",   "coded.bounds:chains",         CODES,  ANY,  share=3, patience=0.01, inline=ALL, once=True, alone=0.5, coded=True),
    Entry("cut sets of spans", "coded.bounds:cut_sets",       (D, T), ANY,  share=2, patience=0.3, delay=0.01, inline=ALL, once=True, alone=5, coded=True),
    Entry("plain basis",       detour("coded.bounds:in_a_basis", 1), CODES, ANY, share=2, patience=3, delay=0.002, inline=ALL, coded=True),
    Entry("sums forgotten",    detour("coded.codes:forgotten", 1), CODES, ANY, share=3, patience=0.1, inline=ALL, coded=True),
    Entry("tied sets apart",   detour("coded.codes:apart"),   CODES,  ANY,  (several_sets,), share=1, patience=0.3, delay=0.003, once=True, coded=True),
    Entry("first teams",       "coded.codes:first_teams",     CODES,  ANY,  (has_vectors,), share=5, patience=1, inline=ALL, once=True, coded=True),
    Entry("teams",             "coded.codes:by_teams",        CODES,  ANY,  (has_vectors,), share=1, patience=0.05, delay=0.003, inline=ALL, coded=True),
    Entry("shares",            "coded.codes:by_shares",       (D, T), ANY,  (has_vectors,), share=1, patience=0.03, inline=ALL, coded=True),
    Entry("prover of spans",   "coded.asking:climb",          CODES,  ANY,  (has_vectors,), share=1, delay=0.005, inline=ALL, exhaustive=True, essential=True, coded=True),
    Entry("finder of spans",   "coded.asking:descend",        CODES,  ANY,  (has_vectors,), share=1.5, patience=2, delay=0.03, inline=ALL, coded=True),
    Entry("spans bound by C",  "coded.asking:bound_by_c",     (D, T), ANY,  (has_vectors,), share=0.3, patience=0.1, delay=0.05, once=True, exhaustive=True, coded=True),
]
# fmt: on


def explore(state: SearchState, worker: Worker) -> Steps[None]:
    """All of one worker's work on a state."""
    return interleaved(PORTFOLIO, state, worker)


def bounds_alone(state: SearchState, worker: Worker) -> Steps[None]:
    """Only the rows that post complete witnesses, each for the effort that it has `alone`."""

    def run(entry: Entry, state: SearchState, worker: Worker) -> Steps[None]:
        yield from limited(loaded(entry.strategy)(state, worker), entry.alone)

    rows = [entry._replace(strategy=partial(run, entry)) for entry in PORTFOLIO if entry.alone]
    return interleaved(rows, state, worker)
