"""A code and a bound as sums over parts that are solved apart."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from math import inf
from operator import attrgetter
from typing import TYPE_CHECKING, NamedTuple

from eic_sat.algebra.gf2 import lowest
from eic_sat.base import limits
from eic_sat.errors import require
from eic_sat.problem.code import Code, Row, pieces, sent_by
from eic_sat.problem.masks import Problem
from eic_sat.problem.solution import CENTRALIZED, DECENTRALIZED, TASK
from eic_sat.problem.structure import components, islands, tied_parts
from eic_sat.proofs.kinds.chain import ListedChain
from eic_sat.proofs.kinds.parts import Part, Summed
from eic_sat.proofs.scope import Scope
from eic_sat.proofs.witness import Bound
from eic_sat.search import tuning
from eic_sat.search.heuristics.greedy import uncoded
from eic_sat.search.machinery.state import SearchState

if TYPE_CHECKING:
    from eic_sat.proofs.kinds.contraction import Contraction
    from eic_sat.search.peeling import Peeling


class Acyclic(NamedTuple):
    """A part with no cycle, which is sent uncoded. Its requests form a chain."""

    blocks: Sequence[int]
    chain: ListedChain


@dataclass(frozen=True, eq=False, repr=False)
class Division:
    """The problem is first peeled, then contracted, and then divided into states.

    Each of these steps is optional, and the later ones are numbered as in what it leaves.
    """

    states: Sequence[SearchState] = ()
    settled: Sequence[Row] = ()  # messages that no search will change
    settled_bound: int = 0
    senders: Sequence[int] = ()  # if given, who sends each state's centralized code
    order: Sequence[SearchState | Acyclic] = ()  # no arc leads to a later part
    contraction: "Contraction | None" = None
    peeling: "Peeling | None" = None

    def code(self) -> Code:
        codes = [state.problem.lift(state.code) for state in self.states]
        for index, sender in enumerate(self.senders):
            codes[index] = sent_by(sender, codes[index])
        code = [*self.settled, *(row for code in codes for row in code)]
        if self.contraction is not None:
            from eic_sat.search.contraction import expanded

            code = expanded(self.contraction, code)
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

    def least(self) -> int:
        """The sum of the parts' bounds."""
        return self.reduced + self.settled_bound + sum([state.lower for state in self.states])

    def bound(self, of: Callable[[SearchState], Bound] = attrgetter("bound")) -> Bound:
        """A bound `of` each state, added up with its witness. This needs the `order`."""
        require(len(self.order) >= len(self.states), "the parts of a sum are in order")
        bounds, known = list(map(of, self.states)), self.reduced + self.settled_bound
        value, own = known + sum([bound.value for bound in bounds]), iter(bounds)
        parts = [
            Part(*part)
            if isinstance(part, Acyclic)
            else Part(part.problem.origin, next(own).witness, True)
            for part in self.order
        ]
        whole = len(parts) == len(bounds) == 1
        witness = parts[0].witness if whole else Summed(parts)
        if self.contraction is not None:
            from eic_sat.proofs.kinds.contraction import Contracted

            witness = Contracted(self.contraction.steps, witness)
        if self.peeling is not None:
            from eic_sat.proofs.kinds.peeling import Peeled

            witness = Peeled(self.peeling.chain, witness)
        if witness.is_chain:
            return Bound(value, witness, value)
        # The rate adds up where C or D does, and over no reduction.
        adds_up = not self.reduced and (whole or all(s.goal != TASK for s in self.states))
        rates = [bound.rate for bound in bounds if bound.rate is not None]
        return Bound(
            value, witness, known + sum(rates) if adds_up and len(rates) == len(bounds) else None
        )

    def scopes(self, whole: Scope) -> list[Scope]:
        """The scope of each state, from that of the problem that was divided."""
        if self.peeling is not None:
            whole = whole.narrowed(self.peeling.rest)
        if self.contraction is not None:
            whole = whole.as_digraph(self.contraction.rest())
        return [whole.narrowed(state.problem, state.goal) for state in self.states]


def undivided(
    problem: Problem, goal: str, start: Code | None = None, kind: type[SearchState] = SearchState
) -> Division:
    state = kind(replace(problem, origin=range(problem.size), node_origin=()), goal, start)
    return Division([state], order=[state])


def decomposed(
    problem: Problem, goal: str, start: Code | None = None, deadline: float = inf
) -> Division:
    """The parts that are left after every reduction. Their code is no longer than `start`."""
    if problem.coded or problem.request_count < tuning.Reductions.least_requests:
        return divided(problem, goal, start)
    from eic_sat.search.peeling import peeled

    if peeling := peeled(problem, goal == CENTRALIZED, deadline):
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
    count, binary = problem.request_count, problem.field == 2
    fits = tuning.Reductions.least_requests <= count == problem.size <= limits.MAX_NODES
    if fits and goal == CENTRALIZED and binary and not start:
        from eic_sat.search.contraction import fully_contracted, has_a_thin_vertex

        if has_a_thin_vertex(problem) and (graph := fully_contracted(problem, deadline)).messages:
            return replace(divided(graph.rest(), goal), contraction=graph)
    return divided(problem, goal, start)


def divided(
    problem: Problem, goal: str, start: Code | None = None, kind: type[SearchState] = SearchState
) -> Division:
    """A part for each strong component, or for D each island, unless `start` crosses them."""
    if problem.coded:
        found = tied_parts(problem, goal == DECENTRALIZED)
    else:
        found = (
            [(b, True) for b in islands(problem)] if goal == DECENTRALIZED else components(problem)
        )
    if len(found) == 1 and found[0][1]:
        return undivided(problem, goal, start, kind)
    codes: list[Code] = [[] for _ in found]
    home = {b: i for i, (blocks, _) in enumerate(found if start else ()) for b in blocks}
    for blocks, rows in pieces(start or []):
        if len({home[block] for block in blocks}) > 1:
            return undivided(problem, goal, start, kind)
        codes[home[blocks[0]]] += rows
    plain, settled = uncoded(problem, goal == CENTRALIZED), []
    order: list[SearchState | Acyclic] = []
    for (blocks, cyclic), code in zip(found, codes, strict=True):
        if cyclic:
            part = problem.with_blocks(blocks).compact()
            order.append(kind(part, goal, part.lower(code) if code else None))
        else:
            chain = [(lowest(problem.needers[block]), own) for own, block in enumerate(blocks)]
            order.append(Acyclic(blocks, ListedChain(chain)))
            settled += [plain[block] for block in blocks]
    states = [part for part in order if isinstance(part, SearchState)]
    return Division(states, settled, len(settled), order=order)
