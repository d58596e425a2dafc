"""Show how a long call stands: as a bar in a notebook, and elsewhere as a line of text."""

import contextlib
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from typing import Any, NamedTuple

from eic_sat.base.amounts import written
from eic_sat.problem.rate import Rate
from eic_sat.problem.solution import Progress, Solution

_REDRAW_SECONDS, _WIDTH = 0.25, 80
_UNITS = (86_400, "days"), (3600, "h"), (60, "min")


class Standing(NamedTuple):
    """`share` is the part of the work that is done, where that is known."""

    text: str
    share: float | None = None


Reading = Callable[[float], Standing]  # from the seconds since the start
Showing = Callable[[Reading], AbstractContextManager[None]]  # as `shown` below
Drawing = Callable[[Standing | None], None]  # None takes it away


@contextlib.contextmanager
def shown(read: Reading, draw: Drawing | None = None) -> Iterator[None]:
    """Keep drawing the standing, from a thread, until the `with` block ends."""
    ended, start, show = threading.Event(), time.monotonic(), draw or _bar() or _line

    def redraw() -> None:
        while not ended.wait(_REDRAW_SECONDS):
            show(read(time.monotonic() - start))

    drawer = threading.Thread(target=redraw, daemon=True)
    drawer.start()
    try:
        yield
    finally:
        ended.set()
        drawer.join()
        show(None)


def rewritten(text: str) -> str:
    """What to write to standard error so that this replaces the line there."""
    width = _WIDTH
    with contextlib.suppress(OSError, ValueError):
        width = min(_WIDTH, os.get_terminal_size(sys.stderr.fileno()).columns or _WIDTH)
    return f"\r{text[: width - 1]:<{width - 1}}\r"


def _line(standing: Standing | None) -> None:
    print(rewritten(standing.text if standing else ""), end="", file=sys.stderr, flush=True)


def _bar() -> Drawing | None:
    """A notebook's output that can be rewritten. It needs no widgets."""
    ipython: Any = sys.modules.get("IPython")
    if ipython is None or not hasattr(ipython.get_ipython(), "kernel"):
        return None
    from html import escape

    nothing = {"text/plain": ""}
    output = ipython.display.display(nothing, raw=True, display_id=True)

    def draw(standing: Standing | None) -> None:
        content = nothing
        if standing is not None:
            value = "" if standing.share is None else f' value="{standing.share:.3f}"'
            bar = f"<progress{value}></progress> {escape(standing.text)}"
            content = {"text/html": bar, "text/plain": standing.text}
        output.update(content, raw=True)

    return draw


class SearchStanding:
    """The latest result of a search, which may take up to `seconds`."""

    def __init__(self, seconds: float | None = None) -> None:
        self._limit = seconds
        self.found: Solution | Rate | None = None

    def read(self, seconds: float) -> Standing:
        minutes, rest = divmod(int(seconds), 60)
        proof = self.found.progress if isinstance(self.found, Solution) else None
        timed = self._limit and self._limit < float("inf")
        share = min(1.0, seconds / (self._limit or 1)) if timed else proof and proof.share
        return Standing(f"{minutes}:{rest:02} {_in_words(self.found)} ...", share)


def _in_words(found: Solution | Rate | None) -> str:
    if found is None:
        return "searching"
    if isinstance(found, Rate):
        return f"rate from {found.lower} to {found.upper}"
    reached = f"length {found.length:,}"
    if found.value is not None:
        reached = f"{found.objective} {written(found.value)}"
    proof = "" if found.progress is None else f"; {_proof_in_words(found.progress)}"
    return f"{reached}, at least {written(found.lower_bound)}{proof}"


def _proof_in_words(progress: Progress) -> str:
    length, share, seconds = progress
    settled = f"{length:,} is {share:.1%} refuted"
    if seconds is None:
        return settled
    unit, name = next((pair for pair in _UNITS if seconds >= 2 * pair[0]), (1, "s"))
    return f"{settled}, about {seconds / unit:,.0f} {name} left"
