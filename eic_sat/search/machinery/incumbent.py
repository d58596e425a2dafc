"""The best result so far."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from eic_sat.algebra.fields import coefficients_of, renamed, terms
from eic_sat.problem.code import SERVER, Code, Row
from eic_sat.problem.instance import Instance
from eic_sat.problem.masks import Problem
from eic_sat.problem.messages import Clique, Cover, Message
from eic_sat.problem.solution import CENTRALIZED, Solution
from eic_sat.search.bounds.bound import Bound, strongest
from eic_sat.search.heuristics.cliques import served_by
from eic_sat.search.machinery.division import Division, undivided


@dataclass
class Incumbent:
    """A method sets these fields. The states inside them go on improving as the search runs."""

    instance: Instance
    problem: Problem
    template: Solution  # the model, the method, the split and the field
    codes: Division
    bounds: Division  # often the same as `codes`
    floor: Bound  # a bound from elsewhere
    cliques: Division | None = None  # the cover that the code rests on
    lp_value: Fraction | None = None
    lp_optimal: bool = False
    certified: int | None = None

    @staticmethod
    def uncoded(instance: Instance, template: Solution) -> "Incumbent":
        problem = Problem.of(instance, field=template.field)
        parts = undivided(problem, template.model)
        return Incumbent(instance, problem, template, parts, parts, parts.bound())

    @property
    def central(self) -> bool:
        return self.template.model == CENTRALIZED

    def bound(self) -> Bound:
        return strongest(self.bounds.bound(), self.floor)

    def messages(self) -> tuple[Message, ...]:
        nodes, name = self.instance.nodes, self.block_names().__getitem__
        return tuple(
            Message(None if sender == SERVER else nodes[sender], renamed(blocks, map(name, blocks)))
            for sender, blocks in sorted(self.codes.code())
        )

    def cover(self) -> Cover | None:
        if self.cliques is None:
            return None
        nodes, blocks = self.instance.nodes, self.block_names()
        cliques = tuple(
            Clique(nodes[row.sender], tuple((nodes[u], blocks[a]) for u, a in requests))
            for row, requests in served_by(self.problem, sorted(self.cliques.code()))
        )
        least = len(cliques) == max(self.cliques.bound().value, self.bound().value)
        return Cover(cliques, least, self.lp_value, self.lp_optimal)

    def block_names(self) -> list[str]:
        return [self.instance.blocks[block] for block in self.problem.origin]

    def numbered(self, messages: Sequence[Message]) -> Code:
        """Messages in the solver's numbering."""
        node = {name: number for number, name in enumerate(self.instance.nodes)}
        block = {name: number for number, name in enumerate(self.instance.blocks)}
        return self.problem.lower(
            Row(SERVER if self.central else node[str(s)], _ascending(blocks, block))
            for s, blocks in messages
        )


def _ascending(blocks: Sequence[str], number: dict[str, int]) -> tuple[int, ...]:
    pairs = sorted(zip(map(number.__getitem__, blocks), coefficients_of(blocks), strict=True))
    return terms([block for block, _ in pairs], [coefficient for _, coefficient in pairs])
