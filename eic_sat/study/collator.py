"""Put results back in input order, without letting one slow instance hold up the rest."""

import time
from collections import OrderedDict
from collections.abc import Callable, Iterable
from typing import Protocol

from eic_sat.study.cases import Case
from eic_sat.study.plan import Plan
from eic_sat.study.rows import Outcome, Result, Subject

_PATIENCE_SECONDS = 1.5  # a finished row waits at most twice this long for earlier ones
_MOST_WAITING = 5000  # instances that may wait in memory for an earlier one


class RowSink(Protocol):
    def append(self, rows: Iterable[tuple[Subject, Result]]) -> None: ...


class Collator:
    """Saves each row once to `table`, and passes each instance's outcome once to `emit`."""

    def __init__(self, plan: Plan, table: RowSink | None, emit: Callable[[Outcome], None]) -> None:
        self._plan, self._table, self._emit = plan, table, emit
        self._open: OrderedDict[int, Case] = OrderedDict()
        self._last_sweep = time.monotonic()
        self._swept_up_to = -1

    def admit(self, case: Case) -> None:
        self._open[case.index] = case

    def advance(self) -> None:
        """Pass on whatever is next in order, or has waited too long."""
        leading = []
        for case in self._open.values():
            leading.append(case)
            if case.steps:
                break
        self._save(leading)
        self._release([case for case in leading if not case.steps])
        if len(self._open) > _MOST_WAITING:
            self._save(self._open.values())
            self._release([case for case in self._open.values() if not case.steps])
        if time.monotonic() - self._last_sweep > _PATIENCE_SECONDS:
            self._sweep()

    def close(self) -> None:
        """Pass on everything, including what an interrupted instance has so far."""
        self._save(self._open.values())
        self._release([case for case in self._open.values() if case.known or not case.steps])

    def _sweep(self) -> None:
        """Save the rows of the instances that were already open at the last sweep."""
        self._save(case for case in self._open.values() if case.index <= self._swept_up_to)
        self._swept_up_to = next(reversed(self._open), -1)
        self._last_sweep = time.monotonic()

    def _save(self, cases: Iterable[Case]) -> None:
        rows = []
        for case in cases:
            rows += [(case.subject, result) for result in case.unsaved]
            case.unsaved.clear()
        if rows and self._table is not None:
            self._table.append(rows)

    def _release(self, cases: Iterable[Case]) -> None:
        for case in cases:
            del self._open[case.index]
            self._emit(case.outcome(self._plan))
