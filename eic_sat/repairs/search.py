"""Look for the fewest new messages, and bound their number."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from random import Random

from eic_sat import api
from eic_sat.base.amounts import Exact
from eic_sat.check.solutions import value_of
from eic_sat.problem.code import Code, Row
from eic_sat.problem.labels import Labels
from eic_sat.problem.masks import Problem
from eic_sat.problem.solution import CENTRALIZED
from eic_sat.repairs import codes, residues
from eic_sat.repairs.neighbourhood import RANK, Neighbourhood, by_rank
from eic_sat.repairs.situation import Situation, Stores
from eic_sat.runs.options import Options
from eic_sat.search import core
from eic_sat.search.heuristics.chain_search import quick_bound
from eic_sat.search.machinery.budget import Budget

_NOISES = 0, 4, 32  # random terms in a message; more make it denser, and more often new
_AFRESH_SHARE = 0.9  # of the time that is left


class Search:
    """`best` serves every waiting request at all times, and `bound` has been proved."""

    def __init__(self, situation: Situation, options: Options, budget: Budget) -> None:
        self._situation, self._options, self._budget = situation, options, budget
        self._rng, self._wanted = Random(options.seed), list(chain(*situation.wanted.values()))
        self._around: dict[tuple[frozenset[int], int | None], Neighbourhood] = {}
        self.best = codes.plain(self._wanted, situation.rich_stores)
        self.bound, self.proof = 0, RANK

    def run(self) -> None:
        situation = self._situation
        waited = chain(self._wanted, *situation.waiting.values())
        self.bound = by_rank(situation, self._neighbourhood(list(waited), None))
        self._improve(self.best)
        positions = codes.lost_and_needed(situation)
        # No sums of the lost messages are fewer than those that one node lacks.
        lacked = (len(situation.losses.at(u).intersection(positions)) for u in situation.waiting)
        if self._is_open(max(lacked, default=0)):
            self._improve(codes.resent(situation, positions))
        if self._is_open(0):
            self._solve_afresh()

    def _is_open(self, least: int) -> bool:
        """Whether a code of `least` messages or more could be better. For bytes, any could."""
        weighted = self._situation.plan.weighted and self.best
        return bool(weighted) or max(least, self.bound) < len(self.best)

    def _solve_afresh(self) -> None:
        situation, options = self._situation, self._options
        easier, central = residues.relaxed(situation).instance, options.model == CENTRALIZED
        if easier.numbered.request_count:
            self._raise(*quick_bound(Problem.of(easier), central)[:2])
        if self._is_open(max(map(len, situation.wanted.values()))):
            instance, *_ = residue = residues.afresh(situation)
            seconds = max(0.0, self._budget.left()) * _AFRESH_SHARE
            found = api.solve(
                instance, options.model, time_limit=seconds, seed=options.seed, jobs=options.jobs
            )
            if instance == easier:
                self._raise(int(found.lower_bound), found.proof)
            self._improve(residue.lifted(Labels(instance.numbered).code(found.messages)))

    def _raise(self, bound: int, proof: str) -> None:
        if bound > self.bound:
            self.bound, self.proof = bound, proof

    def _improve(self, code: Code) -> None:
        """Offer a code, and then sums of its messages that make use of what has arrived.

        Senders pass on what they have recovered only if that saves a message.
        """
        situation = self._situation
        self._offer(code := self._without_needless_relays(code))
        able = all(situation.stores.get(s, set()).issuperset(blocks) for s, blocks, _ in code)
        choices = [situation.stores] * able
        choices += [situation.rich_stores] * (not able or situation.rich_stores != situation.stores)
        for noise in _NOISES if core.AVAILABLE else ():
            gains = False
            for stores in choices:
                if self._budget.is_over() or not self._is_open(0):
                    return
                shorter = self._shortened(code, stores, noise)
                self._offer(self._without_needless_relays(shorter))
                gains |= len(shorter) < len(code)
            if not gains:
                return

    def _shortened(self, code: Code, stores: Stores, noise: int) -> Code:
        """In T, each sender's messages are a code of their own."""
        groups: dict[int | None, Code] = {}
        for message in code:
            groups.setdefault(message.sender if self._situation.task else None, []).append(message)
        found = []
        for sender, own in groups.items():
            around = self._neighbourhood(
                [block for _, blocks, _ in own for block in blocks], sender
            )
            able: Stores = stores if sender is None else {sender: stores[sender]}
            fits = around.fits(len(own)) and not self._budget.is_over()
            shorter = around.shortened(own, able, noise, self._rng, self._budget) if fits else None
            found += own if shorter is None else shorter
        return found

    def _neighbourhood(self, blocks: Sequence[int], sender: int | None) -> Neighbourhood:
        if (key := (frozenset(blocks), sender)) not in self._around:
            self._around[key] = Neighbourhood(self._situation, blocks, sender)
        return self._around[key]

    def _without_needless_relays(self, code: Code) -> Code:
        """In D, any node that holds a message's blocks may send it."""
        stores = self._situation.stores

        def moved(message: Row) -> Row:
            able = (
                s
                for s in (message.sender, *stores)
                if stores.get(s, set()).issuperset(message.blocks)
            )
            return message._replace(sender=next(able, message.sender))

        return code if self._situation.task else list(map(moved, code))

    def _offer(self, code: Code) -> None:
        self.best = min(self.best, code, key=self._cost)

    def _cost(self, code: Code) -> tuple[Exact, int, int, int]:
        """The plan's objective, then the messages, those that pass a block on, and the terms."""
        situation, plan = self._situation, self._situation.plan
        value: Exact = 0
        if plan.weighted:
            whole = replace(plan, messages=(*plan.messages, *situation.labels.messages(code)))
            value = value_of(situation.whole, whole)
        relayed = sum(not situation.stores[s].issuperset(blocks) for s, blocks, _ in code)
        return value, len(code), relayed, sum(len(blocks) for _, blocks, _ in code)
