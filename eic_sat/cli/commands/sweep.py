"""`eic-sat sweep`."""

from typing import Annotated

import typer

from eic_sat.cli import console, inputs, solving


def command(
    placements: Annotated[
        list[str],
        typer.Argument(
            metavar="PLACEMENT...", help="Files of placements, or - for standard input."
        ),
    ],
    model: Annotated[
        console.Model, typer.Option(help="Who sends, and how requests may decode.")
    ] = console.Model.centralized,
    time_limit: Annotated[float, typer.Option(metavar="S", help="Seconds for each row.")] = 10,
    field: console.FieldOption = 2,
    plot: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Draw rate against memory, as .svg, .png or .pdf."),
    ] = None,
    csv: console.CsvOption = None,
    max_rows: Annotated[
        int, typer.Option(min=1, metavar="N", help="With more classes than this, draw a sample.")
    ] = 5000,
    jobs: console.JobsOption = None,
    scheduler: console.SchedulerOption = None,
    seed: console.SeedOption = 0,
    style: console.PaperFormatOption = console.PaperFormat.text,
    input_format: inputs.InputFormatOption = None,
    files: inputs.FilesOption = None,
    sums: inputs.SumsOption = False,
) -> None:
    """Find a cache placement's worst and mean rate over all demands.

    One demand of each class is solved. With several placements, --format json gives a list.
    """
    from eic_sat.base.atomic import require_writable
    from eic_sat.formats import loading
    from eic_sat.pictures import canvas
    from eic_sat.runs.life_cycle import Interrupted
    from eic_sat.study.sweeps.api import sweep

    for path in placements:
        solving.require_distinct(path, plot, csv)
    if plot is not None:
        canvas.picture_format(plot)
        canvas.require_matplotlib()
        require_writable(plot)
    given = [p for path in placements for p in loading.placements(path, files, input_format, sums)]
    found, interrupted = [], False
    for placement in given:
        try:
            found.append(
                sweep(
                    placement,
                    model.value,
                    field=field,
                    time_limit=time_limit,
                    seed=seed,
                    jobs=jobs,
                    csv=csv,
                    scheduler=scheduler,
                    progress=console.progress,
                    max_rows=max_rows,
                )
            )
        except Interrupted as stop:
            found, interrupted = [*found, stop.sweep], True
        for warning in found[-1].warnings:
            console.warn(warning)
        if style is not console.PaperFormat.json:
            text = (
                found[-1].summary() if style is console.PaperFormat.text else found[-1].to_latex()
            )
            console.show("\n" * (len(found) > 1) + text)
        if interrupted:
            break
    if style is console.PaperFormat.json:
        data = [own.to_dict() for own in found]
        console.show_json(data if len(given) > 1 else data[0])
    if interrupted:
        console.warn("interrupted" + ("; the same command resumes" if csv else ""))
        raise typer.Exit(console.INTERRUPTED)
    if plot is not None:
        canvas.save(found[0].plot(*found[1:]), plot)
