"""`eic-sat repair`."""

from functools import partial
from itertools import chain
from typing import Annotated

import typer

from eic_sat.cli import console, inputs, solving
from eic_sat.errors import InstanceError
from eic_sat.problem.solution import Solution
from eic_sat.search.methods import DEFAULT_SECONDS


@inputs.reading
def command(
    options: inputs.Options,
    instance: inputs.InstanceArgument,
    plan: Annotated[str, typer.Argument(metavar="PLAN", help="A file from solve -o or repair -o.")],
    failed: Annotated[
        list[str] | None,
        typer.Option(metavar="NODE", help="It sends no more and needs nothing; may be repeated."),
    ] = None,
    left: Annotated[
        list[str] | None,
        typer.Option(metavar="NODE", help="The same, but its messages arrived; may be repeated."),
    ] = None,
    lost: Annotated[
        list[str] | None,
        typer.Option(
            metavar="[NODE=]LIST",
            help="Positions, like 3,7..12, that this node or every node lacks; may be repeated.",
        ),
    ] = None,
    time_limit: Annotated[
        float, typer.Option(metavar="S", help="Seconds to take.")
    ] = DEFAULT_SECONDS,
    output: solving.OutputOption = None,
    style: solving.FormatOption = solving.SolutionFormat.text,
    seed: console.SeedOption = 0,
    jobs: console.JobsOption = None,
    sizes: inputs.SizesOption = None,
) -> None:
    """Finish a transfer after senders failed or messages were lost.

    None of a failed node's messages arrived, unless a --lost without a node lists some of them:
    then its others did. The status is 1 when a needed block is gone for good. The rest is repaired
    and written all the same.
    """
    from eic_sat.base.positions import ranges_in
    from eic_sat.formats.loading import load_solution
    from eic_sat.runs.repair import repair

    solving.require_distinct(instance, output, sizes)
    ranges: dict[str | None, list[range]] = {}
    for option in lost or ():
        node, named, positions = option.rpartition("=")
        try:
            ranges.setdefault(node if named else None, []).extend(ranges_in(positions))
        except InstanceError as error:
            raise InstanceError(f"--lost: {error}") from None
    problem = inputs.read_instance(instance, options, sizes)
    first = load_solution(plan)
    inputs.remark_on_amounts(problem, sizes, used=first.weighted)

    def search(_: object) -> Solution:
        losses = {node: chain(*own) for node, own in ranges.items()}
        seconds = solving.remaining(time_limit)
        return repair(
            problem,
            first,
            failed=failed or (),
            left=left or (),
            lost=losses,
            time_limit=seconds,
            seed=seed,
            jobs=jobs,
        )

    if solving.run(instance, search, output, partial(solving.print_solution, problem, style)).gone:
        raise typer.Exit(console.WRONG)
