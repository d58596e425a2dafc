"""The means that `plot` draws, gathered from a table."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field

from eic_sat.errors import InstanceError
from eic_sat.labels import printable
from eic_sat.study.rows import Result, Subject
from eic_sat.study.table import current_rows


class Curve:
    """The mean of y at each x."""

    def __init__(self) -> None:
        self._sums: dict[float, tuple[int, float]] = {}

    def add(self, x: float, y: float) -> None:
        count, total = self._sums.get(x, (0, 0.0))
        self._sums[x] = count + 1, total + y

    def points(self) -> list[tuple[float, float]]:
        return [(x, total / count) for x, (count, total) in sorted(self._sums.items())]


def _by_method() -> defaultdict[str, Curve]:
    return defaultdict(Curve)


@dataclass
class ModelCurves:
    """A curve for each method. Rows without a proved optimum count only towards the times."""

    ratio_by_n: defaultdict[str, Curve] = field(default_factory=_by_method)
    ratio_by_p: defaultdict[str, Curve] = field(default_factory=_by_method)
    seconds_by_requests: defaultdict[str, Curve] = field(default_factory=_by_method)
    unproved: int = 0

    def add(self, subject: Subject, result: Result) -> None:
        self.seconds_by_requests[result.method].add(subject.requests or 0, result.seconds)
        if (ratio := result.ratio) is None:
            self.unproved += 1
            return
        self.ratio_by_n[result.method].add(subject.n or subject.nodes or 0, ratio)
        if subject.p is not None:
            self.ratio_by_p[result.method].add(subject.p, ratio)


def read_curves(
    path: str, models: Collection[str] = (), methods: Collection[str] = ()
) -> dict[str, ModelCurves]:
    """The curves of each model; naming no models or no methods means all."""
    curves: defaultdict[str, ModelCurves] = defaultdict(ModelCurves)
    for subject, result in current_rows(path):
        wanted = (not models or result.model in models) and (
            not methods or result.method in methods
        )
        if wanted and result.length is not None:
            curves[result.model].add(subject, result)
    if not curves:
        chosen = " of the chosen models and methods" if models or methods else ""
        raise InstanceError(f"{printable(path)}: there are no solved rows{chosen} to draw")
    return dict(curves)
