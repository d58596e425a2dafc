"""The best result so far."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from operator import itemgetter

from eic_sat.problem.code import SERVER, Code, row_from
from eic_sat.problem.instance import Instance
from eic_sat.problem.labels import Labels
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

    def code(self) -> Code:
        """The code in the instance's numbers."""
        code = sorted(self.codes.code(), key=itemgetter(0))  # the next sort then has long runs
        code.sort()
        return self.problem.lift(code)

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
        code = Labels(self.instance.numbered).code(messages)
        rows = (row_from(SERVER if self.central else row.sender, row.terms) for row in code)
        return self.problem.lower(rows)
