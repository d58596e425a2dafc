"""Find witnesses for a bound, from the lightest kind up. Each one is stronger than the last."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from math import ceil

from eic_sat.algebra.gf2 import bits
from eic_sat.certificates import premises
from eic_sat.certificates.file import Witness
from eic_sat.certificates.outline import Outline, Part
from eic_sat.certificates.refutations import Found, climb, refutation
from eic_sat.certificates.scope import Scope
from eic_sat.errors import require
from eic_sat.problem.chains import beyond
from eic_sat.problem.masks import Problem
from eic_sat.problem.solution import CENTRALIZED, TASK
from eic_sat.problem.structure import without_dominated
from eic_sat.search.bounds.counting import counting_bound, counting_rate, merged
from eic_sat.search.bounds.cutset import cutset_rate, lacked_by_all
from eic_sat.search.bounds.groups import MOST_REQUESTS, widest_neighbourhood
from eic_sat.search.bounds.sender_chains import sender_chain_bound
from eic_sat.search.bounds.tight_chain import usable_arcs
from eic_sat.search.encodings.assignment import AssignmentFormula, Cut
from eic_sat.search.encodings.task import chain_cuts
from eic_sat.search.engines.sat import SatSolver
from eic_sat.search.heuristics.chain_search import affordable_width, find_chain, outgrown_chain
from eic_sat.search.heuristics.merging import find_mergers
from eic_sat.search.heuristics.sender_orders import SenderOrders
from eic_sat.search.steps import finish
from eic_sat.search.strategies.cut_sets import cut_chain, find_cutsets
from eic_sat.search.strategies.task_assignment import violated_cuts
from eic_sat.search.strategies.task_check import TaskChecker
from eic_sat.search.strategies.task_groups import GroupCover

_SMALL = 64  # requests; up to here a refutation is stronger, and about as quick
_MOST_TIGHTENED = 1000  # requests
_NOTHING = Outline()


def witnesses(
    scope: Scope, model: str, target: int, outline: Outline = _NOTHING, search: bool = True
) -> Iterator[Found]:
    """Ever stronger witnesses, until one reaches `target`. Without `search`, only light ones."""
    if outline.peeled:
        return _peeled(scope, model, target, outline, search)
    if outline.steps:
        return _contracted(scope, target, outline, search)
    return _unreduced(scope, model, target, outline, search)


def _unreduced(
    scope: Scope, model: str, target: int, outline: Outline, search: bool
) -> Iterator[Found]:
    parts, best = outline.parts, -1
    for found in _light(scope, model, outline):
        if found[0] > best:
            best = found[0]
            yield found
        if best >= target:
            return
    if not search:
        return
    if len(parts) > 1 and sum(part.bound for part in parts) >= target:
        heavy = _parts(scope, model, parts)
    else:
        narrow = replace(scope, problem=without_dominated(scope.problem))  # same block numbers
        hints = [blocks for part in parts for blocks in part.pinned]
        heavy = (
            _task(narrow, best, target)
            if model == TASK
            else climb(narrow, model, best, target, hints)
        )
    for found in heavy:
        if found[0] > best:
            best = found[0]
            yield found


def _peeled(
    scope: Scope, model: str, target: int, outline: Outline, search: bool
) -> Iterator[Found]:
    first, later = list(outline.peeled), outline._replace(peeled=())
    rest = scope.narrowed(beyond(scope.problem, premises.chain(scope, first)))
    for bound, witness in witnesses(rest, model, target - len(first), later, search):
        if witness["kind"] == "chain":
            yield len(first) + bound, {"kind": "chain", "requests": first + witness["requests"]}
        else:
            yield len(first) + bound, {"kind": "peeling", "chain": first, "witness": witness}


def _contracted(scope: Scope, target: int, outline: Outline, search: bool) -> Iterator[Found]:
    steps, later = list(outline.steps), outline._replace(steps=())
    graph = premises.contraction(scope, steps)
    rest = scope.as_digraph(graph.rest())
    for bound, witness in witnesses(rest, CENTRALIZED, target - graph.messages, later, search):
        yield graph.messages + bound, {"kind": "contraction", "steps": steps, "witness": witness}


def _light(scope: Scope, model: str, outline: Outline) -> Iterator[Found]:
    problem, known = scope.problem, outline.chain()
    if known or not problem.size:
        yield len(known), {"kind": "chain", "requests": known}
    yield _chain(scope, 1)
    yield _chain(scope, affordable_width(problem, 0.003))
    if model != CENTRALIZED:
        yield counting_bound(problem), {"kind": "counting"}
    yield _chain(scope, affordable_width(problem, 1.0, 4096))
    yield from _tight_chain(replace(scope, problem=without_dominated(problem)))
    if model != CENTRALIZED:
        rate, witness = cut_sets(scope)
        yield ceil(rate), witness
        if is_wide(problem):
            yield from _wide(scope, model)


def cut_sets(scope: Scope) -> tuple[Fraction, Witness]:
    problem = scope.problem
    cuts, stored = finish(find_cutsets(problem)), []
    for cut in cuts:
        chain = cut_chain(problem, lacked_by_all(problem, cut.silent))
        stored.append(
            {
                "silent": [scope.nodes[node] for node in bits(cut.silent)],
                "numerator": cut.multiplier.numerator,
                "denominator": cut.multiplier.denominator,
                "witness": {"kind": "chain", "requests": scope.named(chain)},
            }
        )
    return cutset_rate(bits(problem.senders), cuts), {"kind": "cut-sets", "cuts": stored}


def is_wide(problem: Problem) -> bool:
    return problem.is_sparse and problem.request_count > _SMALL


def merged_counting(scope: Scope) -> tuple[Fraction, Witness]:
    mergers = finish(find_mergers(scope.problem))
    listed = [[scope.nodes[node] for node in bits(merger)] for merger in mergers]
    rate = counting_rate(merged(scope.problem, mergers))
    return rate, {"kind": "merged-counting", "groups": listed}


def _wide(scope: Scope, model: str) -> Iterator[Found]:
    problem, name = scope.problem, scope.nodes.__getitem__
    rate, witness = merged_counting(scope)
    yield ceil(rate), witness
    if model == TASK and widest_neighbourhood(problem) > MOST_REQUESTS:
        found = SenderOrders(problem)
        for count in found.counts:
            finish(found.grow(count))
            orders = {name(s): [list(map(name, o)) for o in own] for s, own in found.orders.items()}
            yield (
                sender_chain_bound(problem, found.orders),
                {"kind": "sender-chains", "orders": orders},
            )


def _chain(scope: Scope, width: int) -> Found:
    chain = find_chain(scope.problem, width)
    return len(chain), {"kind": "chain", "requests": scope.named(chain)}


def _tight_chain(scope: Scope) -> Iterator[Found]:
    problem = scope.problem
    if problem.request_count == problem.size <= _MOST_TIGHTENED and (
        found := outgrown_chain(problem, 1)
    ):
        chain, longer = found
        named = scope.as_digraph(usable_arcs(problem, chain)).named(longer)
        witness = {"requests": scope.named(problem.requests), "chain": scope.named(chain)}
        yield (
            len(chain) + 1,
            {"kind": "tight-chain", **witness, "witness": {"kind": "chain", "requests": named}},
        )


def _parts(scope: Scope, model: str, parts: Sequence[Part]) -> Iterator[Found]:
    members = [sorted(scope.block_numbers[name] for name in part.blocks) for part in parts]
    inner = premises.model_of_parts(scope.problem, model, members)
    streams = [
        witnesses(
            scope.narrowed(scope.problem.with_blocks(own)), inner, p.bound, Outline(parts=[p])
        )
        for own, p in zip(members, parts, strict=True)
    ]
    current = [next(stream) for stream in streams]

    def total() -> Found:
        pairs = zip(parts, current, strict=True)
        listed = [{"blocks": list(part.blocks), "witness": found[1]} for part, found in pairs]
        return sum(found[0] for found in current), {"kind": "parts", "parts": listed}

    yield total()
    for index in sorted(range(len(parts)), key=lambda index: len(parts[index].blocks)):
        for stronger in streams[index]:
            current[index] = stronger
            yield total()


def _task(scope: Scope, start: int, target: int) -> Iterator[Found]:
    problem = scope.problem
    justified: dict[Cut, tuple[Cut, Witness]] = {}

    def stored(cuts: list[Cut]) -> list[Witness]:
        for cut in cuts:
            if cut not in justified:
                group = [problem.requests[index] for index in cut.group]
                narrow = scope.narrowed(problem.with_requests(group))
                *_, (messages, witness) = witnesses(narrow, CENTRALIZED, cut.messages)
                require(messages >= cut.messages, "every cut can be proved again")
                listed = {"requests": scope.named(group), "witness": witness}
                justified[cut] = Cut(cut.group, messages), listed
        return [justified[cut][1] for cut in cuts]

    if widest_neighbourhood(problem) <= MOST_REQUESTS:
        groups = GroupCover(problem)
        finish(groups.tabulate())
        prices = finish(groups.final_prices())
        if (bound := prices.bound) > start:
            start = bound
            yield (
                bound,
                {
                    "kind": "group-prices",
                    "requests": scope.named(problem.requests),
                    "prices": prices.each,
                    "cuts": stored(groups.cuts),
                },
            )
    else:
        for central in climb(scope, CENTRALIZED, start, min(target, start + 2)):
            start = max(start, central[0])
            yield central
    checker = TaskChecker(problem)
    cuts = chain_cuts(problem) if start < target else []
    for length in range(start, target):
        encoding = AssignmentFormula(problem, length, cuts)
        solver = SatSolver(encoding.formula)
        while finish(solver.steps()):
            fresh = finish(violated_cuts(checker, encoding.tasks(solver.model())))
            if not fresh:
                return
            for cut in dict.fromkeys(fresh):
                cuts.append(cut)
                encoding.add(cut)
        witness: Witness = {"kind": "assignment-refutation", "cuts": stored(cuts)}
        # The checker takes each cut at what its witness shows, which may be more than was asked.
        formula = AssignmentFormula(problem, length, [justified[cut][0] for cut in cuts]).formula
        if found := refutation(scope, formula, length, witness):
            yield found
