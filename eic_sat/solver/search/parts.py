"""A code and a bound as sums over parts that are solved apart."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from eic_sat.solution import CENTRALIZED, DECENTRALIZED
from eic_sat.solver.bounds.bound import CHAIN, Bound
from eic_sat.solver.heuristics.greedy import uncoded
from eic_sat.solver.problem import Code, Problem, Row, pieces
from eic_sat.solver.reductions import components, islands
from eic_sat.solver.search.state import SearchState


@dataclass(frozen=True, eq=False)
class Parts:
    states: Sequence[SearchState] = ()
    settled: Sequence[Row] = ()  # messages that no search will change
    settled_bound: int = 0
    senders: Sequence[int] = ()  # if given, who sends each state's centralized code
    order: Sequence[tuple[list[int], SearchState | None]] = ()  # no arc leads to a later part

    def code(self) -> Code:
        codes = [state.problem.lift(state.code) for state in self.states]
        for index, sender in enumerate(self.senders):
            codes[index] = [Row(sender, row.blocks) for row in codes[index]]
        return [*self.settled, *(row for code in codes for row in code)]

    def length(self) -> int:
        return len(self.settled) + sum(state.upper for state in self.states)

    def terms(self) -> int:
        return sum(state.terms for state in self.states)

    def bound(self) -> Bound:
        proofs = dict.fromkeys(state.bound.proof for state in self.states) or [CHAIN]
        value = self.settled_bound + sum(state.lower for state in self.states)
        return Bound(value, " and ".join(proofs))

    def summands(self) -> list[tuple[list[int], int]]:
        """The blocks and the bound of each part."""
        return [(blocks, state.lower if state else len(blocks)) for blocks, state in self.order]


def undivided(problem: Problem, goal: str, start: Code | None = None) -> Parts:
    return Parts([SearchState(replace(problem, origin=range(problem.size)), goal, start)])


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
