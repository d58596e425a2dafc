"""The instances on which each method did worst."""

import json
import os
import pickle
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from eic_sat import api
from eic_sat.base.atomic import write_text
from eic_sat.base.file_names import file_name
from eic_sat.problem.instance import Instance
from eic_sat.problem.rate import RATE
from eic_sat.problem.solution import Solution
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
        length: The length of the method's code, or None if it gave no valid one.
        solution: A verified code. It is optimal if the study proved the optimum.
        note: Why the method gave no valid code, if it gave none.
    """

    instance: Instance
    model: str
    method: str
    length: int | None
    solution: Solution
    note: str = ""

    @property
    def optimum(self) -> int | None:
        """The length of `solution`, if that is proved optimal."""
        return self.solution.length if self.solution.optimal else None

    @property
    def ratio(self) -> float | None:
        """The method's length over that of `solution`."""
        return None if self.length is None else self.length / max(1, self.solution.length)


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

    def save(self, folder: str, jobs: int | None) -> int:
        """Write the cases of each step of interest, each beside its solution, and count them."""
        saved = 0
        for step, (kind, failed) in product(self._design.of_interest, _KINDS.items()):
            for number, case in enumerate(self.of([step], self._most or 0, failed, jobs), 1):
                stem = os.path.join(
                    folder, file_name(f"{step.method}-{step.model}-{kind}-{number}")
                )
                write_text(f"{stem}.json", json.dumps(case.instance.to_dict()) + "\n")
                write_text(f"{stem}.solution.json", json.dumps(case.solution.to_dict()) + "\n")
                saved += 1
        return saved

    def _solved(self, case: _Case, jobs: int | None) -> Counterexample:
        """A study keeps no codes, so this solves again: to the end, if the study got there."""
        (_, outcome, result), design = case, self._design
        instance: Instance = pickle.loads(outcome.pickled)
        instance.name = outcome.info.instance
        limit = design.time_limit if result.optimum is None else None
        solution = api.solve(
            instance,
            result.model,
            exact=True,
            time_limit=limit,
            seed=design.seed,
            jobs=jobs,
            field=design.field,
        )
        length = None if result.length is None else int(result.length)
        return Counterexample(instance, result.model, result.method, length, solution, result.note)


def _ranked(cases: Iterable[_Case]) -> list[_Case]:
    return sorted(cases, key=lambda case: case.rank)
