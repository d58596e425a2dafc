"""Turn a user's function into bytes that any worker can run, also on another machine."""

import importlib
import io
import os
import pickle
import pkgutil
import sys
from collections.abc import Callable
from functools import cached_property, lru_cache, partial, reduce
from types import FunctionType, ModuleType
from typing import Any

import cloudpickle

from eic_sat.base.labels import quoted
from eic_sat.errors import InstanceError
from eic_sat.study.design import OwnMethod
from eic_sat.study.own.origins import CACHED, Origins, random_source


def packed(function: Callable[..., object]) -> OwnMethod:
    """The user's modules travel with it. Where they cannot, workers import them."""
    origins, named = Origins(function), function
    while isinstance(named, partial):
        named = named.func
    name = str(getattr(named, "__name__", type(named).__name__))
    ours = [
        m for m in origins.modules if m.__name__ not in cloudpickle.list_registry_pickle_by_value()
    ]
    try:
        for module in ours:
            cloudpickle.register_pickle_by_value(module)
        payload = _dumps(function)
    except Exception:
        payload = b""
    finally:
        for module in ours:
            cloudpickle.unregister_pickle_by_value(module)
    try:
        payload = payload or _dumps(function)
    except Exception as error:
        raise InstanceError(
            f"the method {quoted(name)} cannot be sent to a worker: {error}; "
            "put it in a file of its own, and give it as FILE.py:NAME"
        ) from error
    return OwnMethod(name, payload, origins.fingerprint, tuple(map(os.path.abspath, sys.path)))


def send_by_value_in_pools() -> None:
    """A function that came by value cannot be imported by the processes of its own pool."""
    from multiprocessing.reduction import ForkingPickler

    def reducer_override(_: object, value: object) -> Any:
        if isinstance(value, FunctionType | type):
            try:
                pickle.dumps(value)
            except (pickle.PicklingError, AttributeError):
                return pickle.loads, (_dumps(value),)
        return NotImplemented

    ForkingPickler.reducer_override = reducer_override  # type: ignore[method-assign]


def _dumps(function: object) -> bytes:
    _Pickler(data := io.BytesIO(), pickle.HIGHEST_PROTOCOL).dump(function)
    return data.getvalue()


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: Any) -> Any:
        """Caches are left behind: a worker could not import them by name, or they hold a lock."""
        if isinstance(value, CACHED):
            return _cached, (value.__wrapped__, value.cache_parameters())
        if isinstance(value, cached_property):
            return cached_property, (value.func,), {"attrname": value.attrname}
        if place := random_source(value):
            return pkgutil.resolve_name, (":".join(place),)
        try:
            return super().reducer_override(value)
        except Exception:
            if not isinstance(value, FunctionType):
                raise
            return super().reducer_override(_without_annotations(value))


def _without_annotations(function: FunctionType) -> FunctionType:
    """From Python 3.14 on, pickling evaluates them, and they may name what only a checker sees."""
    parts = function.__globals__, function.__name__, function.__defaults__, function.__closure__
    bare = FunctionType(function.__code__, *parts)
    for name in "__kwdefaults__", "__dict__", "__module__", "__qualname__", "__doc__":
        setattr(bare, name, getattr(function, name))
    return bare


def _cached(function: Callable[..., object], parameters: dict[str, Any]) -> object:
    return lru_cache(**parameters)(function)


def loaded(place: str) -> Callable[..., object]:
    """The function at FILE.py:NAME or MODULE:NAME. This runs the user's code, in a worker."""
    source, _, name = place.rpartition(":")
    sys.dont_write_bytecode = True  # a stale compiled file could hide a quick edit
    sys.path.insert(0, os.getcwd())
    module = _run(source) if source.endswith(".py") else importlib.import_module(source)
    try:
        function: Callable[..., object] = reduce(getattr, name.split("."), module)  # type: ignore[assignment]
    except AttributeError:
        raise InstanceError(f"{quoted(source)} defines no {quoted(name)}") from None
    if not callable(function):
        raise InstanceError(f"{quoted(name)} is not a function")
    return function


def _run(path: str) -> ModuleType:
    """Import a file as a script sees it: with its neighbours at hand, but not as `__main__`."""
    folder, file = os.path.split(path := os.path.abspath(path))
    name = file.removesuffix(".py")
    module = ModuleType(f"own_{name}" if name in sys.modules else name)
    module.__file__ = path
    with open(path, "rb") as source:
        code = compile(source.read(), path, "exec", dont_inherit=True)
    sys.path.insert(0, folder)
    sys.modules[module.__name__] = module
    exec(code, vars(module))
    return module
