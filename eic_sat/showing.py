"""`show`: how an instance was read, its size, and the bounds that take a moment."""

from eic_sat.base.labels import printable
from eic_sat.errors import InfeasibleError
from eic_sat.formats.objects import InstanceLike, as_instance
from eic_sat.problem.instance import Instance
from eic_sat.problem.masks import Problem
from eic_sat.problem.words import SummaryText, counted, shortened, size_of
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
    return SummaryText("\n".join([*lines, "", *_bounds(given)]))


def _bounds(instance: Instance) -> list[str]:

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
