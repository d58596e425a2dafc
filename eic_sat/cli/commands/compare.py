"""`eic-sat compare`."""

from functools import partial
from typing import Annotated

import typer

from eic_sat.cli import console, inputs
from eic_sat.errors import InstanceError

_WORST = 3  # instances for each method and model


def command(
    instances: Annotated[
        list[str],
        typer.Argument(
            metavar="INSTANCE...",
            help="Files of one or many instances, or - for standard input.",
        ),
    ],
    model: Annotated[
        list[console.Model] | None,
        typer.Option(help="A model to solve; may be repeated.", show_default="all three"),
    ] = None,
    method: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="A method of solve, rate, or your own as FILE.py:NAME or MODULE:NAME; "
            "may be repeated.",
            show_default="all of solve",
        ),
    ] = None,
    time_limit: Annotated[float, typer.Option(metavar="S", help="Seconds for each row.")] = 10,
    field: console.FieldOption = 2,
    csv: console.CsvOption = None,
    worst: Annotated[
        str | None,
        typer.Option(
            metavar="DIR", help="Write each method's worst instances here, with optimal codes."
        ),
    ] = None,
    shrink: Annotated[
        bool, typer.Option("--shrink", help="With --worst, make each of those as small as it gets.")
    ] = False,
    no_optimum: Annotated[
        bool,
        typer.Option("--no-optimum", help="Run only the methods, and do not wait for an optimum."),
    ] = False,
    jobs: console.JobsOption = None,
    scheduler: console.SchedulerOption = None,
    seed: console.SeedOption = 0,
    output_format: console.FormatOption = console.Format.text,
    input_format: inputs.InputFormatOption = None,
    matrix: inputs.MatrixOption = None,
    sums: inputs.SumsOption = False,
    literal: inputs.LiteralOption = False,
    needs: inputs.NeedsOption = None,
) -> None:
    """Put every method beside the optimum.

    One instance gives a table, and many a summary by method. --format json gives every row.
    """
    from eic_sat.formats.loading import reading_of
    from eic_sat.study.api import designed
    from eic_sat.study.design import Files
    from eic_sat.study.display import Display
    from eic_sat.study.run import run_study
    from eic_sat.study.worst import Worst, shrunk

    if shrink and worst is None:
        raise InstanceError("--shrink goes with --worst")
    files = Files(instances, input_format, matrix, reading_of(sums, literal, needs))
    models = [name.value for name in model or ()]
    design = designed(
        models, method or (), time_limit, seed, field, worst is not None, not no_optimum
    )
    cases, as_json = Worst(design, _WORST), output_format is console.Format.json
    display = Display(console, design, files.count, cases.add, as_json=as_json)
    if worst is not None:
        from eic_sat.transfer.drafts import make_folder

        make_folder(worst)
    try:
        with console.progress(display.standing):
            run_study(files, design, display, csv=csv, jobs=jobs, scheduler=scheduler)
    except KeyboardInterrupt:
        console.warn("interrupted" + ("; the same command resumes" if csv else ""))
        raise typer.Exit(console.INTERRUPTED) from None
    finally:
        display.finish()
    if worst is not None:
        saved = cases.save(
            worst, jobs, partial(shrunk, showing=console.progress) if shrink else None
        )
        for remark in (remark for case in saved for remark in case.instance.warnings if shrink):
            console.warn_once(remark)
        why = "each with a better code" if saved else "as none failed or lost to a proved optimum"
        console.warn(f"{worst}: wrote {len(saved)} instances, {why}")
