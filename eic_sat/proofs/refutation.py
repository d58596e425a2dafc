"""What the kinds of refutation share: their numbering, their cubes, and the check of their logs."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple, Self

from eic_sat.base import limits
from eic_sat.base.labels import described
from eic_sat.errors import InstanceError
from eic_sat.problem.argument import Lines
from eic_sat.problem.code import Pair
from eic_sat.proofs.formulas.cnf import Formula
from eic_sat.proofs.formulas.columns import Case
from eic_sat.proofs.logs import Log
from eic_sat.proofs.scope import Json, Rejected, Scope, field
from eic_sat.proofs.witness import REFUTATION, Witness, refuted

# A size is foreseen from above. A stored proof must check whenever its formula really fits.
MOST_FORESEEN = 10 * limits.MAX_CLAUSES
_DEEPEST = 200  # choices that lead to one cube


class Numbering(NamedTuple):
    """The requests that a formula is about, and the order of their nodes and blocks in it.

    The blocks come as the requests first name them. With no `nodes`, both are sorted by label.
    A formula for coded blocks is about all requests, and lists its `blocks` instead.
    """

    requests: Sequence[Pair]
    nodes: Sequence[int] | None = None
    blocks: Sequence[int] | None = None

    def scope(self, outer: Scope) -> Scope:
        if (self.blocks is None) == bool(outer.problem.coded):
            raise Rejected("a refutation lists its blocks exactly when some are coded")
        if self.blocks is None:
            own = outer.with_requests(self.requests)
        elif sorted(self.blocks) != list(range(outer.problem.size)) or self.nodes is None:
            raise Rejected("a refutation for coded blocks lists the nodes, and each block once")
        else:
            own = outer
        if self.nodes is None:
            return own.in_sorted_order()
        if len(listed := set(self.nodes)) < len(self.nodes):
            raise Rejected("a node is listed twice")
        if not listed.issuperset(own.problem.active_nodes):
            raise Rejected("a node that has or needs a block is not listed")
        place = {block: index for index, block in enumerate(own.problem.origin)}
        blocks = self.blocks or dict.fromkeys(place[block] for _, block in self.requests)
        return own.narrowed(own.problem.with_blocks(blocks).with_nodes(self.nodes))


class Refutation(Witness):
    """Proofs that a formula for `length` messages has no model, one for each of its cubes.

    The fields of a subclass are in the numbers of the `numbering`.
    """

    numbering: Numbering
    length: int
    logs: Sequence[Log]

    words = REFUTATION

    @abstractmethod
    def formula(self, own: Scope, case: Case) -> Formula:
        """Check the other premises, and build it. It may ignore the `case`. Raises Rejected."""

    def enough(self, own: Scope) -> int:
        """A length that needs no refuting. From here on, asking for full rank would lose codes."""
        return own.problem.size

    def bound(self, scope: Scope) -> int:
        own = self.numbering.scope(scope)
        self.require_length(0, self.enough(own))
        if not self.is_whole():
            raise Rejected(f"the cubes against length {self.length} leave something out")
        if scope.refuter is None:
            return self.length + 1
        for case, logs in groupby(sorted(self.logs), attrgetter("case")):
            formula = self.formula(own, case)
            for log in logs:
                if any(abs(literal) > formula.variables for literal in log.assumed):
                    raise Rejected("a cube names a variable that the formula does not have")
                try:
                    scope.refuter(formula, log)
                except InstanceError:
                    raise
                except ValueError as fault:
                    raise Rejected(
                        f"the proof against length {self.length} fails: {fault}"
                    ) from None
        return self.length + 1

    def explain(self, scope: Scope) -> Lines:
        requests = self.numbering.scope(scope).problem.request_count
        return refuted(scope, self.words, self.length, requests, self.model)

    def is_whole(self) -> bool:
        return bool(self._needed())

    def joined(self, other: Self) -> Self:
        """With the cubes of another refutation of this formula, or only enough of them all."""
        both = replace(self, logs=[*self.logs, *other.logs])
        return replace(self, logs=both._needed() or both.logs)

    def _needed(self) -> list[Log]:
        """Logs that cover everything, if there are any: two halves of a cube make up that cube."""
        covers: dict[tuple[tuple[int, bool], ...], list[Log]] = {}
        for log in self.logs:
            path = *((0, hit) for hit in log.case), *((abs(x), x > 0) for x in log.assumed)
            covers[path] = [log]
            while path and (other := (*path[:-1], (path[-1][0], not path[-1][1]))) in covers:
                covers.setdefault(path[:-1], covers[path] + covers[other])
                path = path[:-1]
        return covers.get((), [])

    def require_length(self, least: int, beyond: int) -> None:
        if not least <= self.length < beyond:
            raise Rejected(f"it refutes the length {described(self.length)}, which is out of range")

    def write(self, scope: Scope) -> Json:
        requests, nodes, blocks = self.numbering
        data: Json = {"length": self.length, "requests": scope.named(requests)}
        if nodes is not None:
            data["nodes"] = scope.nodes.listed(nodes)
        if blocks is not None:
            data["blocks"] = scope.blocks.listed(blocks)
        if not self.logs[0].hinted:
            return data | {"proof": self.logs[0].proof}
        cubes = (
            {"case": list(log.case), "assumed": list(log.assumed), "lrat": log.proof}
            for log in self.logs
        )
        return data | {"cubes": list(cubes)}


def common_fields(scope: Scope, data: Json) -> tuple[Numbering, int, list[Log]]:
    nodes = scope.nodes.numbers(data["nodes"]) if "nodes" in data else None
    blocks = scope.blocks.numbers(data["blocks"]) if "blocks" in data else None
    numbering, length = Numbering(scope.requests(data), nodes, blocks), field(data, "length", int)
    if "cubes" not in data:
        return numbering, length, [Log((), (), field(data, "proof", str), hinted=False)]
    return numbering, length, list(map(_log, field(data, "cubes", list)))


def _log(cube: object) -> Log:
    case, assumed = field(cube, "case", list), field(cube, "assumed", list)
    proper = all(type(hit) is bool for hit in case) and all(type(x) is int and x for x in assumed)
    if not proper or len(case) + len(assumed) > _DEEPEST:
        raise Rejected("a cube is malformed")
    return Log(tuple(case), tuple(assumed), field(cube, "lrat", str))
