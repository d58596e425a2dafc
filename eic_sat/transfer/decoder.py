"""Recover the files that one node needs, and as many as possible when something is wrong."""

import os

from eic_sat.base.labels import quoted
from eic_sat.check.losses import Losses
from eic_sat.problem.solution import Solution
from eic_sat.transfer.blocks import Blocks
from eic_sat.transfer.drafts import Occupied, Workshop
from eic_sat.transfer.folders import Folder, Location, require_folder
from eic_sat.transfer.inbox import Inbox
from eic_sat.transfer.plan import Plan
from eic_sat.transfer.receiver import Receiver, Target
from eic_sat.transfer.reports import Decoded, Recovered
from eic_sat.transfer.routes import Routes, everything_decodable, found_routes, stated_routes
from eic_sat.transfer.streams import Fault, batches, file_digest


def decode(
    solution: Solution,
    node: str,
    blocks: Location,
    messages: Location,
    out: Location,
    force: bool = False,
    tag: str | None = None,
) -> Decoded:
    """Write each file that can be recovered and matches its digest, and report on the others."""
    plan = Plan(solution, tag)
    held = Blocks(Folder(blocks, plan.files), plan.sizes)
    report = Decoded(node, warnings=plan.warnings_for(node))
    if solution.decoding is None:
        require_folder(blocks)
        routes = everything_decodable(plan, set(filter(held.holds, plan.files)))
        report.warnings.append(
            f"the solution has no decoding to say what node {quoted(node)} needs, "
            "so it gets every block that it can decode"
        )
    else:
        routes = stated_routes(plan, node)
    folder, inbox = Folder(out, plan.files), Inbox(plan, messages)
    needed = routes.files
    waiting = [
        file for file in needed if not _is_there(plan, inbox, file, folder.path(file), report)
    ]
    if any(entry.side for file in waiting for entry in routes.of(plan, file) or ()):
        require_folder(blocks)
    if any(not r or any(e.messages for e in r) for r in (routes.of(plan, f) for f in waiting)):
        require_folder(messages)
    report.problems += (routes.problems[file] for file in waiting if file in routes.problems)
    receiver, excluded = Receiver(plan, inbox, held), -1
    with Workshop(out) as workshop:
        while True:
            waiting = _recover(receiver, routes, waiting, folder, workshop, force, report)
            if not waiting or len(receiver.unusable) == excluded:
                break
            excluded = len(receiver.unusable)
            routes = _detours(receiver, waiting, set(needed))
    report.problems += receiver.problems
    report.lost, order = waiting, {file: place for place, file in enumerate(needed)}
    report.recovered.sort(key=lambda recovered: order[recovered.block])
    if waiting:
        own = {position for position, (sender, _) in enumerate(solution.messages) if sender == node}
        report.lacked = sorted(_unusable(receiver) - own - Losses(solution.repairs, str).at(node))
    return report


def _is_there(plan: Plan, inbox: Inbox, file: str, path: str, report: Decoded) -> bool:
    """Whether an earlier run has recovered it. With no message left, that is taken on trust."""
    if not os.path.isfile(path) or (file in plan.ties and not inbox.intact_carriers(file)):
        return False  # one that no sender holds is rebuilt again, and compared
    size, carriers = os.path.getsize(path), inbox.intact_carriers(file)
    try:
        if carriers and inbox.agreed(file, carriers) != (size, file_digest(path, size)):
            return False
    except Fault:
        return False
    if there := plan.sizes.get(file, size) == size:
        report.recovered.append(Recovered(file, path, size, written=False, checked=bool(carriers)))
    return there


def _unusable(receiver: Receiver) -> set[int]:
    inbox = receiver.inbox
    return {
        position
        for position in range(receiver.plan.solution.length)
        if inbox.path(position) in receiver.unusable or isinstance(inbox.header(position), Fault)
    }


def _detours(receiver: Receiver, waiting: list[str], needed: set[str]) -> Routes:
    """Other ways to the files still missing, around everything found to be at fault."""
    plan, held = receiver.plan, receiver.held
    sound = [
        file
        for file in plan.files
        if file not in needed
        and held.holds(file)
        and held.folder.path(file) not in receiver.unusable
    ]
    return found_routes(plan, waiting, sound, _unusable(receiver))


def _recover(
    receiver: Receiver,
    routes: Routes,
    files: list[str],
    out: Folder,
    workshop: Workshop,
    force: bool,
    report: Decoded,
) -> list[str]:
    """The files that could not be decoded. One whose place is taken is not among them."""
    plan, decoded = receiver.plan, set()
    found = ((file, routes.of(plan, file)) for file in files)
    targets = [
        Target(plan, file, route, workshop.draft(out.path(file))) for file, route in found if route
    ]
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
        report.recovered.append(
            Recovered(target.file, target.draft.target, size, new, target.checked)
        )
    except Occupied as error:
        report.conflicts.append(str(error))
