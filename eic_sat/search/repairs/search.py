"""Look for the fewest new messages, and bound their number."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from random import Random
from typing import Any

from eic_sat import core
from eic_sat.base.amounts import Exact
from eic_sat.check.solutions import value_of
from eic_sat.problem.code import Code, Row, pieces
from eic_sat.problem.masks import Problem
from eic_sat.problem.messages import OnDemand, Repair
from eic_sat.problem.solution import CENTRALIZED, DECENTRALIZED, Solution
from eic_sat.proofs.kinds.span_chain import SpanChain
from eic_sat.proofs.witness import Bound
from eic_sat.search import tuning
from eic_sat.search.heuristics.chain_search import quick_bound
from eic_sat.search.machinery.budget import Budget
from eic_sat.search.machinery.incumbent import Incumbent
from eic_sat.search.machinery.reporter import Best, Draft, Reporter
from eic_sat.search.machinery.runner import Runner
from eic_sat.search.methods.drivers import run_method
from eic_sat.search.repairs import codes, residues
from eic_sat.search.repairs.neighbourhood import RANK, Neighbourhood, by_rank
from eic_sat.search.repairs.situation import Situation, Stores


class Search(Best):
    """`best` serves every waiting request at all times, and `bound` has been proved."""

    def __init__(self, situation: Situation, seed: int, checking: float, seconds: float) -> None:
        """`checking` is about the time that a repair takes to verify, of the run's `seconds`."""
        tuned, requests = tuning.Reporting, situation.cut.numbered.request_count
        listing = tuning.Repair.listing * tuned.a_listed_request * requests
        generations = _generations(situation.code)
        self._listing = not generations or listing <= max(tuned.slow, tuned.listing_share * seconds)
        # New messages that mix generations join them into one piece, which is far slower to check.
        rows = [count for _, count in generations]
        joined = checking * sum(rows) ** 3 / max(1, sum(count**3 for count in rows))
        self.hurried = len(rows) > 1 and joined > max(tuned.slow, seconds / 2)
        self._home = {
            b: place for place, (own, _) in enumerate(generations, 1) for b in own if self.hurried
        }
        self.instance, self._situation, self._checking = situation.whole, situation, checking
        self._budget = Budget()
        self._rng, self._wanted = Random(seed), list(chain(*situation.wanted.values()))
        self._around: dict[tuple[frozenset[int], int | None], Neighbourhood] = {}
        self.best = codes.plain(self._wanted, situation.rich_stores)
        self.bound, self.proof = 0, RANK

    @property
    def _new(self) -> Code:
        return self.best + [row for row in self._situation.uncovering if row not in self.best]

    def standing(self) -> tuple[int, int]:
        return len(self._new), self.bound

    def describe(self) -> str:
        return "{:,} new messages, at least {:,}".format(*self.standing())

    def version(self) -> object:
        return self.best

    def draft(self) -> Draft:
        situation, plan = self._situation, self._situation.plan
        solution = Solution(
            plan.model,
            (),
            method="repair",
            split=plan.split,
            instance=situation.cut,
            objective=plan.objective,
            value=self._value(self._new) if plan.weighted else None,
            sizes=plan.sizes,
            parts=plan.parts,
            repairs=(*plan.repairs, self._record()),
        )
        return Draft(solution, situation.code + self._new, situation.task, self._listing)

    def claims(self) -> dict[str, Any]:
        """For bytes, nothing is claimed of the new ones."""
        plan = self._situation.plan
        least = self._value([]) if plan.weighted else plan.length + self.bound
        return {"lower_bound": least, "proof": self.proof}

    def checking_time(self, measured: float | None) -> float:
        return self._checking

    def is_worth_announcing(self) -> bool:
        return False

    def drop_unused(self, solution: Solution) -> bool:
        """Leave out the new messages that this repair's decoding does not use, if there are any."""
        if isinstance(solution.decoding, OnDemand):
            return False
        used = {position for entry in solution.decoding or () for position in entry.messages}
        before, first = self.best, self._situation.plan.length
        self.best = [row for position, row in enumerate(before, first) if position in used]
        return self.best != before

    def _record(self) -> Repair:
        situation, relays = self._situation, dict[str, dict[str, None]]()
        for sender, blocks, _ in self._new:
            for block in (b for b in blocks if b not in situation.stores[sender]):
                relays.setdefault(situation.cut.nodes[sender], {})[situation.file_of[block]] = None
        return replace(
            situation.repairs[-1],
            relays={node: tuple(files) for node, files in relays.items()},
            gone=tuple(situation.gone),
            lower_bound=self.bound,
        )

    def run(self, runner: Runner) -> None:
        situation, self._budget = self._situation, runner.budget
        waited = chain(self._wanted, *situation.waiting.values())
        self.bound = by_rank(situation, self._neighbourhood(list(waited), None))
        self._improve(self.best)
        positions = codes.lost_and_needed(situation)
        # No sums of the lost messages are fewer than those that one node lacks.
        lacked = (len(situation.losses.at(u).intersection(positions)) for u in situation.waiting)
        if self._is_open(max(lacked, default=0)):
            if self._budget.is_over() and self._checking > tuning.Reporting.slow:
                self.hurried = True
            else:
                self._improve(codes.resent(situation, positions))
        if self._is_open(0) and not self.hurried:
            self._solve_afresh(runner)
        if self.bound < len(self.best) and not (self.hurried or self._budget.is_over()):
            self._solve_after_hearing(runner)

    def _is_open(self, least: int) -> bool:
        """Whether a code of `least` messages or more could be better. For bytes, any could."""
        weighted = self._situation.plan.weighted and self.best
        return bool(weighted) or max(least, self.bound) < len(self.best)

    def _solve_afresh(self, runner: Runner) -> None:
        situation, model = self._situation, self._situation.plan.model
        easier = residues.relaxed(situation).instance
        if easier.numbered.request_count:
            self._raise(quick_bound(Problem.of(easier), model == CENTRALIZED))
        if self._is_open(max(map(len, situation.wanted.values()))):
            residue = residues.afresh(situation)
            best = _solved(residue, model, runner.share(tuning.Repair.afresh_share), None, 0)
            if residue.instance == easier:
                self._raise(best.bound())
            self._improve(residue.lifted(best.code()))

    def _solve_after_hearing(self, runner: Runner) -> None:
        """Only its chains bound every repair, since they hold whatever the nodes can send."""
        situation = self._situation
        if (found := residues.after_hearing(situation, self.best)) and found[0].instance.coded:
            model = CENTRALIZED if situation.plan.model == CENTRALIZED else DECENTRALIZED
            own = runner.share(tuning.Repair.hearing_share)
            best = _solved(found[0], model, own, found[1], self.bound)
            if not situation.task:
                self._raise(best.bounds.bound(lambda state: state.bound_of(SpanChain(state.turns))))
            self._offer(self._without_needless_relays(found[0].lifted(best.code())))

    def _raise(self, bound: Bound) -> None:
        if bound.value > self.bound:
            self.bound, self.proof = bound.value, bound.proof

    def _improve(self, code: Code) -> None:
        """Offer a code, and then sums of its messages that make use of what has arrived.

        Senders pass on what they have recovered only if that saves a message.
        """
        situation = self._situation
        self._offer(code := self._without_needless_relays(code))
        able = all(situation.stores.get(s, set()).issuperset(blocks) for s, blocks, _ in code)
        choices = [situation.stores] * able
        choices += [situation.rich_stores] * (not able or situation.rich_stores != situation.stores)
        for noise in tuning.Repair.noises if core.AVAILABLE else ():
            gains = False
            for stores in choices:
                if self._budget.is_over() or not self._is_open(0):
                    return
                shorter = self._shortened(code, stores, noise)
                self._offer(self._without_needless_relays(shorter))
                gains |= len(shorter) < len(code)
            if not gains or self.hurried:
                return

    def _shortened(self, code: Code, stores: Stores, noise: int) -> Code:
        """In T, each sender's messages are a code of their own."""
        groups: dict[tuple[int | None, int], Code] = {}
        for message in code:
            sender = message.sender if self._situation.task else None
            groups.setdefault(
                (sender, self._home.get(min(message.blocks, default=-1), 0)), []
            ).append(message)
        found = []
        for (sender, _), own in groups.items():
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
        situation = self._situation
        relayed = sum(not situation.stores[s].issuperset(blocks) for s, blocks, _ in code)
        value = self._value(code) if situation.plan.weighted else 0
        return value, len(code), relayed, sum(len(blocks) for _, blocks, _ in code)

    def _value(self, code: Code) -> Exact:
        situation, plan = self._situation, self._situation.plan
        messages = (*plan.messages, *situation.labels.messages(code))
        return value_of(situation.whole, replace(plan, messages=messages))


def _solved(
    residue: residues.Residue, model: str, runner: Runner, start: Code | None, enough: int
) -> Incumbent:
    best = Incumbent(residue.instance, Solution(model, (), method="search"))
    best.enough, budget = enough, Budget(runner.budget.end, reserve=Reporter(best).reserve)
    run_method(best, replace(runner, budget=budget), start and best.problem.lower(start))
    return best


def _generations(code: Code) -> list[tuple[list[int], int]]:
    """The blocks of each large piece of a plan, and its number of messages."""
    if sum(len(row.blocks) for row in code) <= len({b for row in code for b in row.blocks}):
        return []
    least = tuning.Repair.generation
    return [(blocks, len(rows)) for blocks, rows in pieces(code) if len(rows) >= least]
