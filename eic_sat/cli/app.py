"""The `eic-sat` program: its commands, and how errors become exit statuses."""

import gc
import importlib
import os
import signal
import sys

COMMANDS = (
    "solve",
    "rate",
    "cover",
    "verify",
    "show",
    "compare",
    "sweep",
    "obstruction",
    "generate",
    "plot",
    "draw",
    "export",
    "encode",
    "decode",
    "repair",
)
_LONG = {"compare", "sweep", "obstruction"}


class _Terminated(BaseException):
    """SIGTERM came. On its way up this removes the files that are half written."""


def _terminate(*_: object) -> None:
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # a second one ends the run at once
    raise _Terminated


def main() -> None:
    # Imports and instances are many objects with no cycles. Only a command with many solves
    # leaves garbage that matters.
    gc.set_threshold(100_000 if _LONG.intersection(sys.argv[1:2]) else 20_000_000, 50, 100)
    if signal.getsignal(signal.SIGTERM) is signal.SIG_DFL:
        signal.signal(signal.SIGTERM, _terminate)
    try:
        _run()
    except _Terminated:
        os.kill(os.getpid(), signal.SIGTERM)
    except KeyboardInterrupt:
        sys.exit(130)
    finally:
        gc.freeze()  # spares a last collection on the way out


def _run() -> None:
    import typer

    from eic_sat.cli import console
    from eic_sat.errors import InstanceError, InternalError

    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(console.program)
    # Setting up every command would take longer than solving a small instance.
    for name in [name for name in sys.argv[1:2] if name in COMMANDS] or COMMANDS:
        app.command(name)(importlib.import_module(f"eic_sat.cli.commands.{name}").command)
    try:
        app(prog_name="eic-sat")
    except (InstanceError, MemoryError) as error:
        console.warn(str(error) or "out of memory")
        sys.exit(console.BAD_INPUT)
    except InternalError as error:
        console.warn(f"{error}; this is a fault in eic-sat, so please report it with the instance")
        sys.exit(console.OUR_FAULT)
