"""The argument and options of every command that reads an instance."""

from collections.abc import Callable
from inspect import Parameter, Signature, signature
from typing import Annotated, Any

import typer

from eic_sat.base import amounts
from eic_sat.cli import console
from eic_sat.formats.choices import InputFormat, MatrixReading, Needs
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


SumsOption = Annotated[
    bool, typer.Option("--sums", help="Read labels such as A1+B1 or A1+2B1 as coded blocks.")
]
LiteralOption = Annotated[
    bool, typer.Option("--literal", help="Take every label for a name, however it looks.")
]
NeedsOption = Annotated[
    Needs | None,
    typer.Option(
        "--needs", help="For a file of holdings alone: each node needs all that it lacks."
    ),
]
DemandOption = Annotated[
    str | None,
    typer.Option(
        "--demand", metavar="A,B,...", help="For a placement: each node's file, in order."
    ),
]
FilesOption = Annotated[
    int | None,
    typer.Option(
        "--files", min=1, metavar="N", help="Read a delivery array as a placement of N files."
    ),
]
Options = dict[str, Any]
_READING = {
    "input_format": (InputFormatOption, None),
    "matrix": (MatrixOption, None),
    "pick": (PickOption, None),
    "sums": (SumsOption, False),
    "literal": (LiteralOption, False),
    "needs": (NeedsOption, None),
    "demand": (DemandOption, None),
    "files": (FilesOption, None),
}


def reading(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the options of `load`. It gets their values in its argument `options`."""
    own = [p for p in signature(command).parameters.values() if p.name != "options"]
    own += [
        Parameter(name, Parameter.KEYWORD_ONLY, default=default, annotation=annotation)
        for name, (annotation, default) in _READING.items()
    ]

    def with_options(**given: Any) -> None:
        options = {name: given.pop(name) for name in _READING}
        command(options=options, **given)

    vars(with_options)["__signature__"], with_options.__doc__ = Signature(own), command.__doc__
    with_options.__annotations__ = {parameter.name: parameter.annotation for parameter in own}
    return with_options


def read_instance(path: str, options: Options, sizes: str | None = None) -> Instance:
    """Load an instance, and print the remarks on how it was read."""
    from eic_sat.formats.loading import load

    if options["demand"] is not None:
        options = options | {"demand": [file.strip() for file in options["demand"].split(",")]}
    instance = load(path, sizes=sizes, **options)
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
