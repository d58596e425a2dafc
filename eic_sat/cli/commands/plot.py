"""`eic-sat plot`."""

from typing import Annotated

import typer

from eic_sat.cli import console


def command(
    csv: Annotated[str, typer.Argument(metavar="CSV", help="A table from compare --csv.")],
    output: Annotated[
        str, typer.Option("-o", "--output", metavar="FILE", help="An .svg, .png or .pdf file.")
    ],
    model: Annotated[
        list[console.Model] | None,
        typer.Option(help="Draw only this model; may be repeated.", show_default="all"),
    ] = None,
    method: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME", help="Draw only this method; may be repeated.", show_default="all"
        ),
    ] = None,
    y: Annotated[
        str | None,
        typer.Option(
            "--y",
            metavar="[ratio|length]",
            help="Ratios to the optimum, or mean lengths with their spread and the bound.",
            show_default="ratio, if some optimum is proved",
        ),
    ] = None,
) -> None:
    """Draw a study: ratios or lengths against n and p, and time against size."""
    from eic_sat.pictures.canvas import picture_format, save
    from eic_sat.study.plots import study_figure
    from eic_sat.study.summary import read_curves

    picture_format(output)
    save(study_figure(read_curves(csv, model or (), method or ()), y), output)
