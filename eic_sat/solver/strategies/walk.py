"""Local search over linear codes, for C and D. core/walk.hpp describes a move."""

from typing import NamedTuple

from eic_sat.solver import core
from eic_sat.solver.gf2 import bits, lowest, mask_of
from eic_sat.solver.problem import SERVER, Code, Problem, Row
from eic_sat.solver.search.state import SearchState, Worker
from eic_sat.solver.steps import Steps


class WalkParameters(NamedTuple):
    mix: float = 0.02
    revisit: float = 0.1
    setback: float = 0.02
    age: float = 10
    growth: float = 1e-4


_DEFAULTS = WalkParameters()


def walk(state: SearchState, worker: Worker, parameters: WalkParameters = _DEFAULTS) -> Steps[None]:
    """Walk from the best code, and start over when another strategy gets ahead."""
    problem, rng = state.problem, worker.random()
    while state.upper > 1:
        length = state.upper
        kernel = started(problem, state.central, state.code, parameters, worker.seeds(rng))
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
