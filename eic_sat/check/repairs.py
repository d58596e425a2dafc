"""Check a repaired plan: each node against only the messages that it has."""

from collections.abc import Iterator

from eic_sat.base.labels import quoted
from eic_sat.check.codes import Checker, Stated
from eic_sat.check.decoding import decoder_for
from eic_sat.check.losses import Losses
from eic_sat.check.sums import Computed
from eic_sat.problem.code import Code
from eic_sat.problem.instance import Instance
from eic_sat.problem.labels import Labels
from eic_sat.problem.numbered import Numbered, Rows
from eic_sat.problem.solution import CENTRALIZED, Solution


def repair_problems(
    whole: Instance, solution: Solution, checker: Checker, code: Code, stated: Stated
) -> list[str]:
    """Everything wrong with it. The `checker` is for the instance as the solution cuts it."""
    if any(row.coefficients for row in code):
        return ["a repaired plan is over GF(2), so all its coefficients are 1"]
    if problems := sending_problems(checker, solution, code) or [*_gone_problems(whole, solution)]:
        return problems
    needed = remaining_needs(checker.instance, checker.labels, solution)
    losses = Losses(solution.repairs, checker.labels.node)
    return list(checker.serving(code, stated, needed, 2, losses))


def remaining_needs(cut: Numbered, labels: Labels, solution: Solution) -> Rows:
    """The requests that a repaired plan must serve."""
    failed = Losses(solution.repairs, labels.node).failed
    gone = {
        (labels.node(node), labels.block(part))
        for node, block in solution.gone
        for part in solution.parts_of(block)
    }
    return [
        [] if node in failed else [block for block in row if (node, block) not in gone]
        for node, row in enumerate(cut.needed)
    ]


def sending_problems(checker: Checker, solution: Solution, code: Code) -> list[str]:
    """Whether each message had a sender that was alive and had its blocks, when it was planned."""
    cut, labels, held, repairs = checker.instance, checker.labels, checker.held, solution.repairs
    starts = [*(repair.start for repair in repairs), len(code)]
    problems = list(checker.sending(code[: starts[0]], held))
    for number, repair in enumerate(repairs, 1):
        if strangers := {*repair.failed, *repair.missed, *repair.relays}.difference(cut.nodes):
            return [*problems, f"a repair names {quoted(min(strangers))}, which is not a node"]
        if problems:  # then a message may list a block twice, which the decoder must not meet
            return problems
        losses, stores = Losses(repairs[:number], labels.node), Computed(held.__getitem__)
        relayed: list[list[int]] = [[] for _ in cut.nodes]
        for label, files in repair.relays.items():
            node = labels.node(label)
            parts = (labels.block(part) for file in files for part in solution.parts_of(file))
            relayed[node] = [part for part in parts if part not in held[node]]
            stores[node] = held[node].union(relayed[node])
        before = decoder_for(cut.held, relayed, code[: repair.start], False, 2, losses)
        problems += [
            f"node {quoted(label)} is to pass on block {checker.block(b)}, which it cannot recover"
            for label in repair.relays
            for b in before.unserved(labels.node(label))
        ]
        new = code[repair.start : starts[number]]
        problems += checker.sending(new, stores, repair.start)
        problems += [
            f"message {position}: sender {checker.node(row.sender)} has failed"
            for position, row in enumerate(new, repair.start)
            if row.sender in losses.failed and solution.model != CENTRALIZED
        ]
    if repairs and repairs[-1].lower_bound > len(code) - repairs[-1].start:
        problems.append("the stated bound on the new messages exceeds their number")
    return problems


def _gone_problems(whole: Instance, solution: Solution) -> Iterator[str]:
    if not solution.gone:
        return
    failed = Losses(solution.repairs, str).failed
    live = set().union(*(whole.has[node] for node in whole.senders if node not in failed))
    for node, block in solution.gone:
        if block not in whole.needs.get(node, ()):
            request = f"the request of node {quoted(node)} for block {quoted(block)}"
            yield f"{request} is called gone, but there is no such request"
        elif block in live or solution.model == CENTRALIZED:
            yield f"block {quoted(block)} is called gone, but it can still be sent"
