"""`show`: how an instance was read, its size, and the bounds that take a moment."""

from itertools import islice

from eic_sat.algebra.fields import SIZES
from eic_sat.base.labels import printable
from eic_sat.errors import InfeasibleError
from eic_sat.formats.objects import InstanceLike, as_instance
from eic_sat.problem.instance import Instance
from eic_sat.problem.masks import Problem
from eic_sat.problem.solution import CENTRALIZED, MODELS
from eic_sat.problem.words import SummaryText, counted, definition, shortened, size_of
from eic_sat.search.heuristics.chain_search import quick_bound

_SHOWN = 40  # nodes


def show(instance: InstanceLike) -> SummaryText:
    """Describe an instance as it was read: its size, its first nodes, and quick lower bounds.

    Args:
        instance: An instance, or anything that `load` takes.

    Returns:
        The text that `eic-sat show` prints.

    Raises:
        InstanceError: The instance cannot be read.

    Examples:
        >>> eic_sat.show(networkx.path_graph(2))
        2 nodes, 2 blocks, 2 requests
          0 has 1; needs 0
          1 has 0; needs 1
        <BLANKLINE>
        Uncoded takes 2.
        Centralized: at least 1, by a chain.
        Decentralized and task: at least 2, by the counting bound.
    """
    given = as_instance(instance)
    numbered, name = given.numbered, given.blocks.__getitem__
    lines = [(f"{printable(given.name)}: " if given.name else "") + size_of(numbered)]
    if given.sizes:
        lines[0] += f"; sizes are given for {counted(len(given.sizes), 'block')}"
    for node, label in enumerate(given.nodes[:_SHOWN]):
        rows = numbered.held[node], numbered.needed[node]
        has, needs = (shortened(map(name, row), ", ") or "nothing" for row in rows)
        silent = "; only listens" if node in numbered.silent else ""
        lines.append(f"  {printable(label)} has {has}; needs {needs}{silent}")
    if len(given.nodes) > _SHOWN:
        lines.append(f"  ... and {len(given.nodes) - _SHOWN:,} more nodes")
    for block, terms in islice(given.coded.items(), _SHOWN):
        lines.append(f"  {printable(block)} is {definition(terms)}")
    if len(given.coded) > _SHOWN:
        lines.append(f"  ... and {len(given.coded) - _SHOWN:,} more coded blocks")
    return SummaryText("\n".join([*lines, "", *_bounds(given)]))


def _bounds(instance: Instance) -> list[str]:

    if instance.coded:
        return _coded_bounds(instance)
    problem = Problem.of(instance)
    central = quick_bound(problem, central=True)
    lines = [
        f"Uncoded takes {problem.size:,}.",
        f"Centralized: at least {central.value:,}, by {central.proof}.",
    ]
    try:
        instance.require_sendable()
    except InfeasibleError as error:
        return [*lines, f"Decentralized and task: no code, as {error}."]
    bound = quick_bound(problem, central=False)
    return [*lines, f"Decentralized and task: at least {bound.value:,}, by {bound.proof}."]


def _coded_bounds(instance: Instance) -> list[str]:
    """They are for the least field that has all the coefficients."""
    from eic_sat.search.heuristics.coded.uncoded import first_code

    greatest = max(max(terms.values()) for terms in instance.coded.values())
    problem = Problem.of(instance, min(size for size in SIZES if size > greatest))
    bound = quick_bound(problem, central=True)
    lines = [
        f"Over GF({problem.field}), every model takes at least {bound.value:,}, by {bound.proof}."
    ]
    for model in MODELS:
        try:
            if model != CENTRALIZED:
                instance.require_sendable(model, problem.field)
        except InfeasibleError as error:
            lines.append(f"{model.capitalize()}: no code, as {error}.")
        else:
            lines.append(
                f"{model.capitalize()}: uncoded takes {len(first_code(problem, model)):,}."
            )
    return lines
