"""The symmetries of a placement among its nodes and files, by colour refinement and a search.

Each is checked on every cache, file and definition before it is handed out. The search has a limit
on its work, and a symmetry that it misses only leaves more classes of demands to solve.
"""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from math import factorial, prod
from typing import NamedTuple

from eic_sat.problem.placement import Placement

MOST_WORK = 40_000_000  # edges that are looked at
_DEEPEST = 300  # vertices that are singled out at once
Colours = list[int]


class Symmetries(NamedTuple):
    """The points are the nodes and then the files. `order` is the size of the group."""

    twins: list[int]  # for each point, the first one that it can be swapped with alone
    generators: list[list[int]]  # of the rest, as the image of each point
    order: int


def symmetries_of(placement: Placement) -> Symmetries:
    graph = _Graph(placement)
    twins = graph.twins()
    sizes, seen = Counter(twins), Counter[int]()
    ranks: list[Hashable] = []  # so that no further symmetry merely swaps twins
    for first in twins:
        ranks.append((sizes[first], seen[first]))
        seen[first] += 1
    generators, order = list[list[int]](), prod(map(factorial, sizes.values()))
    colours = graph.refined(graph.coloured(ranks))
    for point in range(graph.points):
        if len(cell := [p for p in range(graph.points) if colours[p] == colours[point]]) > 1:
            fixed, orbit, own = graph.singled_out(colours, point), {point}, list[list[int]]()
            for image in cell:
                if image not in orbit and (
                    found := graph.mapping(fixed, graph.singled_out(colours, image))
                ):
                    own.append(found[: graph.points])
                    orbit = _orbit(point, own)
            generators += own
            colours, order = fixed, order * len(orbit)
    return Symmetries(twins, generators, order)


def _orbit(point: int, generators: Sequence[Sequence[int]]) -> set[int]:
    orbit, waiting = {point}, [point]
    for member in waiting:
        waiting += (fresh := {image[member] for image in generators} - orbit)
        orbit |= fresh
    return orbit


class _Graph:
    """A vertex for each point and each block. An edge of a definition carries its coefficient."""

    def __init__(self, placement: Placement) -> None:
        caches, files = placement.caches.numbered, placement.files.values()
        self.points = len(caches.nodes) + len(files)
        self._kinds = [int(node in caches.silent) for node in range(len(caches.nodes))]
        self._kinds += [2] * len(files) + [3] * len(caches.blocks)
        self._edges: list[list[tuple[int, int]]] = [[] for _ in self._kinds]
        number = {block: index for index, block in enumerate(caches.blocks)}
        for point, blocks in enumerate(
            [*caches.held, *(map(number.__getitem__, f) for f in files)]
        ):
            for block in blocks:
                self._link(point, self.points + block, 0)
        for block, terms in caches.coded:
            for term, coefficient in terms:
                self._link(self.points + block, self.points + term, coefficient)
        self._size, self._work = sum(map(len, self._edges)) + len(self._kinds), MOST_WORK

    def _link(self, first: int, second: int, label: int) -> None:
        self._edges[first].append((label, second))
        self._edges[second].append((-label, first))

    def coloured(self, of_points: Sequence[Hashable]) -> Colours:
        keys = [*of_points, *[()] * (len(self._kinds) - self.points)]
        return _ranked(list(zip(self._kinds, keys, strict=True)))

    def refined(self, colours: Colours) -> Colours:
        """Split colours until all vertices of each have as many edges to every colour."""
        while self._work > 0:
            self._work -= self._size
            finer = _ranked(
                [
                    (own, *sorted([32 * colours[other] + label for label, other in edges]))
                    for own, edges in zip(colours, self._edges, strict=True)
                ]
            )
            if max(finer) == max(colours):
                break
            colours = finer
        return colours

    def singled_out(self, colours: Colours, vertex: int) -> Colours:
        return self.refined(_ranked([(own, v == vertex) for v, own in enumerate(colours)]))

    def mapping(self, source: Colours, target: Colours, depth: int = 0) -> list[int] | None:
        """A symmetry that takes each colour of `source` to the same colour of `target`."""
        if self._work <= 0 or depth > _DEEPEST or (sizes := Counter(source)) != Counter(target):
            return None
        here, there = (sorted(range(len(source)), key=c.__getitem__) for c in (source, target))
        images = [image for _, image in sorted(zip(here, there, strict=True))]
        if self.is_symmetry(images):
            return images
        if (vertex := next((v for v, own in enumerate(source) if sizes[own] > 1), None)) is None:
            return None
        narrower = self.singled_out(source, vertex)
        tries = (
            image for image, own in enumerate(target) if own == source[vertex] and self._work > 0
        )
        found = (self.mapping(narrower, self.singled_out(target, v), depth + 1) for v in tries)
        return next(filter(None, found), None)

    def is_symmetry(self, images: Sequence[int]) -> bool:
        return len(set(images)) == len(self._kinds) and all(
            self._kinds[vertex] == self._kinds[image]
            and {(label, images[other]) for label, other in self._edges[vertex]}
            == set(self._edges[image])
            for vertex, image in enumerate(images)
        )

    def twins(self) -> list[int]:
        cells, twins = self.refined(self.coloured([()] * self.points)), list[int]()
        apart = self.refined(self.coloured(range(self.points)))
        patterns = Counter(
            sum(1 << other for _, other in edges if other < self.points)
            for edges in self._edges[self.points :]
        )
        for point in range(self.points):
            alike = (first for first in dict.fromkeys(twins) if cells[first] == cells[point])
            likely = (first for first in alike if all(_kept(patterns, first, point)))
            twins.append(
                next((first for first in likely if self._swaps(apart, first, point)), point)
            )
        return twins

    def _swaps(self, apart: Colours, first: int, second: int) -> bool:
        swapped = list(range(self.points))
        swapped[first], swapped[second] = second, first
        found = self.mapping(apart, self.refined(self.coloured(swapped)))
        return found is not None and found[: self.points] == swapped


def _kept(patterns: Counter[int], first: int, second: int) -> Iterator[bool]:
    """Whether each set of points has as many blocks once these two are swapped: a quick test."""
    both = 1 << first | 1 << second
    moved = (own for own in patterns if (own & both).bit_count() == 1)
    return (patterns[own] == patterns.get(own ^ both) for own in moved)


def _ranked(keys: Sequence[tuple[Hashable, ...]]) -> Colours:
    """The colours depend on the keys alone, and not on the numbers of the vertices."""
    rank = {key: place for place, key in enumerate(sorted(set(keys)))}
    return [rank[key] for key in keys]
