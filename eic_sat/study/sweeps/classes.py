"""One demand of each class that a placement's symmetries leave, with the size of the class."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from random import Random

from eic_sat.problem.placement import Placement
from eic_sat.study.sweeps.symmetries import Symmetries, symmetries_of

Demand = tuple[int, ...]  # each node's file
SAMPLE = 200  # demands that are drawn
MOST_LISTED = 300_000  # classes under the swaps of twins, before the other symmetries join them


def classes_of(placement: Placement, most: int, seed: int) -> tuple[dict[Demand, int], bool]:
    """The demands with their counts, and whether they are a sample.

    With more than `most` classes, they are drawn at random, and a count says how often.
    """
    demands = _Demands(len(placement.nodes), symmetries_of(placement))
    if (found := demands.all_classes(most)) is not None:
        return found, False
    rng, drawn, first = Random(seed), Counter[Demand](), dict[Hashable, Demand]()
    for _ in range(min(SAMPLE, most)):
        demand = tuple(rng.randrange(demands.files) for _ in placement.nodes)
        drawn[first.setdefault(demands.key(demand), demand)] += 1
    return drawn, True


class _Demands:
    def __init__(self, nodes: int, symmetries: Symmetries) -> None:
        self.nodes, self.files = nodes, len(symmetries.twins) - nodes
        self._twins, self._generators, self._order = symmetries
        self._alike: dict[int, list[int]] = {}  # the files that are twins
        for file in range(self.files):
            self._alike.setdefault(self._twins[nodes + file], []).append(file)

    def key(self, demand: Sequence[int]) -> Hashable:
        """It is the same for two demands exactly when swaps of twins turn one into the other."""
        asking: dict[int, list[int]] = {}
        for node, file in enumerate(demand):
            asking.setdefault(file, []).append(self._twins[node])
        return tuple(
            sorted((self._twins[self.nodes + f], *sorted(own)) for f, own in asking.items())
        )

    def all_classes(self, most: int) -> dict[Demand, int] | None:
        """Give one node after another its file, and keep one demand of each class so far."""
        if self.files**self.nodes > most * self._order:
            return None
        level: dict[Hashable, tuple[Demand, int]] = {(): ((), 1)}
        for _ in range(self.nodes):
            before, level = level, {}
            for start, count in before.values():
                for file, ways in self._next_files(start):
                    demand, total = level.get(key := self.key((*start, file)), ((*start, file), 0))
                    level[key] = demand, total + count * ways
                if len(level) > (MOST_LISTED if self._generators else most):
                    return None
        found = dict(self._joined(level))
        return found if len(found) <= most else None

    def _next_files(self, start: Demand) -> Iterator[tuple[int, int]]:
        """Of twins that nobody has asked for yet, the first stands for all."""
        for own in self._alike.values():
            fresh = [file for file in own if file not in start]
            yield from ((file, 1) for file in own if file in start)
            yield from ((file, len(fresh)) for file in fresh[:1])

    def _joined(self, left: dict[Hashable, tuple[Demand, int]]) -> Iterator[tuple[Demand, int]]:
        for key in list(left):
            orbit = [left.pop(key)] if key in left else []
            for demand, _ in orbit:
                for image in self._generators:
                    moved = sorted((image[u], image[self.nodes + f]) for u, f in enumerate(demand))
                    other = left.pop(self.key([file - self.nodes for _, file in moved]), None)
                    orbit += [other] if other else []
            if orbit:
                yield orbit[0][0], sum(count for _, count in orbit)
