"""Lower bounds on the number of new messages, whatever is done with those that arrived."""

from itertools import chain

from eic_sat.problem.instance import Instance
from eic_sat.repairs.neighbourhood import Neighbourhood
from eic_sat.repairs.situation import Situation

RANK = "the rank that a node still misses"


def by_rank(situation: Situation, around: Neighbourhood) -> int:
    """A message adds at most one dimension to what a node knows.

    Only the nodes that could miss the most are looked at. A node that could decode with all the
    plan's messages misses no more dimensions than messages.
    """
    waiting, best = situation.waiting, min(1, len(situation.waiting))
    most = {node: min(len(waiting[node]), len(situation.losses.at(node))) for node in waiting}
    for node in sorted(most, key=most.__getitem__, reverse=True) if around.fits(0) else ():
        if most[node] <= best:
            break
        best = max(best, around.missing_rank(node))
    return best


def relaxed(situation: Situation) -> Instance:
    """Give each node every block of every message that it got. Those messages then tell nobody
    anything, so any repair is a code for this instance, with no message more.

    Its nodes are named as in the instance that is solved afresh.
    """

    def heard(node: str, block: str) -> bool:
        missed = situation.losses.missed.get(node, ())
        return any(position not in missed for position in situation.carrying.get(block, ()))

    needs = {u: [b for b in ways if not heard(u, b)] for u, ways in situation.waiting.items()}
    blocks = set(chain(*needs.values()))
    carried = blocks & situation.carrying.keys()
    has, listeners = {}, []
    for number, node in enumerate(situation.recovered):
        known = blocks.intersection(situation.cut.has[node]) | {
            b for b in carried if heard(node, b)
        }
        sends = known and node in situation.rich_stores
        if sends or needs.get(node):
            has[f"n{number}"] = known, needs.get(node, [])
            listeners += [f"n{number}"] * (not sends)
    return Instance(
        *({node: pair[side] for node, pair in has.items()} for side in (0, 1)), listeners=listeners
    )
