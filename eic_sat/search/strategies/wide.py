"""Codes and bounds for wide clusters, where large cliques are rare."""

from eic_sat.problem.solution import TASK
from eic_sat.search.bounds.bound import Bound, rounded_up
from eic_sat.search.bounds.counting import counting_bound, counting_rate, merged
from eic_sat.search.bounds.sender_chains import sender_chain_bound
from eic_sat.search.heuristics.cycles import CyclePacking
from eic_sat.search.heuristics.matching import Partners
from eic_sat.search.heuristics.merging import find_mergers
from eic_sat.search.heuristics.sender_orders import SenderOrders
from eic_sat.search.machinery.state import COVER, CliqueCover, SearchState, Worker
from eic_sat.search.steps import Steps

_OUT_OF_REACH = 0.4  # messages for each block; mostly pairs cannot beat a code this short
_WITHIN_REACH = 0.8  # merging does not raise the counting bound by more


def pairs_and_cycles(state: SearchState, worker: Worker) -> Steps[None]:
    """The greedy matching; then larger cliques, a larger matching of the rest, and cycles."""
    problem, rng = state.problem, worker.random()
    yield 2e-6 * sum(map(int.bit_count, problem.holders))
    if state.upper < _OUT_OF_REACH * problem.size:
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


def merged_counting(state: SearchState, worker: Worker) -> Steps[None]:
    if counting_bound(state.problem) >= _WITHIN_REACH * state.lower:
        mergers = yield from find_mergers(state.problem)
        rate = counting_rate(merged(state.problem, mergers))
        state.post(rounded_up(rate, "the counting bound on merged nodes"))


def sender_chains(state: SearchState, worker: Worker) -> Steps[None]:
    found = SenderOrders(state.problem)
    for count in found.counts:
        yield from found.grow(count)
        state.post(Bound(sender_chain_bound(state.problem, found.orders), "each sender's chains"))
