"""What a function is made of: a fingerprint that changes with it, and the modules behind it."""

import hashlib
import io
import linecache
import os
import pickle
import sys
import sysconfig
from collections.abc import Iterator
from functools import cache, cached_property
from types import CodeType, FunctionType, ModuleType
from typing import Any


class Origins:
    """The fingerprint covers the file or cell of the function and of all that it refers to, and the
    values that they use. It follows the user's own code, and stops at a library's.

    `modules` are those of the user's that were met.
    """

    def __init__(self, function: object) -> None:
        self.modules: set[ModuleType] = set()
        self._seen: dict[int, tuple[str, object]] = {}  # an object is kept, so that its id is too
        self.fingerprint = self._digest(function)

    def _digest(self, value: object) -> str:
        # A pickle visits every container and object. It leaves all that is code to `_describe`.
        pickler: Any = _Describing(data := io.BytesIO())
        pickler.describe = self._describe
        try:
            pickler.dump(value)
        except Exception:  # such as a lock or an open file
            data.write(type(value).__qualname__.encode())
        return hashlib.sha256(data.getvalue()).hexdigest()

    def _describe(self, value: Any) -> str | None:
        """A text that is the same in every process, for what a pickle names or orders by chance."""
        if type(value) in (set, frozenset):
            return " ".join(sorted(map(self._digest, value)))
        if type(value) is str:  # or the pickle would show which equal strings are one object
            return ascii(value)
        if place := random_source(value):
            return ".".join(place)
        if not isinstance(value, FunctionType | ModuleType | CodeType | type | _WRAPPERS):
            return None
        if id(value) not in self._seen:
            self._seen[id(value)] = f"cycle {len(self._seen)}", value
            self._seen[id(value)] = " ".join(map(self._digest, self._parts(value))), value
        return self._seen[id(value)][0]

    def _parts(self, value: Any) -> Iterator[object]:
        if isinstance(value, CodeType):
            yield from (value.co_code, value.co_consts, value.co_names)
        elif isinstance(value, _WRAPPERS):
            yield from (getattr(value, name, None) for name in ("fget", "func", "__wrapped__"))
        elif isinstance(value, ModuleType):
            yield from (value.__name__, _text_of(getattr(value, "__file__", None)))
            if self._is_own(value):
                yield from (own for name, own in vars(value).items() if not name.startswith("__"))
        else:
            module = sys.modules.get(value.__module__)
            yield value.__qualname__
            if isinstance(value, FunctionType):
                yield _text_of(value.__code__.co_filename)
                yield from (
                    value.__defaults__,
                    value.__kwdefaults__,
                    vars(value),
                    *_enclosed(value),
                )
            if module is None or self._is_own(module):
                yield from _members(value) if isinstance(value, type) else _used(value)

    def _is_own(self, module: ModuleType) -> bool:
        path = getattr(module, "__file__", None)
        if module.__name__ == "__main__":
            return True
        if not path or module.__name__.partition(".")[0] == "eic_sat" or _is_installed(path):
            return False
        self.modules.add(module)
        return True


CACHED: Any = type(cache(len))
_WRAPPERS: Any = CACHED | staticmethod | classmethod | property | cached_property


class _Describing(pickle.Pickler):
    describe: Any

    def persistent_id(self, value: object) -> object:
        return self.describe(value)


def random_source(value: Any) -> tuple[str, str] | None:
    """The module and name of a function such as `shuffle`, which draws from a shared generator.

    A pickle would take a copy of that generator along, which no seed then reaches.
    """
    name = getattr(value, "__name__", None) if hasattr(type(value), "__self__") else None
    for module in ("random", "numpy.random") if isinstance(name, str) else ():
        if getattr(sys.modules.get(module), str(name), None) is value:
            return module, str(name)
    return None


def _members(kind: type) -> Iterator[object]:
    yield from (
        kind.__bases__,
        _text_of(getattr(sys.modules.get(kind.__module__), "__file__", None)),
    )
    yield from (own for name, own in vars(kind).items() if callable(own) or name[:2] != "__")


def _used(function: FunctionType) -> Iterator[object]:
    """Its code, and the globals that the code names."""
    yield function.__code__
    codes = [function.__code__]
    for code in codes:
        codes += [inner for inner in code.co_consts if isinstance(inner, CodeType)]
        yield from (function.__globals__[n] for n in code.co_names if n in function.__globals__)


def _enclosed(function: FunctionType) -> Iterator[object]:
    for cell in function.__closure__ or ():
        try:
            yield cell.cell_contents
        except ValueError:  # it has no value yet
            continue


def _text_of(path: str | None) -> bytes:
    """The content of a source file. A notebook keeps its cells in `linecache`."""
    try:
        with open(path or "", "rb") as file:
            return hashlib.file_digest(file, "sha256").digest()
    except (OSError, ValueError):
        return "".join(linecache.getlines(path or "")).encode(errors="replace")


def _is_installed(path: str) -> bool:
    parts = os.path.realpath(path).split(os.sep)
    standard = os.path.realpath(sysconfig.get_path("stdlib")).split(os.sep)
    return parts[: len(standard)] == standard or not {"site-packages", "dist-packages"}.isdisjoint(
        parts
    )
