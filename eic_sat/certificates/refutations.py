"""Witnesses that are SAT refutations, made with the best pins that are known."""

from collections.abc import Iterator, Mapping, Sequence

from eic_sat.certificates.file import Witness, packed
from eic_sat.certificates.scope import Scope
from eic_sat.problem.solution import CENTRALIZED
from eic_sat.search.encodings.cnf import Formula
from eic_sat.search.encodings.pin_search import candidate_pins, views_of
from eic_sat.search.encodings.pins import Pins, tightest
from eic_sat.search.engines.cube_solver import options_for
from eic_sat.search.engines.sat import SatSolver
from eic_sat.search.heuristics.chain_search import lacked_chains
from eic_sat.search.steps import finish

Found = tuple[int, Witness]
_PINS_EFFORT = 0.02


def climb(
    scope: Scope, model: str, start: int, target: int, hints: Sequence[Sequence[str]] = ()
) -> Iterator[Found]:
    """Refute each length in turn, so that a run which is cut short still has the last one.

    Each of the `hints` lists the blocks of a chain that the search has pinned.
    """
    central, views = model == CENTRALIZED, views_of(scope.problem, model == CENTRALIZED)
    numbers = scope.block_numbers
    orders = [[numbers[name] for name in hint if name in numbers] for hint in hints]
    candidates = [pins for order in orders for view in views if (pins := view.along(order))]
    candidates += finish(candidate_pins(views, _PINS_EFFORT))
    longest = max(candidates, key=lambda pins: len(pins.chain))
    chain = _posed(scope, longest, central)[1]
    yield len(chain), _wrapped(scope, longest, {"kind": "chain", "requests": chain})
    for length in range(max(start, len(chain)), target):
        pins = tightest(candidates, length)
        inner, chain = _posed(scope, pins, central)
        witness: Witness = {"kind": f"{model}-refutation", "chain": chain}
        if lacked := None if central else lacked_chains(scope.problem):
            witness["lacked"] = {scope.nodes[s]: scope.named(c) for s, c in lacked.items()}
        formula = pins.encoding(length, lacked, (), None).formula
        if (found := refutation(inner, formula, length, witness, options_for(central))) is None:
            return
        yield found[0], _wrapped(scope, pins, found[1])


def _posed(scope: Scope, pins: Pins, central: bool) -> tuple[Scope, list[list[str]]]:
    """The scope that the pins' formula is about, and their chain by its names."""
    inner = scope.as_digraph(pins.problem) if pins.transposed else scope
    inner = inner.with_implied(pins.implied) if pins.implied else inner
    return inner, inner.named(pins.posed(central)[1])


def _wrapped(scope: Scope, pins: Pins, witness: Witness) -> Witness:
    """A witness about that scope, as one about the whole."""
    if pins.transposed:
        requests = scope.named(scope.problem.requests)
        return {"kind": "reversal", "requests": requests, "witness": witness}
    if blocks := [scope.blocks[block] for block in pins.implied]:
        return {"kind": "implied-requests", "blocks": blocks, "witness": witness}
    return witness


def refutation(
    scope: Scope,
    formula: Formula,
    length: int,
    witness: Witness,
    options: Mapping[str, int] | None = None,
) -> Found | None:
    """The witness with a proof against this length, or None when the formula has a model."""
    solver = SatSolver(formula, options, proof=True)
    if finish(solver.steps()):
        return None
    requests, proof = scope.named(scope.problem.requests), packed(solver.binary_proof())
    return length + 1, {**witness, "length": length, "requests": requests, "proof": proof}
