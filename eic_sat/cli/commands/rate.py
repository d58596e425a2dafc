"""`eic-sat rate`."""

from collections.abc import Callable
from textwrap import indent
from typing import Annotated

import typer

from eic_sat import api
from eic_sat.cli import console, inputs, solving
from eic_sat.formats import solution_text
from eic_sat.problem.rate import Rate
from eic_sat.problem.words import counted, rate_verdict, size_of
from eic_sat.search.methods import DEFAULT_SECONDS


@inputs.reading
def command(
    options: inputs.Options,
    instance: inputs.InstanceArgument,
    model: Annotated[
        console.Model, typer.Option(metavar="[centralized|decentralized]", help="Who sends.")
    ] = console.Model.decentralized,
    time_limit: Annotated[float, typer.Option(metavar="S", help="A hard limit.")] = DEFAULT_SECONDS,
    certificate: Annotated[
        str | None, typer.Option(metavar="FILE", help="Write a checkable proof of the lower bound.")
    ] = None,
    output: solving.OutputOption = None,
    style: console.PaperFormatOption = console.PaperFormat.text,
    explain: console.ExplainOption = False,
    seed: console.SeedOption = 0,
    jobs: console.JobsOption = None,
) -> None:
    """Bracket the best rate over all codes.

    That covers any field and any split, linear or not. A verified code reaches the upper end.
    """
    solving.require_distinct(instance, output, certificate)
    problem = inputs.read_instance(instance, options)

    def search(on_improve: Callable[[Rate], None]) -> Rate:
        return api.rate(
            problem,
            model.value,
            time_limit=solving.remaining(time_limit),
            seed=seed,
            jobs=jobs,
            certificate=certificate,
            on_improve=on_improve,
        )

    def show(found: Rate) -> None:
        if style is console.PaperFormat.json:
            console.show_json(
                found.to_dict() | ({"explanation": found.explain()} if explain else {})
            )
        elif style is console.PaperFormat.latex:
            from eic_sat.formats.solution_latex import as_latex

            argument = found._argument if explain else None
            console.show(as_latex(problem, found.solution, argument, _verdict(found)))
        else:
            title = f"{size_of(problem.numbered)}; {found.model} model"
            lines = [title, *_verdict(found), *solution_text.code_lines(found.solution)]
            lines += ["", "Lower bound", indent(found.explain(), "  ")] if explain else []
            console.show("\n".join(lines))

    solving.run(instance, search, output, show)


def _verdict(found: Rate) -> list[str]:
    code = found.solution
    blocks = "whole blocks" if code.split == 1 else f"blocks cut into {code.split} parts"
    messages = counted(code.length, "message")
    return [
        rate_verdict(found.lower, found.upper, found.proof),
        f"This code reaches {found.upper}, with {messages} over GF({code.field}) on {blocks}.",
    ]
