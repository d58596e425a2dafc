"""A solution for people to read: as text, or as β matrices."""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from itertools import takewhile

from eic_sat.base import limits
from eic_sat.base.amounts import Exact, written
from eic_sat.base.labels import printable, quoted
from eic_sat.check.solutions import costs_of
from eic_sat.problem.instance import Instance
from eic_sat.problem.messages import Cover, Decoding, Message
from eic_sat.problem.parts import part_lengths
from eic_sat.problem.solution import CENTRALIZED, PEAK, Solution
from eic_sat.problem.words import (
    counted,
    over_field,
    repair_verdict,
    shortened,
    size_of,
    sum_decoded,
    sum_sent,
)

_IN_FULL, _SAMPLE = 60, 10
_SENDERS = 30  # that are listed


def as_text(instance: Instance, solution: Solution) -> str:
    """`instance` is the one that was given, before any split."""
    model = f"{solution.model} model{over_field(solution.field)}"
    lines = [f"{size_of(instance.numbered)}; {model}, method {solution.method}"]
    if solution.repairs:
        return "\n".join(lines + _repaired(solution))
    if solution.weighted:
        return "\n".join(
            [f"{lines[0]}, least {solution.objective}", *_weighted(instance, solution)]
        )
    lines += _verdict(instance, solution)
    if solution.cover is not None:
        lines += _cover(solution, solution.cover)
    if solution.length > _IN_FULL and solution.messages[0].sender is not None:
        loads = Counter(message.sender for message in solution.messages).most_common()
        lines.append("Messages by sender: " + shortened((f"{s} {n:,}" for s, n in loads), ", "))
    return "\n".join(lines + code_lines(solution))


def verdict_lines(instance: Instance, solution: Solution) -> list[str]:
    """What is known of its quality, in sentences."""
    title = f"The model is {solution.model}, over GF({solution.field})."
    if solution.repairs:
        return [title, _repaired(solution)[0]]
    if solution.weighted:
        return [title, *takewhile(bool, byte_lines(instance, solution))]
    return [title, *_verdict(instance, solution)]


def gone_lines(solution: Solution) -> list[str]:
    needers: dict[str, list[str]] = {}
    for node, block in solution.gone:
        needers.setdefault(block, []).append(quoted(node))
    lines = [
        f"block {quoted(b)} is gone for good; it was needed by {shortened(own, ', ')}"
        for b, own in needers.items()
    ]
    if len(lines) > _IN_FULL:
        lines[_SAMPLE:] = [
            f"{len(lines) - _SAMPLE:,} more blocks are gone; the solution lists them"
        ]
    return lines


def _repaired(solution: Solution) -> list[str]:
    repair, new = solution.repairs[-1], solution.new_messages
    relays = (
        f"{printable(u)} passes on {shortened(own, ', ')}" for u, own in repair.relays.items()
    )
    return [
        repair_verdict(repair, len(new), solution.message_lengths, solution.proof),
        *_section("These nodes must decode before they encode", len(repair.relays), relays),
        *_section("New broadcasts", len(new), map(_broadcast, enumerate(new, repair.start))),
    ]


def code_lines(solution: Solution) -> list[str]:
    decoding, field = solution.decoding or (), solution.field
    broadcasts = (_broadcast(numbered, field) for numbered in enumerate(solution.messages))
    return [
        *_section("Broadcasts", solution.length, broadcasts),
        *_section("Decoding", len(decoding), (_recovery(entry, field) for entry in decoding)),
    ]


def _weighted(instance: Instance, solution: Solution) -> list[str]:

    decoding = solution.decoding or ()
    parts = (
        f"{printable(block)} is cut into {shortened((f'{n:,}' for n in lengths), ' + ')} bytes"
        for block, lengths in solution.parts.items()
    )
    broadcasts = (
        f"{_broadcast(numbered)}: {counted(length, 'byte')}"
        for numbered, length in zip(
            enumerate(solution.messages), solution.message_lengths, strict=True
        )
    )
    return [
        *byte_lines(instance, solution),
        *_section("Parts", len(solution.parts), parts),
        *_section("Broadcasts", solution.length, broadcasts),
        *_section("Decoding", len(decoding), map(_recovery, decoding)),
    ]


def _verdict(instance: Instance, solution: Solution) -> list[str]:
    length, bound, proof = solution.length, written(solution.lower_bound), solution.proof
    plain = solution.split * len(instance.numbered.needed_blocks())
    if not plain:
        return ["Length 0, optimal: no node needs anything."]
    if solution.optimal:
        lines = [f"Length {length:,}, optimal: proved by {proof}."]
    else:
        lines = [f"Length {length:,}, not proved optimal: at least {bound}, by {proof}."]
    if solution.all_codes and instance.coded:
        sums = f"with the coded blocks as sums over GF({solution.field})"
        lines.append(f"That bound holds for all codes, {sums}: any split, linear or not.")
    elif solution.all_codes:
        lines.append("That bound holds for all codes: any field, any split, linear or not.")
    if solution.split > 1:
        lines.append(
            f"Each block is cut into {solution.split} parts, so the rate is {solution.rate}."
        )
    saving = (
        f"saves {plain - length:,} ({1 - length / plain:.0%})"
        if length < plain
        else "saves nothing"
    )
    lines += [f"Uncoded takes {plain:,}, so this {saving}."] * (not instance.coded)
    if solution.certified_lower_bound is not None:
        certified = written(solution.certified_lower_bound)
        lines.append(f"The certificate establishes at least {certified}.")
    return lines


def _cover(solution: Solution, cover: Cover) -> list[str]:
    least = "proved least" if cover.optimal else "not proved least"
    lines = [f"The cover has {counted(cover.size, 'clique')}, {least}."]
    if cover.lp_value is not None:
        value = str(cover.lp_value) if cover.lp_value.denominator < 10**12 else "about"
        value += "" if cover.lp_value.denominator == 1 else f" ({float(cover.lp_value):.4f})"
        name = "The fractional cover" if cover.lp_optimal else "The best fractional cover found"
        reached = (
            "reaches it" if solution.rate <= cover.lp_value else f"has {float(solution.rate):.4f}"
        )
        lines.append(f"{name} has rate {value}; this code {reached}.")
    tasks = (
        f"{printable(sender)} serves " + shortened((f"{a} to {u}" for u, a in requests), ", ")
        for sender, requests in cover.partition.items()
    )
    return lines + _section("Neighbourhood partition", len(cover.partition), tasks)


def _section(title: str, count: int, entries: Iterable[str]) -> list[str]:
    shown = count if count <= _IN_FULL else _SAMPLE
    lines = [f"  {entry}" for _, entry in zip(range(shown), entries, strict=False)]
    if shown < count:
        lines.append(f"  ... and {count - shown:,} more; -o FILE writes the whole plan")
    return ["", title, *lines] if lines else []


def _broadcast(numbered: tuple[int, Message], field: int = 2) -> str:
    position, message = numbered
    who = "the server" if message.sender is None else printable(message.sender)
    return f"[{position}] {who} sends {sum_sent(message, field)}"


def _recovery(entry: Decoding, field: int = 2) -> str:
    return f"{printable(entry.node)} gets {printable(entry.block)} = {sum_decoded(entry, field)}"


def betas(solution: Solution) -> dict[str | None, list[list[str]]]:
    blocks = solution.blocks
    limits.require_at_most(
        solution.length * len(blocks), limits.MAX_DENSE_CELLS // 20, "matrix entries to print"
    )
    found: dict[str | None, list[list[str]]] = {}
    for message in solution.messages:
        entries = dict(zip(message.blocks, map(str, message.coefficients), strict=True))
        found.setdefault(message.sender, []).append([entries.get(block, "0") for block in blocks])
    return found


def summary(solution: Solution) -> str:
    value = "" if solution.value is None else f", {solution.objective} {solution.value}"
    model = solution.model + over_field(solution.field)
    return f"{model}, length {solution.length}{value}, {solution.status}"


def column_bytes(solution: Solution) -> list[str]:
    """A block that the code does not use has none."""
    lengths = part_lengths(solution.sizes, solution.parts)
    return [str(lengths.get(block, "-")) for block in solution.blocks]


def as_matrices(solution: Solution) -> str:
    """Each β that has rows. The other lines are comments, as numpy.loadtxt reads them."""
    lines = [
        f"# {summary(solution)}",
        "# columns: " + " ".join(map(printable, solution.blocks)),
    ]
    if solution.weighted:
        lines.append("# bytes: " + " ".join(column_bytes(solution)))
    for sender, rows in betas(solution).items():
        lines += ["", f"# beta of {'the server' if sender is None else printable(sender)}"]
        lines += map(" ".join, rows)
    return "\n".join(lines)


def byte_lines(instance: Instance, solution: Solution) -> list[str]:
    """The bytes against plain, the bound, and each sender's load. `instance` is not cut."""
    load, spent = solution.load, costs_of(instance, solution)
    plain, sent = sum(solution.sizes.values()), sum(load.values())
    priced = solution.model != CENTRALIZED and any(instance.cost_of(s) != 1 for s in load)
    if sent == plain:
        change = "saves nothing"
    else:
        verb = "saves" if sent < plain else "adds"
        change = f"{verb} {abs(plain - sent):,} ({abs(plain - sent) / plain:.1%})"
    lines = [f"Sends {_bytes(sent)} against {plain:,} plain, which {change}."]
    if solution.sizes and not instance.sizes:
        lines[0] += f" A block is taken to have {_bytes(max(solution.sizes.values()))}."
    value = solution.value or 0
    if solution.objective == PEAK:
        reached = f"peak cost is {written(value)}" if priced else f"peak is {_bytes(value)}"
    else:
        reached = f"total cost is {written(value)}" if priced else f"total is {_bytes(value)}"
    if solution.optimal:
        lines.append(f"The {reached}, optimal: proved by {solution.proof}.")
    else:
        bound = solution.lower_bound
        below = float(1 - Fraction(bound) / value)
        gap = f"{below:.1%}" if below >= 0.001 else "under 0.1%"
        lines.append(
            f"The {reached}, not proved optimal: "
            f"at least {written(bound)} ({gap} less), by {solution.proof}."
        )
    if solution.certified_lower_bound is not None:
        lines.append(
            f"The certificate establishes at least {written(solution.certified_lower_bound)}."
        )
    senders = sorted(load, key=lambda sender: -spent[sender])
    lines += ["", "Load"] if senders else []
    for sender in senders[:_SENDERS]:
        cost = f", which cost {written(spent[sender])}" if priced else ""
        lines.append(f"  {printable(sender)} sends {_bytes(load[sender])}{cost}")
    if others := senders[_SENDERS:]:
        lines.append(
            f"  ... and {len(others):,} more send {_bytes(sum(map(load.__getitem__, others)))}"
        )
    return lines


def _bytes(count: Exact) -> str:
    return f"{written(count)} byte{'' if count == 1 else 's'}"
