"""`eic-sat solve`."""

from functools import partial
from typing import Annotated

import typer

from eic_sat import api
from eic_sat.cli import console, inputs, solving
from eic_sat.problem.solution import Solution
from eic_sat.search.methods import DEFAULT_SECONDS, METHODS


@inputs.reading
def command(
    options: inputs.Options,
    instance: inputs.InstanceArgument,
    model: Annotated[
        console.Model, typer.Option(help="Who sends, and how requests may decode.")
    ] = console.Model.decentralized,
    minimize: Annotated[
        console.Objective,
        typer.Option(help="Messages, or bytes times cost: in all, or from the busiest sender."),
    ] = console.Objective.messages,
    exact: Annotated[bool, typer.Option("--exact", help="Go on until it is proved.")] = False,
    method: Annotated[
        str | None,
        typer.Option(metavar="NAME", help=f"One of {', '.join(METHODS)}.", show_default="search"),
    ] = None,
    time_limit: Annotated[
        float | None,
        typer.Option(metavar="S", help="A hard limit.", show_default="10, or none with --exact"),
    ] = None,
    split: Annotated[int, typer.Option(metavar="K", help="Cut each block into K parts.")] = 1,
    field: console.FieldOption = 2,
    certificate: Annotated[
        str | None, typer.Option(metavar="FILE", help="Write a checkable proof of the bound.")
    ] = None,
    resume: Annotated[
        str | None, typer.Option(metavar="FILE", help="Start from the code in this solution.")
    ] = None,
    checkpoint: Annotated[
        str | None, typer.Option(metavar="FILE", help="Keep a long proof here, and go on from it.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Spread the proof over a Dask cluster.")
    ] = None,
    output: solving.OutputOption = None,
    style: solving.FormatOption = solving.SolutionFormat.text,
    explain: console.ExplainOption = False,
    stats: solving.StatsOption = False,
    verbose: solving.VerboseOption = False,
    seed: console.SeedOption = 0,
    jobs: console.JobsOption = None,
    sizes: inputs.SizesOption = None,
) -> None:
    """Find the shortest code, and prove that it is.

    The status is 3 when --exact ends without a proof, and 130 after Ctrl-C. The best code and
    bound are printed and written either way.
    """
    from eic_sat.formats.loading import load_solution

    solving.require_distinct(instance, output, certificate, checkpoint)
    solving.require_distinct(resume, certificate, checkpoint)
    if sizes is not None:
        solving.require_distinct(sizes, output, certificate)
    if verbose or scheduler is not None or checkpoint is not None:  # such a run may last for days
        console.show_log(verbose)
    problem = inputs.read_instance(instance, options, sizes)
    if time_limit is None and not exact and method != "exact":
        time_limit = DEFAULT_SECONDS
    start = None if resume is None else load_solution(resume)

    def search(on_improve: api.Listener) -> Solution:
        return api.solve(
            problem,
            model.value,
            exact=exact,
            method=method,
            time_limit=solving.remaining(time_limit),
            seed=seed,
            jobs=jobs,
            split=split,
            certificate=certificate,
            resume=start,
            on_improve=on_improve,
            minimize=minimize.value,
            checkpoint=checkpoint,
            scheduler=scheduler,
            field=field,
        )

    solution = solving.run(
        instance,
        search,
        output,
        partial(solving.print_solution, problem, style, stats=stats, explain=explain),
    )
    if solution.method == "exact" and not solution.optimal:
        raise typer.Exit(console.UNPROVED)
