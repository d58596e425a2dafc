"""Shannon's bound as a strategy: on a whole part, on windows of its chains, and on samples."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from random import Random

from eic_sat import core
from eic_sat.algebra.gf2 import bits, mask_of
from eic_sat.base.amounts import Exact
from eic_sat.errors import TooLargeError
from eic_sat.problem.chains import chain_of
from eic_sat.problem.masks import Problem
from eic_sat.problem.solution import CENTRALIZED, DECENTRALIZED
from eic_sat.problem.structure import without_dominated
from eic_sat.proofs.kinds.chain import ListedChain
from eic_sat.proofs.kinds.parts import Part, Summed
from eic_sat.proofs.kinds.shannon import Shannon, Variables
from eic_sat.proofs.scope import Scope
from eic_sat.proofs.witness import Bound, Witness, bound_of
from eic_sat.search import tuning
from eic_sat.search.heuristics.chain_search import affordable_width, find_chain, find_orders
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.methods import tiny
from eic_sat.search.steps import Steps


class RateState(SearchState):
    """It keeps the greatest bound on the rate, and passes over any that is not for all codes."""

    @property
    def rate(self) -> Exact:
        return self.bound.rate or 0

    @property
    def closed(self) -> bool:
        return self.rate == self.upper

    def _record_bound(self, bound: Bound) -> bool:
        if fresh := (bound.rate or 0) > self.rate:
            self.bound = self.complete = bound
        return fresh


def by_shannon(state: SearchState, worker: Worker) -> Steps[None]:
    """Its steps are long, so it runs where it can be killed, unless the problem is tiny."""
    beyond = Fraction(state.bound.rate or 0)
    for witness in () if state.closed else _witnesses(state.problem, state.central, beyond):
        state.post(witness)
        yield 0.0


def _witnesses(problem: Problem, central: bool, beyond: Fraction) -> Iterator[Witness]:
    """The LP of the whole where that is quick. Otherwise it comes after those of sub-instances."""
    with contextlib.suppress(TooLargeError):
        yield from _whole(problem, central, beyond, tuning.Shannon.quick_orbits)
        return
    if not central:
        yield from _samples(problem, beyond)
    yield from _windows(problem)
    for own in dict.fromkeys([central, True]):
        with contextlib.suppress(TooLargeError):
            yield from _whole(problem, own, beyond, tuning.Shannon.most_orbits)
            return


def _whole(
    problem: Problem, central: bool, beyond: Fraction, most_orbits: int
) -> Iterator[Shannon]:
    from eic_sat.search.rates.entropy_lp import EntropyLP

    problem = without_dominated(problem)  # with the same block numbers
    with contextlib.suppress(FloatingPointError):
        for proof in EntropyLP(Variables(problem, central), most_orbits).proofs(beyond):
            yield Shannon(problem.requests, central, proof)


def _rate(problem: Problem, model: str, witness: Witness) -> Fraction:
    return Fraction(bound_of(witness, Scope(problem, model)).rate or 0)


def _windows(problem: Problem) -> Iterator[Witness]:
    """Replace stretches of long chains by the LP for C on blocks that may stand in their place."""
    rng, solved = Random(0), set[tuple[int, ...]]()
    if problem.request_count > problem.size:  # then a block would bring its other requests along
        return
    width = affordable_width(problem, 0.02)
    for _ in range(tuning.Shannon.chains):
        chain = chain_of(problem, rng.choice(find_orders(problem, width, rng=rng)[1]))
        parts = [Part([block], ListedChain([(node, 0)])) for node, block in chain]
        rates = [Fraction(1)] * len(parts)
        for _ in range(tuning.Shannon.windows):
            length = min(len(parts), rng.randint(2, tuning.Shannon.longest_window))
            start = rng.randint(0, len(parts) - length)
            before, inside, after = parts[:start], parts[start:][:length], parts[start + length :]
            own, beyond = [b for part in inside for b in part.blocks], sum(rates[start:][:length])
            others = bits(_between(problem, before, after) & ~mask_of(own))
            more = rng.sample(
                others, max(0, min(len(others), tuning.Shannon.window_blocks - len(own)))
            )
            narrow = problem.with_blocks(blocks := tuple(sorted(own + more)))
            if more and blocks not in solved and _could_exceed(narrow, True, beyond):
                solved.add(blocks)
                for found in _whole(narrow, True, Fraction(beyond), tuning.Shannon.most_orbits):
                    parts = [*before, Part(blocks, found), *after]
                    rates[start : len(rates) - len(after)] = [_rate(narrow, CENTRALIZED, found)]
                    yield Summed(parts)
                if len(solved) == tuning.Shannon.most_lps:
                    return


def _could_exceed(problem: Problem, central: bool, rate: Fraction | int) -> bool:
    """No LP exceeds a code, and the shortest binary one is found far sooner."""
    if not core.AVAILABLE or problem.request_count > tiny.MOST_REQUESTS:
        return problem.size > rate
    requests = [(problem.has[node], block) for node, block in problem.requests]
    stores = [] if central else [problem.has[sender] for sender in problem.useful_senders]
    code = core.native.shortest_code(requests, stores, False, core.WORK)
    return code is None or len(code) > rate


def _between(problem: Problem, before: list[Part], after: list[Part]) -> int:
    """The blocks that no earlier node holds, and whose nodes hold no later block."""
    allowed, holding = problem.everything, 0
    for block in (block for part in before for block in part.blocks):
        allowed &= ~problem.has[problem.requests[block][0]] & ~(1 << block)
    for block in (block for part in after for block in part.blocks):
        allowed &= ~(1 << block)
        holding |= problem.holders[block]
    return mask_of(block for block in bits(allowed) if not problem.needers[block] & holding)


def _samples(problem: Problem, beyond: Fraction) -> Iterator[Witness]:
    """The LP for D on a long chain and a few more blocks, with every sender that holds any."""
    rng, tried = Random(0), set[tuple[int, ...]]()
    chain = [block for _, block in find_chain(problem, 64)]
    for _ in range(tuning.Shannon.samples if problem.size <= tuning.Shannon.most_sampled else 0):
        blocks: list[int] = []
        for block in dict.fromkeys(chain + rng.sample(range(problem.size), problem.size)):
            more = problem.with_blocks([*blocks, block])
            if more.size + len(more.useful_senders) <= tuning.Shannon.sample_variables:
                blocks.append(block)
        narrow = problem.with_blocks(key := tuple(sorted(blocks)))
        if key not in tried and _could_exceed(narrow, False, beyond):
            tried.add(key)
            for found in _whole(narrow, False, beyond, tuning.Shannon.most_orbits):
                beyond = _rate(narrow, DECENTRALIZED, found)
                yield replace(found, requests=[(u, key[block]) for u, block in found.requests])
