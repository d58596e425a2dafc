"""Recover the files that one node needs, and as many as possible when something is wrong."""

from eic_sat.base.labels import quoted
from eic_sat.solution import Solution
from eic_sat.transfer.blocks import Blocks
from eic_sat.transfer.drafts import Draft, Occupied, make_folder
from eic_sat.transfer.folders import Folder, Location, require_folder
from eic_sat.transfer.inbox import Inbox
from eic_sat.transfer.plan import Plan
from eic_sat.transfer.receiver import Receiver, Target
from eic_sat.transfer.reports import Decoded, Recovered
from eic_sat.transfer.routes import Routes, everything_decodable, found_routes, stated_routes
from eic_sat.transfer.streams import Fault, batches


def decode(
    solution: Solution,
    node: str,
    blocks: Location,
    messages: Location,
    out: Location,
    force: bool = False,
) -> Decoded:
    """Write each file that can be recovered and matches its digest, and report on the others."""
    plan = Plan(solution)
    held = Blocks(Folder(blocks, plan.carriers), plan.sizes)
    report = Decoded(node, warnings=plan.warnings_for(node))
    if solution.decoding is None:
        require_folder(blocks)
        routes = everything_decodable(plan, set(filter(held.holds, plan.carriers)))
        report.warnings.append(
            f"the solution has no decoding to say what node {quoted(node)} needs, "
            "so it gets every block that it can decode"
        )
    else:
        routes = stated_routes(plan, node)
    if any(entry.side for entry in routes.entries.values()):
        require_folder(blocks)
    if routes.files:
        require_folder(messages)
    make_folder(out)
    receiver = Receiver(plan, Inbox(plan, messages), held)
    folder = Folder(out, plan.carriers)
    report.problems += routes.problems
    needed = waiting = routes.files
    excluded = -1
    while True:
        waiting = _recover(receiver, routes, waiting, folder, force, report)
        if not waiting or len(receiver.unusable) == excluded:
            break
        excluded = len(receiver.unusable)
        routes = _detours(receiver, waiting, set(needed))
    report.problems += receiver.problems
    report.lost, order = waiting, {file: place for place, file in enumerate(needed)}
    report.recovered.sort(key=lambda recovered: order[recovered.block])
    return report


def _detours(receiver: Receiver, waiting: list[str], needed: set[str]) -> Routes:
    """Other ways to the files still missing, around everything found to be at fault."""
    plan, inbox, held = receiver.plan, receiver.inbox, receiver.held
    lost = {
        position
        for position in range(plan.solution.length)
        if inbox.path(position) in receiver.unusable or isinstance(inbox.header(position), Fault)
    }
    sound = [
        file
        for file in plan.carriers
        if file not in needed
        and held.holds(file)
        and held.folder.path(file) not in receiver.unusable
    ]
    return found_routes(plan, waiting, sound, lost)


def _recover(
    receiver: Receiver, routes: Routes, files: list[str], out: Folder, force: bool, report: Decoded
) -> list[str]:
    """The files that could not be decoded. One whose place is taken is not among them."""
    plan, decoded = receiver.plan, set()
    found = ((file, routes.of(plan, file)) for file in files)
    targets = [Target(plan, file, route, Draft(out.path(file))) for file, route in found if route]
    for batch in batches({target: target.inputs for target in targets}):
        try:
            for target, size in receiver.rebuild(batch).items():
                decoded.add(target.file)
                _publish(target, size, force, report)
        finally:
            for target in batch:
                target.draft.discard()
    return [file for file in files if file not in decoded]


def _publish(target: Target, size: int, force: bool, report: Decoded) -> None:
    try:
        if new := target.draft.is_new(force):
            target.draft.publish()
        report.recovered.append(Recovered(target.file, target.draft.target, size, written=new))
    except Occupied as error:
        report.conflicts.append(str(error))
