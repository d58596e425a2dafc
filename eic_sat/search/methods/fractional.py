"""The fractional cover by neighbourhood cliques, carried out on split blocks."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from math import ceil, lcm
from typing import NamedTuple

from eic_sat.algebra.gf2 import lowest
from eic_sat.algebra.rational import solve_exactly
from eic_sat.base import limits
from eic_sat.problem.code import SERVER, Code, Row
from eic_sat.problem.instance import Instance
from eic_sat.problem.masks import Problem
from eic_sat.search import tuning
from eic_sat.search.covering.pool import ColumnPool
from eic_sat.search.covering.rounding import rounded
from eic_sat.search.covering.search import relax
from eic_sat.search.encodings.program import Column
from eic_sat.search.engines.linear import CoveringLP
from eic_sat.search.heuristics.chain_search import quick_bound
from eic_sat.search.heuristics.cliques import CliqueGraph
from eic_sat.search.heuristics.greedy import Packing, first_fit
from eic_sat.search.machinery.division import Division
from eic_sat.search.machinery.incumbent import Incumbent
from eic_sat.search.machinery.reporter import Reporter
from eic_sat.search.machinery.runner import Runner
from eic_sat.search.steps import finish


class SplitCover(NamedTuple):
    split: int
    code: Code  # part p of block b is block b * split + p
    lp_value: Fraction | None = None
    lp_optimal: bool = False


def fractional_cover(reporter: Reporter[Incumbent], runner: Runner, most: int) -> None:
    whole = reporter.best
    instance, problem = whole.instance, whole.problem

    def take(plan: SplitCover) -> None:
        best = Incumbent(instance.split(plan.split), replace(whole.template, split=plan.split))
        least = ceil((plan.lp_value or 0) * plan.split) if plan.lp_optimal else 0
        best.codes = best.cliques = Division(settled=plan.code, settled_bound=least)
        best.floor = quick_bound(best.problem, best.central)
        best.lp_value, best.lp_optimal = plan.lp_value, plan.lp_optimal
        reporter.begin(best)

    if not problem.size:
        take(SplitCover(1, [], Fraction(0), True))
        return
    take(SplitCover(1, whole.codes.code()))
    runner.stream(
        False, take, plans, problem, greatest_split(instance, problem, most), whole.central
    )


def greatest_split(instance: Instance, problem: Problem, most: int) -> int:
    entries = instance.numbered.entry_count
    most = min(
        most,
        limits.MAX_SPLIT,
        tuning.Methods.most_parts // max(problem.request_count, len(instance.blocks)),
        10 * tuning.Methods.most_parts // entries,
        limits.MAX_CELLS // (len(instance.nodes) * len(instance.blocks)),
    )
    return max(1, most)


def plans(problem: Problem, most: int, central: bool = False) -> Iterator[SplitCover]:
    """Plans of falling rate, ending at the LP value when a split of at most `most` reaches it."""
    graph = CliqueGraph(problem, central)
    best = SplitCover(1, graph.code(first_fit(graph, graph.demands)))
    yield best
    if graph.size > tuning.Covering.most_vertices:
        return
    cliques, complete = finish(graph.maximal_cliques(tuning.Covering.most_cliques))
    pool = ColumnPool(graph.demands, ((1, clique) for clique in cliques))
    lp = CoveringLP(graph.demands)
    finish(relax(lp, pool))
    weights, least = _exact(lp, graph.demands, pool.columns)
    value = Fraction(sum(weights.values()))
    best = best._replace(lp_value=value, lp_optimal=least and complete)
    yield best
    splits = sorted(range(1, most + 1), key=lambda split: split % value.denominator != 0)
    exact_split = lcm(*(weight.denominator for weight in weights.values()))
    for effort in (0, 0.2):
        for split in splits:
            rate = Fraction(len(best.code), best.split)
            target = Fraction(ceil(value * split), split)
            if target < rate or (target == rate and split < best.split):
                uses = {items: float(weight * split) for (_, items), weight in weights.items()}
                demands = [demand * split for demand in graph.demands]
                spent = 0 if split % exact_split == 0 else effort
                packing = finish(rounded(graph, demands, uses, cliques, spent))
                code = _on_parts(graph, packing, split)
                if (Fraction(len(code), split), split) < (rate, best.split):
                    best = best._replace(split=split, code=code)
                    if target == value or effort:
                        yield best
        yield best


def _exact(
    lp: CoveringLP, demands: Sequence[int], columns: Sequence[Column]
) -> tuple[dict[Column, Fraction], bool]:
    """Rational weights that cover the demands, and whether an exact dual shows them least."""
    basic, tight = lp.basis()
    place = {item: index for index, item in enumerate(tight)}
    members = [[place[item] for item in items if item in place] for _, items in basic]
    rows: list[list[int]] = [[] for _ in tight]
    for column, places in enumerate(members):
        for row in places:
            rows[row].append(column)
    square = len(basic) == len(tight)
    primal = solve_exactly(rows, [demands[item] for item in tight]) if square else None
    dual = solve_exactly(members, [1] * len(basic)) if square else None
    weights = {c: w for c, w in zip(basic, primal or (), strict=False) if w > 0}
    lacking = list(map(Fraction, demands))
    for (_, items), weight in weights.items():
        for item in items:
            lacking[item] -= weight
    for item, amount in enumerate(lacking):
        if amount > 0:  # the floating-point basis was slightly off
            weights[1, (item,)] = weights.get((1, (item,)), 0) + amount
    if dual is None or min(dual, default=0) < 0:
        return weights, False
    scale, prices = lcm(*(price.denominator for price in dual)), [0] * len(demands)
    for item, price in zip(tight, dual, strict=True):
        prices[item] = int(price * scale)
    fair = all(sum(prices[item] for item in items) <= scale for _, items in columns)
    worth = Fraction(sum(map(int.__mul__, prices, demands)), scale)
    return weights, fair and worth == sum(weights.values())


def _on_parts(graph: CliqueGraph, packing: Packing, split: int) -> Code:
    """Give each use of a clique a part of each of its blocks.

    Requests for one block must take the same part of it, and may by then lack different ones.
    What that leaves unserved is sent plain, so the rate can then exceed the LP value.
    """
    lacking = [
        dict.fromkeys(b * split + part for b in reversed(blocks) for part in reversed(range(split)))
        for blocks in graph.blocks
    ]
    code = []

    def message(parts: list[int]) -> Row:
        senders = graph.problem.senders_of(part // split for part in parts)
        return Row(SERVER if graph.central else lowest(senders), tuple(sorted(parts)))

    def send(clique: Sequence[int]) -> None:
        askers: dict[int, list[int]] = {}
        for vertex in clique:
            if lacking[vertex]:
                askers.setdefault(graph.blocks[vertex][0], []).append(vertex)
        parts = []
        for vertices in askers.values():
            if len(vertices) == 1:
                parts.append(lacking[vertices[0]].popitem()[0])
                continue
            parts.append(Counter(p for v in vertices for p in lacking[v]).most_common(1)[0][0])
            for vertex in vertices:
                lacking[vertex].pop(parts[-1], None)
        if parts:
            code.append(message(parts))

    for clique, uses in packing:
        for _ in range(uses):
            send(clique)
    left = sorted({part for parts in lacking for part in parts})
    return code + [message([part]) for part in left]
