"""Find a shorter code for C or D by SAT, keeping some messages of the best code in each try."""

from functools import cache
from itertools import count
from random import Random

from eic_sat.problem.structure import transposed_code
from eic_sat.proofs.kinds.chain import Turns
from eic_sat.proofs.witness import Unlogged
from eic_sat.search import tuning
from eic_sat.search.encodings.pin_search import candidate_pins, views_of
from eic_sat.search.encodings.pins import shuffled
from eic_sat.search.engines.sat import SatSolver, building_effort
from eic_sat.search.heuristics.chain_search import lacked_chains
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.steps import Steps, limited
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
            pins.size(length, renumbered, min(worker.most_clauses, tuning.Finder.most_clauses))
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


def try_the_bound(state: SearchState, worker: Worker) -> Steps[None]:
    """Ask for a code as short as the bound, briefly, with one chain after another.

    Where such a code exists, some pins lead to it at once and most do not.
    """
    rng, central, tuned = worker.random(), state.central, tuning.Finder
    problem, most = state.reduced, min(worker.most_clauses, tuning.Finder.most_clauses)
    lacked, views = None if central else lacked_chains(problem), views_of(problem, central)
    for attempt in count(1):
        found = yield from candidate_pins(views, tuned.bound_pins_effort, rng)
        state.post(Turns(found[0].turns(problem)))
        length = state.lower
        if not (fitting := [pins for pins in found if length - 1 <= len(pins.chain) <= length]):
            yield tuned.bound_effort * attempt
            continue
        pins = min(fitting, key=lambda own: own.looseness(length) + rng.gauss(0, tuned.pins_noise))
        pins, renumbered = shuffled(pins, lacked, rng)
        yield building_effort(pins.size(length, renumbered, most))
        encoding = pins.encoding(length, renumbered, (), most)
        solver = SatSolver(encoding.formula, _SPARSE)
        solver.drop_clauses()
        effort = tuned.bound_effort * (attempt & -attempt) ** 0.5
        if (yield from limited(solver.steps((), lambda: state.lower == length), effort)):  # noqa: B023
            state.post(pins.problem.lift(pins.code(encoding, solver.model())))


def _try(solver: SatSolver, kept: list[int], conflicts: int, rng: Random) -> Steps[bool | None]:
    """Drop one message from each set that cannot be kept, until there is a code or no quick answer.

    The result is False only when the formula has no model with nothing kept.
    """
    while (answer := solver.solve(conflicts, kept)) is False and kept:
        kept.remove(rng.choice(sorted(solver.core(kept)) or kept))
        yield solver.effort()
    yield solver.effort()
    return answer
