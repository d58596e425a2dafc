"""Local search over linear codes, for C and D. core/walk.hpp describes a move."""

from typing import NamedTuple

from eic_sat.algebra.gf2 import bits, lowest, mask_of
from eic_sat.problem.code import SERVER, Code, Row, are_binary
from eic_sat.problem.masks import Problem
from eic_sat.search import core
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.steps import Steps


class WalkParameters(NamedTuple):
    """These suit codes with few blocks for each message."""

    mix: float = 0.028
    revisit: float = 0.05
    setback: float = 0.004
    thin: float = 1
    age: float = 10
    growth: float = 5e-5
    rebase: float = 0  # only D has a use for it


_CROWDED = WalkParameters(mix=0.018, revisit=0.2, setback=0.019, thin=0.3, age=6, growth=2e-5)
_SMALL = WalkParameters(mix=0.1, revisit=0.15, setback=0.015, thin=0.2, age=4, growth=1e-4)
_SMALL_SENT = WalkParameters(0.15, 0.1, setback=0.0035, thin=0.12, age=5, growth=1.2e-4, rebase=0.1)
_SMALL_BLOCKS = 48
_CROWD = 2.8  # blocks for each message
_TUNED_BLOCKS = 100  # with more, setbacks must be rarer


def walk(state: SearchState, worker: Worker) -> Steps[None]:
    """Walk from the best code, and start over when another strategy gets ahead."""
    problem, rng = state.problem, worker.random()
    while state.upper > 1 and are_binary(state.code, problem.field):
        length = state.upper
        tuned = _CROWDED if problem.size > _CROWD * length else WalkParameters()
        if problem.size <= _SMALL_BLOCKS:
            tuned = _SMALL if state.central else _SMALL_SENT
        tuned = tuned._replace(setback=tuned.setback * min(1, _TUNED_BLOCKS / problem.size))
        kernel = started(problem, state.central, state.code, tuned, worker.seeds(rng))
        while state.upper == length:
            if (rows := kernel.run(core.WORK)) is not None:
                state.post(_code(problem, state.central, rows))
                length = state.upper
            yield core.SLICE


def started(
    problem: Problem, central: bool, code: Code, parameters: WalkParameters, seeds: list[int]
) -> "core.native.Walk":
    lacked = [0] * problem.size
    for node, block in problem.requests:
        lacked[block] |= problem.everything ^ problem.has[node]
    stores = [] if central else [problem.has[sender] for sender in problem.useful_senders]
    rows = [mask_of(row.blocks) for row in code]
    return core.native.Walk(lacked, stores, rows, core.native.WalkSettings(*parameters), seeds)


def _code(problem: Problem, central: bool, rows: list[int]) -> Code:
    messages = [tuple(bits(row)) for row in rows if row]
    return [Row(SERVER if central else lowest(problem.senders_of(m)), m) for m in messages]
