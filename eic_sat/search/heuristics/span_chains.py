"""Find long chains over subspaces. Whatever order is found, the bound is computed again from it."""

from collections.abc import Sequence
from operator import itemgetter

from eic_sat.problem.chains import Order
from eic_sat.problem.masks import Problem
from eic_sat.proofs.kinds.span_chain import Known
from eic_sat.search import tuning
from eic_sat.search.steps import Steps


def turn_effort(problem: Problem) -> float:
    """Of one node's turn."""
    widest = max((spans.width for spans in problem.tied_spans), default=0)
    step = (1e-7 if problem.field == 2 else 1e-6) * widest / 6
    return 5e-6 + (1e-6 + step) * problem.entry_count / problem.node_count


def receivers(problem: Problem) -> list[int]:
    """The nodes with needs, those that hold least first."""
    nodes = (node for node, needs in enumerate(problem.needs) if needs)
    return sorted(nodes, key=lambda node: problem.has[node].bit_count())


def one_pass(known: Known, nodes: Sequence[int]) -> tuple[int, Order]:
    """Each of these nodes takes its turn if it gains by that."""
    order = []
    for node in nodes:
        if known.unknown and (after := known.after(node)).gained > known.gained:
            known = after
            order.append(node)
    return known.gained, order


def beam(start: Known, width: int) -> Steps[tuple[int, Order]]:
    """What is known depends on the set of nodes alone, so a beam that is wide enough is exact."""
    nodes, effort = receivers(start.problem), turn_effort(start.problem)
    best: tuple[int, Order] = 0, ()
    level: list[tuple[Known, Order, Sequence[int]]] = [(start, (), nodes)]
    while level:
        found: dict[frozenset[int], tuple[Known, Order, Sequence[int]]] = {}
        for known, order, candidates in level:
            gaining: list[int] = []  # a node that gains nothing now never will
            for node in candidates if known.unknown else ():
                after, key = known.after(node), frozenset([*order, node])
                if after.gained > known.gained:
                    gaining.append(node)
                    if key not in found or after.gained > found[key][0].gained:
                        found[key] = after, (*order, node), gaining
                yield effort
        best = max(
            [best, *((k.gained, order) for k, order, _ in found.values())], key=itemgetter(0)
        )
        level = sorted(found.values(), key=lambda item: -_promise(item[0]))[:width]
    return best


def _promise(known: Known) -> float:
    return known.gained + tuning.Coded.hope * known.unknown
