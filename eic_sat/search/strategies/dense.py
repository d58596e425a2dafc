"""Dense codes, for blocks that many nodes need or that most nodes hold."""

from collections.abc import Sequence
from itertools import count, starmap
from math import sqrt
from random import Random
from typing import NamedTuple

from eic_sat.algebra.gf2 import bits, mask_of
from eic_sat.problem.code import Code, Row, sent_by
from eic_sat.problem.masks import Problem
from eic_sat.problem.solution import TASK
from eic_sat.search import tuning
from eic_sat.search.heuristics.greedy import uncoded
from eic_sat.search.heuristics.multicast import (
    generations,
    greatest_lack,
    paying_batches,
    tasks,
    team_batches,
)
from eic_sat.search.heuristics.recoding import aligned, exchanged, fits
from eic_sat.search.machinery.state import HURRIED, Fact, SearchState, Worker
from eic_sat.search.steps import Steps


class Attempt(NamedTuple):
    noise: int = 0  # random terms in a message; more make it denser, and more often new
    room: float = 0  # as in `aligned`; 0 leaves that step out
    sweeps: int = tuning.Dense.sweeps  # in T, over the blocks, to deal them out to the senders


def shorter_codes(state: SearchState, worker: Worker) -> Steps[None]:
    """Start from the blocks, ever denser, and in between from each new cover.

    The first try is for the sparsest kind of code. In that, workers differ only in their luck.
    """
    problem, rng, recoded = state.problem, worker.random(), None
    yield 1e-8 * problem.node_count * (1000 + problem.size)
    ladder, cubes = list(starmap(Attempt, tuning.Dense.ladder)), _affordable(problem, worker)
    if cubes < tuning.Dense.most_cubes / 4:
        ladder = [Attempt()]  # the others give denser codes, which are slower to verify
    sweeps = int(
        max(1, min(tuning.Dense.sweeps, tuning.Dense.moves * worker.seconds / problem.size))
    )
    hopeful = [paying_batches(problem)]
    if problem.request_count > problem.size and (teams := team_batches(problem)) not in hopeful:
        hopeful.append(teams)
    for turn in count(worker.number - 1):
        attempt = ladder[turn % len(ladder)] if turn >= worker.number else Attempt()
        if (
            attempt != Attempt()
            and (cover := state.cover)
            and (cover is not recoded or turn % 4 == 0)
        ):
            recoded = cover
            yield from _from_code(state, cover, attempt._replace(room=attempt.room or 2), rng)
        for batches in list(hopeful) if turn < tuning.Dense.most_attempts else ():
            if not (
                yield from _from_blocks(state, batches, attempt._replace(sweeps=sweeps), cubes, rng)
            ):
                hopeful.remove(batches)
        yield 0.001 if hopeful else 0.03


def _affordable(problem: Problem, worker: Worker) -> float:
    """The size of the generations that there will be time to verify, as `generations` counts it."""
    reporting, tuned = tuning.Reporting, tuning.Dense
    each = (reporting.a_request + reporting.a_shared_request) * sqrt(
        min(1, problem.size / reporting.many_blocks)
    )
    plain = each * problem.request_count
    spare = (tuned.checking_share * worker.seconds - plain) / (reporting.most_dense_cost / 2)
    return max(tuned.least_cubes, tuned.most_cubes * min(1.0, max(0.0, spare)) ** 2)


def _from_blocks(
    state: SearchState, batches: list[int], attempt: Attempt, cubes: float, rng: Random
) -> Steps[bool]:
    """Code each batch densely, and the other blocks as they were. False when it is far off."""
    problem = state.problem
    rest = problem.with_blocks(bits(problem.everything ^ sum(batches)))
    before = rest.lower(state.code)
    code = rest.lift(before if len(before) < rest.size else uncoded(rest, state.central))
    estimate = len(code) + sum(greatest_lack(problem, batch) for batch in batches)
    yield 1e-4 + 2e-6 * problem.size + 3e-7 * len(batches) * problem.node_count
    if not batches or estimate > state.upper * (tuning.Dense.hopeless if attempt.room else 1):
        return bool(batches) and estimate <= state.upper * tuning.Dense.hopeless
    parts = [part for batch in batches for part in generations(problem, batch, cubes)]
    if cubes < tuning.Dense.most_cubes and HURRIED not in state.facts:
        unhurried = (generations(problem, batch, tuning.Dense.most_cubes) for batch in batches)
        if sum(map(len, unhurried)) < len(parts):
            state.post(Fact(HURRIED))
    for part in map(problem.with_blocks, parts):
        most = state.upper - len(code)
        if state.goal == TASK:
            found = yield from _by_tasks(part, attempt, rng, most)
        else:
            singles = [1 << block for block in range(part.size)]
            found = yield from _shortened(part, singles, state.central, attempt, rng, most)
        if found is None:
            return True
        code += part.lift(found)
    state.post(code)
    return True


def _by_tasks(problem: Problem, attempt: Attempt, rng: Random, most: int) -> Steps[Code | None]:
    chosen = yield from tasks(problem, rng, attempt.sweeps)
    if not attempt.room and sum(greatest_lack(problem, batch) for _, batch in chosen) >= most:
        return None
    plain = [Row(sender, (block,)) for sender, batch in chosen for block in bits(batch)]
    return (yield from _by_sender(problem, plain, attempt, rng))


def _from_code(state: SearchState, code: Code, attempt: Attempt, rng: Random) -> Steps[None]:
    """A receiver need not hear the messages that it could have made itself."""
    problem = state.problem
    if fits(problem, len(code)) and len(code) <= tuning.Dense.hopeless * state.upper:
        if state.goal == TASK:
            state.post((yield from _by_sender(problem, code, attempt, rng)))
        else:
            items, most = [mask_of(row.blocks) for row in code], min(len(code), state.upper) - 1
            if found := (yield from _shortened(problem, items, state.central, attempt, rng, most)):
                state.post(found)


def _by_sender(problem: Problem, code: Code, attempt: Attempt, rng: Random) -> Steps[Code]:
    """Each sender's messages are a centralized code of their own."""
    sent: dict[int, Code] = {}
    for row in code:
        sent.setdefault(row.sender, []).append(row)
    shorter: Code = []
    for sender, rows in sent.items():
        items = [mask_of(row.blocks) for row in rows]
        found = yield from _shortened(problem, items, True, attempt, rng, len(rows) - 1)
        shorter += sent_by(sender, found or rows)
    return shorter


def _shortened(
    problem: Problem, items: Sequence[int], central: bool, attempt: Attempt, rng: Random, most: int
) -> Steps[Code | None]:
    if attempt.room:
        items = (yield from aligned(problem, items, central, attempt.room, rng, most)) or items
    return (yield from exchanged(problem, items, central, attempt.noise, rng, most))
