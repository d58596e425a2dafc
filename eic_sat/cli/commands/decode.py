"""`eic-sat decode`."""

from typing import Annotated

import typer

from eic_sat.cli import console


def command(
    solution: Annotated[str, typer.Argument(metavar="SOLUTION", help="A file from solve -o.")],
    node: Annotated[str, typer.Option(metavar="NAME", help="The receiver.")],
    blocks: Annotated[
        str, typer.Option(metavar="DIR", help="The node's own files, each named by its block.")
    ],
    messages: Annotated[str, typer.Option(metavar="DIR", help="The message files from encode.")],
    out: Annotated[str, typer.Option(metavar="DIR", help="Where to write the recovered files.")],
    force: Annotated[bool, typer.Option("--force", help="Overwrite files that differ.")] = False,
    tag: Annotated[
        str | None, typer.Option(metavar="TEXT", help="Use only messages that have this tag.")
    ] = None,
    output_format: console.FormatOption = console.Format.text,
) -> None:
    """Recover the files that a node needs from the messages.

    Exits with 1 when a message or a local block is wrong, after recovering all that it can.
    """
    from eic_sat.formats.loading import load_solution
    from eic_sat.transfer.decoder import decode

    report = decode(load_solution(solution), node, blocks, messages, out, force, tag)
    if output_format is console.Format.json:
        console.show_json(report.to_dict())
    else:
        console.show(report.text())
    for remark in report.remarks():
        console.warn(remark)
    if report.problems:
        raise typer.Exit(console.WRONG)
    if report.conflicts:
        raise typer.Exit(console.BAD_INPUT)
