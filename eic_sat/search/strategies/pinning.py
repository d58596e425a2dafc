"""Look for pins on behalf of a state. The exhaustive searches all choose from what it has."""

from random import Random

from eic_sat.problem.chains import chain_of
from eic_sat.proofs.kinds.chain import ListedChain, Turns
from eic_sat.proofs.kinds.implied_requests import Implied
from eic_sat.search.encodings.pin_search import candidate_pins, longest_first, views_of
from eic_sat.search.encodings.pins import Pins
from eic_sat.search.machinery.state import SearchState
from eic_sat.search.steps import Steps


def find_pins(
    state: SearchState, central: bool, effort: float, rng: Random | None = None
) -> Steps[None]:
    """Add to the state's pins for C, or else for D, and raise its bound to the longest."""
    problem = state.reduced
    found = yield from candidate_pins(views_of(problem, central), effort, rng)
    state.post(Turns(max((pins.turns(problem) for pins in found), key=len)))
    if found[0].implied and len(found[0].chain) > state.lower:
        state.post(Implied(found[0].implied, ListedChain(found[0].posed(central)[1])))
    state.pins[central] = longest_first([*found, *state.pins.get(central, ())])


def known_pins(state: SearchState, central: bool, length: int) -> list[Pins]:
    """Those that fit the length, with the longest chain that any strategy has found."""
    longest = Pins(state.reduced, chain_of(state.reduced, state.turns), False)
    return [pins for pins in (*state.pins[central], longest) if len(pins.chain) <= length]
