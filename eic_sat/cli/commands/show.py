"""`eic-sat show`."""

from eic_sat.base.labels import printable
from eic_sat.cli import console, inputs
from eic_sat.errors import InfeasibleError
from eic_sat.formats.solution_text import counted, shortened, size_of
from eic_sat.problem.instance import Instance

_SHOWN = 40


def command(
    instance: inputs.InstanceArgument,
    style: console.FormatOption = console.Format.text,
    input_format: inputs.InputFormatOption = None,
    matrix: inputs.MatrixOption = None,
    pick: inputs.PickOption = None,
    sizes: inputs.SizesOption = None,
) -> None:
    """Show how a file was read, its size and quick bounds.

    --format json converts it to the nodes spelling.
    """
    problem = inputs.read_instance(instance, input_format, matrix, pick, sizes)
    inputs.remark_on_amounts(problem, sizes, used=True)
    if style is console.Format.json:
        console.show_json(problem.to_dict())
        return
    lines = [(f"{printable(problem.name)}: " if problem.name else "") + size_of(problem)]
    if problem.sizes:
        lines[0] += f"; sizes are given for {counted(len(problem.sizes), 'block')}"
    for node in problem.nodes[:_SHOWN]:
        has, needs = (shortened(b[node], ", ") or "nothing" for b in (problem.has, problem.needs))
        silent = "; only listens" if node in problem.listeners else ""
        lines.append(f"  {printable(node)} has {has}; needs {needs}{silent}")
    if len(problem.nodes) > _SHOWN:
        lines.append(f"  ... and {len(problem.nodes) - _SHOWN:,} more nodes")
    console.show("\n".join([*lines, "", *_bounds(problem)]))


def _bounds(instance: Instance) -> list[str]:
    from eic_sat.problem.masks import Problem
    from eic_sat.search.heuristics.chain_search import quick_bound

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
