"""Simple sets of new messages. Each serves every waiting request."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain

from eic_sat.problem.instance import Instance
from eic_sat.problem.messages import Message, OnDemand
from eic_sat.repairs.situation import Situation, Stores


def plain(blocks: Iterable[str], stores: Stores) -> list[Message]:
    """Each block on its own, from few senders."""
    return [
        Message(sender, (block,)) for sender, own in _shared_out(blocks, stores) for block in own
    ]


def _shared_out(blocks: Iterable[str], stores: Stores) -> list[Message]:
    """Sums that add up to those of the blocks that can be sent, each from the richest sender."""
    left, parts = dict.fromkeys(blocks), []
    while left and stores:
        sender = max(stores, key=lambda sender: len(stores[sender].intersection(left)))
        if not (own := tuple(block for block in left if block in stores[sender])):
            break
        parts.append(Message(sender, own))
        left = {block: None for block in left if block not in stores[sender]}
    return parts


def lost_and_needed(situation: Situation) -> list[int]:
    """The lost messages that waiting requests use. In T, all of a dead sender's count as lost."""
    plan, losses, waiting = situation.plan, situation.losses, situation.waiting
    dead = {p for p, m in enumerate(plan.messages) if m.sender in losses.failed and situation.task}
    lacks = {node: losses.at(node) | dead for node in waiting}
    if plan.decoding is None or isinstance(plan.decoding, OnDemand):
        return sorted(set().union(*lacks.values()))
    entries = (entry for entry in plan.decoding if entry.block in waiting.get(entry.node, ()))
    return sorted({p for entry in entries for p in lacks[entry.node].intersection(entry.messages)})


def resent(situation: Situation, positions: Sequence[int]) -> list[Message]:
    """Those messages again, from whoever can send them, and then plainly whatever still waits."""
    stores, code = situation.rich_stores, []
    messages = [situation.plan.messages[position] for position in positions]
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


def _able(message: Message, stores: Stores) -> list[str | None]:
    return [sender for sender, store in stores.items() if store.issuperset(message.blocks)]


def afresh(situation: Situation) -> tuple[Instance, Mapping[str | None, str | None]]:
    """The waiting requests as an instance, and the sender that each of its nodes stands for.

    A node may know a block that it cannot send, or in T, send one that it may not decode with.
    Such a node appears twice: as a sender, and as a receiver that only listens.
    """
    blocks = set(chain(*situation.wanted.values()))
    has: dict[str, set[str]] = {}
    needs: dict[str, Sequence[str]] = {}
    senders: dict[str | None, str | None] = {None: None}
    for number, (node, recovered) in enumerate(situation.recovered.items()):
        known = blocks.intersection(
            chain(situation.cut.has[node], () if situation.task else recovered)
        )
        store = blocks & situation.rich_stores.get(node, set())
        if node in situation.wanted:
            has[f"n{number}"], needs[f"n{number}"] = known, situation.wanted[node]
        if store:
            name = f"n{number}" if store == known else f"s{number}"
            has[name], senders[name] = store, node
    return Instance(has, needs, listeners=has.keys() - senders.keys()), senders
