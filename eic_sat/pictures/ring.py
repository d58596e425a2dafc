"""The geometry of the problem graph: cards on an ellipse, and curves that pass between them."""

from collections.abc import Iterable, Sequence
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]
_GAP, _CLEARANCE = 0.5, 0.04  # inches between two cards, and between a card and a curve


def seating(count: int, links: Iterable[tuple[int, int]]) -> list[int]:
    """A seat for each vertex, with linked ones close together, so that fewer curves cross."""
    linked = np.zeros((count, count), np.int_)
    for first, second in links:
        linked[first, second] = linked[second, first] = 1
    steps = np.abs(np.arange(count)[:, None] - np.arange(count))
    distance = np.minimum(steps, count - steps)

    def cost(order: list[int]) -> int:
        return int((linked[np.ix_(order, order)] * distance).sum())

    order = list(range(count))
    best, improved = cost(order), True
    while improved:
        improved = False
        for i, j in combinations(range(count), 2):
            turned = order[:i] + order[i : j + 1][::-1] + order[j + 1 :]
            moved = [*order[:i], *order[i + 1 : j + 1], order[i], *order[j + 1 :]]
            for candidate in (turned, moved):
                if (value := cost(candidate)) < best:
                    order, best, improved = candidate, value, True
    return [order.index(vertex) for vertex in range(count)]


class Ring:
    """The least ellipse on which cards of these sizes keep apart. Its corner is at (0, 0)."""

    def __init__(self, sizes: Sequence[tuple[float, float]], seats: Sequence[int]) -> None:
        self._halves: Points = np.array(sizes) / 2
        count = len(sizes)
        gap = _GAP if count <= 10 else _GAP * 0.6
        unit = _spread(count, 2 * self._halves.max(axis=0) + gap)[list(seats)]
        radius = 1.35
        for i, j in combinations(range(count), 2):
            needed = self._halves[i] + self._halves[j] + gap
            radius = max(radius, (needed / np.maximum(np.abs(unit[i] - unit[j]), 1e-9)).min())
        self._middle: Points = -(radius * unit - self._halves).min(axis=0)
        self.centres: Points = radius * unit + self._middle
        self.width, self.height = map(float, (self.centres + self._halves).max(axis=0))

    def curve(self, first: int, second: int) -> Points:
        """From the rim of one card to the rim of another, bowed inwards to miss the others."""
        start, end = self.centres[first], self.centres[second]
        t = np.linspace(0, 1, 400)[:, None]
        for pull in np.linspace(0, 1, 11):
            control = (1 - pull) * (start + end) / 2 + pull * self._middle
            points = (1 - t) ** 2 * start + 2 * t * (1 - t) * control + t**2 * end
            beyond = (np.abs(points[:, None] - self.centres) - self._halves).max(axis=2)
            if np.delete(beyond, [first, second], axis=1).min(initial=1) > 3 * _CLEARANCE:
                break
        free: Points = points[beyond[:, [first, second]].min(axis=1) > _CLEARANCE]
        return np.take(free, np.linspace(0, len(free) - 1, 16 if pull else 2).astype(int), axis=0)


def _spread(count: int, room: Points) -> Points:
    """Points on an ellipse of height 2, equally many card sizes (`room`) apart."""
    angles = np.linspace(0, 2 * np.pi, 2001) + (np.pi / 2 if count == 2 else 0)
    outline = np.column_stack([min(room[0] / room[1], 1.5) * np.sin(angles), -np.cos(angles)])
    walked = np.cumsum(np.abs(np.diff(outline, axis=0) / room).max(axis=1))
    points: Points = outline[np.searchsorted(walked, walked[-1] * np.arange(count) / count)]
    return points
