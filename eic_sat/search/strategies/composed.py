"""Codes that are put together from those of smaller problems: layers, modules, factors, tasks."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial, reduce
from itertools import product
from math import gcd, prod
from operator import and_

from eic_sat import core
from eic_sat.algebra.fields import field_of
from eic_sat.problem.code import SERVER, Code, Row, row_from, sent_by
from eic_sat.problem.masks import Problem
from eic_sat.problem.solution import CENTRALIZED
from eic_sat.problem.structure import kinds
from eic_sat.search import tuning
from eic_sat.search.heuristics.factors import factored
from eic_sat.search.heuristics.modules import modules
from eic_sat.search.heuristics.tasks import concentrated, tasks_of
from eic_sat.search.machinery.detour import Detour
from eic_sat.search.machinery.scheduler import Strategy
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.steps import Steps


def repeats(state: SearchState, worker: Worker, explore: Strategy) -> Steps[None]:
    """Where every kind of block comes g times over, repeat a code for a few of those layers.

    Each number of layers starts from the codes for fewer, and those also fill what it leaves over.
    """
    problem, tuned = state.problem, tuning.Detours
    groups = list(kinds(problem).values())
    count = gcd(*map(len, groups))
    yield 1e-6 * problem.size
    layers = [[b for own in groups for b in own[layer::count]] for layer in range(count)]
    width, codes, detours = problem.size // count, dict[int, Code](), dict[int, Detour]()

    def stacked(total: int) -> Code:
        """The shortest stack of the codes at hand for so many layers, with blocks by layer."""
        best = [(0, 0)]  # by layers: the length, and the layers of the last code in it
        for n in range(1, total + 1):
            best.append(min((best[n - k][0] + len(own), k) for k, own in codes.items() if k <= n))
        code: Code = []
        while total:
            total -= (last := best[total][1])
            code += (
                row._replace(blocks=tuple([b + total * width for b in row.blocks]))
                for row in codes[last]
            )
        return code

    whole = problem.with_blocks(block for layer in layers for block in layer)
    effort, few = tuned.first_effort, range(1, min(count, tuned.most_layers + 1))
    while len(detours) < len(few) or not all(detour.ended for detour in detours.values()):
        for k in few:
            if k not in detours:
                part = whole.with_blocks(range(k * width))
                detours[k] = Detour(
                    part, state.goal, worker, explore, stacked(k) if codes else None
                )
            yield from detours[k].run((effort + tuned.a_block * width) / k**2)
            if k not in codes or detours[k].parts.length() < len(codes[k]):
                codes[k] = detours[k].parts.code()
                if len(codes[k]) * (count // k) + len(codes[1]) * (count % k) < state.upper:
                    state.post(
                        [row_from(row.sender, row.terms) for row in whole.lift(stacked(count))]
                    )
                    yield 3e-6 * state.terms
            if not detours[k].ended and effort < tuned.patient_effort:
                break  # more layers are harder still
        effort *= 2


def by_modules(state: SearchState, worker: Worker, explore: Strategy) -> Steps[None]:
    """Solve each module, and then the problem in which its messages stand for its blocks.

    Whoever holds a module can work those messages out, and its own nodes need only learn them.
    """
    problem = state.reduced
    if not (found := (yield from modules(problem, worker.random()))):
        return
    inner = [problem.with_blocks(blocks).compact() for blocks in found]
    detours = [Detour(part, CENTRALIZED, worker, explore) for part in inner]
    effort, lengths, outer = tuning.Detours.first_effort, None, None
    while not (outer and outer.ended and all(detour.ended for detour in detours)):
        for detour in detours:
            yield from detour.run(effort)
        if outer is None or lengths != [detour.parts.length() for detour in detours]:
            codes = [part.lift(d.parts.code()) for part, d in zip(inner, detours, strict=True)]
            lengths, (quotient, sums) = list(map(len, codes)), _quotient(problem, found, codes)
            if not (state.central or quotient.is_sendable):
                return
            outer = Detour(quotient, state.goal, worker, explore)
        expand = partial(_expanded, problem, sums)
        for _ in range(tuning.Detours.slices if all(d.ended for d in detours) else 1):
            yield from outer.run(effort)
            if outer.parts.length() < state.upper:
                state.post(list(filter(lambda row: row.blocks, map(expand, outer.parts.code()))))
                yield 1e-6 * state.terms
        effort *= 2


def _quotient(
    problem: Problem, found: Sequence[Sequence[int]], codes: Sequence[Code]
) -> tuple[Problem, Code]:
    """The problem, and the sum that each of its blocks stands for.

    One node of each module needs all its messages. The others stay only to send.
    """
    inside = {block for blocks in found for block in blocks}
    plain = [block for block in range(problem.size) if block not in inside]
    sums = [Row(SERVER, (block,)) for block in plain]
    holders, needers = [problem.holders[b] for b in plain], [problem.needers[b] for b in plain]
    for blocks, code in zip(found, codes, strict=True):
        common = reduce(and_, (problem.holders[block] for block in blocks))
        sums += code
        holders += [common] * len(code)
        needers += [problem.needers[blocks[0]]] * len(code)
    quotient = replace(
        problem,
        holders=tuple(holders),
        needers=tuple(needers),
        origin=range(len(sums)),
        node_origin=(),
    )
    return quotient, sums


def _expanded(problem: Problem, sums: Code, row: Row) -> Row:
    field, total = field_of(problem.field), dict[int, int]()
    for item, factor in row.terms:
        for block, coefficient in sums[item].terms:
            total[block] = field.plus[total.get(block, 0)][field.times[factor][coefficient]]
    return row_from(row.sender, total.items())


def by_factors(state: SearchState, worker: Worker, explore: Strategy) -> Steps[None]:
    """The products of the messages of two codes are a code for their digraphs' strong product."""
    if (found := (yield from factored(state.reduced))) is None:
        return
    detours = [Detour(factor, CENTRALIZED, worker, explore) for factor in found[:2]]
    times = field_of(state.problem.field).times
    while not all(detour.ended for detour in detours):
        for detour in detours:
            yield from detour.run(tuning.Detours.first_effort)
        if prod(detour.parts.length() for detour in detours) < state.upper:
            pairs = product(*(detour.parts.code() for detour in detours))
            sums = (product(first.terms, second.terms) for first, second in pairs)
            terms = ([(found.blocks[a][b], times[x][y]) for (a, x), (b, y) in own] for own in sums)
            state.post([row_from(SERVER, own) for own in terms])


def by_tasks(state: SearchState, worker: Worker, explore: Strategy) -> Steps[None]:
    """Give the cliques of the least cover to few senders, and solve each one's task as a server's.

    That is the paper's Algorithm 2.
    """
    problem, cover, effort = state.problem, None, tuning.Detours.first_effort
    while True:
        if state.cover is None:
            yield core.SLICE
            continue
        if cover is not state.cover:
            tasks = tasks_of(problem, concentrated(problem, cover := state.cover))
            detours = list[Detour]()
            for _, task, rows in tasks:
                detours.append(Detour(task, CENTRALIZED, worker, explore, rows))
                yield 2e-5 * task.request_count
        for detour in detours:
            yield from detour.run(effort / len(detours) + tuning.Detours.least_effort)
        if sum(detour.parts.length() for detour in detours) < state.upper:
            pairs = zip(tasks, detours, strict=True)
            state.post(
                [row for (s, task, _), d in pairs for row in sent_by(s, task.lift(d.parts.code()))]
            )
        yield core.SLICE
        effort *= 1.5
