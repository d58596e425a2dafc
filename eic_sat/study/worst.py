"""The instances on which each method did worst."""

import json
import os
import pickle
from collections import defaultdict
from collections.abc import Callable, Iterable
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from itertools import product
from typing import NamedTuple

from eic_sat import api
from eic_sat.base.amounts import Exact
from eic_sat.base.atomic import write_text
from eic_sat.base.file_names import file_name
from eic_sat.errors import InstanceError
from eic_sat.problem.instance import Instance
from eic_sat.problem.rate import RATE
from eic_sat.problem.solution import Solution
from eic_sat.runs.options import Options
from eic_sat.runs.progress import Showing, shown
from eic_sat.study import shrinking
from eic_sat.study.bench import Bench
from eic_sat.study.design import Design, Step
from eic_sat.study.rows import ERROR, INVALID, Outcome, Result

_KINDS = {"worst": False, "failure": True}


@dataclass(frozen=True)
class Counterexample:
    """An instance on which a method was not optimal, with a better code.

    Attributes:
        instance: The instance, named as in the study's rows.
        model: The model.
        method: The method.
        length: The length of the method's code, or the rate of a split one. It is None if it
            gave no valid one.
        solution: A verified code. It is optimal if the study proved the optimum.
        note: Why the method gave no valid code, if it gave none.
    """

    instance: Instance
    model: str
    method: str
    length: Exact | None
    solution: Solution
    note: str = ""
    _design: Design | None = field(default=None, compare=False, repr=False)

    def shrink(
        self, *, time_limit: float | None = None, progress: bool = False
    ) -> "Counterexample":
        """Make it as small as it gets, while the method is still too long, or fails in this way.

        Args:
            time_limit: The seconds after which no further try is begun. By default there is none.
            progress: Show the size so far in a notebook, or on standard error.

        Returns:
            A counterexample on the same labels, from which no one node, need or held block can go.
                After the time limit or Ctrl-C it is the smallest so far, and a warning says so.

        Raises:
            InstanceError: It did not come from a study, or the method now does well on it.

        Examples:
            >>> study = eic_sat.compare(networkx.petersen_graph(), "uncoded", models="centralized")
            >>> study.worst()[0].shrink().instance
            <Instance of 2 nodes, 2 blocks and 2 requests>
        """
        found = shrunk(self, time_limit, shown if progress else None)
        shrinking.told(found.instance)
        return found

    @property
    def optimum(self) -> int | None:
        """The length of `solution`, if that is proved optimal."""
        return self.solution.length if self.solution.optimal else None

    @property
    def ratio(self) -> float | None:
        """The method's length over that of `solution`."""
        return None if self.length is None else float(self.length / max(1, self.solution.length))


def shrunk(
    case: Counterexample, time_limit: float | None = None, showing: Showing | None = None
) -> Counterexample:
    if case._design is None:
        raise InstanceError("only a counterexample from a study of this release can be shrunk")
    design, results = replace(case._design, optimum=True), list[Result]()
    steps = [Step(case.model, case.method)]

    def is_as_bad(instance: Instance) -> bool:
        result = next(bench.measure(instance, steps, (), design, 1))
        if result is None or (case.length is not None and (result.ratio or 0) <= 1):
            return False
        if case.length is None and _failure(result) != _failure((results or [result])[0]):
            return False
        results.append(result)
        return case.length is not None or result.status in (INVALID, ERROR)

    with closing(Bench()) as bench:
        instance = shrinking.shrunk(case.instance, is_as_bad, time_limit, showing)
    return _solved(instance, results[-1], design, None)


def _failure(result: Result) -> tuple[str, str]:
    """An error counts as the same while it is the same exception."""
    return result.status, result.note.partition(":")[0] * (result.status == ERROR)


def _solved(instance: Instance, result: Result, design: Design, jobs: int | None) -> Counterexample:
    """A study keeps no codes, so this solves again: to the end, if the study got there."""
    limit = design.time_limit if result.optimum is None else None
    options = Options(result.model, "exact", limit, design.seed, jobs, field=design.field)
    given = result.length, api.solved(instance, options), result.note
    return Counterexample(instance, result.model, result.method, *given, design)


class _Case(NamedTuple):
    """The worst comes first, and of equally bad ones the smallest, which is easiest to study."""

    rank: tuple[float, int, int]
    outcome: Outcome
    result: Result


class Worst:
    """With `most`, only so many are kept of each kind, for each method and model."""

    def __init__(self, design: Design, most: int | None = None) -> None:
        self._design, self._most = design, most
        self._cases: defaultdict[tuple[Step, bool], list[_Case]] = defaultdict(list)

    def add(self, outcome: Outcome) -> None:
        for result in outcome.results if outcome.pickled else ():
            failed, ratio = result.status in (INVALID, ERROR), result.ratio or 0
            if result.method != RATE and (failed or ratio > 1):
                rank = -ratio, outcome.info.requests or 0, outcome.position
                (cases := self._cases[result.step, failed]).append(_Case(rank, outcome, result))
                if self._most is not None:
                    cases[:] = _ranked(cases)[: self._most]

    def of(
        self, steps: Iterable[Step], count: int, failed: bool, jobs: int | None
    ) -> list[Counterexample]:
        """Those that have `failed`, or else those with a longer code than the proved optimum."""
        cases = _ranked(case for step in steps for case in self._cases[step, failed])
        return [self._solved(case, jobs) for case in cases[:count]]

    def save(
        self,
        folder: str,
        jobs: int | None,
        change: Callable[[Counterexample], Counterexample] | None,
    ) -> list[Counterexample]:
        """Write the cases of each step of interest, each after any `change` and with its code."""
        saved = []
        for step, (kind, failed) in product(self._design.of_interest, _KINDS.items()):
            for number, case in enumerate(self.of([step], self._most or 0, failed, jobs), 1):
                with suppress(InstanceError):  # a method may do well on its second try
                    case = change(case) if change else case
                change = None if shrinking.NOT_LEAST in case.instance.warnings else change
                name = file_name(f"{step.method}-{step.model}-{kind}-{number}")
                stem = os.path.join(folder, name)
                write_text(f"{stem}.json", json.dumps(case.instance.to_dict()) + "\n")
                write_text(f"{stem}.solution.json", json.dumps(case.solution.to_dict()) + "\n")
                saved.append(case)
        return saved

    def _solved(self, case: _Case, jobs: int | None) -> Counterexample:
        instance: Instance = pickle.loads(case.outcome.pickled)
        instance.name = case.outcome.info.instance
        return _solved(instance, case.result, self._design, jobs)


def _ranked(cases: Iterable[_Case]) -> list[_Case]:
    return sorted(cases, key=lambda case: case.rank)
