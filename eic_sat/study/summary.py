"""Totals over a study, in constant memory."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

from eic_sat.study.plan import Step
from eic_sat.study.rows import ERROR, INFEASIBLE, Outcome, Result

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
    seconds: float = 0.0

    @property
    def solved(self) -> int:
        return self.proved.count + self.unproved.count

    def add(self, result: Result, instance: str) -> None:
        if result.length is None:
            self.errors += result.status == ERROR
            return
        self.seconds += result.seconds
        if (ratio := result.ratio) is not None:
            self.proved.add(ratio, instance)
            self.optimal += result.length == result.optimum
        else:
            self.unproved.add(result.length / max(1, result.lower_bound or 0), instance)


class Summary:
    """`census` counts each model's instances by optimal length, or by why they have none."""

    def __init__(self) -> None:
        self.instances = 0
        self.methods: defaultdict[Step, MethodTotals] = defaultdict(MethodTotals)
        self.census: defaultdict[str, Counter[int | str]] = defaultdict(Counter)

    def add(self, outcome: Outcome) -> None:
        self.instances += 1
        by_model = defaultdict(list)
        for result in outcome.results:
            by_model[result.model].append(result)
            self.methods[Step(result.model, result.method)].add(result, outcome.subject.instance)
        for model, results in by_model.items():
            self.census[model][_verdict(results)] += 1


def _verdict(results: list[Result]) -> int | str:
    for result in results:
        if result.length is not None:
            return UNPROVED if result.optimum is None else result.optimum
    return INFEASIBLE if any(result.status == INFEASIBLE for result in results) else ERROR
