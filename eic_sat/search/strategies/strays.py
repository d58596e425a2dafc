"""Codes that stray side information hides: it is found out, and ignored."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from itertools import combinations, count
from math import comb
from operator import and_, or_, xor
from random import Random

from eic_sat.algebra.gf2 import Span, bits, mask_of, vanishing
from eic_sat.problem.code import Code, rows_of
from eic_sat.problem.masks import Problem
from eic_sat.problem.structure import transposed
from eic_sat.search import tuning
from eic_sat.search.heuristics.baselines import two_approximation
from eic_sat.search.heuristics.delivery import delivery
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.steps import Steps
from eic_sat.search.strategies.offering import offer


def fill_teams(state: SearchState, worker: Worker) -> Steps[None]:
    """Let blocks ignore a few holders, so that the teams of the standard delivery are full."""
    problem, rng = state.problem, worker.random()
    pairs = zip(problem.holders, problem.needers, strict=True)
    distinct = {holders | 1 << node for holders, needers in pairs for node in bits(needers)}
    yield 5e-7 * problem.request_count
    if len(distinct) > tuning.Strays.most_teams * problem.request_count:
        return  # the blocks do not fall into teams
    teams, best = _Teams(problem, state.central), problem.request_count
    yield 2e-6 * problem.request_count
    active: list[int] = []
    idle, shared = 0, problem.request_count > problem.size
    hopeless = tuning.Strays.hopeless * tuning.Strays.dependent**shared
    while (idle := idle + 1) <= tuning.Strays.rounds:
        before = teams.messages
        blocks = active if idle % 8 > 1 else range(problem.size)  # the others seldom need to move
        active = []
        for block in rng.sample(blocks, len(blocks)):
            if effort := teams.move(block, rng):
                active.append(block)
                yield effort
        yield 1e-4 + 4e-6 * len(blocks) * problem.request_count / problem.size
        if teams.messages >= hopeless * state.upper and teams.messages > 0.9 * before:
            return
        if teams.messages < best:
            best, idle = teams.messages, 0
            yield from offer(
                state, delivery(replace(problem, holders=tuple(teams.kept)), state.central)
            )
            yield 5e-6 * problem.request_count


class _Teams:
    """A team takes as many messages as its longest lane has blocks. `messages` is their sum."""

    def __init__(self, problem: Problem, central: bool) -> None:
        self.problem, self.central, self.kept = problem, central, list(problem.holders)
        self.needers = list(map(bits, problem.needers))
        self.lanes: dict[int, Counter[int]] = {}  # by team and member, the number of blocks
        self.messages = 0
        for block, holders in enumerate(self.kept):
            self._add(block, holders, 1)

    def move(self, block: int, rng: Random) -> float:
        """Give a block that lengthens a team the holders that fit best, and return the effort."""
        holders = self.kept[block]
        teams = [self.lanes[holders | 1 << node] for node in self.needers[block]]
        if holders == self.problem.holders[block] and all(
            len(+lanes) > holders.bit_count() and len(set((+lanes).values())) == 1
            for lanes in teams
        ):
            return 0.0
        self._add(block, holders, -1)
        choices = list(self._choices(self.problem.holders[block]))
        self.kept[block] = min(choices, key=lambda own: self._cost(block, own) + rng.random() / 100)
        self._add(block, self.kept[block], 1)
        return 1e-5 + 1.5e-6 * len(choices) * len(teams)

    def _choices(self, holders: int) -> Iterator[int]:
        for dropped in range(tuning.Strays.most_dropped + 1):
            if comb(holders.bit_count(), dropped) > tuning.Strays.most_choices:
                return
            for nodes in combinations(bits(holders), dropped):
                if (kept := holders ^ mask_of(nodes)) & (
                    -1 if self.central else self.problem.senders
                ):
                    yield kept

    def _cost(self, block: int, holders: int) -> float:
        """A request costs its share of the message that it would join, and less in a large team."""
        cost = 0.0
        for node in self.needers[block]:
            lanes = self.lanes.get(holders | 1 << node, _NO_LANES)
            own = lanes[node]
            cost += 1 / (1 + sum([length > own for length in lanes.values()])) - len(lanes) / 500
        return cost

    def _add(self, block: int, holders: int, change: int) -> None:
        for node in self.needers[block]:
            lanes = self.lanes.setdefault(holders | 1 << node, Counter())
            self.messages -= max(lanes.values(), default=0)
            lanes[node] += change
            self.messages += max(lanes.values())


_NO_LANES = Counter[int]()


def low_rank(state: SearchState, worker: Worker) -> Steps[None]:
    """The fitting matrix with every free entry 1 may have low rank, but for a few stray entries.

    In a small square of it, a row that depends on others has none, and nor has such a column. They
    give the code on some blocks, and the zeros of the matrix then give it on all.
    """
    problem, rng = replace(state.reduced, field=2), worker.random()
    if (reverse := transposed(problem)) is None:
        return
    if not state.central and any(needers & ~problem.senders for needers in problem.needers):
        return
    free = [held | 1 << block for block, held in enumerate(reverse.holders)]
    into = [holders | 1 << block for block, holders in enumerate(reverse.has)]
    for _ in range(tuning.Strays.squares):
        if (least := state.longest_chain) * (2 - state.central) >= state.upper:
            return
        side = min(problem.size, round(least * rng.uniform(*tuning.Strays.sides)))
        known, rows = _clean_rows(free, side, rng)
        yield 1e-4 + 3e-10 * side * side * (1000 + problem.size)
        if least <= len(rows) < state.upper and (
            code := (yield from _spread(free, into, known, rows))
        ):
            state.post(code if state.central else two_approximation(problem, code))


def _clean_rows(free: list[int], side: int, rng: Random) -> tuple[int, list[int]]:
    """Some blocks, and a basis of the rows on them, from a random square."""
    size = len(free)
    blocks = mask_of(rng.sample(range(size), side))
    rows = [free[request] & blocks for request in rng.sample(range(size), side)]
    tagged = (row | 1 << size + index for index, row in enumerate(rows))
    dependent = reduce(or_, vanishing(tagged, blocks), 0) >> size
    span = Span(rows[index] for index in bits(dependent))
    known = mask_of(block for block in bits(blocks) if 1 << block not in span)
    return known, list(Span(row & known for row in span.rows.values()).rows.values())


def _spread(free: list[int], into: list[int], known: int, rows: list[int]) -> Steps[Code | None]:
    """Take each decoder and column that the zeros leave no choice for, until all are known.

    Entry b of `rows[i]` is entry i of block b's column, and the decoders are kept in the same way.
    """
    size, rank, everything = len(free), len(rows), (1 << len(free)) - 1
    sides, done, idle = [rows, [0] * rank], [known, 0], 0
    for turn in count(1):
        own, other, before = turn % 2, 1 - turn % 2, done[turn % 2]
        for step, index in enumerate(bits(everything ^ before)):
            zeros = done[other] & ~(free if own else into)[index]
            tagged = (row & zeros | 1 << size + i for i, row in enumerate(sides[other]))
            if len(null := vanishing(tagged, zeros)) == 1:
                done[own] |= 1 << index
                for i in bits(null[0] >> size):
                    sides[own][i] |= 1 << index
            elif step > tuning.Strays.first_tries and done[own] == 0:
                return None
            yield 5e-6 + 2e-11 * rank * rank * (1500 + size)
        if (idle := (idle + 1) * (done[own] == before)) > 1 or done == [everything] * 2:
            break
    diagonal = reduce(xor, map(and_, *sides), 0)
    return rows_of(rows) if diagonal == everything else None
