"""A run that closes in on the rate from both sides."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import count
from math import ceil
from typing import Any, NamedTuple

from eic_sat.certificates import file
from eic_sat.certificates.outline import Outline
from eic_sat.certificates.rates import witnessed_rate
from eic_sat.certificates.scope import Scope
from eic_sat.errors import InternalError, require
from eic_sat.problem.code import Code
from eic_sat.problem.masks import Problem
from eic_sat.problem.rate import Rate
from eic_sat.problem.solution import CENTRALIZED, Solution
from eic_sat.rates import lower
from eic_sat.runs.life_cycle import Run
from eic_sat.search.bounds.bound import CHAIN, COUNTING, Bound, rounded_up, strongest
from eic_sat.search.machinery.division import Division
from eic_sat.search.machinery.reporter import Reporter
from eic_sat.search.machinery.runner import Runner
from eic_sat.search.methods import DEFAULT_MAX_SPLIT, RATE, fractional
from eic_sat.search.methods.drivers import run_method

_PROOFS = {
    "chain": CHAIN,
    "counting": COUNTING,
    "merged-counting": "the counting bound on merged nodes",
    "cut-sets": "cut sets",
    "shannon": "Shannon's LP",
}


class BracketParameters(NamedTuple):
    inline_variables: int = 11  # up to here every LP takes a moment
    small_requests: int = 64
    first_seconds: float = 0.3  # of the likeliest search; each round has `growth` times more
    growth: float = 4
    first_share: float = 0.4  # these four are of the time that is left
    quick_share: float = 0.3
    cover_share: float = 0.3
    shannon_share: float = 0.7
    most_split_requests: int = 400
    multiples: tuple[int, ...] = (1, 2, 3, 4)  # of the bound's denominator
    fields: tuple[int, ...] = (3, 4, 5)


_TUNED = BracketParameters()


class RateRun(Run[Rate]):
    def set_up(self, runner: Runner) -> None:
        instance, model = self.instance, self.options.model
        self._runner, self._model = runner, model
        self._scope = scope = Scope.of(instance)
        self._witnessed, self._witness = lower.chain_witness(scope, 0)
        self._lower, self._proof = self._witnessed, CHAIN  # a search may prove more than that
        self._best: Solution | None = None
        self._whole: Solution | None = None  # the shortest binary code on whole blocks
        self._small = scope.problem.request_count <= _TUNED.small_requests
        senders = 1 if model == CENTRALIZED else len(instance.senders)
        self._tiny = self._small and scope.problem.size + senders <= _TUNED.inline_variables

    def search(self, runner: Runner) -> None:
        scope, model = self._scope, self._model
        self._each(_TUNED.quick_share, self._take, lower.quick_witnesses, scope, model)
        first = self._for(_TUNED.first_seconds) if self._small else runner.share(_TUNED.first_share)
        done = {(1, 2)} if self._solve(1, 2, first) else set()
        if self._open:
            problem, central = Problem.of(self.instance), model == CENTRALIZED
            most = fractional.greatest_split(self.instance, problem, DEFAULT_MAX_SPLIT)
            self._each(_TUNED.cover_share, self._cover, fractional.plans, problem, most, central)
        if self._open:
            self._each(
                _TUNED.shannon_share, self._take, lower.shannon_witnesses, scope, model, self._lower
            )
        for turn in count():
            if not (left := [choice for choice in self._choices() if choice not in done]):
                return
            for place, (split, field) in enumerate(left):
                if runner.budget.is_over():
                    return
                seconds = _TUNED.first_seconds * _TUNED.growth**turn / (1 + place)
                if self._could_gain(split) and self._solve(split, field, self._for(seconds, turn)):
                    done.add((split, field))

    def certify(self, runner: Runner, interrupted: bool) -> None:
        """Any time that is left goes on a witness for a bound that only a search has proved."""
        if self._unwitnessed() and not (interrupted or runner.budget.is_over()):
            given = self._scope, self._model, self._witnessed
            self._each(1, self._take, lower.shannon_witnesses, *given, wanted=self._unwitnessed)
        claim = file.envelope(self.instance, self._model, RATE, str(self._witnessed), self._witness)
        file.save(self.options.certificate or "", file.sealed(claim), runner.warn)
        if self._unwitnessed():
            runner.warn(f"the certificate establishes only {self._witnessed}, not {self._lower}")

    def result(self, runner: Runner, hurry: bool) -> Rate:
        best = self._best or Reporter(self.instance, self._template(1, 2), None).solution()
        if self._lower > best.rate:
            raise InternalError(
                f"internal error: {self._proof} gave {self._lower}, above a verified code"
            )
        own = Bound(int(best.lower_bound), best.proof, best.all_codes)
        bound = strongest(rounded_up(self._lower * best.split, self._proof), own)
        best = replace(
            best, method=RATE, lower_bound=bound.value, proof=bound.proof, all_codes=bound.all_codes
        )
        return Rate(self._lower, self._proof, best, tuple(runner.warnings))

    @property
    def _open(self) -> bool:
        return self._best is None or self._best.rate > self._lower

    def _unwitnessed(self) -> bool:
        return self._witnessed < self._lower

    def _choices(self) -> list[tuple[int, int]]:
        """The (split, field) pairs that could give a better code, the likeliest first."""
        requests, denominator = self._scope.problem.request_count, self._lower.denominator
        splits = dict.fromkeys([1, *(denominator * m for m in _TUNED.multiples), 2])
        pairs = [(k, 2) for k in splits if k == 1 or k * requests <= _TUNED.most_split_requests]
        pairs += [
            (k, q)
            for q in _TUNED.fields
            for k in {1, denominator}
            if k * requests <= _TUNED.small_requests
        ]
        return [(split, field) for split, field in pairs if self._could_gain(split)]

    def _could_gain(self, split: int) -> bool:
        return self._best is None or Fraction(ceil(self._lower * split), split) < self._best.rate

    def _solve(self, split: int, field: int, runner: Runner) -> bool:
        """Search for a while, and say whether more time would be of no use."""
        reporter = Reporter(self.instance.split(split), self._template(split, field), None)
        best, whole = reporter.incumbent, (split, field) == (1, 2)
        best.floor = rounded_up(self._lower * split, self._proof)
        start: Code | None = best.numbered(self._whole.messages) if whole and self._whole else None
        try:
            run_method(best, runner.watched_by(reporter), start)
        finally:
            self._offer(found := reporter.solution(hurry=self._runner.budget.is_over()))
        if split == 1:
            chain = Outline.of(best).chain()
            self._take((Fraction(len(chain)), {"kind": "chain", "requests": chain}))
        if found.all_codes:
            self._raise_to(Fraction(found.lower_bound, split), found.proof)
        self._whole = found if whole else self._whole
        beaten = self._best is not None and found.lower_bound >= self._best.rate * split
        return beaten or runner.budget.left() > reporter.reserve()

    def _cover(self, plan: fractional.SplitCover) -> None:
        if self._best is None or Fraction(len(plan.code), plan.split) < self._best.rate:
            reporter = Reporter(
                self.instance.split(plan.split), self._template(plan.split, 2), None
            )
            reporter.incumbent.codes = Division(settled=plan.code)
            self._offer(reporter.solution())

    def _template(self, split: int, field: int) -> Solution:
        return Solution(self._model, (), method="search", split=split, field=field)

    def _offer(self, solution: Solution) -> None:
        if self._best is None or solution.rate < self._best.rate:
            self._best = solution
            self._announce()

    def _take(self, found: lower.Found) -> None:
        """A bound counts only once the certificate checker has worked it out again."""
        rate, witness = found
        if rate > self._witnessed:
            confirmed = witnessed_rate(self._scope, self._model, witness)
            require(confirmed >= rate, "the checker confirms what the certificate's maker claims")
            self._witnessed, self._witness = confirmed, witness
            self._raise_to(confirmed, " and ".join(dict.fromkeys(_proofs(witness))))

    def _raise_to(self, rate: Fraction, proof: str) -> None:
        if rate > self._lower:
            self._lower, self._proof = rate, proof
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
        wanted: Callable[[], bool] | None = None,
    ) -> None:
        """Take what the source yields for this share of the time, while more is `wanted`: by
        default, until the bracket closes."""
        wanted = wanted or (lambda: self._open)
        self._runner.share(share).stream(self._tiny, take, source, *given, wanted=wanted)


def _proofs(witness: file.Witness) -> Iterator[str]:
    for part in witness.get("parts", ()):
        yield from _proofs(part["witness"])
    if witness["kind"] != "parts":
        yield _PROOFS[witness["kind"]]
