"""Share one core between strategies."""

import importlib
from collections.abc import Callable, Sequence
from math import inf
from typing import NamedTuple

from eic_sat.errors import TooLargeError
from eic_sat.solver.search.state import SearchState, Unprovable, Worker
from eic_sat.solver.steps import Steps

Strategy = Callable[[SearchState, Worker], Steps[None]]
Condition = Callable[[SearchState], bool]


class Entry(NamedTuple):
    """A row of the portfolio. A strategy is loaded only when it first runs."""

    strategy: str | Strategy  # or "module:function" among the strategies
    goals: tuple[str, ...]
    when: tuple[Condition, ...] = ()
    share: float = 1.0
    patience: float = inf  # after this much effort without a gain, its share is halved
    delay: float = 0.0  # it waits until the others have had this much effort for each share
    once: bool = False  # one worker runs it, not all
    hopeful: Condition | None = None  # where this fails, a run that is not exact mostly skips it
    essential: bool = False  # an exact run relies on it, and must hear when it cannot run


_UNHOPEFUL_SHARE = 0.05
_UNHOPEFUL_DELAY = 5.0  # its first step, such as building a formula, may be long


class _Account:
    def __init__(self, entry: Entry, steps: Steps[None]) -> None:
        self.entry, self.steps, self.charged, self.fruitless = entry, steps, entry.delay, 0.0


def in_order(entries: Sequence[Entry], state: SearchState, worker: Worker) -> Steps[None]:
    """Run each strategy to its end, until the state is closed."""
    for entry in _chosen(entries, state, worker):
        if not state.closed:
            yield from _started(entry, state, worker)


def interleaved(entries: Sequence[Entry], state: SearchState, worker: Worker) -> Steps[None]:
    """Always step the strategy that has been charged least, until the state is closed."""
    chosen = () if state.closed else _chosen(entries, state, worker)
    accounts = [_Account(entry, _started(entry, state, worker)) for entry in chosen]

    def hopeful(entry: Entry) -> bool:
        return worker.exact or entry.hopeful is None or entry.hopeful(state)

    while accounts and not state.closed:
        account = min(accounts, key=lambda a: a.charged + _UNHOPEFUL_DELAY * (not hopeful(a.entry)))
        entry, gap = account.entry, state.upper - state.lower
        if (effort := next(account.steps, None)) is None:
            accounts.remove(account)
            continue
        account.fruitless = 0.0 if state.upper - state.lower < gap else account.fruitless + effort
        share = entry.share * (1 if hopeful(entry) else _UNHOPEFUL_SHARE)
        account.charged += effort * (1 + account.fruitless / entry.patience) / share
        yield effort


def _chosen(entries: Sequence[Entry], state: SearchState, worker: Worker) -> list[Entry]:
    """The entries that apply. Those that run once are dealt out, starting from the last worker."""
    able = [e for e in entries if state.goal in e.goals and all(test(state) for test in e.when)]
    if worker.inline:
        return able
    own = [entry for entry in able if entry.once][worker.total - 1 - worker.number :: worker.total]
    return [entry for entry in able if not entry.once or entry in own]


def loaded(strategy: str | Strategy) -> Strategy:
    if isinstance(strategy, str):
        module, _, name = strategy.partition(":")
        return loaded(getattr(importlib.import_module(f"eic_sat.solver.strategies.{module}"), name))
    return strategy


def _started(entry: Entry, state: SearchState, worker: Worker) -> Steps[None]:
    """A strategy that does not fit, or whose LP fails, steps aside for the others."""
    try:
        yield from loaded(entry.strategy)(state, worker)
    except (TooLargeError, FloatingPointError) as error:
        if entry.essential:
            too_large = "the formula would not fit: " * isinstance(error, TooLargeError)
            state.post(Unprovable(f"{too_large}{error}"))
