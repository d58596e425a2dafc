"""A chain to pin, with the direction of the arcs, and the formula that it gives."""

from collections.abc import Mapping, Sequence
from random import Random
from typing import TYPE_CHECKING, NamedTuple

from eic_sat.algebra.gf2 import lowest
from eic_sat.errors import require
from eic_sat.problem.chains import Chain, Order
from eic_sat.problem.code import Code, Pair
from eic_sat.problem.masks import Problem
from eic_sat.problem.structure import transposed
from eic_sat.proofs.formulas.cnf import require_room
from eic_sat.proofs.formulas.columns import Case, scan_order
from eic_sat.proofs.kinds.implied_requests import IMPLIED, Implied, spelled_out
from eic_sat.proofs.witness import Witness
from eic_sat.search import tuning
from eic_sat.search.encodings.cubes import Question
from eic_sat.search.heuristics.greedy import sparsest

if TYPE_CHECKING:
    from eic_sat.proofs.formulas.centralized import Centralized


class Pins(NamedTuple):
    """`problem` has its arcs reversed already. For D, the chain may have implied requests."""

    problem: Problem
    chain: Chain
    transposed: bool

    @staticmethod
    def of(problem: Problem, question: Question) -> "Pins":
        view = transposed(problem) if question.transposed else problem
        require(view is not None, "arcs are reversed only where each block has one request")
        return Pins(view or problem, question.chain, question.transposed)

    def question(self, central: bool, length: int) -> Question:
        return Question(central, length, tuple(self.chain), self.transposed)

    def posed(self, central: bool) -> tuple[Problem, Chain]:
        """The problem and the chain of which a solver is asked, for C or else for D."""
        require(central or not self.transposed, "only the centralized model may reverse the arcs")
        require(not (central and self.implied), "a server's code implies no request")
        return spelled_out(self.problem, self.chain)

    @property
    def implied(self) -> list[int]:
        """The blocks of the chain's implied requests."""
        return [block for node, block in self.chain if node == IMPLIED]

    def encoding(
        self, length: int, lacked: Mapping[int, Chain] | None, case: Case, most_clauses: int | None
    ) -> "Centralized":
        """The formula for D when the senders' `lacked` chains are given, and otherwise for C."""
        from eic_sat.proofs.formulas.centralized import Centralized
        from eic_sat.proofs.formulas.decentralized import Decentralized

        problem, chain = self.posed(lacked is None)
        if lacked is None:
            return Centralized(problem, length, chain, case, most_clauses=most_clauses)
        return Decentralized(problem, length, chain, lacked, case, most_clauses)

    def size(
        self, length: int, lacked: Mapping[int, Chain] | None, most_clauses: int | None
    ) -> int:
        """At most how many clauses that formula has. One that would not fit is refused."""
        from eic_sat.proofs.formulas.centralized import centralized_size
        from eic_sat.proofs.formulas.decentralized import decentralized_size

        problem, chain = spelled_out(self.problem, self.chain)
        given = problem, length, chain
        size = centralized_size(*given) if lacked is None else decentralized_size(*given, lacked)
        require_room(size, most_clauses)
        return size

    def code(self, encoding: "Centralized", model: Sequence[int]) -> Code:
        from eic_sat.proofs.formulas.decentralized import Decentralized

        code = (encoding.transposed_code if self.transposed else encoding.code)(model)
        return code if isinstance(encoding, Decentralized) else sparsest(code, self.problem.field)

    def lifted(self, witness: Witness, problem: Problem) -> Witness:
        """A witness for what these pins pose, as one for the problem that they were chosen for."""
        if self.transposed:
            from eic_sat.proofs.kinds.reversal import Reversed

            return Reversed(problem.requests, witness)
        return Implied(self.implied, witness) if self.implied else witness

    def turns(self, problem: Problem) -> Order:
        """The chain as an order of the nodes of the problem that the pins were chosen for."""
        if self.transposed:
            return [lowest(problem.needers[block]) for _, block in reversed(self.chain)]
        return [node for node, _ in self.chain if node != IMPLIED]

    def order(self, problem: Problem) -> tuple[Pair, ...]:
        """The same requests, in the problem that the pins were chosen for."""
        if self.transposed:
            return tuple((lowest(problem.needers[block]), block) for _, block in self.chain)
        return tuple(self.chain)

    def looseness(self, length: int) -> int:
        """Estimate the number of unknown decoder bits. The time to solve doubles with about 9.

        It counts the holders of the likely unit columns, with a charge for each outside the chain.
        """
        blocks, unpinned = [block for _, block in self.chain], length - len(self.chain)
        if unpinned:
            blocks += scan_order(self.problem, self.chain)
        holders = sum([self.problem.holders[block].bit_count() for block in blocks[:length]])
        return holders + tuning.Pins.unpinned * unpinned + tuning.Pins.any_unpinned * (unpinned > 0)


def tightest(candidates: Sequence[Pins], length: int) -> Pins:
    if len(candidates) == 1:
        return candidates[0]
    return min(candidates, key=lambda pins: pins.looseness(length))


def shuffled(
    pins: Pins, lacked: dict[int, Chain] | None, rng: Random
) -> tuple[Pins, dict[int, Chain] | None]:
    """The same with the blocks in a random order, which sends a search another way."""
    order = rng.sample(range(pins.problem.size), pins.problem.size)
    place = {block: index for index, block in enumerate(order)}

    def moved(chain: Chain) -> Chain:
        return [(node, place[block]) for node, block in chain]

    renumbered = lacked and {sender: moved(chain) for sender, chain in lacked.items()}
    return Pins(pins.problem.with_blocks(order), moved(pins.chain), pins.transposed), renumbered
