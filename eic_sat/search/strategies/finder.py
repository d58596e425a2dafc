"""Find a shorter code for C or D by SAT, keeping some messages of the best code in each try."""

from functools import cache
from itertools import count
from random import Random

from eic_sat.problem.structure import transposed_code
from eic_sat.proofs.witness import Unlogged
from eic_sat.search import tuning
from eic_sat.search.encodings.pins import shuffled
from eic_sat.search.engines.sat import SatSolver, building_effort
from eic_sat.search.heuristics.chain_search import lacked_chains
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.steps import Steps
from eic_sat.search.strategies.pinning import find_pins, known_pins

_SPARSE = {"stabilizeonly": 1, "forcephase": 1, "inprocessing": 0, "walk": 0}  # zero comes first


def find_shorter(state: SearchState, worker: Worker) -> Steps[None]:
    """Ask for one message fewer, in one formula after another.

    Each has other pins and another order of the blocks. The time to find a code is heavy-tailed, so
    most formulas get only a few tries.
    """
    rng, central = worker.random(), state.central
    conflicts = tuning.Finder.central_conflicts if central else tuning.Finder.decentral_conflicts
    yield from find_pins(state, central, tuning.Finder.pins_effort, rng)
    lacked = None if central else lacked_chains(state.reduced)
    for attempt in count(1):
        if state.closed:
            return
        length = state.upper - 1
        pins = min(
            known_pins(state, central, length),
            key=lambda pins: (
                pins.looseness(state.lower + 1) + rng.gauss(0, tuning.Finder.pins_noise)
            ),
        )
        pins, renumbered = shuffled(pins, lacked, rng)
        yield building_effort(
            pins.size(length, renumbered, worker.most_clauses or tuning.Finder.most_clauses)
        )
        encoding = pins.encoding(length, renumbered, (), worker.most_clauses)
        solver, keeping = SatSolver(encoding.formula, _SPARSE), cache(encoding.columns.containing)
        for _ in range(tuning.Finder.tries * (attempt & -attempt)):
            code = transposed_code(state.reduced, state.code) if pins.transposed else state.code
            messages = rng.sample(code, int(tuning.Finder.kept * len(code)))
            kept = [keeping(row.blocks) for row in pins.problem.lower(messages)]
            answer = yield from _try(solver, kept, conflicts, rng)
            if answer:
                state.post(pins.problem.lift(pins.code(encoding, solver.model())))
            elif answer is False and not state.logs:  # or else the provers will, with a log
                state.post(Unlogged(length + 1))
            if not state.lower <= length < state.upper:
                break


def _try(solver: SatSolver, kept: list[int], conflicts: int, rng: Random) -> Steps[bool | None]:
    """Drop one message from each set that cannot be kept, until there is a code or no quick answer.

    The result is False only when the formula has no model with nothing kept.
    """
    while (answer := solver.solve(conflicts, kept)) is False and kept:
        kept.remove(rng.choice(sorted(solver.core(kept)) or kept))
        yield solver.effort()
    yield solver.effort()
    return answer
