"""Share one core between strategies, and between the parts of a problem.

The strategy that has been charged least takes the next step, so none starves. A step is charged
its effort, divided by the strategy's weight. That weight follows the strategy's recent gains.
"""

import heapq
import importlib
import time
from collections.abc import Callable, Container, Sequence
from math import inf
from typing import NamedTuple

from eic_sat.algebra.fields import SIZES
from eic_sat.errors import LibraryClashError, TooLargeError
from eic_sat.search import tuning
from eic_sat.search.machinery.state import SearchState, Unprovable, Worker
from eic_sat.search.machinery.statistics import CODE
from eic_sat.search.steps import Steps

Strategy = Callable[[SearchState, Worker], Steps[None]]
Condition = Callable[[SearchState], bool]


class Entry(NamedTuple):
    """A row of the portfolio. A strategy is loaded only when it first runs."""

    name: str
    strategy: str | Strategy  # or "module:function" among the strategies
    goals: tuple[str, ...]
    fields: Container[int] = SIZES
    when: tuple[Condition, ...] = ()
    share: float = 1.0  # its weight, before any gain or failure
    patience: float = inf  # after about this much effort without a gain, its weight is halved
    delay: float = 0.0  # it waits until the others have had this much effort for each share
    inline: tuple[str, ...] = ()  # the goals for which it also runs in the caller's process
    once: bool = False  # one worker runs it, not all
    exhaustive: bool = False  # it can close a narrow gap, and seldom a wide one
    wide: bool = False  # it has little time at a narrow gap, which the exhaustive ones close
    essential: bool = False  # an exact run relies on it, and must hear when it cannot run
    alone: float = 0.0  # for a row that only posts complete witnesses, its effort without the rest
    coded: bool = False  # it is for problems with coded blocks, and all other rows are for the rest


class _Account:
    def __init__(self, entry: Entry, state: SearchState, worker: Worker) -> None:
        scale = 1 + state.problem.request_count / tuning.Scheduler.slow_requests
        self.entry, self.steps = entry, _started(entry, state, worker)
        self.charged, self.patience = entry.delay * scale, entry.patience * scale
        self.spent = self.fruitless = 0.0  # efforts: in all, and since its last gain
        self.earned = 0.0  # the messages that it has saved, of which later ones count for more

    def weight(self, gap: int, earned_by_all: float) -> float:
        room = min(gap, tuning.Scheduler.widest_gap)
        trust = 1 + (room - 1) * self.earned / (earned_by_all or 1)
        weight = self.entry.share * trust / (1 + self.fruitless / (self.patience * room * trust))
        if self.entry.wide:
            return weight * min(1, gap / tuning.Scheduler.even_gap) ** 2
        if not self.entry.exhaustive:
            return weight
        least = 1 if self.spent < tuning.Scheduler.first_try else tuning.Scheduler.least_hope
        return weight * min(
            max((tuning.Scheduler.even_gap / gap) ** 3, least), tuning.Scheduler.most_hope
        )


def interleaved(entries: Sequence[Entry], state: SearchState, worker: Worker) -> Steps[None]:
    """Run the strategies that apply, a step at a time, until the state is closed."""
    chosen = () if state.closed else _chosen(entries, state, worker)
    accounts = {entry.name: _Account(entry, state, worker) for entry in chosen}
    spent, counted = 0.0, len(state.gains)
    while accounts and not state.closed:
        account = min(accounts.values(), key=lambda account: account.charged)
        state.running = account.entry.name
        with state.statistics.timing(state.running):
            start, effort = time.monotonic(), next(account.steps, None)
        if effort is None:
            del accounts[account.entry.name]
            continue
        if worker.total > 1 and not worker.inline:  # such a run is not repeatable in any case
            effort = max(effort, time.monotonic() - start)
        spent, account.spent = spent + effort, account.spent + effort
        account.fruitless += effort
        for name, what, messages in state.gains[counted:]:  # those of other workers too
            if name in accounts:
                accounts[name].fruitless = 0.0
                accounts[name].earned += messages * spent**2 * (what == CODE)
        counted, earned = len(state.gains), sum([other.earned for other in accounts.values()])
        account.charged += effort / account.weight(max(1, state.upper - state.lower), earned)
        yield effort


def over_parts(explore: Strategy, states: Sequence[SearchState], worker: Worker) -> Steps[None]:
    """Visit whichever state has had least for its size, for ever longer.

    The workers start at different states, so that they seldom do the same easy one.
    """
    work = [explore(state, worker) for state in states]
    first, spent = len(states) * worker.number // worker.total, [0.0] * len(states)
    queue = [(0.0, turn, (first + turn) % len(states)) for turn in range(len(states))]
    while queue:
        _, turn, part = heapq.heappop(queue)
        until = spent[part] + min(
            max(tuning.Scheduler.first_visit, 3 * spent[part]), tuning.Scheduler.longest_visit
        )
        for effort in work[part]:
            yield effort
            spent[part] += effort
            if spent[part] > until:
                heapq.heappush(queue, (spent[part] / states[part].problem.size, turn, part))
                break


def _chosen(entries: Sequence[Entry], state: SearchState, worker: Worker) -> list[Entry]:
    """The entries that apply. Those that run once are dealt out, starting from the last worker."""
    able = [
        entry
        for entry in entries
        if state.goal in entry.goals and state.problem.field in entry.fields
        if entry.coded == bool(state.problem.coded)
        if (state.goal in entry.inline or not worker.inline)
        if all(test(state) for test in entry.when)
    ]
    if worker.inline:
        return able
    takers = worker.total - worker.first_is_inline
    once = [entry for entry in able if entry.once and worker.number >= worker.first_is_inline]
    own = once[worker.total - 1 - worker.number :: takers]
    return [entry for entry in able if not entry.once or entry in own]


def loaded(strategy: str | Strategy) -> Strategy:
    if isinstance(strategy, str):
        module, _, name = strategy.partition(":")
        return loaded(getattr(importlib.import_module(f"eic_sat.search.strategies.{module}"), name))
    return strategy


def _started(entry: Entry, state: SearchState, worker: Worker) -> Steps[None]:
    """A strategy that does not fit, or whose solver fails, steps aside for the others."""
    try:
        yield from loaded(entry.strategy)(state, worker)
    except (TooLargeError, FloatingPointError, LibraryClashError) as error:
        state.outgrown |= entry.essential
        if entry.essential and not worker.inline:
            too_large = "the formula would not fit: " * isinstance(error, TooLargeError)
            state.post(Unprovable(f"{too_large}{error}"))
