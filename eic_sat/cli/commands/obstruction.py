"""`eic-sat obstruction`."""

import json
from typing import Annotated

import typer

from eic_sat.cli import console, inputs, solving


@inputs.reading
def command(
    options: inputs.Options,
    instance: inputs.InstanceArgument,
    model: Annotated[
        console.Model, typer.Option(help="Who sends, and how requests may decode.")
    ] = console.Model.decentralized,
    field: console.FieldOption = 2,
    time_limit: Annotated[
        float | None, typer.Option(metavar="S", help="A hard limit.", show_default="none")
    ] = None,
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="FILE", help="Write it here, as JSON.")
    ] = None,
    style: Annotated[
        console.Format | None,
        typer.Option("--format", help="How to print it.", show_default="json, or text with -o"),
    ] = None,
    seed: console.SeedOption = 0,
    jobs: console.JobsOption = None,
) -> None:
    """Find a least part of the requests that is as hard as the whole.

    Dropping any one more would lower the optimum. It is written as an instance. The status is 3
    when the time limit or Ctrl-C ended the search, so that it may not be least.
    """
    from eic_sat.base.atomic import require_writable, write_text
    from eic_sat.runs.options import Options
    from eic_sat.showing import show
    from eic_sat.study.shrinking import least_part

    solving.require_distinct(instance, output)
    if output is not None:
        require_writable(output)
    problem = inputs.read_instance(instance, options)
    own = Options(model.value, "exact", solving.remaining(time_limit), seed, jobs, field=field)
    found = least_part(problem, own, console.progress)
    if output is not None:
        write_text(output, json.dumps(found.to_dict()) + "\n")
    if style is console.Format.text or (style is None and output is not None):
        console.show(show(found))
    else:
        console.show_json(found.to_dict())
    for remark in found.warnings:
        console.warn(remark)
        raise typer.Exit(console.UNPROVED)
