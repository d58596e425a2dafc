"""Run a user's method in a process of its own, so that whatever it does costs one row.

That is a guard against accidents, not against malice. The code that comes back is verified here.
"""

import os
import pickle
import random
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from eic_sat.base.labels import printable
from eic_sat.errors import InstanceError
from eic_sat.problem.instance import Instance
from eic_sat.problem.solution import Solution
from eic_sat.search.engines.process import Child, Children, Ended, Link, take_descendants_along
from eic_sat.study.design import Design, OwnMethod

_LOADING_SECONDS = 120  # to import what the method needs
READING_SECONDS = 3  # beyond the time limit, to read an answer, and again to verify it
TOO_LARGE = "its answer is too large to check within the time limit"
_GRACE_SECONDS = 0.25  # for word of an answer that came just in time

_NOT_THE_USERS = f"eic_sat{os.sep}", "site-packages", "<frozen "  # in the name of a file


class Failure(NamedTuple):
    """Why a call gave no code. It is `malformed` when the method did return something."""

    cause: str
    malformed: bool = False


class Answer(NamedTuple):
    """`code` is None where the method does not apply."""

    code: Solution | Failure | None
    seconds: float


class Sandbox:
    """A process for one method. It is started when needed, and again after it was lost."""

    def __init__(self, method: OwnMethod) -> None:
        self._method, self._children = method, Children()
        self._child: Child | None = None

    def close(self) -> None:
        self._children.close()
        self._children, self._child = Children(), None

    def call(self, instance: Instance, model: str, design: Design) -> Answer:
        self._child = self._child or self._children.start(_serve, self._method)
        self._child.send((instance, model, design.field, design.seed))
        if isinstance(begun := self._next(_LOADING_SECONDS, "it did not load in time"), Failure):
            return Answer(begun, 0.0)
        start, late = time.perf_counter(), f"it passed the time limit of {design.time_limit:g} s"
        if isinstance(seconds := self._next(design.time_limit + _GRACE_SECONDS, late), Failure):
            return Answer(seconds, time.perf_counter() - start)
        code = self._next(design.time_limit + READING_SECONDS, TOO_LARGE)
        return Answer(Failure(late) if seconds > design.time_limit else code, seconds)

    def _next(self, seconds: float, late: str) -> Any:
        arrival = self._children.next(seconds)
        if arrival is not None and not isinstance(arrival[1], Ended):
            return arrival[1]
        self.close()
        return Failure(late if arrival is None else f"it crashed: {arrival[1].reason}")


def _serve(link: Link, method: OwnMethod) -> None:
    """For each call send word that it begins, then its seconds, and then its code."""
    import numpy.random  # so that it is seeded also for a method that imports it only when called

    from eic_sat.formats.codes import bare_code
    from eic_sat.study.own.packing import send_by_value_in_pools

    take_descendants_along()
    send_by_value_in_pools()
    sys.path += [folder for folder in method.folders if folder not in sys.path]
    function: Callable[..., object] | None = None
    while True:
        instance, model, field, seed = link.receive()
        try:
            function = pickle.loads(method.payload) if function is None else function
        except BaseException as error:
            link.send(Failure(f"it could not be loaded: {_described(error)}"))
            continue
        given = pickle.loads(pickle.dumps(instance))  # the method may change its copy
        random.seed(seed)
        numpy.random.seed(seed % 2**32)
        link.send(True)
        start = time.perf_counter()
        try:
            answer = function(given, model)
            answer = list(answer) if isinstance(answer, Iterator) else answer
        except BaseException as error:
            link.send(Failure(_described(error)))
            continue
        link.send(time.perf_counter() - start)
        try:
            link.send(None if answer is None else bare_code(answer, instance, model, field))
        except Exception as error:
            cause = str(error) if isinstance(error, InstanceError) else _described(error)
            link.send(Failure(cause, malformed=True))


def _described(error: BaseException) -> str:
    """The exception, and the last line of the user's code that it passed through."""
    frames = traceback.extract_tb(error.__traceback__)
    own = [f for f in frames if not any(part in f.filename for part in _NOT_THE_USERS)]
    place = f" (in {own[-1].name}, line {own[-1].lineno})" if own else ""
    return f"{type(error).__name__}{': ' * bool(str(error))}{str(error)[:500]}{place}"


def found_at(place: str) -> OwnMethod:
    """The method at FILE.py:NAME or MODULE:NAME. Its file is run in a worker, never here."""
    with Children() as children:
        children.start(_pack, place)
        arrival = children.next(_LOADING_SECONDS)
    found = "it did not load in time" if arrival is None else arrival[1]
    if not isinstance(found, OwnMethod):
        cause = found.reason if isinstance(found, Ended) else found
        raise InstanceError(f"{printable(place)}: {printable(str(cause))}")
    return found


def _pack(link: Link, place: str) -> None:
    from eic_sat.study.own.packing import loaded, packed

    take_descendants_along()
    try:
        method = packed(loaded(place))
        # A lambda or a partial function is better known by the name that it was given.
        link.send(method._replace(name=place.rpartition(":")[2].rpartition(".")[2]))
    except InstanceError as error:
        link.send(str(error))
    except BaseException as error:
        link.send(_described(error))
