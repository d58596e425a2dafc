"""Find a shorter code for C or D by SAT, in many short tries."""

from itertools import count
from random import Random

from eic_sat.bounds.chain import Chain
from eic_sat.bounds.quick import CHAIN, REFUTATION, Bound
from eic_sat.encodings.decentralized import lacked_chains
from eic_sat.engines.sat import SatSolver, building_effort
from eic_sat.search.board import Board, Lane
from eic_sat.search.pins import Pins, candidate_pins
from eic_sat.steps import Steps

# Most codes fall to a search that always tries zero first. The others need one that can drift.
_SPARSE = {"stabilizeonly": 1, "forcephase": 1, "inprocessing": 0, "walk": 0}
_DRIFTING = {"target": 2, "restartint": 50, "inprocessing": 0}


def find_shorter(board: Board, lane: Lane, rng: Random) -> Steps[None]:
    """Ask for one message fewer, each time with other pins and another order of the blocks.

    The time to find a code is heavy-tailed, so the budgets mostly stay small.
    """
    effort = 0.01 if lane.brief else 0.03
    candidates = yield from candidate_pins(board.reduced, board.central, effort, rng)
    board.post(Bound(len(candidates[0].chain), CHAIN))
    lacked = None if board.central else lacked_chains(board.reduced)
    scored = [(pins.looseness(board.lower + 1), pins) for pins in candidates]
    for attempt in count(1):
        if board.closed:
            return
        length = board.upper - 1
        pins = min(scored, key=lambda entry: entry[0] + rng.gauss(0, 4))[1]
        pins, renumbered = _shuffled(pins, lacked, rng)
        # Guessing that the next columns are independent gives a smaller formula, but no proof.
        guess = (True,) * (length - len(pins.chain)) if attempt % 3 else ()
        encoding = pins.encoding(length, renumbered, guess, lane.most_clauses)
        yield building_effort(encoding.formula)
        drifting = attempt % 7 == 0
        solver = SatSolver(encoding.formula, _DRIFTING if drifting else _SPARSE)
        slices = (attempt & -attempt) * (1 + 3 * drifting)
        answer = None
        while answer is None and slices > 0 and board.upper > length:
            answer = solver.solve((1000 if board.central else 2000) * min(slices, 4))
            slices -= 4
            if answer:
                board.post(pins.problem.lift(pins.code(encoding, solver.model())))
            elif answer is False and not guess:
                board.post(Bound(length + 1, REFUTATION))
            yield solver.effort()


def _shuffled(
    pins: Pins, lacked: dict[int, Chain] | None, rng: Random
) -> tuple[Pins, dict[int, Chain] | None]:
    order = rng.sample(range(pins.problem.size), pins.problem.size)
    place = {block: index for index, block in enumerate(order)}

    def moved(chain: Chain) -> Chain:
        return [(node, place[block]) for node, block in chain]

    renumbered = lacked and {sender: moved(chain) for sender, chain in lacked.items()}
    return Pins(pins.problem.with_blocks(order), moved(pins.chain), pins.transposed), renumbered
