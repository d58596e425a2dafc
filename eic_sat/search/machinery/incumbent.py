"""The best code and bound so far of a run for the fewest messages."""

import time
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import inf
from operator import attrgetter, itemgetter
from typing import Any

from eic_sat.base import limits
from eic_sat.problem.code import SERVER, Code, row_from, sent_by
from eic_sat.problem.instance import Instance
from eic_sat.problem.labels import Labels
from eic_sat.problem.masks import Problem
from eic_sat.problem.messages import Clique, Cover, Message
from eic_sat.problem.solution import CENTRALIZED, TASK, Progress, Solution
from eic_sat.proofs.witness import Bound, strongest
from eic_sat.search import tuning
from eic_sat.search.heuristics.cliques import served_by
from eic_sat.search.machinery.cube_facts import REFUTED
from eic_sat.search.machinery.division import Division, undivided
from eic_sat.search.machinery.reporter import Best, Draft
from eic_sat.search.machinery.state import SearchState


class Incumbent(Best):
    """It starts at the uncoded plan, and a method sets its fields. The states inside them go on
    improving as the search runs."""

    def __init__(self, instance: Instance, template: Solution, seconds: float = inf) -> None:
        """`instance` is already split. `template` has the model, method, split and field.

        The run may take so many `seconds`.
        """
        self.instance, self.template = instance, template
        self.problem = problem = Problem.of(instance, template.field)
        self.codes = self.bounds = undivided(problem, template.model)  # often the same
        self.floor = self.bounds.bound()  # a bound from elsewhere
        self.enough = 0  # a length at which the search may end, though no bound here says so
        self.cliques: Division | None = None  # the cover that the code rests on
        self.lp_value: Fraction | None = None
        self.lp_optimal = False
        self.certified: int | None = None
        self._meter, self._measured_dense = ProgressMeter(), False
        tuned = tuning.Reporting
        guess = (
            tuned.a_request * problem.request_count + tuned.an_entry * instance.numbered.entry_count
        )
        self._guess = guess * min(1, problem.size / tuned.many_blocks)  # until a check is measured
        listed = tuned.a_listed_request * problem.request_count * problem.has_shared_needs
        self._listing = listed <= max(tuned.slow, tuned.listing_share * seconds)
        unlisted = tuned.a_shared_request * (1 + problem.size / tuned.doubling_blocks)
        self._shared = listed if self._listing else unlisted * problem.request_count
        self._first_code_due = time.monotonic() + self._guess + 3 * _dense_cost(problem)

    @property
    def central(self) -> bool:
        return self.template.model == CENTRALIZED

    def bound(self) -> Bound:
        """A floor that was handed to a state may come back from it, with a poorer witness."""
        own = self.bounds.bound()
        return strongest(own, self.floor) if own.witness.is_complete else strongest(self.floor, own)

    def complete_bound(self) -> Bound:
        """The greatest that can be written with no more work."""
        own = self.bounds.bound(attrgetter("complete"))
        return strongest(own, self.floor) if self.floor.witness.is_complete else own

    def standing(self) -> tuple[int, int]:
        return self.codes.length(), max(self.bounds.least(), self.floor.value)

    def describe(self) -> str:
        return "length {:,}, at least {:,}".format(*self.standing())

    def version(self) -> object:
        return self.codes, self.codes.length(), self.codes.terms()

    def draft(self) -> Draft:
        self._measured_dense = self.codes.terms() > tuning.Reporting.dense_terms * self.problem.size
        one_sender = self.template.model == TASK or self.cliques is not None
        return Draft(
            replace(self.template, instance=self.instance, cover=self.cover()),
            self.code(),
            one_sender,
            self._listing,
        )

    def claims(self) -> dict[str, Any]:
        bound = self.bound()
        return {
            "lower_bound": bound.value,
            "proof": bound.proof,
            "all_codes": bound.all_codes,
            "certified_lower_bound": self.certified,
            "progress": self._meter.read(self.bounds.states, bound.value),
            "cover": self.cover(),
        }

    def checking_time(self, measured: float | None) -> float:
        problem, tuned = self.problem, tuning.Reporting
        shared = self._shared
        if not self.is_worth_announcing():
            return shared
        dense = self.codes.terms() > tuned.dense_terms * problem.size
        if measured is not None and dense == self._measured_dense:
            return measured
        return self._guess + (max(shared, _dense_cost(problem)) if dense else shared)

    def is_worth_announcing(self) -> bool:
        """The uncoded plan is no quicker to check than a code, so at first it gets no time."""
        return time.monotonic() >= self._first_code_due or self.codes.length() < self.problem.size

    def is_final(self) -> bool:
        return all(state.closed for state in self.codes.states)

    def refutations(self) -> int:
        return sum(state.proofs.refutations for state in self.bounds.states)

    def code(self) -> Code:
        """The code in the instance's numbers."""
        code = sorted(self.codes.code(), key=itemgetter(0))  # the next sort then has long runs
        code = sent_by(SERVER, code) if self.central and self.cliques is not None else code
        code.sort()
        return self.problem.lift(code)

    def cover(self) -> Cover | None:
        if self.cliques is None:
            return None
        nodes, blocks = self.instance.nodes, self.block_names()
        cliques = tuple(
            Clique(
                None if self.central else nodes[row.sender],
                tuple((nodes[u], blocks[a]) for u, a in requests),
            )
            for row, requests in served_by(self.problem, sorted(self.cliques.code()))
        )
        least = len(cliques) == max(self.cliques.least(), self.standing()[1])
        return Cover(cliques, least, self.lp_value, self.lp_optimal)

    def block_names(self) -> list[str]:
        return [self.instance.blocks[block] for block in self.problem.origin]

    def numbered(self, messages: Sequence[Message]) -> Code:
        """Messages in the solver's numbering."""
        code = Labels(self.instance.numbered).code(messages)
        rows = (row_from(SERVER if self.central else row.sender, row.terms) for row in code)
        return self.problem.lower(rows)


def _dense_cost(problem: Problem) -> float:
    """Roughly the seconds that a dense code takes to check and write, where one is likely."""
    if not problem.has_shared_needs:
        return 0.0
    listed = min(limits.MAX_DECODING_ENTRIES, problem.request_count * problem.size / 2)
    cost = 2.5e-7 * listed + 6e-6 * problem.request_count * (1 + problem.size / 5000)
    return min(cost, tuning.Reporting.most_dense_cost)


class ProgressMeter:
    """It extrapolates from the share that was settled since it first saw the question."""

    def __init__(self) -> None:
        self._first: dict[object, tuple[float, float]] = {}

    def read(self, states: Sequence[SearchState], bound: int) -> Progress | None:
        """Of several open parts, it goes by the largest. `bound` is that of the whole."""
        state = max((s for s in states if not s.closed), key=lambda s: s.problem.size, default=None)
        own = (
            [q for q in state.proofs.questions(state.lower) if q.central == state.central]
            if state
            else []
        )
        if state is None or not own:
            return None
        from eic_sat.search.encodings.cubes import settled_share

        share, question = max((settled_share(q, state.proofs.cubes(REFUTED, q)), q) for q in own)
        now = time.monotonic()
        start, before = self._first.setdefault(question, (now, share))
        left = (now - start) * (1 - share) / (share - before) if share > before else None
        return Progress(bound, share, left)
