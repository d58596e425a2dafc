"""`eic-sat draw`."""

from enum import StrEnum
from typing import Annotated

import typer

from eic_sat.cli import inputs


class View(StrEnum):
    auto = "auto"
    graph = "graph"
    matrix = "matrix"


@inputs.reading
def command(
    options: inputs.Options,
    instance: inputs.InstanceArgument,
    output: Annotated[
        str, typer.Option("--output", "-o", metavar="FILE", help="An .svg, .png or .pdf file.")
    ],
    solution: Annotated[
        str | None, typer.Option(metavar="FILE", help="Also show who sends what, and for whom.")
    ] = None,
    view: Annotated[
        View, typer.Option(help="With auto, the graph as long as it is easy to read.")
    ] = View.auto,
    sizes: inputs.SizesOption = None,
) -> None:
    """Draw an instance, and a plan on it."""
    from eic_sat.base.atomic import require_writable
    from eic_sat.formats.loading import load_solution
    from eic_sat.pictures.canvas import picture_format, save
    from eic_sat.pictures.drawing import draw

    picture_format(output)
    require_writable(output)
    problem = inputs.read_instance(instance, options, sizes)
    plan = None if solution is None else load_solution(solution)
    inputs.remark_on_amounts(problem, sizes, used=plan is not None and plan.weighted)
    save(draw(problem, plan, view=view), output)
