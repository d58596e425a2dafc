"""A row as the cells of a CSV line, and back."""

import math
from collections.abc import Sequence

from eic_sat.labels import printable
from eic_sat.solution import MODELS
from eic_sat.study.rows import COLUMNS, FEASIBLE, OPTIMAL, STATUSES, Result, Subject, row

DIGEST_LENGTH = 24
_LONGEST_TEXT = 1000
_GUARD = "'"
_GUARDED_STARTS = (*"=+-@ ", _GUARD)  # a spreadsheet would read a formula there


def to_cells(subject: Subject, result: Result) -> list[object]:
    values = row(subject, result).values()
    return [_guarded(value) if isinstance(value, str) else value for value in values]


def from_cells(cells: Sequence[str]) -> tuple[Subject, Result]:
    """Raises ValueError unless the cells are a whole row."""
    cell = dict(zip(COLUMNS, cells, strict=True))
    subject = Subject(
        instance=cell["instance"].removeprefix(_GUARD),
        time_limit=_amount(cell["time_limit"]),
        seed=int(cell["seed"]),
        nodes=_count(cell["nodes"]),
        blocks=_count(cell["blocks"]),
        requests=_count(cell["requests"]),
        family=cell["family"].removeprefix(_GUARD),
        n=_count(cell["n"]),
        p=_amount(cell["p"]) if cell["p"] else None,
        parameters=cell["parameters"].removeprefix(_GUARD),
        occurrence=_count(cell["occurrence"]),
        digest=cell["digest"],
    )
    result = Result(
        model=cell["model"],
        method=cell["method"],
        status=cell["status"],
        length=_count(cell["length"]),
        lower_bound=_count(cell["lower_bound"]),
        optimum=_count(cell["optimum"]),
        seconds=_amount(cell["seconds"]),
        note=cell["note"].removeprefix(_GUARD),
    )
    solved = result.status in (OPTIMAL, FEASIBLE)
    if not (
        len(subject.digest) == DIGEST_LENGTH  # the last cell: shorter, the line was torn
        and subject.occurrence
        and result.model in MODELS
        and result.status in STATUSES
        and solved == (result.length is not None) == (result.lower_bound is not None)
    ):
        raise ValueError("not a whole row")
    return subject, result


def _guarded(text: str) -> str:
    text = printable(text)[:_LONGEST_TEXT]
    return _GUARD + text if text.startswith(_GUARDED_STARTS) else text


def _count(text: str) -> int | None:
    if text and not 0 <= int(text) < 2**63:
        raise ValueError("not a count")
    return int(text) if text else None


def _amount(text: str) -> float:
    if not 0 <= float(text) < math.inf:
        raise ValueError("not an amount")
    return float(text)
