"""What `compare` prints while a study runs, and after it."""

import contextlib
import json
import threading
from collections.abc import Callable, Iterator
from typing import Protocol

from eic_sat.labels import printable
from eic_sat.study.plan import Plan
from eic_sat.study.progress import Progress
from eic_sat.study.rows import ERROR, Outcome, row
from eic_sat.study.summary import Summary
from eic_sat.study.text import outcome_text, summary_text

_MOST_REMARKS = 10
_REDRAW_SECONDS = 0.25


class Console(Protocol):
    def show(self, text: str) -> None: ...

    def warn(self, text: str) -> None: ...

    def status(self, text: str) -> None: ...


class Display:
    """Prints a JSON list as the rows come, or else a table or a summary at the end."""

    def __init__(self, console: Console, plan: Plan, *, as_json: bool) -> None:
        self._console, self._plan, self._as_json = console, plan, as_json
        self._lock = threading.RLock()
        self._summary, self._progress = Summary(), Progress()
        self._last: Outcome | None = None
        self._held_row: str | None = None  # it needs a comma if another follows
        self._remarks: set[str] = set()
        self._activity: str | None = None

    def outcome(self, outcome: Outcome) -> None:
        self._last = outcome
        self._summary.add(outcome)
        self._progress.done += 1
        name = outcome.subject.instance
        for result in outcome.results:
            if result.status == ERROR:
                self.remark(result.note if name in result.note else f"{name}: {result.note}")
            if self._as_json:
                self._show("[" if self._held_row is None else self._held_row + ",")
                self._held_row = json.dumps(row(outcome.subject, result))

    def remark(self, text: str) -> None:
        with self._lock:
            if text not in self._remarks and len(self._remarks) <= _MOST_REMARKS:
                self._remarks.add(text)
                full = len(self._remarks) > _MOST_REMARKS
                self._console.warn("further remarks are not shown" if full else printable(text))

    def status(self, text: str) -> None:
        self._activity = text

    @contextlib.contextmanager
    def showing_progress(self, count: Callable[[], int | None]) -> Iterator[None]:
        """Keep the progress line moving. `count` may be slow, so it runs on the side."""
        ended = threading.Event()

        def find_total() -> None:
            self._progress.total = count()

        def redraw() -> None:
            counter = threading.Thread(target=find_total, daemon=True)
            while not ended.wait(_REDRAW_SECONDS):
                if self._activity is None and counter.ident is None:
                    counter.start()
                with self._lock:
                    self._console.status(self._activity or self._progress.line())
            self._console.status("")

        drawer = threading.Thread(target=redraw, daemon=True)
        drawer.start()
        try:
            yield
        finally:
            ended.set()
            drawer.join()

    def finish(self) -> None:
        """Print the result, as far as the study got."""
        if self._last is None:
            return
        if self._as_json:
            self._show("[]" if self._held_row is None else self._held_row + "\n]")
        elif self._summary.instances == 1:
            self._show(outcome_text(self._last))
        else:
            self._show(summary_text(self._summary, self._plan))

    def _show(self, text: str) -> None:
        with self._lock:
            self._console.status("")
            self._console.show(text)
