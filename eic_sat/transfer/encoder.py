"""XOR one sender's files into its message files."""

import os
from functools import partial

from eic_sat.base.file_names import message_name
from eic_sat.base.labels import quoted
from eic_sat.errors import InstanceError
from eic_sat.problem.coded import unequal_sizes
from eic_sat.problem.solution import Solution
from eic_sat.transfer import message_file
from eic_sat.transfer.blocks import Blocks
from eic_sat.transfer.drafts import Draft, Workshop
from eic_sat.transfer.folders import Folder, Location, require_folder
from eic_sat.transfer.plan import Plan
from eic_sat.transfer.reports import Encoded
from eic_sat.transfer.streams import Fault, Output, batches, mix


def encode(
    solution: Solution,
    node: str | None,
    blocks: Location,
    out: Location,
    force: bool = False,
    tag: str | None = None,
) -> Encoded:
    """Write the messages of `node`, or of the server: all of them, or on an error none."""
    plan = Plan(solution, tag)
    positions = plan.sent_by(node, "leave out --node", "name one with --node")
    pieces = dict.fromkeys(piece for position in positions for piece in plan.pieces[position])
    if pieces:
        require_folder(blocks)
    held = Blocks(Folder(blocks, plan.files), plan.sizes)
    headers = {p: message_file.header_size(len(plan.pieces[p])) for p in positions}
    for file in plan.relayed_by(node):
        if not held.holds(file):
            raise InstanceError(
                f"node {quoted(str(node))} is to pass on block {quoted(file)}, which is not among "
                "its files yet; run decode into that folder first"
            )
    try:
        plain = sum(piece.extent(held.size(piece.file))[1] for piece in pieces)
        own = {file: held.size(file) for file in plan.ties if held.holds(file)}
        if uneven := unequal_sizes(plan.tied, own):
            raise InstanceError(uneven)
        with Workshop(out) as workshop:
            drafts = {
                p: workshop.draft(os.path.join(out, message_name(p)), headers[p]) for p in positions
            }
            sent = sum(
                _write(plan, {position: drafts[position] for position in batch}, held)
                for batch in batches({position: plan.pieces[position] for position in positions})
            )
            held.require_unchanged()
            for draft in [draft for draft in drafts.values() if draft.is_new(force)]:
                draft.publish()
    except Fault as fault:
        raise InstanceError(str(fault)) from fault
    return Encoded(
        node=node,
        files=[draft.target for draft in drafts.values()],
        payload_bytes=sent,
        header_bytes=sum(headers.values()),
        plain_bytes=plain,
        warnings=[] if node is None else plan.warnings_for(node),
    )


def _write(plan: Plan, drafts: dict[int, Draft], held: Blocks) -> int:
    """Write these messages in one pass over their blocks, and return the size of the payloads."""
    pieces = dict.fromkeys(piece for position in drafts for piece in plan.pieces[position])
    place = {piece: index for index, piece in enumerate(pieces)}
    spans, outputs = list(map(held.span, pieces)), []
    for position, draft in drafts.items():
        places = [place[piece] for piece in plan.pieces[position]]
        size = max((spans[index].size for index in places), default=0)
        write = partial(draft.append, hashed=not plan.is_plain(position))
        outputs.append(Output(places, size, write))
    mix(spans, outputs)
    record = {piece: held.record(piece.file) for piece in pieces}
    for position, draft in drafts.items():
        records = [record[piece] for piece in plan.pieces[position]]
        digest = records[0].digest if plan.is_plain(position) else draft.hasher.digest()
        draft.finish(message_file.header(plan, position, records, digest))
    return sum(output.size for output in outputs)
