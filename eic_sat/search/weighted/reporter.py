"""The only way out for a plan: keep the best, verify it, and announce it as it improves."""

import time
from collections.abc import Callable
from dataclasses import replace
from math import inf

from eic_sat.base import limits
from eic_sat.base.amounts import simplest, written
from eic_sat.base.process import collector_paused
from eic_sat.check.solutions import verified
from eic_sat.errors import InternalError, TooLargeError
from eic_sat.problem.instance import Instance
from eic_sat.problem.masks import Problem
from eic_sat.problem.solution import CENTRALIZED, PEAK, TASK, Solution
from eic_sat.problem.weights import Weights
from eic_sat.search.bounds.bound import Bound, strongest
from eic_sat.search.weighted.bounding import Proof, first_proof
from eic_sat.search.weighted.naming import cut_for
from eic_sat.search.weighted.plan import BytePlan, plain

# Seconds to verify and write a plan: for each part, each node that has or needs a cut one, each
# term of a message, and each term of a decoding.
_A_PART, _AN_ENTRY, _A_TERM, _A_DECODED_TERM = 1.0e-5, 2.2e-6, 2e-6, 3e-7
_GRACE = 0.5  # seconds by which the last check may pass the deadline
_WORTH_A_REMARK = 0.99  # warn of a plan left unverified if it costs less than this of the kept one
# A plan is verified early only if this many times its cost is left. That leaves time to verify a
# later plan with three times the parts.
_ROOM = 6


class PlanReporter:
    """`template` has the model, the method, the objective and the needed blocks' sizes."""

    def __init__(
        self,
        instance: Instance,
        template: Solution,
        listener: Callable[[Solution], None] | None,
        deadline: float = inf,
    ) -> None:
        self.instance, self.template = instance, template
        self._listener, self._deadline = listener, deadline
        self.problem = problem = Problem.of(instance)
        self.names = [instance.blocks[block] for block in problem.origin]
        sizes = [template.sizes[name] for name in self.names]
        central, peak = template.model == CENTRALIZED, template.objective == PEAK
        self.weights = Weights.of(instance, problem, instance.nodes, sizes, central, peak)
        self.plan = plain(problem, self.weights)
        self.score = self.plan.score(self.weights)
        self.proof = first_proof(problem, self.weights)
        self.certified: int | None = None  # like every bound here, in the unit of the weights
        self.declined: str | None = None  # why a better plan than this one was not taken
        self._entries = [
            (holders | needers).bit_count()
            for holders, needers in zip(problem.holders, problem.needers, strict=True)
        ]
        self.cost = self.checking_time(self.plan)
        self._latest: tuple[BytePlan, Solution] | None = None
        self._announced: object = None
        self._due = time.monotonic() + self.cost

    def offer(self, plan: BytePlan, always: bool = False) -> None:
        """Keep a plan that is better, if it can be verified in time or must `always` be."""
        if (score := plan.score(self.weights)) >= self.score:
            return
        cost = self.checking_time(plan)
        try:
            entries = sum(map(self._entries.__getitem__, plan.blocks))
            parts = len(self.instance.blocks) - self.problem.size + len(plan.blocks)
            limits.require_size(self.problem.node_count, parts, entries)
        except TooLargeError as error:
            self.declined = f"its parts make {error}"
            return
        if always or time.monotonic() + cost <= self._deadline + _GRACE:
            self.plan, self.score, self.cost, self.declined = plan, score, cost, None
        elif score[0] / (self.score[0] + 1) < _WORTH_A_REMARK:
            self.declined = "there was no time to verify it; give a longer time limit"

    def prove(self, proof: Proof) -> None:
        if proof.bound.value > self.proof.bound.value:
            self.proof = proof

    def bound(self) -> Bound:
        return strongest(self.proof.bound, Bound(self.certified or 0, "the certificate"))

    def announce(self) -> None:
        """Tell the listener of a better plan, unless verifying it would take too much time."""
        now, state = time.monotonic(), (self.score, self.bound().value)
        timely = self._due <= now <= self._deadline + _GRACE - _ROOM * self.cost
        if self._listener is not None and state != self._announced and timely:
            self._announced = state
            self._listener(self.solution())
            self._due = now + 3 * (time.monotonic() - now)

    def reserve(self) -> float:
        return self.cost

    def standing(self) -> str:
        value, bound = (
            written(simplest(n * self.weights.unit)) for n in (self.score[0], self.bound().value)
        )
        return f"{self.template.objective} {value}, at least {bound}"

    def solution(self) -> Solution:
        """The best plan, verified."""
        if self._latest is None or self._latest[0] is not self.plan:
            self._latest = self.plan, self._verified()
        unit, (bound, proof, *_) = self.weights.unit, self.bound()
        if bound > self.score[0]:
            raise InternalError(f"internal error: {proof} gave a bound above a verified plan")
        return replace(
            self._latest[1],
            lower_bound=simplest(bound * unit),
            proof=proof,
            certified_lower_bound=self.certified and simplest(self.certified * unit),
        )

    @collector_paused()
    def _verified(self) -> Solution:
        cut, parts, code = cut_for(self.plan, self.instance, self.names)
        value = simplest(self.score[0] * self.weights.unit)
        draft = replace(self.template, instance=cut, parts=parts, value=value)
        return verified(self.instance, draft, code, draft.model == TASK)

    def checking_time(self, plan: BytePlan) -> float:
        """Roughly the seconds that it takes to verify and write a plan."""
        whole = len(plan.blocks) == self.problem.size
        entries = 0 if whole else sum(map(self._entries.__getitem__, plan.blocks))
        requests = sum(self.problem.needers[block].bit_count() for block in plan.blocks)
        terms = sum(len(row.blocks) for row in plan.code)
        decoded = 2 * requests * terms / max(1, len(plan.code))
        return (
            _A_PART * len(plan.blocks)
            + _AN_ENTRY * entries
            + _A_TERM * (terms + 5 * requests)
            + _A_DECODED_TERM * (min(decoded, limits.MAX_DECODING_ENTRIES) + decoded / 50)
        )
