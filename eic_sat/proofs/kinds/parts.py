"""A sum over disjoint sets of blocks, where no node that needs one holds a block of a later set.

C and T add up over such parts. D does only over parts that share no node; over others, C still
adds up, and bounds D.
"""

from collections.abc import Sequence
from typing import NamedTuple, Self

from eic_sat.base.amounts import Exact
from eic_sat.problem.argument import Lines, below, listed, steps
from eic_sat.problem.chains import Chain
from eic_sat.problem.code import Pair
from eic_sat.problem.masks import Problem
from eic_sat.problem.solution import CENTRALIZED, DECENTRALIZED, TASK
from eic_sat.problem.structure import are_islands
from eic_sat.problem.words import counted
from eic_sat.proofs.kinds.chain import ListedChain
from eic_sat.proofs.scope import Json, Rejected, Scope, field
from eic_sat.proofs.witness import CHAIN, Witness, explained, read, shown, written


class Part(NamedTuple):
    blocks: Sequence[int]
    witness: Witness
    compact: bool = False  # its witness has the numbers of the compact sub-problem

    def problem(self, whole: Problem) -> Problem:
        own = whole.with_blocks(self.blocks)
        return own.compact() if self.compact else own


class Summed(Witness):
    parts: Sequence[Part]

    kind, coded = "parts", True

    @property
    def words(self) -> str:
        phrases = (phrase for witness in self.inner for phrase in witness.words.split(" and "))
        return " and ".join(dict.fromkeys(phrases)) or CHAIN

    @property
    def inner(self) -> Sequence[Witness]:
        return [part.witness for part in self.parts]

    @property
    def for_all_codes(self) -> bool:
        return all(witness.for_all_codes for witness in self.inner)

    @property
    def is_chain(self) -> bool:
        return all(witness.is_chain for witness in self.inner)

    def bound(self, scope: Scope) -> Exact:
        model = _model_of_parts(scope, [part.blocks for part in self.parts])
        return sum(
            shown(p.witness, scope.narrowed(p.problem(scope.problem), model)) for p in self.parts
        )

    def as_chain(self, problem: Problem) -> Chain:
        chain: list[Pair] = []
        for part in self.parts:
            own = part.problem(problem)
            chain += [(own.outer_node(u), own.origin[b]) for u, b in part.witness.as_chain(own)]
        return chain

    def explain(self, scope: Scope) -> Lines:
        if self.is_chain and not scope.problem.coded:
            yield from ListedChain(self.as_chain(scope.problem)).explain(scope)
            return
        model = _model_of_parts(scope, [part.blocks for part in self.parts])
        scopes = [scope.narrowed(part.problem(scope.problem), model) for part in self.parts]
        apart = "no node that needs a block of one holds a block of a later one"
        apart = "no node has or needs blocks of two" if model == DECENTRALIZED else apart
        yield (
            f"The blocks fall into {counted(len(scopes), 'part')}, and {apart}. So their bounds "
            "add up."
        )
        lines = (
            [f"Part {place} has {listed(own.blocks.labels)}.", *below(explained(part.witness, own))]
            for place, (part, own) in enumerate(zip(self.parts, scopes, strict=True), 1)
        )
        yield from steps(lines, len(scopes), "parts", 12)

    def write(self, scope: Scope) -> Json:
        listed = [
            {
                "blocks": scope.blocks.listed(part.blocks),
                "witness": written(part.witness, scope.narrowed(part.problem(scope.problem))),
            }
            for part in self.parts
        ]
        return {"parts": listed}

    @classmethod
    def read(cls, scope: Scope, data: Json) -> Self:
        listed = field(data, "parts", list)
        members = [sorted(set(scope.blocks.numbers(field(p, "blocks", list)))) for p in listed]
        model, parts = _model_of_parts(scope, members), []
        for blocks, part in zip(members, listed, strict=True):
            own = scope.narrowed(scope.problem.with_blocks(blocks), model)
            parts.append(Part(blocks, read(part, own)))
        return cls(parts)


def _model_of_parts(scope: Scope, parts: Sequence[Sequence[int]]) -> str:
    """Check that the parts' bounds add up, and say in which model they must hold."""
    problem, earlier, used = scope.problem, 0, set[int]()
    for blocks in parts:
        if used.intersection(blocks) or any(problem.holders[b] & earlier for b in blocks):
            raise Rejected("its parts share a block, or an arc leads to a later part")
        if not problem.is_closed(blocks):
            raise Rejected("a part has only some of the blocks that a sum ties together")
        used.update(blocks)
        for block in blocks:
            earlier |= problem.needers[block]
    adds_up = scope.model == TASK and not scope.rate
    return scope.model if adds_up or are_islands(problem, parts) else CENTRALIZED
