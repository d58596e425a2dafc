"""An instance, a solution and a rate as HTML."""

from eic_sat.base import html
from eic_sat.base.amounts import written
from eic_sat.base.labels import quoted
from eic_sat.formats import solution_text as text
from eic_sat.problem.instance import Instance
from eic_sat.problem.rate import Rate
from eic_sat.problem.solution import Solution


def instance_html(instance: Instance) -> str:
    silent = set(instance.listeners)
    rows = (
        [
            node + " (only listens)" * (node in silent),
            *(text.shortened(side[node], ", ") for side in (instance.has, instance.needs)),
        ]
        for node in instance.nodes
    )
    name = "" if instance.name is None else f" {quoted(str(instance.name))}"
    return html.view(
        html.paragraph(text.size_of(instance), f"Instance{name}:"),
        html.table("<<<", ["node", "has", "needs"], rows, len(instance.nodes)),
        html.remarks(instance.warnings),
    )


def solution_html(solution: Solution) -> str:
    proof = f", by {solution.proof}" * bool(solution.proof)
    quality = "optimal" if solution.optimal else f"at least {written(solution.lower_bound)}"
    reached = f"Length {solution.length:,}"
    if solution.value is not None:
        reached = f"{solution.objective.capitalize()} {written(solution.value)}"
    return html.view(
        html.paragraph(f"{quality}{proof}.", f"{reached}:"),
        html.paragraph(text.repair_verdict(solution)) if solution.repairs else "",
        _code(solution),
        html.remarks(solution.warnings),
    )


def rate_html(rate: Rate) -> str:
    lead, _, rest = text.rate_verdict(rate.lower, rate.upper, rate.proof).partition(": ")
    return html.view(
        html.paragraph(rest, f"{lead}:"), _code(rate.solution), html.remarks(rate.warnings)
    )


def _code(solution: Solution) -> str:
    field, decoding = solution.field, solution.decoding or ()
    parts = f", on blocks cut into {solution.split} parts" * (solution.split > 1)
    count = text.counted(solution.length, "message")
    sizes = [[f"{length:,}"] for length in solution.message_lengths] or [[]] * solution.length
    messages = (
        [str(position), message.sender or "the server", text.sum_sent(message, field), *size]
        for position, (message, size) in enumerate(zip(solution.messages, sizes, strict=True))
    )
    header = ["message", "sender", "sends", *["bytes"] * solution.weighted]
    entries = ([entry.node, entry.block, text.sum_decoded(entry, field)] for entry in decoding)
    return (
        html.paragraph(f"{count} in the {solution.model} model{text.over_field(field)}{parts}.")
        + html.table("><<>"[: len(header)], header, messages, solution.length)
        + html.folded(
            "Decoding", html.table("<<<", ["node", "gets", "from"], entries, len(decoding))
        )
    )
