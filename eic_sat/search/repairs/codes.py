"""Simple sets of new messages. Each serves every waiting request."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain

from eic_sat.problem.code import Code, Row
from eic_sat.problem.messages import OnDemand
from eic_sat.search.repairs.situation import Situation, Stores


def plain(blocks: Iterable[int], stores: Stores) -> Code:
    """Each block on its own, from few senders."""
    return [Row(row.sender, (b,)) for row in _shared_out(blocks, stores) for b in row.blocks]


def _shared_out(blocks: Iterable[int], stores: Stores) -> Code:
    """Sums that add up to those of the blocks that can be sent, each from the richest sender."""
    left, parts = dict.fromkeys(blocks), []
    while left and stores:
        sender = max(stores, key=lambda sender: len(stores[sender].intersection(left)))
        if not (own := tuple(block for block in left if block in stores[sender])):
            break
        parts.append(Row(sender, own))
        left = {block: None for block in left if block not in stores[sender]}
    return parts


def lost_and_needed(situation: Situation) -> list[int]:
    """The lost messages that waiting requests use. In T, all of a dead sender's count as lost."""
    plan, losses, waiting = situation.plan, situation.losses, situation.waiting
    dead = {p for p, m in enumerate(situation.code) if m.sender in losses.failed and situation.task}
    lacks = {node: losses.at(node) | dead for node in waiting}
    if plan.decoding is None or isinstance(plan.decoding, OnDemand):
        return sorted(set().union(*lacks.values()))
    node, block = situation.labels.node, situation.labels.block
    uses = (
        (node(e.node), e.messages)
        for e in plan.decoding
        if block(e.block) in waiting.get(node(e.node), ())
    )
    return sorted({p for receiver, used in uses for p in lacks[receiver].intersection(used)})


def resent(situation: Situation, positions: Sequence[int]) -> Code:
    """Those messages again, from whoever can send them, and then plainly whatever still waits."""
    stores, code = situation.rich_stores, []
    messages = [situation.code[position] for position in positions]
    able = {
        m: _able(m, stores)
        for m in messages
        if not stores.get(m.sender, set()).issuperset(m.blocks)
    }
    # A task stays with one sender, where it can.
    taken = Counter((message.sender, other) for message, own in able.items() for other in own)
    for message in messages:
        if message not in able:
            code.append(message)
        elif able[message]:
            sender = max(able[message], key=lambda other: taken[message.sender, other])
            code.append(message._replace(sender=sender))
        elif not situation.task:
            code += _shared_out(message.blocks, stores)
    rest = situation.unserved({node: list(ways) for node, ways in situation.waiting.items()}, code)
    ways = (situation.waiting[node][block] for node, blocks in rest.items() for block in blocks)
    return code + plain(chain.from_iterable(ways), stores)


def _able(message: Row, stores: Stores) -> list[int]:
    return [sender for sender, store in stores.items() if store.issuperset(message.blocks)]
