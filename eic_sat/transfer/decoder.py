"""Recover the files that one node needs, and as many as possible when something is wrong."""

from eic_sat.base.labels import quoted
from eic_sat.solution import TASK, Solution
from eic_sat.transfer.blocks import Blocks
from eic_sat.transfer.drafts import Draft, Occupied, make_folder
from eic_sat.transfer.folders import Folder, Location, require_folder
from eic_sat.transfer.inbox import Inbox
from eic_sat.transfer.plan import Plan
from eic_sat.transfer.receiver import Receiver
from eic_sat.transfer.reports import Decoded, Recovered
from eic_sat.transfer.routes import Routes, found_routes, stated_routes
from eic_sat.transfer.streams import Fault, Mixer


def decode(
    solution: Solution,
    node: str,
    blocks: Location,
    messages: Location,
    out: Location,
    force: bool = False,
) -> Decoded:
    """Write each file that can be recovered and matches its digest, and report on the others."""
    plan, mixer = Plan(solution), Mixer()
    held = Blocks(Folder(blocks, plan.carriers), mixer)
    report = Decoded(node, warnings=plan.warnings_for(node))
    if solution.decoding is None:
        require_folder(blocks)
        routes = _everything_decodable(plan, held)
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
    receiver = Receiver(plan, Inbox(plan, messages), held, mixer)
    folder = Folder(out, plan.carriers)
    report.problems += routes.problems
    needed = waiting = routes.files
    excluded = -1
    while True:
        waiting = [f for f in waiting if not _recover(receiver, routes, f, folder, force, report)]
        if not waiting or len(receiver.unusable) == excluded:
            break
        excluded = len(receiver.unusable)
        routes = _detours(receiver, waiting, set(needed))
    report.problems += receiver.problems
    report.lost = waiting
    return report


def _everything_decodable(plan: Plan, held: Blocks) -> Routes:
    present = {file for file in plan.carriers if held.holds(file)}
    one_sender = plan.solution.model == TASK
    return found_routes(plan, plan.carriers.keys() - present, present, one_sender=one_sender)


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
    receiver: Receiver, routes: Routes, file: str, out: Folder, force: bool, report: Decoded
) -> bool:
    """Whether the file could be decoded, even if its place turns out to be taken."""
    route = routes.of(receiver.plan, file)
    if route is None:
        return False
    draft = Draft(out.path(file))
    try:
        size = receiver.rebuild(file, route, draft)
        if size is None:
            return False
        if new := draft.is_new(force):
            draft.publish()
        report.recovered.append(Recovered(file, draft.target, size, written=new))
    except Occupied as error:
        report.conflicts.append(str(error))
    finally:
        draft.discard()
    return True
