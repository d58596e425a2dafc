"""Local search over linear codes, for C and D. core/walk.hpp describes a move."""

from collections.abc import Sequence

from eic_sat import core
from eic_sat.algebra.gf2 import bits, lowest, mask_of
from eic_sat.problem.code import SERVER, Code, Row, are_binary
from eic_sat.problem.masks import Problem
from eic_sat.search import tuning
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.steps import Steps


def walk(state: SearchState, worker: Worker) -> Steps[None]:
    """Walk from the best code, and start over when another strategy gets ahead."""
    problem, rng = state.problem, worker.random()
    while state.upper > 1 and are_binary(state.code, problem.field):
        length = state.upper
        tuned = tuning.Walk
        settings = tuned.crowded if problem.size > tuned.crowd * length else tuned.plain
        if problem.size <= tuned.small_blocks:
            settings = tuned.small if state.central else tuned.small_sent
        mix, revisit, setback, *rest = settings
        own = [mix, revisit, setback * min(1, tuned.tuned_blocks / problem.size), *rest]
        kernel = started(problem, state.central, state.code, own, worker.seeds(rng))
        while state.upper == length:
            if (rows := kernel.run(core.WORK)) is not None:
                state.post(_code(problem, state.central, rows))
                length = state.upper
            yield core.SLICE


def started(
    problem: Problem, central: bool, code: Code, settings: Sequence[float], seeds: list[int]
) -> "core.native.Walk":
    lacked = [0] * problem.size
    for node, block in problem.requests:
        lacked[block] |= problem.everything ^ problem.has[node]
    stores = [] if central else [problem.has[sender] for sender in problem.useful_senders]
    rows = [mask_of(row.blocks) for row in code]
    return core.native.Walk(lacked, stores, rows, core.native.WalkSettings(*settings), seeds)


def _code(problem: Problem, central: bool, rows: list[int]) -> Code:
    messages = [tuple(bits(row)) for row in rows if row]
    return [Row(SERVER if central else lowest(problem.senders_of(m)), m) for m in messages]
