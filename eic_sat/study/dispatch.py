"""Deal cases out to a pool in batches of the right size, and take the results back."""

import itertools
import threading
from collections import deque
from collections.abc import Iterable

from eic_sat.study.batches import Batch, Job, Lost, Pool, Report
from eic_sat.study.cases import Case
from eic_sat.study.collator import Collator
from eic_sat.study.intake import Intake
from eic_sat.study.plan import Plan

_BATCH_SECONDS = 0.15
_LARGEST_BATCH = 500
_POLL_SECONDS = 0.02


class Dispatcher:
    def __init__(self, plan: Plan, intake: Intake, pool: Pool, collator: Collator) -> None:
        self._plan, self._intake, self._pool, self._collator = plan, intake, pool, collator
        self._waiting: deque[Case] = deque()
        self._out: dict[int, dict[int, Case]] = {}
        self._numbers = itertools.count()
        self._size = 1

    def run(self, stop: threading.Event) -> None:
        """Go on until every case is finished, or until `stop` is set."""
        while not stop.is_set() and (self._out or self._waiting or not self._intake.exhausted):
            took_any = self._deal()
            self._collect(0 if took_any else _POLL_SECONDS)
            self._collator.advance()
        while stop.is_set() and self._collect(0):
            pass

    def _deal(self) -> bool:
        """Give each free worker a batch. True when new cases came in."""
        arrivals: list[Case] = []
        for _ in range(self._pool.capacity - len(self._out)):
            if not self._waiting:
                arrivals = self._intake.take(_LARGEST_BATCH)
                for case in arrivals:
                    self._collator.admit(case)
                self._waiting.extend(case for case in arrivals if case.steps)
            if not self._waiting:
                break
            self._submit(self._next_cases())
        return bool(arrivals)

    def _next_cases(self) -> list[Case]:
        cases = [self._waiting.popleft()]
        while self._waiting and len(cases) < self._size:
            if cases[0].suspect or self._waiting[0].suspect:
                break
            cases.append(self._waiting.popleft())
        return cases

    def _submit(self, cases: list[Case]) -> None:
        # A suspect goes alone, a step at a time, so that a second death names the row at fault.
        jobs = [
            Job(case.index, case.pickled, case.steps[: 1 if case.suspect else None], case.known[:])
            for case in cases
        ]
        number = next(self._numbers)
        self._out[number] = {case.index: case for case in cases}
        self._pool.submit(Batch(number, self._plan, jobs))

    def _collect(self, timeout: float) -> bool:
        message = self._pool.next(timeout)
        if isinstance(message, Report):
            self._accept(message)
        elif isinstance(message, Lost):
            self._recover(message)
        return message is not None

    def _accept(self, report: Report) -> None:
        cases = self._out.pop(report.batch)
        for index, result in report.results:
            cases[index].record(result)
        finished = sum(not case.steps for case in cases.values())
        fitting = int(finished * _BATCH_SECONDS / max(report.seconds, 1e-6))
        self._size = max(1, min(fitting, 2 * self._size, _LARGEST_BATCH))
        if report.busy_with is not None:
            self._out[report.batch] = {report.busy_with: cases.pop(report.busy_with)}
        self._put_back(cases.values())

    def _recover(self, lost: Lost) -> None:
        cases = self._out.pop(lost.batch).values()
        for case in cases:
            if case.suspect and case.steps:
                case.fail(f"its worker died, also on a retry: {lost.cause}")
            case.suspect = True
        self._put_back(cases)

    def _put_back(self, cases: Iterable[Case]) -> None:
        self._waiting.extendleft(reversed([case for case in cases if case.steps]))
