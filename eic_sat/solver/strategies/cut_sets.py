"""Find cut sets, and the multipliers that add them up to the greatest bound."""

from fractions import Fraction

from eic_sat.solver.bounds.bound import Bound
from eic_sat.solver.bounds.cutset import CutSet, cutset_bound, lacked_by_all
from eic_sat.solver.encodings.program import Program
from eic_sat.solver.engines.linear import dual_values
from eic_sat.solver.gf2 import bits, mask_of
from eic_sat.solver.heuristics.chain_search import affordable_width, beam_effort, find_orders
from eic_sat.solver.problem import Problem
from eic_sat.solver.search.state import SearchState, Worker
from eic_sat.solver.steps import Steps

_ALL_SUBSETS, _MOST_SENDERS = 10, 200


def cut_width(problem: Problem) -> int:
    """The beam that finds the chain of each cut."""
    return affordable_width(problem, 0.0003, 8)


def find_cutsets(problem: Problem) -> Steps[list[CutSet]]:
    """Try every set of senders when they are few. Otherwise try each single sender, and each set
    that leaves only the holders of one block."""
    senders = bits(problem.senders)
    if len(senders) > _MOST_SENDERS:
        return []
    if len(senders) <= _ALL_SUBSETS:
        sets = [mask_of(senders[i] for i in bits(subset)) for subset in range(1 << len(senders))]
    else:
        others = sorted({problem.senders & ~holders for holders in problem.holders})[:1000]
        sets = [0, *(1 << sender for sender in senders), *others]
    program, found, width = Program(), [], cut_width(problem)
    sent = {sender: program.variable(problem.size + 1, 1) for sender in senders}
    for silent in sets:
        if blocks := lacked_by_all(problem, silent):
            found.append((silent, find_orders(problem, width, blocks)[0]))
            program.at_least({sent[s]: 1 for s in bits(problem.senders & ~silent)}, found[-1][1])
            yield beam_effort(problem, width) * blocks.bit_count() / problem.size
    weights = (Fraction(value).limit_denominator(10_000) for value in dual_values(program))
    return [CutSet(*cut, weight) for cut, weight in zip(found, weights, strict=True) if weight]


def bound(state: SearchState, worker: Worker) -> Steps[None]:
    cuts = yield from find_cutsets(state.problem)
    state.post(Bound(cutset_bound(bits(state.problem.senders), cuts), "cut sets"))
