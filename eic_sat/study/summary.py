"""Sum a study up: totals for `compare`, and curves for `plot`."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from itertools import product
from math import sqrt

from eic_sat.base.amounts import Exact
from eic_sat.base.labels import printable
from eic_sat.errors import InstanceError
from eic_sat.study.design import Step
from eic_sat.study.rows import ERROR, INFEASIBLE, INVALID, InstanceInfo, Outcome, Result
from eic_sat.study.table import Row, current_rows

UNPROVED = "unproved"


@dataclass
class Ratios:
    """The count, mean and worst of some ratios, and an instance that gave the worst."""

    count: int = 0
    total: float = 0.0
    worst: float = 0.0
    worst_instance: str = ""

    def add(self, ratio: float, instance: str) -> None:
        self.count += 1
        self.total += ratio
        if ratio > self.worst:
            self.worst, self.worst_instance = ratio, instance

    @property
    def mean(self) -> float:
        return self.total / self.count


@dataclass
class MethodTotals:
    """`proved` is against the optimum, and `unproved` against the best lower bound."""

    proved: Ratios = field(default_factory=Ratios)
    unproved: Ratios = field(default_factory=Ratios)
    optimal: int = 0
    errors: int = 0
    invalid: int = 0
    solved: int = 0
    seconds: float = 0.0
    length: float = 0.0  # of all its codes

    def add(self, result: Result, instance: str) -> None:
        if result.length is None:
            self.errors += result.status == ERROR
            self.invalid += result.status == INVALID
            return
        self.solved += 1
        self.seconds += result.seconds
        self.length += float(result.length)
        if (ratio := result.ratio) is not None:
            self.proved.add(ratio, instance)
            self.optimal += ratio <= 1
        elif not result.is_split:
            self.unproved.add(float(result.length / max(1, result.lower_bound or 0)), instance)


class Summary:
    """`census` counts each quantity's instances by optimal length, or by why they have none."""

    def __init__(self) -> None:
        self.instances = 0
        self.methods: defaultdict[Step, MethodTotals] = defaultdict(MethodTotals)
        self.census: defaultdict[str, Counter[Exact | str]] = defaultdict(Counter)

    def add(self, outcome: Outcome) -> None:
        self.instances += 1
        by_model = defaultdict(list)
        for result in outcome.results:
            by_model[result.quantity].append(result)
            self.methods[result.step].add(result, outcome.info.instance)
        for model, results in by_model.items():
            self.census[model][_verdict(results)] += 1


def _verdict(results: list[Result]) -> Exact | str:
    for result in results:
        if result.length is not None:
            return UNPROVED if result.optimum is None else result.optimum
    statuses = {result.status for result in results}
    return next((status for status in (INFEASIBLE, INVALID) if status in statuses), ERROR)


class Curve:
    """The mean of y at each x, and its spread."""

    def __init__(self) -> None:
        self._sums: dict[float, tuple[int, float, float]] = {}

    def add(self, x: float, y: float) -> None:
        count, total, squares = self._sums.get(x, (0, 0.0, 0.0))
        self._sums[x] = count + 1, total + y, squares + y * y

    def points(self) -> list[tuple[float, float]]:
        return [(x, total / count) for x, (count, total, _) in sorted(self._sums.items())]

    def deviations(self) -> list[float]:
        """The standard deviation at each of the points."""
        sums = (own for _, own in sorted(self._sums.items()))
        return [
            sqrt(max(0.0, squares - total**2 / n) / max(1, n - 1)) for n, total, squares in sums
        ]


class ModelCurves:
    """A curve for each method, by what is drawn against what. A ratio needs an optimum."""

    def __init__(self) -> None:
        self.of: defaultdict[tuple[str, str], defaultdict[str, Curve]] = defaultdict(
            lambda: defaultdict(Curve)
        )
        self.unproved = 0

    def add(self, info: InstanceInfo, result: Result) -> None:
        self.of["seconds", "requests"][result.method].add(info.requests or 0, result.seconds)
        self.unproved += result.ratio is None
        values = {"ratio": result.ratio, "length": result.length, "bound": result.lower_bound}
        places = {"n": info.n or info.nodes or 0, "p": info.p}
        for (drawn, y), (against, x) in product(values.items(), places.items()):
            if x is not None and y is not None:
                self.of[drawn, against][result.method].add(x, float(y))


def curves_of(
    rows: Iterable[Row], name: str, models: Collection[str] = (), methods: Collection[str] = ()
) -> dict[str, ModelCurves]:
    """The curves of each model; naming no models or no methods means all."""
    curves: defaultdict[str, ModelCurves] = defaultdict(ModelCurves)
    solved: set[str] = set()
    for info, result in rows:
        if result.length is None:
            continue
        solved.add(result.method)
        wanted = (not models or result.model in models) and (
            not methods or result.method in methods
        )
        if wanted:
            curves[result.model].add(info, result)
    if not curves:
        chosen = " of the chosen models and methods" if models or methods else ""
        others = f"; it has some of {printable(', '.join(sorted(solved)))}" * bool(solved)
        raise InstanceError(f"{printable(name)}: there are no solved rows{chosen} to draw{others}")
    return dict(curves)


def read_curves(
    path: str, models: Collection[str] = (), methods: Collection[str] = ()
) -> dict[str, ModelCurves]:
    return curves_of(current_rows(path), path, models, methods)
