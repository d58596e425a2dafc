"""Codes for wide clusters, where large cliques are rare: pairs of blocks, and short cycles."""

from eic_sat.problem.solution import TASK
from eic_sat.search import tuning
from eic_sat.search.heuristics.cycles import CyclePacking
from eic_sat.search.heuristics.matching import Partners
from eic_sat.search.machinery.state import COVER, CliqueCover, SearchState, Worker
from eic_sat.search.steps import Steps


def pairs_and_cycles(state: SearchState, worker: Worker) -> Steps[None]:
    """The greedy matching; then larger cliques, a larger matching of the rest, and cycles."""
    problem, rng = state.problem, worker.random()
    yield 2e-6 * sum(map(int.bit_count, problem.holders))
    if state.upper < tuning.Pairs.out_of_reach * problem.size:
        return
    partners = Partners(problem, state.central)
    yield from partners.find()
    effort = 5e-7 * sum(map(len, partners.near)) + 5e-6 * problem.size
    state.post(CliqueCover(partners.code(partners.greedy_pairs())))
    yield effort
    cliques = list(partners.larger_cliques(rng))
    taken = {block for row in cliques for block in row.blocks}
    mate = partners.greedy_pairs(taken)
    yield 2 * effort
    yield from partners.augment(mate, taken)
    state.post(CliqueCover(partners.code(mate, cliques)))
    if state.goal != COVER and problem.is_sparse:
        left = [block for block in range(problem.size) if block not in mate and block not in taken]
        cycles = CyclePacking(partners, left, state.goal == TASK, rng)
        yield from cycles.pack()
        state.post(partners.code(mate, cliques + cycles.code()))
