"""The best plan and bound so far of a run for bytes or peak."""

import time
from collections.abc import Sequence
from dataclasses import replace
from math import inf
from typing import Any

from eic_sat.base import limits
from eic_sat.base.amounts import simplest, written
from eic_sat.errors import TooLargeError
from eic_sat.problem.code import SERVER, Code, Row
from eic_sat.problem.instance import Instance
from eic_sat.problem.labels import Labels
from eic_sat.problem.masks import Problem
from eic_sat.problem.parts import part_names
from eic_sat.problem.solution import CENTRALIZED, PEAK, TASK, Solution
from eic_sat.problem.weights import Weights
from eic_sat.proofs.witness import Bound, proved_elsewhere, strongest
from eic_sat.search import tuning
from eic_sat.search.machinery.reporter import Best, Draft
from eic_sat.search.weighted.bounding import first_proof
from eic_sat.search.weighted.plan import BytePlan, plain


class BestPlan(Best):
    """`template` has the model, the method, the objective and the needed blocks' sizes."""

    def __init__(
        self,
        instance: Instance,
        template: Solution,
        deadline: float = inf,
    ) -> None:
        self.instance, self.template = instance, template
        self._deadline = deadline
        self.problem = problem = Problem.of(instance)
        self.names = [instance.blocks[block] for block in problem.origin]
        sizes = [template.sizes[name] for name in self.names]
        central, peak = template.model == CENTRALIZED, template.objective == PEAK
        self.weights = Weights.of(instance, problem, sizes, central, peak)
        self.plan = plain(problem, self.weights)
        self.score = self.plan.score(self.weights)
        self.proof = first_proof(problem, self.weights)
        self.certified: int | None = None  # like every bound here, in the unit of the weights
        self.declined: str | None = None  # why a better plan than this one was not taken
        self._entries = [
            (holders | needers).bit_count()
            for holders, needers in zip(problem.holders, problem.needers, strict=True)
        ]
        self._cost = self.time_to_check(self.plan)

    def offer(self, plan: BytePlan, always: bool = False) -> None:
        """Keep a plan that is better, if it can be verified in time or must `always` be."""
        if (score := plan.score(self.weights)) >= self.score:
            return
        cost = self.time_to_check(plan)
        try:
            entries = sum(map(self._entries.__getitem__, plan.blocks))
            parts = len(self.instance.blocks) - self.problem.size + len(plan.blocks)
            limits.require_size(self.problem.node_count, parts, entries)
        except TooLargeError as error:
            self.declined = f"its parts make {error}"
            return
        if always or time.monotonic() + cost <= self._deadline + tuning.Bytes.grace:
            self.plan, self.score, self._cost, self.declined = plan, score, cost, None
        elif score[0] / (self.score[0] + 1) < tuning.Bytes.worth_a_remark:
            self.declined = "there was no time to verify it; give a longer time limit"

    def prove(self, proof: Bound) -> None:
        self.proof = strongest(self.proof, proof)

    def bound(self) -> Bound:
        return strongest(self.proof, proved_elsewhere(self.certified or 0, "the certificate"))

    def standing(self) -> tuple[int, int]:
        return self.score[0], self.bound().value

    def describe(self) -> str:
        value, bound = (written(simplest(n * self.weights.unit)) for n in self.standing())
        return f"{self.template.objective} {value}, at least {bound}"

    def version(self) -> object:
        return self.score

    def draft(self) -> Draft:
        cut, parts, code = cut_for(self.plan, self.instance, self.names)
        value = simplest(self.score[0] * self.weights.unit)
        solution = replace(self.template, instance=cut, parts=parts, value=value)
        return Draft(solution, code, solution.model == TASK)

    def claims(self) -> dict[str, Any]:
        unit, bound = self.weights.unit, self.bound()
        return {
            "lower_bound": simplest(bound.value * unit),
            "proof": bound.proof,
            "certified_lower_bound": self.certified and simplest(self.certified * unit),
        }

    def checking_time(self, measured: float | None) -> float:
        """Plans differ so much in their parts that the last check says little of the next."""
        return self._cost

    def is_worth_announcing(self) -> bool:
        return (
            time.monotonic() <= self._deadline + tuning.Bytes.grace - tuning.Bytes.room * self._cost
        )

    def time_to_check(self, plan: BytePlan) -> float:
        """Roughly the seconds that it takes to verify and write a plan."""
        whole = len(plan.blocks) == self.problem.size
        entries = 0 if whole else sum(map(self._entries.__getitem__, plan.blocks))
        requests = sum(self.problem.needers[block].bit_count() for block in plan.blocks)
        terms = sum(len(row.blocks) for row in plan.code)
        decoded = 2 * requests * terms / max(1, len(plan.code))
        return (
            tuning.Bytes.a_part * len(plan.blocks)
            + tuning.Bytes.an_entry * entries
            + tuning.Bytes.a_term * (terms + 5 * requests)
            + tuning.Bytes.a_decoded_term
            * (min(decoded, limits.MAX_DECODING_ENTRIES) + decoded / 50)
        )


def cut_for(
    plan: BytePlan, instance: Instance, names: Sequence[str]
) -> tuple[Instance, dict[str, tuple[int, ...]], Code]:
    """The instance as the plan cuts it, the bytes of its parts, and the code in its numbers.

    A whole block that is called like another's part is listed as cut into one, which renames it.
    """
    members: dict[str, list[int]] = {name: [] for name in names}
    for part, block in enumerate(plan.blocks):
        members[names[block]].append(part)
    labels = [names[block] for block in plan.blocks]
    cut = [name for name, own in members.items() if len(own) > 1]
    for name in cut:
        for part, label in zip(members[name], part_names(name, len(members[name])), strict=True):
            labels[part] = label
            if len(members.get(label, ())) == 1:
                cut.append(label)
    parts = {name: tuple([plan.lengths[p] for p in members[name]]) for name in cut}
    instance = instance.cut({name: len(own) for name, own in parts.items()}) if cut else instance
    number = list(map(Labels(instance.numbered).block, labels)).__getitem__
    code = [Row(row.sender, tuple(sorted(map(number, row.blocks)))) for row in plan.code]
    return instance, parts, sorted(code)


def numbered(
    solution: Solution, instance: Instance, names: Sequence[str], sizes: Sequence[int]
) -> BytePlan:
    """The plan of a valid solution. Blocks other than `names` are set to zero."""
    blocks: list[int] = []
    lengths: list[int] = []
    number: dict[str, int] = {}
    for block, name in enumerate(names):
        own = solution.parts.get(name, [sizes[block]])
        labels = part_names(name, len(own)) if name in solution.parts else [name]
        number.update((label, part) for part, label in enumerate(labels, len(blocks)))
        blocks += [block] * len(own)
        lengths += own
    node = Labels(instance.numbered).node
    rows = (
        Row(
            SERVER if solution.model == CENTRALIZED else node(str(sender)),
            tuple(sorted(number[label] for label in labels if label in number)),
        )
        for sender, labels in solution.messages
    )
    return BytePlan(blocks, lengths, [row for row in rows if row.blocks])
