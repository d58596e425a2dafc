"""Codes for coded blocks: by teams, by shares, and from problems that are plain or smaller."""

from dataclasses import replace
from itertools import count

from eic_sat.problem.code import Code
from eic_sat.problem.masks import Problem
from eic_sat.problem.solution import TASK
from eic_sat.search import tuning
from eic_sat.search.heuristics.coded.sharing import Sharing
from eic_sat.search.heuristics.coded.teams import effort_of, rebuilt, shortened
from eic_sat.search.heuristics.coded.uncoded import Forgotten
from eic_sat.search.heuristics.delivery import delivery
from eic_sat.search.machinery.detour import Detour
from eic_sat.search.machinery.scheduler import Strategy
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.steps import Steps, finish


def first_teams(state: SearchState, worker: Worker) -> Steps[None]:
    """Trim the best code, and build one anew."""
    spans = state.problem.spans
    state.post((yield from shortened(spans, state.goal, state.code)))
    state.post((yield from rebuilt(spans, state.goal, state.code, 0, worker.random())))


def by_teams(state: SearchState, worker: Worker) -> Steps[None]:
    """Build more or less of a code anew, over and over."""
    spans, rng, tuned, code = state.problem.spans, worker.random(), tuning.Coded, state.code
    for turn in count():
        if len(code) > state.upper + (turn % tuned.returning > 0):
            code = state.code
        rng.shuffle(code := code[:])
        found = yield from rebuilt(spans, state.goal, code, rng.choice(tuned.kept), rng)
        if len(found) <= len(code) + (rng.random() < tuned.setback):
            state.post(code := found)
        yield effort_of(spans, state.problem.request_count + len(spans.needed) * len(code))


def by_shares(state: SearchState, worker: Worker) -> Steps[None]:
    spans, tuned = state.problem.spans, tuning.Coded
    search = Sharing(spans, state.goal == TASK, worker.random())
    best = search.length + 1
    for turn in count():
        if search.length < best and (best := search.length) <= state.upper + 1:
            state.post((yield from shortened(spans, state.goal, search.code())))
        search.move(tuned.temperatures[turn // tuned.cooling % len(tuned.temperatures)])
        yield search.effort


def forgotten(state: SearchState, worker: Worker, explore: Strategy) -> Steps[None]:
    """Solve it with the definitions forgotten, and then drop what they make needless."""
    whole, view = state.problem, Forgotten(state.problem, state.goal)

    def take(code: Code) -> None:
        state.post(code := view.lifted(code))
        if whole.size <= tuning.Coded.most_blocks:
            state.post(finish(shortened(whole.spans, state.goal, code)))

    pause = 1e-5 * whole.request_count + 2e-6 * min(whole.size, 1000) * whole.node_count
    take(delivery(view.problem, state.central))
    yield pause
    detour = Detour(view.problem, state.goal, worker, explore)
    yield from detour.follow(take, lambda _: True, pause)


def apart(state: SearchState, worker: Worker, explore: Strategy) -> Steps[None]:
    """Solve each tied set by itself, and the other blocks together. Sets that are alike share."""
    whole, alike = state.problem, dict[Problem, list[Problem]]()
    for blocks in filter(None, [*whole.tied, whole.untied]):
        part = whole.with_blocks(sorted(blocks))
        alike.setdefault(replace(part, origin=range(part.size)), []).append(part)
    detours = [(Detour(part, state.goal, worker, explore), own) for part, own in alike.items()]
    effort = tuning.Detours.least_effort
    while going := [detour for detour, _ in detours if not detour.ended]:
        for detour in going:
            yield from detour.run(effort, -1)
        if sum(detour.parts.length() * len(own) for detour, own in detours) < state.upper:
            codes = ((detour.parts.code(), own) for detour, own in detours)
            state.post([row for code, own in codes for part in own for row in part.lift(code)])
            yield 1e-5 * whole.size
        effort = min(1.5 * effort, tuning.Detours.first_effort)
