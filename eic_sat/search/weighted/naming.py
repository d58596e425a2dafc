"""Between a plan, whose parts have numbers, and a solution, whose parts have names."""

from collections.abc import Sequence

from eic_sat.problem.code import SERVER, Code, Row
from eic_sat.problem.instance import Instance
from eic_sat.problem.labels import Labels
from eic_sat.problem.parts import part_names
from eic_sat.problem.solution import CENTRALIZED, Solution
from eic_sat.search.weighted.plan import BytePlan


def cut_for(
    plan: BytePlan, instance: Instance, names: Sequence[str]
) -> tuple[Instance, dict[str, tuple[int, ...]], Code]:
    """The instance as the plan cuts it, the bytes of its parts, and the code in its numbers.

    A whole block that is called like another's part is listed as cut into one, which renames it.
    """
    members: dict[str, list[int]] = {name: [] for name in names}
    for part, block in enumerate(plan.blocks):
        members[names[block]].append(part)
    labels = [names[block] for block in plan.blocks]
    cut = [name for name, own in members.items() if len(own) > 1]
    for name in cut:
        for part, label in zip(members[name], part_names(name, len(members[name])), strict=True):
            labels[part] = label
            if len(members.get(label, ())) == 1:
                cut.append(label)
    parts = {name: tuple([plan.lengths[p] for p in members[name]]) for name in cut}
    instance = instance.cut({name: len(own) for name, own in parts.items()}) if cut else instance
    number = list(map(Labels(instance.numbered).block, labels)).__getitem__
    code = [Row(row.sender, tuple(sorted(map(number, row.blocks)))) for row in plan.code]
    return instance, parts, sorted(code)


def numbered(
    solution: Solution, instance: Instance, names: Sequence[str], sizes: Sequence[int]
) -> BytePlan:
    """The plan of a valid solution. Blocks other than `names` are set to zero."""
    blocks: list[int] = []
    lengths: list[int] = []
    number: dict[str, int] = {}
    for block, name in enumerate(names):
        own = solution.parts.get(name, [sizes[block]])
        labels = part_names(name, len(own)) if name in solution.parts else [name]
        number.update((label, part) for part, label in enumerate(labels, len(blocks)))
        blocks += [block] * len(own)
        lengths += own
    node = Labels(instance.numbered).node
    rows = (
        Row(
            SERVER if solution.model == CENTRALIZED else node(str(sender)),
            tuple(sorted(number[label] for label in labels if label in number)),
        )
        for sender, labels in solution.messages
    )
    return BytePlan(blocks, lengths, [row for row in rows if row.blocks])
