"""The `eic-sat` program: its commands, and how errors become exit statuses."""

import importlib
import os
import pkgutil
import sys
from typing import Annotated

import typer

from eic_sat.cli import commands, console
from eic_sat.errors import InstanceError
from eic_sat.version import __version__

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for found in pkgutil.iter_modules(commands.__path__):
    app.command(found.name)(importlib.import_module(f"{commands.__name__}.{found.name}").command)


def _print_version(wanted: bool) -> None:
    if wanted:
        console.show(f"eic-sat {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    """Find the fewest XOR broadcasts that give every node the blocks it needs."""


def main() -> None:
    try:
        app(prog_name="eic-sat")
    except InstanceError as error:
        console.warn(str(error))
        sys.exit(console.BAD_INPUT)
    except MemoryError:
        console.warn("out of memory")
        sys.exit(console.BAD_INPUT)
    except KeyboardInterrupt:
        sys.exit(console.INTERRUPTED)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
