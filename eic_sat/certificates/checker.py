"""Work out the bound that a certificate establishes, without searching.

Every formula is built again from the instance, and every number is computed again.
"""

from collections.abc import Callable
from fractions import Fraction

from eic_sat.algebra.gf2 import bits
from eic_sat.base import limits
from eic_sat.base.labels import described, quoted
from eic_sat.certificates import file, premises
from eic_sat.certificates.file import Rejected, Witness
from eic_sat.certificates.premises import field, numbered
from eic_sat.certificates.scope import Scope
from eic_sat.problem.chains import beyond
from eic_sat.problem.instance import Instance
from eic_sat.problem.solution import CENTRALIZED, DECENTRALIZED, MESSAGES, MODELS, TASK
from eic_sat.problem.structure import transposed
from eic_sat.search.bounds.counting import counting_bound, merged
from eic_sat.search.bounds.cutset import CutSet, cutset_bound, lacked_by_all
from eic_sat.search.bounds.groups import GroupTable
from eic_sat.search.bounds.sender_chains import sender_chain_bound
from eic_sat.search.bounds.tight_chain import usable_arcs
from eic_sat.search.encodings.assignment import AssignmentFormula, Cut
from eic_sat.search.encodings.centralized import Centralized
from eic_sat.search.encodings.cnf import Formula
from eic_sat.search.encodings.decentralized import Decentralized
from eic_sat.search.engines.drat import refutation_fault

Refuter = Callable[[Formula, bytes], str | None]
# A size is foreseen from above. A stored proof must check whenever its formula really fits.
_MOST_FORESEEN = 10 * limits.MAX_CLAUSES
_MOST_IMPLIED = 1000  # blocks; the node of each implied request may hold them all


def certified_bound(
    instance: Instance,
    path: file.Stored,
    model: str | None = None,
    split: int | None = None,
    refuter: Refuter = refutation_fault,
    field_size: int | None = None,
) -> int:
    """The bound for this model, split and field (by default, its own). Raises Rejected."""
    content = file.read(path)
    file.require_objective(content, MESSAGES)
    if field_size not in (None, own := file.field_size(content)):
        raise Rejected(f"it is for GF({own}), not GF({field_size})")
    return established(instance, content, model, split, refuter)


def established(
    instance: Instance, content: Witness, model: str | None, split: int | None, refuter: Refuter
) -> int:
    """The same, for the content of a file."""
    bound = witnessed(instance, content, model, split, refuter)
    field(content, "lower_bound", int)
    premises.require_claim(content, bound)
    return bound


def witnessed(
    instance: Instance, content: Witness, model: str | None, split: int | None, refuter: Refuter
) -> int:
    """What the witness shows, whatever bound is claimed beside it."""
    file.require_objective(content, MESSAGES)
    own_model, own_split = premises.model(instance, content, model), field(content, "split", int)
    if own_split < 1 or split not in (None, own_split):
        raise Rejected(f"it is for a split of {described(own_split)}, not {split or 1}")
    scope = Scope.of(instance.split(own_split), file.field_size(content))
    return _Checker(refuter).bound(scope, own_model, content.get("witness"), 0)


class _Checker:
    def __init__(self, refuter: Refuter) -> None:
        self.refuter = refuter
        self.room = limits.MAX_PROOF_BYTES

    def bound(self, scope: Scope, model: str, witness: object, depth: int) -> int:
        """A lower bound on the length of any code in `model` that serves the scope."""
        limits.require_at_most(depth, limits.MAX_NESTING, "levels of witnesses")
        kinds = {
            "chain": (self._chain, CENTRALIZED),
            "parts": (self._parts, CENTRALIZED),
            "peeling": (self._peeling, CENTRALIZED),
            "contraction": (self._contraction, CENTRALIZED),
            "tight-chain": (self._tight_chain, CENTRALIZED),
            "reversal": (self._reversal, CENTRALIZED),
            "centralized-refutation": (self._centralized, CENTRALIZED),
            "counting": (self._counting, DECENTRALIZED),
            "merged-counting": (self._merged_counting, DECENTRALIZED),
            "cut-sets": (self._cutsets, DECENTRALIZED),
            "implied-requests": (self._implied, DECENTRALIZED),
            "decentralized-refutation": (self._decentralized, DECENTRALIZED),
            "sender-chains": (self._sender_chains, TASK),
            "group-prices": (self._prices, TASK),
            "assignment-refutation": (self._assignment, TASK),
        }
        kind = field(witness, "kind", str)
        if kind not in kinds or MODELS.index(kinds[kind][1]) > MODELS.index(model):
            raise Rejected(f"a witness of kind {quoted(kind)} proves nothing in the {model} model")
        return kinds[kind][0](scope, model, witness, depth + 1)

    def _chain(self, scope: Scope, model: str, witness: object, depth: int) -> int:
        return len(premises.chain(scope, field(witness, "requests", list)))

    def _counting(self, scope: Scope, model: str, witness: object, depth: int) -> int:
        return counting_bound(scope.problem)

    def _merged_counting(self, scope: Scope, model: str, witness: object, depth: int) -> int:
        return counting_bound(merged(scope.problem, premises.mergers(scope, witness)))

    def _sender_chains(self, scope: Scope, model: str, witness: object, depth: int) -> int:
        stated = field(witness, "orders", dict)
        orders = {
            numbered(scope.node_numbers, sender, "nodes"): [
                premises.nodes(scope, order) for order in field(stated, sender, list)
            ]
            for sender in stated
        }
        if len(set(map(len, orders.values())) - {0}) > 1:
            raise Rejected("its senders have different numbers of chains")
        return sender_chain_bound(scope.problem, orders)

    def _parts(self, scope: Scope, model: str, witness: object, depth: int) -> int:
        parts = premises.parts(scope, model, witness)
        return sum(self.bound(*part, depth) for part in parts)

    def _peeling(self, scope: Scope, model: str, witness: object, depth: int) -> int:
        chain = premises.chain(scope, field(witness, "chain", list))
        rest = scope.narrowed(beyond(scope.problem, chain))
        return len(chain) + self.bound(rest, model, field(witness, "witness", dict), depth)

    def _contraction(self, scope: Scope, model: str, witness: object, depth: int) -> int:
        graph = premises.contraction(scope, field(witness, "steps", list))
        inner = field(witness, "witness", dict)
        return graph.messages + self.bound(
            scope.as_digraph(graph.rest()), CENTRALIZED, inner, depth
        )

    def _tight_chain(self, scope: Scope, model: str, witness: object, depth: int) -> int:
        scope = _digraph(scope, witness)
        chain = premises.chain(scope, field(witness, "chain", list))
        narrow = scope.as_digraph(usable_arcs(scope.problem, chain))
        inner = self.bound(narrow, CENTRALIZED, field(witness, "witness", dict), depth)
        return len(chain) + (inner > len(chain))

    def _reversal(self, scope: Scope, model: str, witness: object, depth: int) -> int:
        scope = _digraph(scope, witness)
        reverse = scope.as_digraph(transposed(scope.problem) or scope.problem)
        return self.bound(reverse, CENTRALIZED, field(witness, "witness", dict), depth)

    def _implied(self, scope: Scope, model: str, witness: object, depth: int) -> int:
        limits.require_at_most(scope.problem.size, _MOST_IMPLIED, "blocks beside implied requests")
        blocks = {
            numbered(scope.block_numbers, b, "blocks") for b in field(witness, "blocks", list)
        }
        inner = field(witness, "witness", dict)
        return self.bound(scope.with_implied(blocks), DECENTRALIZED, inner, depth)

    def _cutsets(self, scope: Scope, model: str, witness: object, depth: int) -> int:
        problem, cuts = scope.problem, []
        for cut in field(witness, "cuts", list):
            silent, multiplier = premises.weighed_cut(scope, cut)
            narrow = scope.narrowed(problem.with_blocks(bits(lacked_by_all(problem, silent))))
            messages = self.bound(narrow, CENTRALIZED, field(cut, "witness", dict), depth)
            cuts.append(CutSet(silent, messages, multiplier))
        return cutset_bound(bits(problem.senders), cuts)

    def _centralized(self, scope: Scope, model: str, witness: object, depth: int) -> int:
        scope = premises.some_requests(scope, witness)
        chain = premises.chain(scope, field(witness, "chain", list))
        length = _length(scope, witness, len(chain))
        encoding = Centralized(scope.problem, length, chain, most_clauses=_MOST_FORESEEN)
        return self._refuted(encoding.formula, witness, length)

    def _decentralized(self, scope: Scope, model: str, witness: object, depth: int) -> int:
        scope = premises.some_requests(scope, witness)
        problem, chain = scope.problem, premises.chain(scope, field(witness, "chain", list))
        length, stated, lacked = (
            _length(scope, witness, len(chain)),
            field(witness, "lacked", dict),
            {},
        )
        for sender in problem.useful_senders:
            lacked[sender] = premises.chain(scope, stated.get(scope.nodes[sender], []), 1 << sender)
        encoding = Decentralized(problem, length, chain, lacked, most_clauses=_MOST_FORESEEN)
        return self._refuted(encoding.formula, witness, length)

    def _assignment(self, scope: Scope, model: str, witness: object, depth: int) -> int:
        scope = premises.some_requests(scope, witness)
        length, cuts = _length(scope, witness, 0), self._cuts(scope, witness, depth)
        return self._refuted(
            AssignmentFormula(scope.problem, length, cuts).formula, witness, length
        )

    def _prices(self, scope: Scope, model: str, witness: object, depth: int) -> int:
        """No message serves requests worth more than `rate`, so their total worth bounds T."""
        scope = premises.some_requests(scope, witness)
        problem, prices = scope.problem, field(witness, "prices", list)
        if len(prices) != problem.request_count or any(type(p) is not int or p < 0 for p in prices):
            raise Rejected("its prices are not one whole number for each request")
        cuts, rate = self._cuts(scope, witness, depth), Fraction(max(1, *prices))
        for sender in problem.useful_senders:
            table = GroupTable(problem, sender)
            for cut in cuts:
                table.learn(*cut)
            for messages, group in table.new_groups():
                rate = max(rate, Fraction(sum(prices[request] for request in group), messages))
        return int(-(-sum(prices) // rate))

    def _cuts(self, scope: Scope, witness: object, depth: int) -> list[Cut]:
        position = {request: index for index, request in enumerate(scope.problem.requests)}
        cuts = []
        for cut in field(witness, "cuts", list):
            group = premises.requests(scope, field(cut, "requests", list))
            narrow = scope.narrowed(scope.problem.with_requests(group))
            messages = self.bound(narrow, CENTRALIZED, field(cut, "witness", dict), depth)
            cuts.append(Cut(tuple(sorted(position[request] for request in group)), messages))
        return cuts

    def _refuted(self, formula: Formula, witness: object, length: int) -> int:
        proof = file.unpacked(field(witness, "proof", str), self.room)
        self.room -= len(proof)
        if fault := self.refuter(formula, proof):
            raise Rejected(f"the proof against length {length} fails: {fault}")
        return length + 1


def _digraph(scope: Scope, witness: object) -> Scope:
    scope = premises.some_requests(scope, witness)
    if scope.problem.request_count != scope.problem.size:
        raise Rejected("it takes for a digraph an instance in which a block has several requests")
    return scope


def _length(scope: Scope, witness: object, least: int) -> int:
    """The formulas ask for full rank, which is no loss only below the number of blocks."""
    length = field(witness, "length", int)
    if not least <= length < scope.problem.size:
        raise Rejected(f"it refutes the length {described(length)}, which is out of range")
    return length
