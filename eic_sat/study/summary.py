"""Sum a study up: totals for `compare`, and curves for `plot`."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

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
    seconds: float = 0.0

    @property
    def solved(self) -> int:
        return self.proved.count + self.unproved.count

    def add(self, result: Result, instance: str) -> None:
        if result.length is None:
            self.errors += result.status == ERROR
            self.invalid += result.status == INVALID
            return
        self.seconds += result.seconds
        if (ratio := result.ratio) is not None:
            self.proved.add(ratio, instance)
            self.optimal += result.length == result.optimum
        else:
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
    return INFEASIBLE if any(result.status == INFEASIBLE for result in results) else ERROR


class Curve:
    """The mean of y at each x."""

    def __init__(self) -> None:
        self._sums: dict[float, tuple[int, float]] = {}

    def add(self, x: float, y: float) -> None:
        count, total = self._sums.get(x, (0, 0.0))
        self._sums[x] = count + 1, total + y

    def points(self) -> list[tuple[float, float]]:
        return [(x, total / count) for x, (count, total) in sorted(self._sums.items())]


class ModelCurves:
    """A curve for each method. Rows without a proved optimum count only towards the times."""

    def __init__(self) -> None:
        self.ratio_by_n: defaultdict[str, Curve] = defaultdict(Curve)
        self.ratio_by_p: defaultdict[str, Curve] = defaultdict(Curve)
        self.seconds_by_requests: defaultdict[str, Curve] = defaultdict(Curve)
        self.unproved = 0

    def add(self, info: InstanceInfo, result: Result) -> None:
        self.seconds_by_requests[result.method].add(info.requests or 0, result.seconds)
        if (ratio := result.ratio) is None:
            self.unproved += 1
            return
        self.ratio_by_n[result.method].add(info.n or info.nodes or 0, ratio)
        if info.p is not None:
            self.ratio_by_p[result.method].add(info.p, ratio)


def curves_of(
    rows: Iterable[Row], name: str, models: Collection[str] = (), methods: Collection[str] = ()
) -> dict[str, ModelCurves]:
    """The curves of each model; naming no models or no methods means all."""
    curves: defaultdict[str, ModelCurves] = defaultdict(ModelCurves)
    for info, result in rows:
        wanted = (not models or result.model in models) and (
            not methods or result.method in methods
        )
        if wanted and result.length is not None:
            curves[result.model].add(info, result)
    if not curves:
        chosen = " of the chosen models and methods" if models or methods else ""
        raise InstanceError(f"{printable(name)}: there are no solved rows{chosen} to draw")
    return dict(curves)


def read_curves(
    path: str, models: Collection[str] = (), methods: Collection[str] = ()
) -> dict[str, ModelCurves]:
    return curves_of(current_rows(path), path, models, methods)
