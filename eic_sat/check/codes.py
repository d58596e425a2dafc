"""Check a code against the paper's definitions. Nothing here comes from the encodings.

A request counts as served only once its decoding vector has been multiplied out, or, in a dense
code, once adding up messages has left its block alone. So an error in finding such a sum could
reject a good code but never accept a bad one.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from eic_sat.algebra.fields import Terms
from eic_sat.base.labels import quoted
from eic_sat.check.decoding import Sums, decoder_for
from eic_sat.problem.instance import Instance, Request
from eic_sat.problem.messages import Decoding, Message, OnDemand
from eic_sat.problem.solution import CENTRALIZED, TASK

if TYPE_CHECKING:
    from eic_sat.check.fields import FieldSums


def code_problems(
    instance: Instance,
    model: str,
    messages: Sequence[Message],
    decoding: Sequence[Decoding] | None = None,
    field: int = 2,
) -> list[str]:
    """Everything wrong with a code and its stated decoding; empty when it is valid."""
    held = {node: set(blocks) for node, blocks in instance.has.items()}
    problems = list(message_problems(instance, held, model, messages))
    listed = None if isinstance(decoding, OnDemand) else decoding
    weighted = [row for _, row in messages if type(row) is Terms]
    weighted += [row for entry in listed or () for row in entry[2:] if type(row) is Terms]
    if strangers := {c for row in weighted for c in row.coefficients}.difference(range(field)):
        return [*problems, f"the coefficient {min(strangers)} is no element of GF({field})"]
    binary = field % 2 == 0 and not weighted
    if problems and not binary:
        return problems
    if listed is not None:
        entries = entry_problems(instance, held, model, messages, listed, 2 if binary else field)
        return [*problems, *entries]
    if problems:  # then a block may be listed twice, and so cancel
        messages = [
            Message(s, tuple(b for b, n in Counter(m).items() if n % 2)) for s, m in messages
        ]
    has: Mapping[str, Sequence[str]] = instance.has
    if isinstance(decoding, OnDemand):
        problems += receiver_problems(instance, held, decoding)
        has = {node: [b for b in decoding.has.get(node, ()) if b in held[node]] for node in held}
    decoder = decoder_for(has, instance.needs, tuple(messages), model == TASK, field)
    source = "any one sender's messages" if model == TASK else "the messages"
    for node in filter(instance.needs.__getitem__, instance.nodes):
        problems += [
            f"{named((node, block))} cannot be decoded from {source}"
            for block in decoder.unserved(node)
        ]
    return problems


def entry_problems(
    instance: Instance,
    held: dict[str, set[str]],
    model: str,
    messages: Sequence[Message],
    decoding: Sequence[Decoding],
    field: int,
) -> Iterator[str]:
    served = {node: dict.fromkeys(blocks, False) for node, blocks in instance.needs.items()}
    sums: Sums | FieldSums = Sums(messages)
    if not (binary := field == 2):
        from eic_sat.check import fields

        sums = fields.FieldSums(messages, field)
    for entry in decoding:
        node, block, used, side = entry
        if block not in served.get(node, ()):
            yield f"{named((node, block))} is decoded, but the instance has no such request"
            continue
        served[node][block] = True
        if (
            binary
            and len(used) == 1
            and 0 <= used[0] < len(messages)
            and held[node].issuperset(side)
        ):
            sent = messages[used[0]].blocks  # most entries of a large code are settled here
            if len(sent) == len(side) + 1 == len(terms := {block, *side}) and terms == {*sent}:
                continue
        if fault := _decoding_fault(entry, held[node], model, messages, sums):
            yield f"{named((node, block))}: {fault}"
    for node, blocks in served.items():
        lacking = () if all(blocks.values()) else (b for b in blocks if not blocks[b])
        yield from (f"{named((node, block))} has no decoding entry" for block in lacking)


def receiver_problems(
    instance: Instance, held: dict[str, set[str]], stated: OnDemand
) -> Iterator[str]:
    """`decode` goes by what the solution says that a node has and needs."""
    for node in instance.needs | dict(stated.needs):
        if set(stated.needs.get(node, ())) != set(instance.needs.get(node, ())):
            yield f"the solution and the instance differ on what node {quoted(node)} needs"
        if strangers := set(stated.has.get(node, ())) - held.get(node, set()):
            block = quoted(min(strangers))
            yield f"the solution says that node {quoted(node)} has block {block}, which it has not"


def message_problems(
    instance: Instance,
    held: dict[str, set[str]],
    model: str,
    messages: Sequence[Message],
    first: int = 0,
) -> Iterator[str]:
    everything, senders = set(instance.blocks), set(instance.senders)
    for position, (sender, blocks) in enumerate(messages, first):
        if len(set(blocks)) != len(blocks):
            yield f"message {position} lists a block twice"
        if sender in senders and held[sender].issuperset(blocks):
            continue
        if not everything.issuperset(blocks):
            stranger = quoted(next(block for block in blocks if block not in everything))
            yield f"message {position} uses block {stranger}, which is not in the instance"
        elif sender is None:
            if model != CENTRALIZED:
                yield f"message {position} has no sender, which the {model} model requires"
        elif sender not in held:
            yield f"message {position}: sender {quoted(sender)} is not a node of the instance"
        elif sender not in senders:
            yield f"message {position}: sender {quoted(sender)} only listens"
        else:
            lacked = quoted(next(block for block in blocks if block not in held[sender]))
            yield f"message {position}: sender {quoted(sender)} does not hold block {lacked}"


def _decoding_fault(
    entry: Decoding, held: set[str], model: str, messages: Sequence[Message], sums: Sums | FieldSums
) -> str | None:
    if not held.issuperset(entry.side):
        lacked = quoted(next(block for block in entry.side if block not in held))
        return f"its decoding uses side block {lacked}, which the node does not hold"
    if len(entry.side) > 1 and len(set(entry.side)) != len(entry.side):
        return "its decoding lists a side block twice"
    for position in entry.messages:
        if not 0 <= position < len(messages):
            return f"its decoding uses message {position}, which does not exist"
    if not sums.isolates(entry):
        total = "XOR" if isinstance(sums, Sums) else "sum"
        return f"the {total} of the stated messages and side blocks is not the needed block"
    if model == TASK and len(entry.messages) > 1:
        senders = sorted(map(str, {messages[position].sender for position in entry.messages}))
        if len(senders) > 1:
            return (
                f"it decodes from {' and '.join(map(quoted, senders))}, but a task has one sender"
            )
    return None


def named(request: Request) -> str:
    return f"the request of node {quoted(request[0])} for block {quoted(request[1])}"
