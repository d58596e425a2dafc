"""Printing that works on any terminal, and the options that most commands share."""

import contextlib
import json
import os
import sys
from enum import StrEnum
from functools import cache
from typing import Annotated, Any, TextIO

import typer

from eic_sat.errors import InstanceError
from eic_sat.runs.progress import Reading, rewritten, shown
from eic_sat.version import __version__

WRONG, BAD_INPUT, UNPROVED, OUR_FAULT, INTERRUPTED, CLOSED_PIPE = 1, 2, 3, 70, 130, 141
_NO_CORE = (
    "missing, so large plans are longer and proofs slower. To get it, install a C++17 compiler "
    "and Python's headers, then install eic-sat again with pip's --force-reinstall --no-cache-dir"
)
_PLAIN = str.maketrans(
    {
        "⊕": "+",
        "·": "*",
        "β": "beta",
        "α": "alpha",
        "≤": "<=",
        "≥": ">=",
        "→": "->",
        "×": "x",
        "−": "-",
    }
)


class Format(StrEnum):
    text = "text"
    json = "json"


class PaperFormat(StrEnum):
    text = "text"
    json = "json"
    latex = "latex"


class Model(StrEnum):
    centralized = "centralized"
    decentralized = "decentralized"
    task = "task"


class Objective(StrEnum):
    messages = "messages"
    bytes = "bytes"
    peak = "peak"


FormatOption = Annotated[Format, typer.Option("--format", help="How to print the result.")]
PaperFormatOption = Annotated[
    PaperFormat, typer.Option("--format", help="How to print the result.")
]
ExplainOption = Annotated[
    bool, typer.Option("--explain", help="Give the argument for the lower bound, in sentences.")
]
JobsOption = Annotated[
    int | None, typer.Option(min=1, metavar="N", help="Cores to use.", show_default="all")
]
CsvOption = Annotated[
    str | None,
    typer.Option(metavar="FILE", help="Add each row to this table, and resume from it."),
]
SchedulerOption = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="Run on the Dask cluster with this scheduler."),
]
FieldOption = Annotated[
    int, typer.Option(metavar="Q", help="Code over GF(Q), for Q = 2, 3, 4, 5, 7, 8 or 9.")
]
SeedOption = Annotated[int, typer.Option(metavar="N", help="Seed of every random choice.")]


def _print_version(wanted: bool) -> None:
    if wanted:
        from eic_sat import core

        show(f"eic-sat {__version__}")
        show(f"compiled core: {core.native.instructions() if core.AVAILABLE else _NO_CORE}")
        raise typer.Exit


def program(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Find the fewest XOR broadcasts that give every node the blocks it needs."""


def show(text: str) -> None:
    """Print a result."""
    _write(sys.stdout, text + "\n")


def show_json(data: Any) -> None:
    """Print JSON in ASCII, which every terminal and pipe carries unchanged."""
    show(json.dumps(data, check_circular=False))


def warn(text: str) -> None:
    """Print a remark or an error, apart from the results."""
    clear_status()
    _write(sys.stderr, f"eic-sat: {text}\n")


@cache
def warn_once(text: str) -> None:
    warn(text)


def show_log(verbose: bool) -> None:
    """Print the library's warnings as they arise, and if `verbose`, the rest of its log."""
    import logging

    class Handler(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            warn_once(record.getMessage())

    logger = logging.getLogger("eic_sat")
    logger.addHandler(Handler())
    logger.setLevel(logging.INFO if verbose else logging.WARNING)


def progress(read: Reading) -> contextlib.AbstractContextManager[None]:
    """Inside the `with` block, a terminal shows the standing."""
    if not sys.stderr.isatty():
        return contextlib.nullcontext()
    return shown(read, lambda standing: status(standing.text if standing else ""))


def status(text: str) -> None:
    """Rewrite the progress line, on a terminal only."""
    if sys.stderr.isatty():
        _write(sys.stderr, rewritten(text))


def clear_status() -> None:
    status("")


def _write(stream: TextIO, text: str) -> None:
    encoding = stream.encoding or "ascii"
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        text = text.translate(_PLAIN).encode(encoding, "backslashreplace").decode(encoding)
    try:
        stream.write(text)
        stream.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())  # or exiting would try again
        if stream is sys.stderr:
            return
        if isinstance(error, BrokenPipeError):
            sys.exit(CLOSED_PIPE)
        raise InstanceError(f"standard output: cannot write: {error.strerror}") from None
