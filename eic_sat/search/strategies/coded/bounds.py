"""Bounds for coded blocks: chains over subspaces, cut sets, and a plain problem in some basis."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations
from operator import attrgetter

from eic_sat.algebra.gf2 import bits, mask_of
from eic_sat.problem.masks import Problem
from eic_sat.proofs.kinds.chain import ListedChain
from eic_sat.proofs.kinds.cut_sets import CutSet
from eic_sat.proofs.kinds.in_a_basis import InBasis, relaxed
from eic_sat.proofs.kinds.span_chain import Known, SpanChain
from eic_sat.proofs.kinds.span_cut_sets import SpanCutSets
from eic_sat.search import tuning
from eic_sat.search.encodings.program import Program
from eic_sat.search.engines import linear
from eic_sat.search.heuristics.span_chains import beam, one_pass, receivers, turn_effort
from eic_sat.search.machinery.detour import Detour
from eic_sat.search.machinery.scheduler import Strategy
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.steps import Steps


def chains(state: SearchState, worker: Worker) -> Steps[None]:
    problem = state.problem
    start, nodes = Known.given(problem), receivers(problem)
    state.post(SpanChain(one_pass(start, nodes)[1]))
    yield 2 * turn_effort(problem) * len(nodes)
    for width in tuning.Coded.widths:
        length, order = yield from beam(start, width)
        if length > state.longest_chain:
            state.post(SpanChain(order))
        if width >= 2 ** (len(nodes) - 1):
            return


def cut_sets(state: SearchState, worker: Worker) -> Steps[None]:
    """Add the cuts of one size after another, and weigh all of them by an LP."""
    problem, program, cuts = state.problem, Program(), list[tuple[int, SpanChain]]()
    senders = [sender for sender in bits(problem.senders) if problem.has[sender]]
    variable = {sender: program.variable(problem.size + 1, 1) for sender in senders}
    nodes, effort = receivers(problem), turn_effort(problem)
    starts: dict[tuple[int, ...], Known] = {(): Known.given(problem)}
    for sets in _silent_sets(senders) if len(senders) <= tuning.CutSets.most_senders else ():
        before, earlier, starts = len(cuts), starts, {}
        for silent in sets:
            start = earlier[silent[:-1]].after(silent[-1], needs=False) if silent else earlier[()]
            starts[silent] = start
            if len(nodes) * effort < tuning.Coded.quick_cut:
                length, order = yield from beam(start, 1)
            else:  # a silent node knows no more than all do, so it loses nothing by going first
                length, order = one_pass(start, sorted(nodes, key=lambda u: u not in silent))
            yield effort * (1 + len(nodes))
            if length:
                program.at_least({variable[s]: 1 for s in senders if s not in silent}, length)
                cuts.append((mask_of(silent), SpanChain(order)))
        if len(cuts) == before:
            return
        weights = (Fraction(w).limit_denominator(10_000) for w in linear.relaxed(program)[1])
        state.post(
            SpanCutSets([CutSet(*cut, w) for cut, w in zip(cuts, weights, strict=True) if w])
        )
        yield 1e-3 + effort * len(senders) * len(nodes)


def _silent_sets(senders: list[int]) -> Iterator[list[tuple[int, ...]]]:
    """By size: all of them where the senders are few, or else each run of them around a circle."""
    count = len(senders)
    yield [()]
    for size in range(1, count):
        if count <= tuning.CutSets.all_subsets:
            yield list(combinations(senders, size))
        else:
            yield [tuple((senders * 2)[first : first + size]) for first in range(count)]


def needed_first(problem: Problem) -> list[int]:
    """A basis of the tied blocks, with as many requests as it can have."""
    basis: list[int] = []
    for spans in problem.tied_spans:
        plain, span = set(spans.plain), spans.span()
        order = sorted(
            spans.blocks, key=lambda b: (-problem.needers[b].bit_count(), b not in plain)
        )
        basis += [block for block in order if span.add(spans.vector[block])]
    return basis


def in_a_basis(state: SearchState, worker: Worker, explore: Strategy) -> Steps[None]:
    """Whatever the portfolio proves of the plain problem."""
    basis = needed_first(state.problem)
    plain = relaxed(state.problem, basis)
    yield turn_effort(state.problem) * state.problem.node_count
    if not plain.size:
        return
    detour = Detour(plain, state.goal, worker, explore, logs=state.logs)
    parts = detour.parts
    while not detour.ended and parts.length() > state.complete.value:
        yield from detour.run(tuning.Detours.least_effort + 1e-5 * plain.request_count, -1)
        for of, known in ("complete", state.complete), ("bound", state.bound):
            if parts.reduced + parts.settled_bound + _total(parts.states, of) > known.value:
                found = parts.bound(attrgetter(of)).witness
                state.post(
                    InBasis(basis, ListedChain(found.as_chain(plain)) if found.is_chain else found)
                )


def _total(states: Sequence[SearchState], of: str) -> int:
    return sum(getattr(state, of).value for state in states)
