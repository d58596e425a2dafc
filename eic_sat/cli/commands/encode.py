"""`eic-sat encode`."""

from typing import Annotated

import typer

from eic_sat.cli import console


def command(
    solution: Annotated[str, typer.Argument(metavar="SOLUTION", help="A file from solve -o.")],
    blocks: Annotated[
        str, typer.Option(metavar="DIR", help="The sender's files, each named by its block.")
    ],
    out: Annotated[str, typer.Option(metavar="DIR", help="Where to write the message files.")],
    node: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The sender. Leave it out in the centralized model."),
    ] = None,
    force: Annotated[
        bool, typer.Option("--force", help="Overwrite message files that differ.")
    ] = False,
    tag: Annotated[
        str | None, typer.Option(metavar="TEXT", help="Name this carrying-out of the plan.")
    ] = None,
    output_format: console.FormatOption = console.Format.text,
) -> None:
    """XOR a node's files into its message files."""
    from eic_sat.formats.loading import load_solution
    from eic_sat.transfer.encoder import encode

    report = encode(load_solution(solution), node, blocks, out, force, tag)
    for warning in report.warnings:
        console.warn(warning)
    if output_format is console.Format.json:
        console.show_json(report.to_dict())
    else:
        console.show(report.text())
