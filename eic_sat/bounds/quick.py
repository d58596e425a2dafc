"""The bounds that need no solver."""

from typing import NamedTuple

from eic_sat.bounds.chain import beam_effort, find_orders
from eic_sat.bounds.counting import counting_bound
from eic_sat.problem import Problem

CHAIN, COUNTING, REFUTATION = "a chain", "the counting bound", "a SAT refutation"


class Bound(NamedTuple):
    """A proved lower bound, and what proves it."""

    value: int
    proof: str


def affordable_width(problem: Problem, effort: float, most: int = 512) -> int:
    """The widest useful beam that fits into `effort`."""
    useful = min(most, 1 << min(problem.size, 30) // 3)
    return max(1, min(useful, int(effort / (beam_effort(problem, 1) + 1e-9))))


def chain_bound(problem: Problem, effort: float) -> Bound:
    return Bound(find_orders(problem, affordable_width(problem, effort))[0], CHAIN)


def quick_bound(problem: Problem, central: bool, effort: float = 0.01) -> Bound:
    """The better of a chain and, where the nodes send, the counting bound."""
    chain = chain_bound(problem, effort)
    if central or (counted := counting_bound(problem)) <= chain.value:
        return chain
    return Bound(counted, COUNTING)
