"""Cut sets, for D and T: the nodes outside a set must serve all requests for blocks that it lacks.

Give every receiver all the blocks that the set holds. The set's own messages then tell nobody
anything, and the others' messages are a centralized code for the remaining requests.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil
from typing import NamedTuple

from eic_sat.algebra.gf2 import bits
from eic_sat.errors import require
from eic_sat.problem.masks import Problem


class CutSet(NamedTuple):
    """The senders that are not `silent` together send at least `messages`."""

    silent: int
    messages: int
    multiplier: Fraction


def lacked_by_all(problem: Problem, nodes: int) -> int:
    """The blocks that none of these nodes holds."""
    blocks = problem.everything
    for node in bits(nodes):
        blocks &= ~problem.has[node]
    return blocks


def heaviest_load(senders: Sequence[int], cuts: Sequence[CutSet]) -> Fraction:
    """The most times that the weighted cuts count one sender's messages."""
    loads = (sum(c.multiplier for c in cuts if not c.silent >> s & 1) for s in senders)
    return Fraction(max(loads, default=0))


def cutset_bound(senders: Sequence[int], cuts: Sequence[CutSet]) -> int:
    return ceil(cutset_rate(senders, cuts))


def cutset_rate(senders: Sequence[int], cuts: Sequence[CutSet]) -> Fraction:
    """The bound on the total length that follows from adding up the weighted cuts."""
    require(all(cut.multiplier >= 0 for cut in cuts), "no cut set has a negative multiplier")
    load = heaviest_load(senders, cuts)
    return sum(cut.multiplier * cut.messages for cut in cuts) / load if load else load
