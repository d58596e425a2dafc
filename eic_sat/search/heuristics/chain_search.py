"""Find long chains. Whatever turns a search returns, the bound is computed again from them."""

from collections.abc import Sequence
from operator import itemgetter
from random import Random

from eic_sat import core
from eic_sat.problem.chains import Chain, Order, chain_length, chain_of
from eic_sat.problem.masks import Problem
from eic_sat.problem.solution import CENTRALIZED, DECENTRALIZED
from eic_sat.proofs.kinds.chain import Turns
from eic_sat.proofs.kinds.counting import Counting
from eic_sat.proofs.scope import Scope
from eic_sat.proofs.witness import Bound, bound_of, strongest
from eic_sat.search import tuning
from eic_sat.search.steps import Steps, finish, limited


def find_chain(problem: Problem, width: int = 1, within: int | None = None) -> Chain:
    """A long chain on the blocks `within`."""
    return chain_of(problem, find_orders(problem, width, within)[1][0], within)


def find_orders(
    problem: Problem, width: int, within: int | None = None, rng: Random | None = None
) -> tuple[int, list[Order]]:
    """The greatest length that a beam of `width` states meets, and orders that reach it."""
    start = problem.everything if within is None else within
    if not core.AVAILABLE or beam_effort(problem, 1) > tuning.Chains.slowest_beam:
        return _smallest_first(problem, start)
    return finish(search_orders(problem, width, start, rng))


def search_orders(
    problem: Problem,
    width: int,
    within: int | None = None,
    rng: Random | None = None,
    threads: int = 1,
) -> Steps[tuple[int, list[Order]]]:
    """The beam search itself, which needs the core. A taken block counts twice an open one."""
    start = problem.everything if within is None else within
    nodes = [node for node, needs in enumerate(problem.needs) if needs & start]
    if rng is not None:
        rng.shuffle(nodes)
    takes, closes = [problem.needs[u] for u in nodes], [problem.has[u] for u in nodes]
    kept = min(width, tuning.Chains.most_orders)
    kernel = core.native.ChainSearch(
        takes, closes, [2] * len(nodes), 1, start, width, kept, threads
    )
    while kernel.run(core.WORK):
        yield core.SLICE
    orders: list[Order] = [[nodes[t] for t in turns] for _, turns in kernel.found(True)] or [()]
    return chain_length(problem, orders[0], start), orders


def annealing(problem: Problem, seed: int) -> "core.native.Annealing":
    """A search that suits many nodes that each hold little. core/annealing.hpp has the method."""
    return core.native.Annealing(
        problem.holders,
        problem.needers,
        core.native.Cooling(tuning.Chains.hot, tuning.Chains.cold),
        seed,
    )


def light_chains(
    problem: Problem, weights: Sequence[int], effort: float, kept: int, seed: int = 0
) -> Steps[list[Chain]]:
    """For each length near the greatest, the `kept` chains whose blocks weigh least.

    Without the core, no chain is found.
    """
    if not core.AVAILABLE:
        return []
    requests, tuned = problem.requests, tuning.Pins
    worth = sum(weights) // len(weights) + tuned.worth
    kernel = core.native.LightChains(
        [problem.has[node] for node, _ in requests],
        [block for _, block in requests],
        [max(1, worth - weights[block]) for _, block in requests],
        core.native.LightSettings(tuned.hot, tuned.cold, tuned.slack),
        seed,
    )
    while effort > 0:
        kernel.run(int(1e9 * (spent := min(effort, core.SLICE))))
        effort -= spent
        yield spent
    return [[requests[turn] for turn in turns] for turns in kernel.found(kept)]


def _smallest_first(problem: Problem, remaining: int) -> tuple[int, list[Order]]:
    """One pass, for when there is no core, or too many nodes to weigh them all at every step."""
    order = sorted(range(problem.node_count), key=lambda node: problem.has[node].bit_count())
    return chain_length(problem, order, remaining), [order]


def widest_beam(problem: Problem) -> int:
    """The width at which choosing among the successors still takes only milliseconds."""
    movers = min(problem.node_count, problem.request_count)
    return max(1, tuning.Chains.most_successors // (movers + 30 + problem.size // 30))


def beam_effort(problem: Problem, width: int) -> float:
    """Roughly the most seconds that `find_orders` takes."""
    movers = min(problem.node_count, problem.request_count)
    return 5e-10 * width * (movers + 15) * min(movers, problem.size) * (30 + problem.size / 100)


def lacked_chains(problem: Problem) -> dict[int, Chain]:
    """For each useful sender, a chain among the blocks that it lacks."""
    width = 16 if 8 < problem.size <= 64 else 2
    return {
        sender: find_chain(problem, width, problem.everything & ~problem.has[sender])
        for sender in problem.useful_senders
    }


def affordable_width(problem: Problem, effort: float, most: int = 512) -> int:
    """The widest useful beam that fits into `effort`."""
    useful = min(most, widest_beam(problem), 1 << min(problem.size, 30) // 3)
    return max(1, min(useful, int(effort / (beam_effort(problem, 1) + 1e-9))))


def quick_bound(problem: Problem, central: bool, effort: float = 0.01) -> Bound:
    """The better of a chain and, where the nodes send, the counting bound."""
    if problem.coded:
        return _quick_span_chain(problem, effort)
    turns = Turns(find_orders(problem, affordable_width(problem, effort))[1][0])
    scope = Scope(problem, CENTRALIZED if central else DECENTRALIZED)
    chain = bound_of(turns, scope)
    return chain if central else strongest(chain, bound_of(Counting(), scope))


def _quick_span_chain(problem: Problem, effort: float) -> Bound:
    from eic_sat.proofs.kinds.span_chain import Known, SpanChain
    from eic_sat.search.heuristics.span_chains import beam, one_pass, receivers

    start = Known.given(problem)
    found = one_pass(start, receivers(problem)), finish(limited(beam(start, 8), 10 * effort))
    return bound_of(
        SpanChain(max(filter(None, found), key=itemgetter(0))[1]), Scope(problem, CENTRALIZED)
    )
