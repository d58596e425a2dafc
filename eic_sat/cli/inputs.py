"""The argument and options of every command that reads an instance."""

from typing import Annotated

import typer

from eic_sat.base import amounts
from eic_sat.cli import console
from eic_sat.formats.choices import InputFormat, MatrixReading
from eic_sat.problem.instance import Instance

InstanceArgument = Annotated[
    str, typer.Argument(metavar="INSTANCE", help="The instance file, or - for standard input.")
]
InputFormatOption = Annotated[
    InputFormat | None,
    typer.Option(
        "--input-format",
        case_sensitive=False,
        metavar="NAME",
        help=f"Read the instance as one of {', '.join(InputFormat)}.",
        show_default="recognised from the file",
    ),
]
MatrixOption = Annotated[
    MatrixReading | None,
    typer.Option(
        "--matrix",
        case_sensitive=False,
        help="What 1 means in a plain matrix. With needs, 2 means has; with wants, 0 does. "
        "served is has, and a row with 1 on the diagonal needs nothing. With lacks, an edge of a "
        "graph joins two nodes that lack each other's blocks.",
        show_default="has",
    ),
]
PickOption = Annotated[
    str | None,
    typer.Option(
        "--pick",
        metavar="N|NAME",
        help="In a file of many instances, the one at this position (from 1) or of this name.",
    ),
]
SizesOption = Annotated[
    str | None,
    typer.Option(
        "--sizes",
        metavar="PATH",
        help="Take the blocks' sizes from a table of two columns, the output of kafka-log-dirs, "
        "or a folder of their files.",
    ),
]


def read_instance(
    path: str,
    input_format: str | None,
    matrix: str | None,
    pick: int | str | None,
    sizes: str | None = None,
) -> Instance:
    """Load an instance, and print the remarks on how it was read."""
    from eic_sat.formats.loading import load

    instance = load(path, input_format=input_format, matrix=matrix, pick=pick, sizes=sizes)
    for warning in instance.warnings:
        console.warn(warning)
    return instance


def remark_on_amounts(instance: Instance, sizes: str | None, *, used: bool) -> None:
    """Print what is in doubt about sizes and costs that are `used`, or that `sizes` was not."""
    if used:
        for remark in amounts.remarks(instance.doubts, instance.blocks, instance.senders):
            console.warn(remark)
    elif sizes is not None:
        console.warn("--sizes was not used; only a plan for bytes or peak depends on sizes")
