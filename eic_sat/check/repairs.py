"""Check a repaired plan: each node against only the messages that it has."""

from collections.abc import Iterator, Mapping, Sequence

from eic_sat.base.labels import quoted
from eic_sat.check import codes
from eic_sat.check.losses import Losses, LossyDecoder
from eic_sat.problem.instance import Instance
from eic_sat.problem.messages import OnDemand
from eic_sat.problem.solution import CENTRALIZED, TASK, Solution


def repair_problems(whole: Instance, solution: Solution) -> list[str]:
    """Everything wrong with it, for an instance that is not yet cut."""
    cut = solution.cut(whole)
    if problems := sending_problems(cut, solution) or list(_gone_problems(whole, solution)):
        return problems
    losses, decoding = Losses(solution.repairs), solution.decoding
    rest = Instance(cut.has, remaining_needs(cut, solution), blocks=cut.blocks)
    held = {node: set(blocks) for node, blocks in cut.has.items()}
    if decoding is not None and not isinstance(decoding, OnDemand):
        problems += codes.entry_problems(rest, held, solution.model, solution.messages, decoding, 2)
        for node, block, used, _ in decoding:
            if lacked := losses.lost.intersection(used) or losses.missed.get(
                node, set()
            ).intersection(used):
                problems.append(
                    f"{codes.named((node, block))} uses message {min(lacked)}, which it lacks"
                )
        return problems
    has: Mapping[str, Sequence[str]] = rest.has
    if decoding is not None:
        problems += codes.receiver_problems(rest, held, decoding)
        has = {node: [b for b in decoding.has.get(node, ()) if b in held[node]] for node in held}
    decoder = LossyDecoder(
        has, rest.needs, solution.messages, solution.model == TASK, solution.repairs
    )
    return problems + [
        f"{codes.named((node, block))} cannot be decoded from the messages that it has"
        for node in rest.nodes
        for block in decoder.unserved(node)
    ]


def remaining_needs(cut: Instance, solution: Solution) -> dict[str, Sequence[str]]:
    """The requests that a repaired plan must serve."""
    failed = Losses(solution.repairs).failed
    gone = {(node, part) for node, block in solution.gone for part in solution.parts_of(block)}
    return {
        node: [block for block in needs if (node, block) not in gone] * (node not in failed)
        for node, needs in cut.needs.items()
    }


def sending_problems(cut: Instance, solution: Solution) -> list[str]:
    """Whether each message had a sender that was alive and had its blocks, when it was planned."""
    model, messages, repairs = solution.model, solution.messages, solution.repairs
    starts = [*(repair.start for repair in repairs), len(messages)]
    held = {node: set(blocks) for node, blocks in cut.has.items()}
    problems = list(codes.message_problems(cut, held, model, messages[: starts[0]]))
    for number, repair in enumerate(repairs, 1):
        if strangers := {*repair.failed, *repair.missed, *repair.relays} - held.keys():
            return [*problems, f"a repair names {quoted(min(strangers))}, which is not a node"]
        if problems:  # then a message may list a block twice, which the decoder must not meet
            return problems
        relayed = {
            node: [p for block in blocks for p in solution.parts_of(block) if p not in held[node]]
            for node, blocks in repair.relays.items()
        }
        before = LossyDecoder(cut.has, relayed, messages[: repair.start], False, repairs[:number])
        problems += [
            f"node {quoted(node)} is to pass on block {quoted(block)}, which it cannot recover"
            for node in relayed
            for block in before.unserved(node)
        ]
        stores = held | {node: held[node].union(parts) for node, parts in relayed.items()}
        new, failed = messages[repair.start : starts[number]], Losses(repairs[:number]).failed
        problems += codes.message_problems(cut, stores, model, new, repair.start)
        problems += [
            f"message {position}: sender {quoted(str(sender))} has failed"
            for position, (sender, _) in enumerate(new, repair.start)
            if sender in failed and model != CENTRALIZED
        ]
    if repairs and repairs[-1].lower_bound > len(solution.new_messages):
        problems.append("the stated bound on the new messages exceeds their number")
    return problems


def _gone_problems(whole: Instance, solution: Solution) -> Iterator[str]:
    failed = Losses(solution.repairs).failed
    live = set().union(*(whole.has[node] for node in whole.senders if node not in failed))
    for node, block in solution.gone:
        if block not in whole.needs.get(node, ()):
            yield f"{codes.named((node, block))} is called gone, but there is no such request"
        elif block in live or solution.model == CENTRALIZED:
            yield f"block {quoted(block)} is called gone, but it can still be sent"
