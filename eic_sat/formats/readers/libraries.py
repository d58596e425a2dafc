"""Calling the libraries that read other programs' files, on input that may be damaged."""

import contextlib
import importlib
import warnings
from collections.abc import Iterator
from typing import Any

from eic_sat.base.labels import printable
from eic_sat.errors import InstanceError


def optional(module: str, kind: str) -> Any:
    """A module of the `formats` extra, or the command that installs it."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return importlib.import_module(module)
    except ImportError:
        raise InstanceError(
            f"reading {kind} needs {module.partition('.')[0]}: pip install 'eic-sat[formats]'"
        ) from None


@contextlib.contextmanager
def parsing(kind: str) -> Iterator[None]:
    """These libraries raise whatever a damaged file leads them into, and warn of their own."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InstanceError, MemoryError):
        raise
    except RecursionError:
        raise InstanceError(f"not valid {kind}: it is nested too deeply") from None
    except Exception as error:
        cause = printable(str(error).partition("\n")[0][:200]) or "it is damaged or cut short"
        raise InstanceError(f"not valid {kind}: {cause}") from None
