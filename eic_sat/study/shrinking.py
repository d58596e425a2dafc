"""Make an instance smaller while a test stays true: `shrink`, and `obstruction` on top of it."""

from __future__ import annotations

import contextlib
import time
import warnings
from collections.abc import Callable, Collection, Iterator, Sequence
from math import inf
from typing import NamedTuple

from eic_sat import api
from eic_sat.errors import InfeasibleError, InstanceError
from eic_sat.formats.objects import InstanceLike, as_instance
from eic_sat.problem.coded import definitions_of, tied_sets
from eic_sat.problem.instance import Instance, revised
from eic_sat.problem.solution import CENTRALIZED, DECENTRALIZED
from eic_sat.problem.words import size_of
from eic_sat.runs.options import Options
from eic_sat.runs.progress import Showing, Standing, shown

Test = Callable[[Instance], object]
NOT_LEAST = "the search was stopped early, so this instance may not be least"


class Piece(NamedTuple):
    """What can be taken away: a node, a block, or with both, one of a node's blocks or needs."""

    node: str | None
    block: str | None


Pieces = Callable[[Instance], Sequence[Piece]]


def shrink(
    instance: InstanceLike, test: Test, *, time_limit: float | None = None, progress: bool = False
) -> Instance:
    """Find a smaller instance on which a test is still true.

    Args:
        instance: An instance, or anything that `load` takes.
        test: A function of an instance. If it raises `InfeasibleError`, that counts as false.
        time_limit: The seconds after which no further test is begun. By default there is no limit.
        progress: Show the size so far in a notebook, or on standard error.

    Returns:
        An instance on the same labels, from which no one node, need or held block can go without
            making the test false. After the time limit or Ctrl-C it is the smallest so far, and
            its `warnings` say that it may not be least.

    Raises:
        InstanceError: The test is false on the given instance, or an argument is bad.

    Examples:
        >>> def codes_help(instance):
        ...     return eic_sat.solve(instance, "centralized").length < len(instance.requests)
        >>> eic_sat.shrink(networkx.petersen_graph(), codes_help)
        <Instance of 2 nodes, 2 blocks and 2 requests>
    """
    return told(shrunk(as_instance(instance), test, time_limit, shown if progress else None))


def shrunk(
    instance: Instance, test: Test, time_limit: float | None, showing: Showing | None
) -> Instance:
    if not callable(test):
        raise InstanceError("the test must be a function of an instance")
    search = _Search(instance, time_limit)
    if not _holds(test, instance):
        raise InstanceError("the test is false on the instance itself, so there is nothing to keep")
    with search.running(showing):
        while sum(search.take_away(pieces, test) for pieces in (_nodes, _blocks, _needs, _held)):
            pass
    return search.result()


def obstruction(
    instance: InstanceLike,
    model: str = DECENTRALIZED,
    *,
    field: int = 2,
    time_limit: float | None = None,
    seed: int = 0,
    jobs: int | None = None,
    progress: bool = False,
) -> Instance:
    """Find a least part of the requests that is as hard as the whole.

    Args:
        instance: An instance, or anything that `load` takes.
        model: "centralized", "decentralized" or "task".
        field: The size of the field.
        time_limit: A hard limit in seconds. By default there is none.
        seed: The seed of every solve.
        jobs: The number of cores. By default all are used.
        progress: Show the size so far in a notebook, or on standard error.

    Returns:
        An instance with the same optimum, which dropping any one request would lower. It leaves out
            the blocks and nodes that no longer matter. After the time limit or Ctrl-C it is the
            smallest so far, and its `warnings` say that it may not be least.

    Raises:
        InfeasibleError: No node can send some needed block, and the model has no server.
        InstanceError: Any other argument is bad.

    Examples:
        >>> eic_sat.obstruction(networkx.wheel_graph(6), "centralized").nodes
        ('1', '2', '3', '4', '5')
    """
    options = Options(model, "exact", time_limit, seed, jobs, field=field)
    return told(least_part(as_instance(instance), options, shown if progress else None))


def least_part(instance: Instance, options: Options, showing: Showing | None) -> Instance:
    """A request that cannot go now cannot go later, so one round is enough."""
    search = _Search(instance, options.time_limit)

    def optimum(own: Instance, known: int | None = None) -> int:
        """Below the `known` optimum of the whole, any code will do."""
        left = None if search.deadline == inf else max(0.0, search.deadline - time.monotonic())
        given = options.model, "exact", left, options.seed, options.jobs
        found = api.solved(own, Options(*given, field=options.field, enough=(known or 0) - 1))
        if not found.optimal and (known is None or found.lower_bound < known <= found.length):
            raise _Stopped
        return found.length if known is None else min(found.length, known)

    with search.running(showing):
        whole = optimum(instance)
        search.take_away(_needs, lambda own: optimum(own, whole) == whole)
    best = search.best
    tied = {block: own for own in tied_sets(definitions_of(best.coded)) for block in own}
    matter = {b for _, block in best.requests for b in tied.get(block, [block])}
    best = without(best, [Piece(None, block) for block in best.blocks if block not in matter])
    senders = () if options.model == CENTRALIZED else set(best.senders)
    idle = (u for u in best.nodes if not (best.needs[u] or (best.has[u] and u in senders)))
    search.best = without(best, [Piece(node, None) for node in idle])
    return search.result()


def told(instance: Instance) -> Instance:
    for remark in instance.warnings:
        warnings.warn(remark, stacklevel=3)
    return instance


def without(instance: Instance, pieces: Collection[Piece]) -> Instance:
    """The blocks and definitions that nothing uses any more go too."""
    gone = set(pieces)
    has, needs = (
        {
            node: [b for b in row if (node, b) not in gone and (None, b) not in gone]
            for node, row in side.items()
            if (node, None) not in gone
        }
        for side in (instance.has, instance.needs)
    )
    used = set[str]().union(*has.values(), *needs.values())
    for block, terms in reversed(instance.coded.items()):
        used.update(terms if block in used else ())
    return revised(
        instance,
        has=has,
        needs=needs,
        listeners=[node for node in instance.listeners if node in has],
        blocks=[block for block in instance.blocks if block in used],
        coded={block: terms for block, terms in instance.coded.items() if block in used},
        metadata={},
        warnings=(),
    )


def _nodes(instance: Instance) -> list[Piece]:
    return [Piece(node, None) for node in instance.nodes]


def _blocks(instance: Instance) -> list[Piece]:
    used = set[str]().union(*instance.has.values(), *instance.needs.values())
    return [Piece(None, block) for block in instance.blocks if block in used]


def _needs(instance: Instance) -> list[Piece]:
    return list(map(Piece._make, instance.requests))


def _held(instance: Instance) -> list[Piece]:
    return [Piece(node, block) for node, row in instance.has.items() for block in row]


def _holds(test: Test, instance: Instance) -> bool:
    try:
        return bool(test(instance))
    except InfeasibleError:
        return False


class _Stopped(Exception):
    """The time is up."""


class _Search:
    def __init__(self, instance: Instance, time_limit: float | None) -> None:
        seconds = Options(CENTRALIZED, "exact", time_limit).seconds
        self.best, self.deadline, self._stopped = instance, time.monotonic() + seconds, False

    @contextlib.contextmanager
    def running(self, showing: Showing | None) -> Iterator[None]:
        def standing(_: float) -> Standing:
            return Standing(f"down to {size_of(self.best.numbered)} ...", None)

        try:
            with showing(standing) if showing else contextlib.nullcontext():
                yield
        except (_Stopped, KeyboardInterrupt):
            self._stopped = True

    def take_away(self, pieces: Pieces, test: Test) -> bool:
        """Try halves of these pieces, then quarters, and at last each one. Say if any went."""
        before, left = self.best, list(pieces(self.best))
        size = len(left)
        while size:
            size, place = (size + 1) // 2, 0
            while place < len(left):
                if time.monotonic() > self.deadline:
                    raise _Stopped
                if _holds(test, smaller := without(self.best, left[place : place + size])):
                    self.best = smaller
                    del left[place : place + size]
                else:
                    place += size
            if size == 1:
                break
        return self.best is not before

    def result(self) -> Instance:
        found = revised(self.best, warnings=[NOT_LEAST] * self._stopped)
        found.is_read = True
        return found
