"""`eic-sat cover`."""

from enum import StrEnum
from typing import Annotated

import typer

from eic_sat import api
from eic_sat.cli import console, inputs, solving
from eic_sat.errors import InstanceError
from eic_sat.problem.solution import Solution
from eic_sat.search.methods import DEFAULT_MAX_SPLIT, DEFAULT_SECONDS


class Format(StrEnum):
    text = "text"
    json = "json"
    matrices = "matrices"
    latex = "latex"
    array = "array"


@inputs.reading
def command(
    options: inputs.Options,
    instance: inputs.InstanceArgument,
    model: Annotated[
        console.Model,
        typer.Option(
            metavar="[task|centralized]", help="With centralized, a server sends the cliques."
        ),
    ] = console.Model.task,
    fractional: Annotated[
        bool, typer.Option("--fractional", help="Solve the cover's LP, and split the blocks.")
    ] = False,
    max_split: Annotated[
        int, typer.Option(metavar="K", min=1, help="With --fractional, the most parts a block.")
    ] = DEFAULT_MAX_SPLIT,
    time_limit: Annotated[float, typer.Option(metavar="S", help="A hard limit.")] = DEFAULT_SECONDS,
    output: solving.OutputOption = None,
    style: Annotated[
        Format, typer.Option("--format", help="How to print the result.")
    ] = Format.text,
    explain: console.ExplainOption = False,
    stats: solving.StatsOption = False,
    verbose: solving.VerboseOption = False,
    seed: console.SeedOption = 0,
    jobs: console.JobsOption = None,
) -> None:
    """Cover the requests by cliques, then code each task.

    This is the paper's Algorithm 2. The result is a task-based code. With --model centralized it is
    the least clique cover, which is the best one-shot delivery.
    """
    if max_split != DEFAULT_MAX_SPLIT and not fractional:
        raise InstanceError("--max-split goes with --fractional")
    solving.require_distinct(instance, output)
    if verbose:
        console.show_log(verbose)
    problem = inputs.read_instance(instance, options)

    def search(on_improve: api.Listener) -> Solution:
        return api.cover(
            problem,
            model.value,
            fractional=fractional,
            max_split=max_split,
            time_limit=solving.remaining(time_limit),
            seed=seed,
            jobs=jobs,
            on_improve=on_improve,
        )

    def show(solution: Solution) -> None:
        if style is not Format.array or solution.cover is None:
            own = solving.SolutionFormat("text" if style is Format.array else style)
            return solving.print_solution(problem, own, solution, stats, explain)
        from eic_sat.formats.delivery_array import as_array

        console.show(as_array(solution.cut(problem), solution.cover))

    solving.run(instance, search, output, show)
