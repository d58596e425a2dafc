"""A code and a bound as sums over parts that are solved apart."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

from eic_sat.solution import CENTRALIZED, DECENTRALIZED
from eic_sat.solver.bounds.bound import CHAIN, Bound
from eic_sat.solver.contraction import Contraction
from eic_sat.solver.gf2 import bits, mask_of
from eic_sat.solver.heuristics.greedy import uncoded
from eic_sat.solver.problem import Code, Problem, Row, fitting_row, pieces
from eic_sat.solver.reductions import components, islands
from eic_sat.solver.search.state import SearchState

# Fewer blocks are solved at once anyway, and more take too long outside the time limit.
_LEAST_CONTRACTED, _MOST_CONTRACTED, _MOST_ARCS = 20, 10_000, 60_000


@dataclass(frozen=True, eq=False)
class Parts:
    states: Sequence[SearchState] = ()
    settled: Sequence[Row] = ()  # messages that no search will change
    settled_bound: int = 0
    senders: Sequence[int] = ()  # if given, who sends each state's centralized code
    order: Sequence[tuple[list[int], SearchState | None]] = ()  # no arc leads to a later part
    contraction: Contraction | None = None  # if given, all the above speak of what it has left

    def code(self) -> Code:
        codes = [state.problem.lift(state.code) for state in self.states]
        for index, sender in enumerate(self.senders):
            codes[index] = [Row(sender, row.blocks) for row in codes[index]]
        whole = [*self.settled, *(row for code in codes for row in code)]
        return whole if self.contraction is None else _expanded(self.contraction, whole)

    @property
    def contracted(self) -> int:
        return 0 if self.contraction is None else self.contraction.messages

    def length(self) -> int:
        return self.contracted + len(self.settled) + sum(state.upper for state in self.states)

    def terms(self) -> int:
        return sum(state.terms for state in self.states)

    def bound(self) -> Bound:
        proofs = dict.fromkeys(state.bound.proof for state in self.states) or [CHAIN]
        value = self.contracted + self.settled_bound + sum(state.lower for state in self.states)
        proof = " and ".join(proofs) + " after contraction" * bool(self.contracted)
        # Chains join up. Other bounds on the rate add up only over parts that share no node.
        apart = len(self.order) < 2 or all(state.goal == DECENTRALIZED for state in self.states)
        unrounded = apart and all(state.bound.all_codes for state in self.states)
        return Bound(value, proof, unrounded or list(proofs) == [CHAIN])

    def summands(self) -> list[tuple[list[int], int]]:
        """The blocks and the bound of each part."""
        found = [(blocks, state.lower if state else len(blocks)) for blocks, state in self.order]
        if self.contraction is None:
            return found
        rest = sorted(self.contraction.out)
        found = found or [(list(range(len(rest))), state.lower) for state in self.states]
        return [([rest[block] for block in blocks], bound) for blocks, bound in found]


def undivided(problem: Problem, goal: str, start: Code | None = None) -> Parts:
    return Parts([SearchState(replace(problem, origin=range(problem.size)), goal, start)])


def contracted(problem: Problem) -> Parts:
    """The parts for C, of what is left of a sparse digraph after contraction."""
    fits = _LEAST_CONTRACTED <= problem.request_count == problem.size <= _MOST_CONTRACTED
    fits = fits and problem.field == 2 and problem.arc_count <= _MOST_ARCS
    if fits and (graph := Contraction.fully(problem)).messages:
        rest = divided(graph.rest(), CENTRALIZED) if graph.out else Parts()
        return replace(rest, contraction=graph)
    return divided(problem, CENTRALIZED)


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


def divided(problem: Problem, goal: str, start: Code | None = None) -> Parts:
    """A part for each strong component, or for D each island, unless `start` crosses them."""
    found = [(b, True) for b in islands(problem)] if goal == DECENTRALIZED else components(problem)
    if len(found) < 2:
        return undivided(problem, goal, start)
    codes: list[Code] = [[] for _ in found]
    home = {b: i for i, (blocks, _) in enumerate(found if start else ()) for b in blocks}
    for blocks, rows in pieces(start or []):
        if len({home[block] for block in blocks}) > 1:
            return undivided(problem, goal, start)
        codes[home[blocks[0]]] += rows
    plain, settled = uncoded(problem, goal == CENTRALIZED), []
    order: list[tuple[list[int], SearchState | None]] = []
    for (blocks, cyclic), code in zip(found, codes, strict=True):
        if cyclic:
            part = problem.with_blocks(blocks)
            order.append((blocks, SearchState(part, goal, part.lower(code) if code else None)))
        else:
            order.append((blocks, None))
            settled += [plain[block] for block in blocks]
    return Parts([state for _, state in order if state], settled, len(settled), order=order)
