"""A run that closes in on the rate from both sides."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import count
from math import ceil
from operator import attrgetter
from typing import Any

from eic_sat.errors import InternalError, TooLargeError
from eic_sat.problem.argument import Argument
from eic_sat.problem.code import Code
from eic_sat.problem.masks import Problem
from eic_sat.problem.rate import RATE, Rate
from eic_sat.problem.solution import CENTRALIZED, Solution
from eic_sat.proofs import certificate
from eic_sat.proofs.checking import certificate_text
from eic_sat.proofs.kinds.chain import Turns
from eic_sat.proofs.scope import Scope
from eic_sat.proofs.witness import Bound, explained, proved_elsewhere
from eic_sat.runs.life_cycle import Run
from eic_sat.search import tuning
from eic_sat.search.heuristics.chain_search import quick_bound
from eic_sat.search.machinery.division import Division, divided
from eic_sat.search.machinery.incumbent import Incumbent
from eic_sat.search.machinery.reporter import Reporter
from eic_sat.search.machinery.runner import Runner
from eic_sat.search.machinery.scheduler import Strategy
from eic_sat.search.machinery.state import Worker
from eic_sat.search.machinery.worker import Post, posts
from eic_sat.search.methods import DEFAULT_MAX_SPLIT, fractional
from eic_sat.search.methods.drivers import run_method
from eic_sat.search.rates.shannon_search import RateState, by_shannon
from eic_sat.search.strategies.portfolio import bounds_alone


class RateRun(Run[Rate]):
    def set_up(self, runner: Runner) -> None:
        instance, model = self.instance, self.options.model
        self._runner, self._model = runner, model
        self._problem = problem = Problem.of(instance)
        self._bound = quick_bound(problem, model == CENTRALIZED, 0)
        self._best: Solution | None = None
        self._whole: Solution | None = None  # the shortest binary code on whole blocks
        self._small = problem.request_count <= tuning.Rate.small_requests
        senders = 1 if model == CENTRALIZED else len(instance.senders)
        self._tiny = self._small and problem.size + senders <= tuning.Rate.inline_variables

    def search(self, runner: Runner) -> None:
        problem, model = self._problem, self._model
        parts = divided(problem, model, kind=RateState)
        self._bound_by(bounds_alone, parts, tuning.Rate.quick_share)
        first = (
            self._for(tuning.Rate.first_seconds)
            if self._small
            else runner.share(tuning.Rate.first_share)
        )
        done = {(1, 2)} if self._solve(1, 2, first) else set()
        if self._open:
            most = fractional.greatest_split(self.instance, problem, DEFAULT_MAX_SPLIT)
            given = problem, most, model == CENTRALIZED
            self._each(tuning.Rate.cover_share, self._cover, fractional.plans, *given)
        if self._open:
            self._bound_by(by_shannon, parts, tuning.Rate.shannon_share)
        for turn in count():
            if not (left := [choice for choice in self._choices() if choice not in done]):
                return
            for place, (split, field) in enumerate(left):
                if runner.budget.is_over():
                    return
                seconds = tuning.Rate.first_seconds * tuning.Rate.growth**turn / (1 + place)
                if self._could_gain(split) and self._solve(split, field, self._for(seconds, turn)):
                    done.add((split, field))

    def certify(self, runner: Runner, interrupted: bool) -> None:
        scope = replace(Scope.of(self.instance, self._model, self._problem), rate=True)
        try:
            _, text = certificate_text(self.instance, scope, RATE, self._bound.witness, self._lower)
        except TooLargeError as error:
            return runner.warn(f"the certificate would not fit: {error}")
        certificate.save(self.options.certificate or "", text, runner.warn)

    def result(self, runner: Runner, hurry: bool) -> Rate:
        best, proof = self._best or self._reporter(1, 2).solution(), self._bound.proof
        if self._lower > best.rate:
            raise InternalError(
                f"internal error: {proof} gave {self._lower}, above a verified code"
            )
        floor = self._floor(best.split)
        if (floor.value, floor.all_codes) >= (best.lower_bound, best.all_codes):
            best = replace(best, lower_bound=floor.value, proof=proof, all_codes=floor.all_codes)
        scope = replace(Scope.of(self.instance, self._model, self._problem), rate=True)
        witness = self._bound.witness
        argument = Argument(lambda _: explained(witness, scope))
        best = replace(best, method=RATE, _argument=argument)
        return Rate(self._lower, proof, best, tuple(runner.warnings), _argument=argument)

    @property
    def _lower(self) -> Fraction:
        return Fraction(self._bound.rate or 0)

    @property
    def _open(self) -> bool:
        return self._best is None or self._best.rate > self._lower

    def _floor(self, split: int) -> Bound:
        """What the bound on the rate says of the messages at this split."""
        return proved_elsewhere(self._lower * split, self._bound.proof, for_all_codes=True)

    def _bound_by(self, strategy: Strategy, parts: Division, share: float) -> None:
        states = sorted(parts.states, key=lambda state: state.problem.size)
        if len(parts.order) == len(states) == 1:
            states[0].take(self._bound)

        def take(post: Post) -> None:
            if post.deliver(states):
                self._raise_to(parts.bound())

        self._raise_to(parts.bound())
        self._each(share, take, posts, strategy, [state.copy() for state in states], Worker())

    def _choices(self) -> list[tuple[int, int]]:
        """The (split, field) pairs that could give a better code, the likeliest first."""
        requests, denominator = self._problem.request_count, self._lower.denominator
        splits = dict.fromkeys([1, *(denominator * m for m in tuning.Rate.multiples), 2])
        pairs = [
            (k, 2) for k in splits if k == 1 or k * requests <= tuning.Rate.most_split_requests
        ]
        pairs += [
            (k, q)
            for q in tuning.Rate.fields
            for k in {1, denominator}
            if k * requests <= tuning.Rate.small_requests
        ]
        return [(split, field) for split, field in pairs if self._could_gain(split)]

    def _could_gain(self, split: int) -> bool:
        return self._best is None or Fraction(ceil(self._lower * split), split) < self._best.rate

    def _solve(self, split: int, field: int, runner: Runner) -> bool:
        """Search for a while, and say whether more time would be of no use."""
        reporter = self._reporter(split, field)
        best, whole = reporter.best, (split, field) == (1, 2)
        best.floor = self._floor(split)
        start: Code | None = best.numbered(self._whole.messages) if whole and self._whole else None
        try:
            run_method(best, runner.watched_by(reporter), start)
        finally:
            self._offer(found := reporter.solution(hurry=self._runner.budget.is_over()))
        if split == 1:
            self._raise_to(best.bounds.bound(attrgetter("complete")))
            self._raise_to(best.bounds.bound(lambda state: state.bound_of(Turns(state.turns))))
        self._whole = found if whole else self._whole
        beaten = self._best is not None and found.lower_bound >= self._best.rate * split
        return beaten or runner.budget.left() > reporter.reserve()

    def _cover(self, plan: fractional.SplitCover) -> None:
        if self._best is None or Fraction(len(plan.code), plan.split) < self._best.rate:
            reporter = self._reporter(plan.split, 2)
            reporter.best.codes = Division(settled=plan.code)
            self._offer(reporter.solution())

    def _reporter(self, split: int, field: int) -> Reporter[Incumbent]:
        template = Solution(self._model, (), method="search", split=split, field=field)
        return Reporter(Incumbent(self.instance.split(split), template))

    def _offer(self, solution: Solution) -> None:
        if self._best is None or solution.rate < self._best.rate:
            self._best = solution
            self._announce()

    def _raise_to(self, bound: Bound) -> None:
        if (bound.rate or 0) > self._lower:
            self._bound = bound
            self._announce()

    def _announce(self) -> None:
        if self.listener is not None and self._best is not None:
            self.listener(self.result(self._runner, hurry=True))

    def _for(self, seconds: float, turn: int = 0) -> Runner:
        return replace(self._runner.share(seconds=seconds), seed=self._runner.seed + turn)

    def _each(
        self,
        share: float,
        take: Callable[[Any], None],
        source: Callable[..., Iterator[Any]],
        *given: Any,
    ) -> None:
        """Take what the source yields for this share of the time, or until the bracket closes."""
        self._runner.share(share).stream(
            self._tiny, take, source, *given, wanted=lambda: self._open
        )
