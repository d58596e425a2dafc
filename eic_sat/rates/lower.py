"""Find witnesses for ever greater bounds on the rate."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from random import Random
from typing import NamedTuple

from eic_sat.algebra.gf2 import bits, mask_of
from eic_sat.certificates import maker
from eic_sat.certificates.file import Witness
from eic_sat.certificates.scope import Scope
from eic_sat.errors import TooLargeError
from eic_sat.problem.chains import Chain, chain_of
from eic_sat.problem.masks import Problem
from eic_sat.problem.solution import CENTRALIZED, DECENTRALIZED
from eic_sat.problem.structure import components, islands, without_dominated
from eic_sat.search import core
from eic_sat.search.bounds.counting import counting_rate
from eic_sat.search.bounds.shannon import Variables, shannon_rate
from eic_sat.search.heuristics.chain_search import affordable_width, find_chain, find_orders
from eic_sat.search.methods import tiny

Found = tuple[Fraction, Witness]


class LowerParameters(NamedTuple):
    quick_orbits: int = 2500  # an LP of this size takes about a second
    most_orbits: int = 60_000
    window_blocks: int = 9
    longest_window: int = 6
    chains: int = 30
    windows: int = 40  # in each chain
    most_lps: int = 40
    sample_variables: int = 11
    samples: int = 30
    most_sampled: int = 60  # blocks; a few of more than these say too little


_TUNED = LowerParameters()


class _Part(NamedTuple):
    blocks: list[int]
    rate: Fraction
    witness: Witness


def chain_witness(scope: Scope, effort: float) -> Found:
    return _of_chain(
        scope, find_chain(scope.problem, affordable_width(scope.problem, effort, 4096))
    )


def quick_witnesses(scope: Scope, model: str) -> Iterator[Found]:
    """The bounds of an ordinary solve that hold for all codes, before they are rounded up."""
    yield chain_witness(scope, 0.003)
    if model != CENTRALIZED:
        yield counting_rate(scope.problem), {"kind": "counting"}
        yield maker.cut_sets(scope)
        if maker.is_wide(scope.problem):
            yield maker.merged_counting(scope)
    yield chain_witness(scope, 0.3)


def shannon_witnesses(scope: Scope, model: str, beyond: Fraction) -> Iterator[Found]:
    """The LP of the whole where that is quick. Otherwise it comes after those of sub-instances."""
    problem = scope.problem
    pieces = [b for b, _ in components(problem)] if model == CENTRALIZED else islands(problem)
    if len(pieces) > 1:
        yield from _by_pieces(scope, model, pieces)
        return
    with contextlib.suppress(TooLargeError):
        yield from _whole(scope, model, beyond, _TUNED.quick_orbits)
        return
    if model == DECENTRALIZED:
        yield from _samples(scope, beyond)
    yield from _windows(scope)
    for own in dict.fromkeys([model, CENTRALIZED]):
        with contextlib.suppress(TooLargeError):
            yield from _whole(scope, own, beyond, _TUNED.most_orbits)
            return


def _whole(scope: Scope, model: str, beyond: Fraction, most_orbits: int) -> Iterator[Found]:
    from eic_sat.rates.entropy_lp import EntropyLP

    scope = replace(scope, problem=without_dominated(scope.problem))  # same block numbers
    variables = Variables(scope.problem, model == CENTRALIZED)
    with contextlib.suppress(FloatingPointError):
        for proof in EntropyLP(variables, most_orbits).proofs(beyond):
            witness = {
                "kind": "shannon",
                "model": model,
                "requests": scope.named(scope.problem.requests),
                "symmetries": proof.symmetries,
                "terms": list(map(list, proof.terms)),
                "denominator": proof.denominator,
            }
            yield shannon_rate(variables, proof), witness


def _by_pieces(scope: Scope, model: str, pieces: list[list[int]]) -> Iterator[Found]:
    scopes = [scope.narrowed(scope.problem.with_blocks(blocks)) for blocks in pieces]
    parts = [
        _Part(blocks, *max(quick_witnesses(own, model), key=lambda found: found[0]))
        for blocks, own in zip(pieces, scopes, strict=True)
    ]
    yield _added(scope, parts)
    for index in sorted(range(len(parts)), key=lambda index: len(pieces[index])):
        if parts[index].rate < len(pieces[index]):
            for found in shannon_witnesses(scopes[index], model, parts[index].rate):
                if found[0] > parts[index].rate:
                    parts[index] = _Part(pieces[index], *found)
                    yield _added(scope, parts)


def _windows(scope: Scope) -> Iterator[Found]:
    """Replace stretches of long chains by the LP for C on blocks that may stand in their place."""
    problem, rng, solved = scope.problem, Random(0), set[tuple[int, ...]]()
    if problem.request_count > problem.size:  # then a block would bring its other requests along
        return
    width = affordable_width(problem, 0.02)
    for _ in range(_TUNED.chains):
        chain = chain_of(problem, rng.choice(find_orders(problem, width, rng=rng)[1]))
        parts = [_Part([request[1]], *_of_chain(scope, [request])) for request in chain]
        for _ in range(_TUNED.windows):
            length = min(len(parts), rng.randint(2, _TUNED.longest_window))
            start = rng.randint(0, len(parts) - length)
            before, inside, after = parts[:start], parts[start:][:length], parts[start + length :]
            own, beyond = [b for part in inside for b in part.blocks], sum(p.rate for p in inside)
            others = bits(_between(problem, before, after) & ~mask_of(own))
            more = rng.sample(others, max(0, min(len(others), _TUNED.window_blocks - len(own))))
            narrow = scope.narrowed(problem.with_blocks(blocks := tuple(sorted(own + more))))
            if more and blocks not in solved and _could_exceed(narrow.problem, True, beyond):
                solved.add(blocks)
                for found in _whole(narrow, CENTRALIZED, Fraction(beyond), _TUNED.most_orbits):
                    parts = [*before, _Part(list(blocks), *found), *after]
                    yield _added(scope, parts)
                if len(solved) == _TUNED.most_lps:
                    return


def _could_exceed(problem: Problem, central: bool, rate: Fraction | int) -> bool:
    """No LP exceeds a code, and the shortest binary one is found far sooner."""
    if not core.AVAILABLE or problem.request_count > tiny.MOST_REQUESTS:
        return problem.size > rate
    requests = [(problem.has[node], block) for node, block in problem.requests]
    stores = [] if central else [problem.has[sender] for sender in problem.useful_senders]
    code = core.native.shortest_code(requests, stores, False, core.WORK)
    return code is None or len(code) > rate


def _between(problem: Problem, before: list[_Part], after: list[_Part]) -> int:
    """The blocks that no earlier node holds, and whose nodes hold no later block."""
    allowed, holding = problem.everything, 0
    for block in (block for part in before for block in part.blocks):
        allowed &= ~problem.has[problem.requests[block][0]] & ~(1 << block)
    for block in (block for part in after for block in part.blocks):
        allowed &= ~(1 << block)
        holding |= problem.holders[block]
    return mask_of(block for block in bits(allowed) if not problem.needers[block] & holding)


def _samples(scope: Scope, beyond: Fraction) -> Iterator[Found]:
    """The LP for D on a long chain and a few more blocks, with every sender that holds any."""
    problem, rng, tried = scope.problem, Random(0), set[tuple[int, ...]]()
    chain = [block for _, block in find_chain(problem, 64)]
    for _ in range(_TUNED.samples if problem.size <= _TUNED.most_sampled else 0):
        blocks: list[int] = []
        for block in dict.fromkeys(chain + rng.sample(range(problem.size), problem.size)):
            more = problem.with_blocks([*blocks, block])
            if more.size + len(more.useful_senders) <= _TUNED.sample_variables:
                blocks.append(block)
        narrow = scope.narrowed(problem.with_blocks(key := tuple(sorted(blocks))))
        if key not in tried and _could_exceed(narrow.problem, False, beyond):
            tried.add(key)
            for found in _whole(narrow, DECENTRALIZED, beyond, _TUNED.most_orbits):
                beyond = found[0]
                yield found


def _of_chain(scope: Scope, chain: Chain) -> Found:
    return Fraction(len(chain)), {"kind": "chain", "requests": scope.named(chain)}


def _added(scope: Scope, parts: list[_Part]) -> Found:
    listed = [{"blocks": [scope.blocks[b] for b in p.blocks], "witness": p.witness} for p in parts]
    return Fraction(sum(part.rate for part in parts)), {"kind": "parts", "parts": listed}
