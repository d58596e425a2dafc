"""A code and a bound as sums over parts that are solved apart."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from math import inf
from typing import NamedTuple

from eic_sat.algebra.gf2 import bits, lowest, mask_of
from eic_sat.base import limits
from eic_sat.problem.chains import Chain, chain_of
from eic_sat.problem.code import Code, Row, pieces, sent_by
from eic_sat.problem.masks import Problem, fitting_row
from eic_sat.problem.solution import CENTRALIZED, DECENTRALIZED
from eic_sat.problem.structure import components, islands, transposed
from eic_sat.search.bounds.bound import CHAIN, Bound
from eic_sat.search.contraction import Contraction
from eic_sat.search.heuristics.greedy import uncoded
from eic_sat.search.machinery.state import SearchState
from eic_sat.search.peeling import Peeling, peeled

_LEAST_REDUCED = 20  # requests; fewer are solved at once anyway
_FEW_ARCS, _MOST_ARCS = 60_000, 1_000_000  # of a digraph that is contracted


class Summand(NamedTuple):
    """A part's blocks, its bound, its longest chain, and the pins that refuted one message less."""

    blocks: Sequence[int]
    bound: int
    chain: Chain
    pinned: Sequence[Sequence[int]] = ()  # the blocks of each such chain, in order


@dataclass(frozen=True, eq=False)
class Division:
    """The problem is first peeled, then contracted, and then divided into states.

    Each of these steps is optional, and the later ones are numbered as in what it leaves.
    """

    states: Sequence[SearchState] = ()
    settled: Sequence[Row] = ()  # messages that no search will change
    settled_bound: int = 0
    senders: Sequence[int] = ()  # if given, who sends each state's centralized code
    order: Sequence[SearchState | Summand] = ()  # no arc leads to a later part
    contraction: Contraction | None = None
    peeling: Peeling | None = None

    def code(self) -> Code:
        codes = [state.problem.lift(state.code) for state in self.states]
        for index, sender in enumerate(self.senders):
            codes[index] = sent_by(sender, codes[index])
        code = [*self.settled, *(row for code in codes for row in code)]
        if self.contraction is not None:
            code = _expanded(self.contraction, code)
        if self.peeling is not None:
            code = self.peeling.messages + self.peeling.rest.lift(code)
        return code

    @property
    def reduced(self) -> int:
        """The messages that peeling and contraction have settled, and proved."""
        contracted = 0 if self.contraction is None else self.contraction.messages
        return contracted + (0 if self.peeling is None else len(self.peeling.chain))

    def length(self) -> int:
        return self.reduced + len(self.settled) + sum([state.upper for state in self.states])

    def terms(self) -> int:
        return sum([state.terms for state in self.states])

    def bound(self) -> Bound:
        proofs = dict.fromkeys([state.bound.proof for state in self.states]) or [CHAIN]
        value = self.reduced + self.settled_bound + sum([state.lower for state in self.states])
        proof = " and ".join(proofs) + " after contraction" * (self.contraction is not None)
        # Chains join up. Other bounds on the rate add up only over parts that share no node.
        apart = len(self.order) < 2 or all(state.goal == DECENTRALIZED for state in self.states)
        unrounded = apart and not self.peeling and all(s.bound.all_codes for s in self.states)
        return Bound(value, proof, unrounded, all(state.bound.is_chain for state in self.states))

    def summands(self) -> list[Summand]:
        return [part if isinstance(part, Summand) else _summand(part) for part in self.order]


def _summand(state: SearchState) -> Summand:
    part = state.problem
    chain = [(part.outer_node(u), part.origin[b]) for u, b in chain_of(part, state.turns)]
    refuted = state.proofs.questions(state.lower - 1)
    pinned = [[part.origin[block] for _, block in question.chain] for question in refuted]
    return Summand(part.origin, state.lower, chain, pinned)


def undivided(problem: Problem, goal: str, start: Code | None = None) -> Division:
    state = SearchState(replace(problem, origin=range(problem.size), node_origin=()), goal, start)
    return Division([state], order=[state])


def decomposed(
    problem: Problem, goal: str, start: Code | None = None, deadline: float = inf
) -> Division:
    """The parts that are left after every reduction. Their code is no longer than `start`."""
    central = goal == CENTRALIZED
    if problem.request_count >= _LEAST_REDUCED and (peeling := peeled(problem, central, deadline)):
        rest = peeling.rest
        parts = replace(
            contracted(rest, goal, start and rest.lower(start), deadline), peeling=peeling
        )
        if start is None or parts.length() <= len(start):
            return parts
    return contracted(problem, goal, start, deadline)


def coarser(problem: Problem, goal: str) -> Iterator[Division]:
    """The other ways in which a checkpoint may have divided the problem."""
    yield (parts := contracted(problem, goal, None))
    if (graph := parts.contraction) is not None and graph.out:
        yield replace(undivided(graph.rest(), goal), contraction=graph)
    yield divided(problem, goal)
    yield undivided(problem, goal)


def contracted(problem: Problem, goal: str, start: Code | None, deadline: float = inf) -> Division:
    """The parts, which for C and a sparse digraph are those of what contraction leaves."""
    fits = _LEAST_REDUCED <= problem.request_count == problem.size <= limits.MAX_NODES
    fits = fits and goal == CENTRALIZED and problem.field == 2 and not start
    if (
        fits
        and _has_a_thin_vertex(problem)
        and (graph := Contraction.fully(problem, deadline)).messages
    ):
        return replace(divided(graph.rest(), goal), contraction=graph)
    return divided(problem, goal, start)


def _has_a_thin_vertex(problem: Problem) -> bool:
    """Whether contraction may find a step. Dropping arcs can bring one about in a small digraph."""
    if (arcs := problem.arc_count) <= _FEW_ARCS or arcs > _MOST_ARCS:
        return arcs <= _FEW_ARCS
    reverse = transposed(problem) or problem
    return any(mask.bit_count() <= 1 for mask in (*reverse.holders, *reverse.has))


def _expanded(graph: Contraction, code: Code) -> Code:
    rest = graph.rest()
    place = {vertex: index for index, vertex in enumerate(rest.origin)}
    sent: dict[int, list[int]] = {}  # for each block, the messages of its piece
    for blocks, rows in pieces(code):
        vectors = [mask_of(row.blocks) for row in rows]
        sent.update(dict.fromkeys(blocks, vectors))

    @cache
    def row_of(vertex: int) -> int:
        row = fitting_row(rest, sent[place[vertex]], place[vertex], place[vertex])
        return mask_of(rest.origin[block] for block in bits(row))

    return graph.expanded(rest.lift(code), row_of)


def divided(problem: Problem, goal: str, start: Code | None = None) -> Division:
    """A part for each strong component, or for D each island, unless `start` crosses them."""
    found = [(b, True) for b in islands(problem)] if goal == DECENTRALIZED else components(problem)
    if len(found) == 1 and found[0][1]:
        return undivided(problem, goal, start)
    codes: list[Code] = [[] for _ in found]
    home = {b: i for i, (blocks, _) in enumerate(found if start else ()) for b in blocks}
    for blocks, rows in pieces(start or []):
        if len({home[block] for block in blocks}) > 1:
            return undivided(problem, goal, start)
        codes[home[blocks[0]]] += rows
    plain, settled = uncoded(problem, goal == CENTRALIZED), []
    order: list[SearchState | Summand] = []
    for (blocks, cyclic), code in zip(found, codes, strict=True):
        if cyclic:
            part = problem.with_blocks(blocks).compact()
            order.append(SearchState(part, goal, part.lower(code) if code else None))
        else:
            chain = [(lowest(problem.needers[block]), block) for block in blocks]
            order.append(Summand(blocks, len(blocks), chain))
            settled += [plain[block] for block in blocks]
    states = [part for part in order if isinstance(part, SearchState)]
    return Division(states, settled, len(settled), order=order)
