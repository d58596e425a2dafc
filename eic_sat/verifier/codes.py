"""Check a code against the paper's definitions. Nothing here comes from the encodings.

A request counts as served only once its decoding vector has been multiplied out, so an error in
finding that vector could reject a good code but never accept a bad one.
"""

from collections import Counter
from collections.abc import Iterator, Sequence

from eic_sat.base.labels import quoted
from eic_sat.instance import Instance, Request
from eic_sat.solution import CENTRALIZED, TASK, Decoding, Message
from eic_sat.verifier.decoding import find_decoding


def code_problems(
    instance: Instance,
    model: str,
    messages: Sequence[Message],
    decoding: Sequence[Decoding] | None = None,
) -> list[str]:
    """Everything wrong with a code and its stated decoding; empty when it is valid."""
    held = {node: set(blocks) for node, blocks in instance.has.items()}
    problems = list(_message_problems(instance, held, model, messages))
    stated = decoding is not None
    if decoding is None:
        if problems:  # then a block may be listed twice, and so cancel
            messages = [
                Message(s, tuple(b for b, n in Counter(m).items() if n % 2)) for s, m in messages
            ]
        decoding = find_decoding(instance, messages, model == TASK)
    served = {node: dict.fromkeys(blocks, False) for node, blocks in instance.needs.items()}
    for entry in decoding:
        node, block = request = entry[:2]
        if block not in served.get(node, ()):
            problems.append(f"{_named(request)} is decoded, but the instance has no such request")
            continue
        served[node][block] = True
        if fault := _decoding_fault(entry, held[node], model, messages):
            problems.append(f"{_named(request)}: {fault}")
    source = "any one sender's messages" if model == TASK else "the messages"
    fault = "has no decoding entry" if stated else f"cannot be decoded from {source}"
    for node, blocks in served.items():
        problems += [f"{_named((node, b))} {fault}" for b, done in blocks.items() if not done]
    return problems


def _message_problems(
    instance: Instance, held: dict[str, set[str]], model: str, messages: Sequence[Message]
) -> Iterator[str]:
    everything, senders = set(instance.blocks), set(instance.senders)
    for position, (sender, blocks) in enumerate(messages):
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
    entry: Decoding, held: set[str], model: str, messages: Sequence[Message]
) -> str | None:
    if not held.issuperset(entry.side):
        lacked = quoted(next(block for block in entry.side if block not in held))
        return f"its decoding uses side block {lacked}, which the node does not hold"
    total = set(entry.side)
    if len(total) != len(entry.side):
        return "its decoding lists a side block twice"
    for position in entry.messages:
        if not 0 <= position < len(messages):
            return f"its decoding uses message {position}, which does not exist"
        total.symmetric_difference_update(messages[position].blocks)
    if total != {entry.block}:
        return "the XOR of the stated messages and side blocks is not the needed block"
    if model == TASK and len(entry.messages) > 1:
        senders = sorted({str(messages[position].sender) for position in entry.messages})
        if len(senders) > 1:
            return (
                f"it decodes from {' and '.join(map(quoted, senders))}, but a task has one sender"
            )
    return None


def _named(request: Request) -> str:
    return f"the request of node {quoted(request[0])} for block {quoted(request[1])}"
