"""Find cut sets, and the multipliers that add them up to the greatest bound."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from eic_sat.algebra.gf2 import bits, mask_of
from eic_sat.problem.chains import Order, chain_length
from eic_sat.problem.masks import Problem
from eic_sat.proofs.kinds.chain import Turns
from eic_sat.proofs.kinds.cut_sets import CutSet, CutSets, lacked_by_all
from eic_sat.search import tuning
from eic_sat.search.encodings.program import Program
from eic_sat.search.engines.linear import relaxed
from eic_sat.search.heuristics.chain_search import (
    affordable_width,
    beam_effort,
    find_orders,
)
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.steps import Steps


def _cut_turns(problem: Problem, blocks: int) -> Order:
    """The turns of a long chain on these blocks."""
    for node, needs in enumerate(problem.needs):
        if needs & blocks == blocks:
            return [node]
    return find_orders(problem, _width(problem), blocks)[1][0]


def _width(problem: Problem) -> int:
    return affordable_width(problem, 0.0003, 8)


def find_cutsets(problem: Problem) -> Steps[list[CutSet]]:
    """Solve the LP for what each node sends, add the cuts that this breaks, and go on."""
    senders = bits(problem.senders)
    if len(senders) > tuning.CutSets.most_senders:
        return []
    program, cuts, chains = Program(), list[tuple[int, Turns]](), dict[int, tuple[int, Order]]()
    variable = {sender: program.variable(problem.size + 1, 1) for sender in senders}
    sent, weights = dict.fromkeys(senders, 0.0), list[float]()
    listed = {silent: lacked_by_all(problem, silent) for silent in _usual_sets(problem, senders)}
    for _ in range(tuning.CutSets.rounds):
        before, total = len(cuts), sum(sent.values())
        if cuts and len(senders) > tuning.CutSets.all_subsets and problem.has_shared_needs:
            listed |= dict(_grown_sets(problem, sent))
        for silent, blocks in list(listed.items()):
            others = bits(problem.senders & ~silent)
            supplied = sum([sent[sender] for sender in others]) + 1e-6 * (1 + total)
            if blocks.bit_count() > supplied and len(cuts) < before + max(
                tuning.CutSets.cuts_a_round, len(sent) + 1
            ):
                if blocks not in chains:
                    order = _cut_turns(problem, blocks)
                    chains[blocks] = chain_length(problem, order, blocks), order
                    yield beam_effort(problem, _width(problem)) * blocks.bit_count() / problem.size
                messages, order = chains[blocks]
                if messages > supplied:
                    program.at_least({variable[s]: 1 for s in others}, messages)
                    cuts.append((silent, Turns(order)))
                    del listed[silent]
        if len(cuts) == before:
            break
        try:
            values, weights = relaxed(program)
        except FloatingPointError:  # the multipliers of the earlier cuts still hold
            del cuts[before:]
            break
        sent = dict(zip(senders, values, strict=True))
        yield 2e-6 * len(senders) * (len(cuts) + len(listed) / 10)
    exact = (Fraction(weight).limit_denominator(10_000) for weight in weights)
    return [CutSet(*cut, weight) for cut, weight in zip(cuts, exact, strict=True) if weight]


def _usual_sets(problem: Problem, senders: Sequence[int]) -> list[int]:
    """Every set when the senders are few. Otherwise each single sender, and each set that leaves
    only the holders of one rare block."""
    if len(senders) <= tuning.CutSets.all_subsets:
        return [mask_of(senders[i] for i in bits(subset)) for subset in range(1 << len(senders))]
    others = sorted(
        {problem.senders & ~held for held in problem.holders}, key=lambda s: (-s.bit_count(), s)
    )
    return [0, *(1 << sender for sender in senders), *others[: tuning.CutSets.most_holder_sets]]


def _grown_sets(problem: Problem, sent: dict[int, float]) -> Iterator[tuple[int, int]]:
    """Sets of senders and what they all lack. A set takes in the sender that sends most for the
    blocks that it brings. That finds strong cuts only where a chain takes most of those blocks."""
    for first in sorted(sent, key=lambda s: problem.has[s].bit_count() - sent[s])[
        : tuning.CutSets.starts
    ]:
        silent, blocks = 1 << first, problem.everything & ~problem.has[first]
        while blocks and (others := bits(problem.senders & ~silent)):
            best = max(others, key=lambda s: sent[s] - (problem.has[s] & blocks).bit_count())
            silent, blocks = silent | 1 << best, blocks & ~problem.has[best]
            yield silent, blocks


def bound(state: SearchState, worker: Worker) -> Steps[None]:
    state.post(CutSets((yield from find_cutsets(state.problem))))
