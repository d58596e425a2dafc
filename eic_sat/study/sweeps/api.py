"""`sweep`, as a study with one instance for each class of demands."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterator
from numbers import Integral

from eic_sat.base.labels import described
from eic_sat.base.locations import Location, is_location
from eic_sat.errors import InstanceError
from eic_sat.problem.masks import Problem
from eic_sat.problem.placement import Placement
from eic_sat.problem.solution import CENTRALIZED
from eic_sat.runs.life_cycle import Interrupted
from eic_sat.runs.options import Options
from eic_sat.runs.progress import Showing, shown
from eic_sat.search.heuristics.coded.uncoded import first_code
from eic_sat.study.design import Design, Source, Step
from eic_sat.study.display import Tally
from eic_sat.study.rows import FOR_ALL_CODES, Outcome, Result
from eic_sat.study.run import run_study
from eic_sat.study.sweeps.classes import classes_of
from eic_sat.study.sweeps.result import UNSOLVED, Row, Sweep

MOST_ROWS = 5000


def sweep(
    placement: Placement | Location,
    model: str = CENTRALIZED,
    *,
    field: int = 2,
    time_limit: float = 10,
    seed: int = 0,
    jobs: int | None = None,
    csv: str | os.PathLike[str] | None = None,
    scheduler: str | None = None,
    progress: bool | Showing = False,
    max_rows: int = MOST_ROWS,
) -> Sweep:
    """Solve a placement's demands, one of each class that its symmetries leave.

    Args:
        placement: A placement, or a file that `load_placement` takes.
        model: "centralized", or for delivery between the nodes, "decentralized" or "task".
        field: The size of the field.
        time_limit: The seconds for each row.
        seed: The seed of every solve, and of a sample.
        jobs: The number of local cores. By default all are used.
        csv: A table to add each row to. Rows that it has already are not computed again.
        scheduler: The address of a Dask cluster to run on.
        progress: Show a progress bar in a notebook, or a line on standard error.
        max_rows: With more classes than this, up to 200 demands are drawn at random instead.

    Returns:
        The sweep. A demand that the nodes cannot serve is a row of it, and raises nothing.

    Raises:
        InstanceError: An argument is bad, or the table or the cluster cannot be used.
        Interrupted: Ctrl-C was pressed. Its `sweep` has the finished rows.

    Examples:
        >>> files = {"A": ["A1", "A2"], "B": ["B1", "B2"]}
        >>> eic_sat.sweep(eic_sat.Placement({"u": ["A1", "B1"], "v": ["A2", "B2"]}, files))
        <Sweep, centralized: worst rate 1/2, mean rate 1/2>
    """
    checked = Options(model, "search", seed=seed, jobs=jobs, field=field, scheduler=scheduler)
    if not isinstance(csv, str | os.PathLike | None):
        raise InstanceError(f"csv must be a path, not {described(csv)}")
    if not isinstance(max_rows, Integral) or max_rows < 1:
        raise InstanceError(f"max_rows must be a whole number from 1, not {described(max_rows)}")
    steps = (Step(model, "search"),)
    design = Design(
        steps, time_limit, checked.seed, checked.field, optimum=False, marks_bounds=True
    )
    own = _as_placement(placement)
    own.caches.require_field(design.field)
    classes, sampled = classes_of(own, int(max_rows), design.seed)
    files, outcomes = list(own.files), list[Outcome]()
    demands = [[files[file] for file in demand] for demand in sorted(classes, key=_by_files)]
    counts = [classes[demand] for demand in sorted(classes, key=_by_files)]

    def sources() -> Iterator[Source]:
        for demand in demands:
            instance = own.instance(demand)
            instance.metadata, instance.is_read = {"parameters": {"family": "sweep"}}, True
            yield Source(str(instance.name), instance)

    def result() -> Sweep:
        results = {outcome.position: outcome.results[0] for outcome in outcomes if outcome.results}
        rows = [
            _row(own, design, *given, results.get(n))
            for n, given in enumerate(zip(demands, counts, strict=True))
        ]
        return Sweep(own, model, design.field, rows, sampled, (*own.warnings, *tally.remarks))

    tally = Tally(design, lambda: len(demands), outcomes.append)
    showing = progress if callable(progress) else shown if progress else None
    try:
        with showing(tally.standing) if showing else contextlib.nullcontext():
            table = None if csv is None else os.fspath(csv)
            run_study(sources(), design, tally, csv=table, jobs=checked.jobs, scheduler=scheduler)
    except KeyboardInterrupt:
        raise Interrupted(None, sweep=result()) from None
    return result()


def _as_placement(given: Placement | Location) -> Placement:
    if isinstance(given, Placement):
        return given
    if not is_location(given):
        raise InstanceError(f"expected a Placement or its file, not {described(given)}")
    from eic_sat.formats.loading import load_placement

    return load_placement(given)


def _by_files(demand: tuple[int, ...]) -> tuple[int, tuple[int, ...]]:
    return len(set(demand)), demand


def _row(
    placement: Placement, design: Design, demand: list[str], count: int, result: Result | None
) -> Row:
    result, uncoded = result or Result(*design.steps[0], UNSOLVED), None
    if result.length is not None:
        problem = Problem.of(placement.instance(demand), design.field)
        uncoded = len(first_code(problem, result.model)) if problem.coded else problem.size
    return {
        "demand": demand,
        "count": count,
        "length": result.length,
        "lower_bound": result.lower_bound,
        "status": result.status,
        "uncoded": uncoded,
        "all_codes": result.note.startswith(FOR_ALL_CODES),
    }
