"""Instances and codes in words, for the text that is printed and for the tables of a notebook."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from eic_sat.base import html
from eic_sat.base.labels import printable, quoted
from eic_sat.problem.messages import Decoding, Message, Repair
from eic_sat.problem.numbered import Numbered

_TERMS = 12


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def size_of(instance: Numbered) -> str:
    sizes = len(instance.nodes), len(instance.blocks), instance.request_count
    nodes, blocks, requests = map(counted, sizes, ("node", "block", "request"))
    coded = f" ({len(instance.coded):,} coded)" * bool(instance.coded)
    return f"{nodes}, {blocks}{coded}, {requests}"


def definition(terms: Mapping[str, int]) -> str:
    return shortened(summands(terms, terms.values()), " + ")


def coded_html(coded: Mapping[str, Mapping[str, int]]) -> str:
    rows = ([block, definition(terms)] for block, terms in coded.items())
    return html.table("<<", ["coded block", "is"], rows, len(coded)) if coded else ""


def shortened(names: Iterable[str], joint: str) -> str:
    listed = list(names)
    shown = [printable(name) for name in listed[:_TERMS]]
    if len(listed) > _TERMS:
        shown[-1] = f"... ({len(listed) - _TERMS + 1:,} more)"
    return joint.join(shown)


def repair_verdict(repair: Repair, count: int, lengths: Sequence[int], proof: str) -> str:
    """`count` messages are new. `lengths` has the bytes of all, if there are sizes."""
    if not count:
        return "No new message is needed" + " for the rest" * bool(repair.gone) + "."
    size = f" of {sum(lengths[repair.start :]):,} bytes" * bool(lengths)
    quality = (
        f"at least {repair.lower_bound:,} are needed"
        if repair.lower_bound < count
        else "the fewest"
    )
    new = f"{counted(count, 'new message')}{size} after the plan's {repair.start:,}"
    return f"{new}: {quality}, by {proof}."


def over_field(field: int) -> str:
    return "" if field == 2 else f" over GF({field})"


def summands(names: Iterable[str], coefficients: Iterable[int]) -> list[str]:
    """A name that is itself spelled as a sum goes in brackets."""
    shown = (f"({name})" if "+" in name or "⊕" in name else name for name in names)
    return [name if c == 1 else f"{c}·{name}" for name, c in zip(shown, coefficients, strict=True)]


def plus_sign(field: int) -> str:
    return " ⊕ " if field == 2 else " + "


def sum_sent(message: Message, field: int) -> str:
    return shortened(summands(message.blocks, message.coefficients), plus_sign(field))


def sum_decoded(entry: Decoding, field: int) -> str:
    names = [*(f"[{position}]" for position in entry.messages), *entry.side]
    return shortened(summands(names, entry.coefficients), plus_sign(field)) or "0"


def rate_verdict(lower: Fraction, upper: Fraction, proof: str) -> str:
    if lower == upper:
        return f"Rate {upper}, optimal among all codes: proved by {proof}."
    return f"Rate from {lower} to {upper}: no code goes lower, by {proof}."


def instance_html(instance: Numbered, name: str | None, warnings: Sequence[str]) -> str:
    def listed(row: Sequence[int]) -> str:
        return shortened(map(instance.blocks.__getitem__, row), ", ")

    rows = (
        [node + " (only listens)" * (u in instance.silent), listed(has), listed(needs)]
        for u, node, has, needs in zip(
            itertools.count(), instance.nodes, instance.held, instance.needed
        )
    )
    title = "Instance:" if name is None else f"Instance {quoted(str(name))}:"
    return html.view(
        html.paragraph(size_of(instance), title),
        html.table("<<<", ["node", "has", "needs"], rows, len(instance.nodes)),
        coded_html(instance.labelled_sums()),
        html.remarks(warnings),
    )


def code_html(
    messages: Sequence[Message], lengths: Sequence[int], decoding: Sequence[Decoding], field: int
) -> str:
    """`lengths` has the bytes of each message, if there are sizes."""
    sizes = [[f"{length:,}"] for length in lengths] or [[]] * len(messages)
    sent = (
        [str(position), message.sender or "the server", sum_sent(message, field), *size]
        for position, (message, size) in enumerate(zip(messages, sizes, strict=True))
    )
    header = ["message", "sender", "sends", *["bytes"] * bool(lengths)]
    entries = ([entry.node, entry.block, sum_decoded(entry, field)] for entry in decoding)
    decoded = html.table("<<<", ["node", "gets", "from"], entries, len(decoding))
    return html.table("><<>"[: len(header)], header, sent, len(messages)) + html.folded(
        "Decoding", decoded
    )


class SummaryText(str):
    """A string that a prompt or a notebook shows as it is, without quotes or escapes."""

    def __repr__(self) -> str:
        return str(self)
