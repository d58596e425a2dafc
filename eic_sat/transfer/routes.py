"""Which messages and local blocks give each piece that a node needs."""

from collections.abc import Collection, Iterable, Set
from dataclasses import dataclass, field

from eic_sat.base.labels import natural_order, quoted
from eic_sat.check.decoding import decoder_for, sums_for
from eic_sat.check.sums import Sums
from eic_sat.problem.code import Row
from eic_sat.problem.messages import Decoding
from eic_sat.problem.solution import TASK
from eic_sat.transfer.plan import Plan


@dataclass
class Routes:
    """The files to recover, a sound decoding by piece label, and by file what is wrong."""

    files: list[str]
    entries: dict[str, Decoding]
    problems: dict[str, str] = field(default_factory=dict)

    def of(self, plan: Plan, file: str) -> list[Decoding] | None:
        """The decoding of each part in order, if every part has one."""
        found = [self.entries.get(piece.label) for piece in plan.parts_of(file)]
        return [entry for entry in found if entry] if all(found) else None


def stated_routes(plan: Plan, node: str) -> Routes:
    """The solution's own decoding for `node`, less any entry that does not multiply out.

    The files include those that it is to pass on, which have no entry unless it needs them.
    """
    solution, sums = plan.solution, sums_for(plan.code, 2, plan.definitions)
    stated = {entry.block: entry for entry in solution.decoding_at(node)}
    routes = Routes(list(dict.fromkeys(plan.piece(b).file for b in solution.needs_of(node))), {})
    for piece in (piece for file in routes.files for piece in plan.parts_of(file)):
        entry = stated.get(piece.label)
        if entry is not None and _is_sound(plan, entry, sums):
            routes.entries[piece.label] = entry
        else:
            cause = "is missing" if entry is None else "does not XOR to that block"
            routes.problems[piece.file] = (
                f"the solution is wrong: its decoding of block {quoted(piece.label)} "
                f"at node {quoted(node)} {cause}"
            )
    for file in (file for needer, file in solution.gone if needer == node):
        routes.files.append(file)
        routes.problems[file] = f"block {quoted(file)}: the repair found it gone for good"
    routes.files += (file for file in plan.relayed_by(node) if file not in routes.files)
    return routes


def everything_decodable(plan: Plan, held: Set[str], lost: Collection[int] = ()) -> Routes:
    """For a solution that does not say who needs what."""
    others = set(plan.files) - held
    return found_routes(plan, others, held, lost, one_sender=plan.solution.model == TASK)


def found_routes(
    plan: Plan,
    files: Iterable[str],
    held: Iterable[str],
    lost: Collection[int] = (),
    one_sender: bool = False,
) -> Routes:
    """Decodings for those of `files` that follow from `held` and the messages not `lost`."""
    wanted = natural_order(files)
    labels = plan.labels
    has, needs = (
        [labels.block(piece.label) for file in side for piece in plan.parts_of(file)]
        for side in (natural_order(held), wanted)
    )
    code = [Row(row.sender, ()) if p in lost else row for p, row in enumerate(plan.code)]
    recipes = decoder_for([has], [needs], code, one_sender, coded=plan.definitions).of(0)
    routes = Routes([], {entry.block: entry for entry in labels.decoding(recipes)})
    routes.files = [file for file in wanted if routes.of(plan, file)]
    return routes


def _is_sound(plan: Plan, entry: Decoding, sums: Sums) -> bool:
    side, length = set(entry.side), plan.solution.length
    if len(side) != len(entry.side) or entry.block in side:
        return False
    exist = all(0 <= position < length for position in entry.messages)
    return exist and sums.isolates(*plan.labels.recipes([entry]))
