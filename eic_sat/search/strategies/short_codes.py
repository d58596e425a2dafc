"""Backtracking for C and D, which settles easy questions before a formula could be built."""

from eic_sat.proofs.witness import Unlogged
from eic_sat.search import tuning
from eic_sat.search.engines.backtracking import MOST_REQUESTS, backtrack, fits
from eic_sat.search.heuristics.greedy import pruned
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.steps import Steps
from eic_sat.search.strategies.pinning import find_pins, known_pins


def backtracking(state: SearchState, worker: Worker) -> Steps[None]:
    """Climb from the bound. Each worker tries other pins."""
    if not fits(state.reduced, state.lower):
        return
    yield from find_pins(state, state.central, tuning.Backtracking.pins_effort)
    room = MOST_REQUESTS - state.reduced.request_count
    while not state.closed and fits(state.reduced, length := state.lower):
        usable = [p for p in known_pins(state, state.central, length) if len(p.implied) <= room]
        usable.sort(key=lambda pins: pins.looseness(length))
        steps = backtrack(usable[worker.number % len(usable)], length, state.central)
        spent = 0.0
        try:
            while state.lower == length:
                yield (effort := next(steps))
                spent += effort
        except StopIteration as end:
            if (code := end.value) is None and state.logs and spent > tuning.Backtracking.quick:
                return  # the provers are well on their way, and keep a log
            if code and state.reduced.request_count <= tuning.Backtracking.most_pruned:
                code = pruned(state.reduced, code)
            state.post(code or Unlogged(length + 1, "an exhaustive search"))
