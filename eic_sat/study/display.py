"""Follow a study as it runs: its totals, its remarks, and how far it has come."""

import json
import threading
from collections.abc import Callable
from typing import Protocol

from eic_sat.base.labels import printable
from eic_sat.runs.progress import Standing
from eic_sat.study import report
from eic_sat.study.design import Design
from eic_sat.study.rows import ERROR, INVALID, Outcome, row
from eic_sat.study.summary import Summary

_MOST_REMARKS = 10
_BAR = "[{bar:24}] {n:,} of {total:,} in {elapsed}"
_COUNT = "{n:,} instances in {elapsed}, {desc} a second"
_TIME_LEFT = ", about {remaining} left"


class Tally:
    """`count` finds the number of instances, if it can. Each outcome goes on to `keep`."""

    def __init__(
        self, design: Design, count: Callable[[], int | None], keep: Callable[[Outcome], None]
    ) -> None:
        self.design, self._keep = design, keep
        self.remarks: list[str] = []
        self._summary, self._lock = Summary(), threading.RLock()
        self._last: Outcome | None = None
        self._activity: str | None = None
        self._total: int | None = None
        # Counting may be slow, so it runs on the side.
        self._counter = threading.Thread(target=self._count, args=(count,), daemon=True)

    def outcome(self, outcome: Outcome) -> None:
        self._last = outcome
        self._summary.add(outcome)
        self._keep(outcome)
        name = outcome.info.instance
        for result in outcome.results:
            if result.status in (ERROR, INVALID):
                who = f"{result.method}, {result.model}: " * (result.method in self.design.own)
                self.remark(
                    result.note
                    if name in result.note and not who
                    else f"{name}: {who}{result.note}"
                )

    def remark(self, text: str) -> None:
        with self._lock:
            if printable(text) not in self.remarks and len(self.remarks) <= _MOST_REMARKS:
                full = len(self.remarks) == _MOST_REMARKS
                self.remarks.append("further remarks are not shown" if full else printable(text))
                self.tell(self.remarks[-1])

    def tell(self, remark: str) -> None:
        """Pass a new remark on at once."""

    def status(self, text: str) -> None:
        self._activity = text

    def standing(self, seconds: float) -> Standing:
        if self._activity is None and self._counter.ident is None:
            self._counter.start()
        done, total = self._summary.instances, self._total
        share = min(1.0, done / total) if total and self._activity is None else None
        return Standing(self._activity or progress_line(done, total, seconds), share)

    def sections(self) -> list[report.Section]:
        """One instance gives a table of its rows, and any other number a summary."""
        if self._last is not None and self._summary.instances == 1:
            return report.outcome_sections(self._last, self.design)
        return report.summary_sections(self._summary, self.design)

    def _count(self, count: Callable[[], int | None]) -> None:
        self._total = count()


class Console(Protocol):
    def show(self, text: str) -> None: ...

    def warn(self, text: str) -> None: ...

    def status(self, text: str) -> None: ...


class Display(Tally):
    """Prints a JSON list as the rows come, or else a table or a summary at the end."""

    def __init__(
        self,
        console: Console,
        design: Design,
        count: Callable[[], int | None],
        keep: Callable[[Outcome], None],
        *,
        as_json: bool,
    ) -> None:
        super().__init__(design, count, keep)
        self._console, self._as_json = console, as_json
        self._held_row: str | None = None  # it needs a comma if another follows

    def outcome(self, outcome: Outcome) -> None:
        super().outcome(outcome)
        for result in outcome.results if self._as_json else ():
            self._show("[" if self._held_row is None else self._held_row + ",")
            self._held_row = json.dumps(row(outcome.info, result))

    def tell(self, remark: str) -> None:
        self._console.warn(remark)

    def finish(self) -> None:
        """Print the result, as far as the study got."""
        if self._last is not None and self._as_json:
            self._show("[]" if self._held_row is None else self._held_row + "\n]")
        elif self._last is not None:
            self._show(report.as_text(self.sections()))

    def _show(self, text: str) -> None:
        with self._lock:
            self._console.status("")
            self._console.show(text)


def progress_line(done: int, total: int | None, seconds: float) -> str:
    from tqdm import tqdm

    total = max(total, done) if total else 0  # a file may have grown since it was counted
    layout = (_BAR if total else _COUNT) + (_TIME_LEFT if 0 < done < total else "")
    speed = f"{done / max(seconds, 0.1):,.1f}"
    return tqdm.format_meter(done, total, seconds, prefix=speed, ascii="-#", bar_format=layout)
