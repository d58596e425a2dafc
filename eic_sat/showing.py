"""`show` and `to_latex`: an instance as it was read, and a result for a paper."""

from dataclasses import replace
from itertools import islice

from eic_sat.algebra.fields import SIZES
from eic_sat.base.labels import printable
from eic_sat.check.solutions import solution_problems
from eic_sat.errors import InfeasibleError, InstanceError
from eic_sat.formats.objects import InstanceLike, as_instance, as_solution
from eic_sat.problem.argument import FROM_A_FILE
from eic_sat.problem.instance import Instance
from eic_sat.problem.masks import Problem
from eic_sat.problem.rate import Rate
from eic_sat.problem.solution import CENTRALIZED, MODELS, Solution
from eic_sat.problem.words import SummaryText, counted, definition, rate_verdict, shortened, size_of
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


def to_latex(
    instance: InstanceLike, result: Solution | Rate, *, explain: bool = False
) -> SummaryText:
    """Write a result as a fragment of LaTeX that needs only amsmath.

    Args:
        instance: The instance that was solved, or anything that `load` takes.
        result: A solution, or a rate.
        explain: Add the argument for the lower bound.

    Returns:
        What `--format latex` prints: the instance, the messages, the decoding and the matrices.

    Raises:
        InstanceError: The result is not valid for the instance, or has no argument to add.

    Examples:
        >>> graph = networkx.cycle_graph(5)
        >>> r"\\oplus" in eic_sat.to_latex(graph, eic_sat.solve(graph), explain=True)
        True
    """
    from eic_sat.formats.solution_latex import as_latex

    given = as_instance(instance)
    solution = result.solution if isinstance(result, Rate) else as_solution(result)
    if problems := solution_problems(given, solution):
        raise InstanceError(f"the solution is not valid for this instance: {problems[0]}")
    if explain and solution._argument is None:
        raise InstanceError(FROM_A_FILE)
    solution = replace(solution, instance=solution.cut(given))
    verdict = (
        [rate_verdict(result.lower, result.upper, result.proof)] if isinstance(result, Rate) else []
    )
    return SummaryText(as_latex(given, solution, solution._argument if explain else None, verdict))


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
