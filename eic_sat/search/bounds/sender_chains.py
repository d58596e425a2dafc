"""A bound for T from chains within each sender's blocks.

What is left of a chain in a task is a chain. So a sender sends at least as many messages as its
task has requests of any one of its chains, and so the mean of that over its chains. Wherever a
request is served, it costs the share of that sender's chains that hold it.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import ceil

from eic_sat.algebra.gf2 import bits
from eic_sat.errors import require
from eic_sat.problem.chains import Order, chain_of
from eic_sat.problem.code import Pair
from eic_sat.problem.masks import Problem


def sender_chain_bound(problem: Problem, orders: Mapping[int, Sequence[Order]]) -> int:
    """Each sender has the same number of orders, or none."""
    count = max(map(len, orders.values()), default=0)
    require(problem.is_sendable, "every needed block has a sender")
    require(
        all(len(own) in (0, count) for own in orders.values()),
        "the senders have equally many chains",
    )
    uses: dict[int, Counter[Pair]] = {sender: Counter() for sender in bits(problem.senders)}
    for sender, own in orders.items():
        task = problem.with_blocks(bits(problem.has[sender]))
        chains = Counter(request for order in own for request in chain_of(task, order))
        uses[sender] = Counter({(u, task.origin[b]): times for (u, b), times in chains.items()})
    total = sum(
        min(uses[sender][node, block] for sender in bits(problem.holders[block] & problem.senders))
        for node, block in problem.requests
    )
    return ceil(Fraction(total, count or 1))
